//! Prefers spellings that are known words (Mousavi Nejad and Khadivi 2011, section 5).

use translign_corpus::{Error, LineReader, normalize, word_counts_from};
use translign_store::HashMap;

use crate::{Candidate, Engine};

/// How many of the engine's candidates are looked up, to rerank and to restrict.
const RERANK_DEPTH: usize = 50;
const RESTRICT_DEPTH: usize = 300;

/// The bonus of a rare word, and the weight of ln(count) on top of it.
const LISTED: f64 = 3.0;
const FREQUENCY_WEIGHT: f64 = 0.15;
/// Sums of counts within these bounds are finite and above 0.
const MAX_LOG_COUNT: f64 = 600.0;

/// Words of the target language, each with what it adds to a candidate's score.
#[derive(Clone, Debug, Default)]
pub struct Lexicon {
    bonuses: HashMap<String, f64>,
}

impl Lexicon {
    /// Reads lists of words with their counts, as [`word_counts_from`] does. A word in several
    /// lists keeps its highest bonus.
    pub fn read(lists: impl IntoIterator<Item = LineReader>) -> Result<Self, Error> {
        let mut lexicon = Self::default();
        lists.into_iter().try_for_each(|list| lexicon.add(list))?;
        Ok(lexicon)
    }

    /// The listed words, in lower case and in no order.
    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.bonuses.keys().map(String::as_str)
    }

    fn add(&mut self, lines: LineReader) -> Result<(), Error> {
        let mut counts: HashMap<String, f64> = HashMap::default();
        for (word, log_count) in word_counts_from(lines)? {
            let total = counts
                .entry(normalize(&word, false).into_owned())
                .or_default();
            *total += log_count.clamp(-MAX_LOG_COUNT, MAX_LOG_COUNT).exp();
        }
        // Measured from the rarest tenth, so that the size of the counted corpus does not matter.
        let mut sorted = Vec::from_iter(counts.values().copied());
        sorted.sort_by(f64::total_cmp);
        let rare = sorted
            .get(sorted.len() / 10)
            .map_or(0.0, |count| count.ln());
        for (word, count) in counts {
            let bonus = self.bonuses.entry(word).or_default();
            *bonus = bonus.max(LISTED + FREQUENCY_WEIGHT * (count.ln() - rare));
        }
        Ok(())
    }

    /// The `n` best spellings of `word` once listed words are favoured, the frequent ones most.
    pub fn rerank(&self, engine: &dyn Engine, word: &str, n: usize) -> Vec<Candidate> {
        self.favour(engine.candidates(word, n.max(RERANK_DEPTH)), n)
    }

    /// The same as [`rerank`](Self::rerank), but of listed words only. There may be none.
    pub fn restrict(&self, engine: &dyn Engine, word: &str, n: usize) -> Vec<Candidate> {
        let mut candidates = engine.candidates(word, n.max(RESTRICT_DEPTH));
        candidates.retain(|candidate| self.bonus(candidate).is_some());
        self.favour(candidates, n)
    }

    fn bonus(&self, candidate: &Candidate) -> Option<f64> {
        let word = normalize(&candidate.spelling, false);
        self.bonuses.get(word.as_ref()).copied()
    }

    fn favour(&self, mut candidates: Vec<Candidate>, n: usize) -> Vec<Candidate> {
        for candidate in &mut candidates {
            candidate.score += self.bonus(candidate).unwrap_or(0.0);
        }
        Candidate::best(candidates, n)
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use translign_corpus::{ReadOptions, Warnings};

    use super::*;

    const LIST: &str = "ann\t5\nAnne 50000\r\n\n\"de la\",5\nanna\n";

    fn read(bytes: Vec<u8>) -> Result<Lexicon, Error> {
        let (options, warnings) = (ReadOptions::default(), Warnings::default());
        Lexicon::read([LineReader::new(
            "list",
            std::io::Cursor::new(bytes),
            &options,
            &warnings,
        )?])
    }

    #[test]
    fn frequent_words_gain_most() {
        let spellings =
            ["an", "ann", "anna", "anne", "de la"].map(|text| Candidate::new(text, 0.0));
        let ranked = read(LIST.into()).unwrap().favour(spellings.into(), 5);
        let order = Vec::from_iter(ranked.iter().map(|candidate| candidate.spelling.as_str()));
        assert_eq!(order, ["anne", "ann", "de la", "anna", "an"]);
    }

    #[test]
    fn damaged_lists_give_finite_bonuses() {
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        let mut lists = vec![b"a 1e308\na 1e308\nb -1\nc nan\nd 0\n".to_vec()];
        for at in (0..LIST.len()).cycle().take(300) {
            lists.push(LIST.into());
            lists.last_mut().unwrap()[at] = random.random();
        }
        for lexicon in lists.into_iter().flat_map(read) {
            assert!(lexicon.bonuses.values().all(|bonus| bonus.is_finite()));
        }
    }
}
