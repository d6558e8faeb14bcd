//! A word language model in the ARPA format, as SRILM and KenLM write it.

use std::f32::consts::LN_10;

use translign_corpus::{Error, LineReader, normalize};
use translign_store::HashMap;

/// A word's number in the model.
pub(super) type Word = u32;

/// The number of `<unk>`, whether or not the file lists it.
pub(super) const UNKNOWN: Word = 0;
/// log10 p(`<unk>`) where the file has none.
const UNLISTED: f32 = -7.0;
/// As in KenLM, where a form feed can be a word.
const SPACES: [char; 3] = [' ', '\t', '\r'];

#[derive(Clone, Copy, Debug, Default)]
struct Entry {
    /// `None` for an n-gram that pruning removed from under a longer one.
    log_probability: Option<f32>,
    log_backoff: f32,
}

/// A back-off model of words.
#[derive(Clone, Debug)]
pub struct ArpaModel {
    order: usize,
    /// A word's number is also its unigram's index in `entries`.
    words: HashMap<String, Word>,
    /// An n-gram's index and a word before it give the longer n-gram's index.
    longer: HashMap<(u32, Word), u32>,
    entries: Vec<Entry>,
}

impl ArpaModel {
    /// Reads a whole file.
    pub fn read(mut lines: LineReader) -> Result<Self, Error> {
        let mut model = Self {
            order: 0,
            words: HashMap::from_iter(["<unk>", "<UNK>"].map(|word| (word.to_owned(), UNKNOWN))),
            longer: HashMap::default(),
            entries: vec![Entry {
                log_probability: Some(UNLISTED * LN_10),
                log_backoff: 0.0,
            }],
        };
        while lines.advance()? {
            let line = lines.line().trim_matches(SPACES);
            if line == "\\end\\" && model.order > 0 {
                return Ok(model);
            } else if line == format!("\\{}-grams:", model.order + 1) {
                model.order += 1;
            } else if model.order > 0 && !line.is_empty() && model.add(line).is_none() {
                let cause = format!(
                    "expected a log-probability, {} words and perhaps a back-off",
                    model.order
                );
                return Err(lines
                    .error(cause)
                    .with_remedy("give a language model in the ARPA format"));
            }
        }
        let cause = if model.order == 0 {
            "there is no `\\1-grams:` section"
        } else {
            "the file ends before `\\end\\`"
        };
        Err(Error::new(lines.name(), cause)
            .with_remedy("give a whole language model in the ARPA format"))
    }

    fn add(&mut self, line: &str) -> Option<()> {
        let number = |text: &str| {
            text.parse::<f32>()
                .ok()
                .filter(|n| *n < f32::INFINITY)
                .map(|n| n.max(-99.0) * LN_10)
        };
        let fields = Vec::from_iter(line.split(SPACES).filter(|field| !field.is_empty()));
        let (words, rest) = fields.get(1..)?.split_at_checked(self.order)?;
        let log_backoff = match rest {
            [] => 0.0,
            [backoff] => number(backoff)?,
            _ => return None,
        };
        let mut index = None;
        for &word in words.iter().rev() {
            let mut new_entry = || {
                self.entries.push(Entry::default());
                self.entries.len() as u32 - 1
            };
            let word = match self.words.get(word) {
                Some(&known) => known,
                None => *self.words.entry(word.to_owned()).or_insert(new_entry()),
            };
            index = Some(index.map_or(word, |shorter| {
                *self.longer.entry((shorter, word)).or_insert_with(new_entry)
            }));
        }
        self.entries[index? as usize] = Entry {
            log_probability: Some(number(fields[0])?),
            log_backoff,
        };
        Some(())
    }

    /// The number of words that a prediction looks back on.
    pub(super) fn memory(&self) -> usize {
        self.order - 1
    }

    /// Looks a token up as it is, and then in lower case, so that the model may be of either kind.
    pub(super) fn word(&self, token: &str) -> Word {
        *self
            .words
            .get(token)
            .or_else(|| self.words.get(normalize(token, false).as_ref()))
            .unwrap_or(&UNKNOWN)
    }

    /// ln p(`word` | `history`). The history has its newest word first.
    pub(super) fn score(&self, history: &[Word], word: Word) -> f32 {
        let seen = self.ending_in(word, history).enumerate();
        let longest = seen
            .filter_map(|(matched, entry)| Some((matched, entry.log_probability?)))
            .last();
        let (matched, log_probability) = longest.unwrap_or((0, UNLISTED * LN_10));
        let contexts = history
            .split_first()
            .into_iter()
            .flat_map(|(&newest, older)| self.ending_in(newest, older));
        log_probability
            + contexts
                .skip(matched)
                .map(|entry| entry.log_backoff)
                .sum::<f32>()
    }

    /// The n-grams that end in `word`, from the unigram upwards.
    fn ending_in(&self, word: Word, history: &[Word]) -> impl Iterator<Item = Entry> {
        let mut older = history.iter();
        std::iter::successors(Some(word), move |&index| {
            self.longer.get(&(index, *older.next()?)).copied()
        })
        .map(|index| self.entries[index as usize])
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use translign_corpus::{ReadOptions, Warnings};

    use super::*;

    const FILE: &str = "\\data\\\nngram 1=3\n\n\\1-grams:\n-1\ta\t-0.5\n-2\tb\t-0.25\n-3\t<unk>\n\n\
        \\2-grams:\n-0.7\ta b\t-0.125\n\n\\3-grams:\n-0.1\tb a b\n-0.2\tb b a\n\n\\end\\\n";

    fn read(bytes: Vec<u8>) -> Result<ArpaModel, Error> {
        ArpaModel::read(LineReader::new(
            "lm",
            std::io::Cursor::new(bytes),
            &ReadOptions::default(),
            &Warnings::default(),
        )?)
    }

    #[test]
    fn backs_off_as_the_format_says() {
        let model = read(FILE.into()).unwrap();
        let (a, b) = (model.word("a"), model.word("B"));
        let cases = [
            ([a, b], b, -0.1),
            ([a, a], b, -0.7),
            ([b, b], a, -0.2),
            ([b, a], a, -0.125 - 0.25 - 1.0),
            ([a, a], model.word("c"), -0.5 - 3.0),
        ];
        for (history, word, expected) in cases {
            assert!(
                (model.score(&history, word) / LN_10 - expected).abs() < 1e-5,
                "{history:?} {word}"
            );
        }
    }

    #[test]
    fn reads_what_kenlm_reads() {
        let file = FILE.replace("-3\t<unk>", "-3\t<UNK>\n-4\t\x0C\n-5\t\x0C\x0C\t-1");
        let model = read(file.into()).unwrap();
        for (word, expected) in [("c", -3.0), ("\x0C", -4.0), ("\x0C\x0C", -5.0)] {
            assert!((model.score(&[], model.word(word)) / LN_10 - expected).abs() < 1e-5);
        }
    }

    #[test]
    fn damaged_files_are_refused_or_usable() {
        assert_eq!(
            read(FILE.replace("-2\t", "x\t").into()).unwrap_err().line(),
            Some(6)
        );
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        for length in 0..FILE.len() - 1 {
            assert!(read(FILE[..length].into()).is_err());
            let mut bytes = FILE.as_bytes().to_vec();
            bytes[length] = random.random();
            if let Ok(model) = read(bytes) {
                assert!(model.score(&[model.word("a")], model.word("b")).is_finite());
            }
        }
    }
}
