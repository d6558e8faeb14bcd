//! A monotone decoder that picks one spelling for each word of a sentence.

use super::arpa::{ArpaModel, UNKNOWN, Word};
use crate::Candidate;

const BEAM: usize = 50;

/// The weights of method 2. The transliterator's score has weight 1.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ContextWeights {
    /// The weight of the language model's natural log-probability.
    pub language_model: f64,
    /// The paper's LM-OOV feature: the cost of each word that the language model does not know.
    pub unknown_word: f64,
}

impl Default for ContextWeights {
    fn default() -> Self {
        Self {
            language_model: 0.5,
            unknown_word: 3.0,
        }
    }
}

struct Hypothesis {
    score: f64,
    /// The newest word first.
    history: Vec<Word>,
    parent: usize,
    choice: usize,
}

/// The best sentence with one of each position's `choices`, of which none may be empty.
pub(super) fn choose<'a>(
    choices: &'a [Vec<Candidate>],
    language: &ArpaModel,
    weights: ContextWeights,
) -> Vec<&'a str> {
    let remembered = |word: Word, older: &[Word]| {
        [word]
            .iter()
            .chain(older)
            .take(language.memory())
            .copied()
            .collect()
    };
    let start = Hypothesis {
        score: 0.0,
        history: remembered(language.word("<s>"), &[]),
        parent: 0,
        choice: 0,
    };
    let mut stacks = vec![vec![start]];
    let end = vec![Candidate::new("</s>", 0.0)];
    for candidates in choices.iter().chain([&end]) {
        let mut stack = Vec::new();
        for (choice, candidate) in candidates.iter().enumerate() {
            let word = language.word(&candidate.spelling);
            let own = candidate.score
                - if word == UNKNOWN {
                    weights.unknown_word
                } else {
                    0.0
                };
            for (parent, from) in stacks[stacks.len() - 1].iter().enumerate() {
                let fit = weights.language_model * f64::from(language.score(&from.history, word));
                let history = remembered(word, &from.history);
                stack.push(Hypothesis {
                    score: from.score + own + fit,
                    history,
                    parent,
                    choice,
                });
            }
        }
        stack.sort_by(|a, b| a.history.cmp(&b.history).then(b.score.total_cmp(&a.score)));
        stack.dedup_by(|a, b| a.history == b.history);
        stack.sort_by(|a, b| b.score.total_cmp(&a.score));
        stack.truncate(BEAM);
        stack.shrink_to_fit();
        stacks.push(stack);
    }
    let mut index = stacks[choices.len() + 1][0].parent;
    let mut chosen = vec![""; choices.len()];
    for position in (0..choices.len()).rev() {
        let hypothesis = &stacks[position + 1][index];
        chosen[position] = &choices[position][hypothesis.choice].spelling;
        index = hypothesis.parent;
    }
    chosen
}

#[cfg(test)]
mod tests {
    use translign_corpus::{LineReader, ReadOptions, Warnings};

    use super::*;

    const FILE: &[u8] = b"\\1-grams:\n-1 <unk>\n-3 bill\n-3 bell\n-3 graham\n-3 clinton\n\
        \\2-grams:\n-0.1 graham bell\n-0.1 bill clinton\n\\end\\\n";

    #[test]
    fn the_words_on_either_side_decide() {
        let lines = LineReader::new("lm", FILE, &ReadOptions::default(), &Warnings::default());
        let language = ArpaModel::read(lines.unwrap()).unwrap();
        let name = || {
            vec![
                Candidate::new("Bl", -1.0),
                Candidate::new("Bell", -1.2),
                Candidate::new("Bill", -1.4),
            ]
        };
        let known = |word: &str| vec![Candidate::new(word, 0.0)];
        let sentence = [known("Graham"), name(), name(), known("Clinton"), name()];
        let weights = ContextWeights::default();
        assert_eq!(
            choose(&sentence, &language, weights),
            ["Graham", "Bell", "Bill", "Clinton", "Bell"]
        );
        assert_eq!(
            choose(
                &[name()],
                &language,
                ContextWeights {
                    unknown_word: 0.0,
                    ..weights
                }
            ),
            ["Bl"]
        );
    }
}
