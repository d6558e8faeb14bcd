//! A monotone phrase-based transliterator: statistical translation with characters for words
//! (Sajjad, Fraser and Schmid 2011, section 2.2).

mod conditional;
mod constrained;
mod decode;
mod language;
mod table;
mod tune;

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

pub use conditional::SpellingProbabilities;
pub use language::LanguageModel;

use crate::{Alphabet, Candidate, CharacterAligner, Engine, Error, MAX_WORD_LENGTH};
use constrained::Trie;
use table::{Choice, PhraseTable};

/// Four phrase scores, then the language model's score, the number of characters and the number
/// of phrases.
type Features = [f32; 7];
const LANGUAGE: usize = 4;
const LENGTH: usize = 5;
const PHRASES: usize = 6;

/// What tuning tends to find. The magnitudes of weights always sum to one, as in Moses.
const UNTUNED: Features = [0.13, 0.06, 0.15, 0.08, 0.24, 0.29, 0.05];

const ALIGNMENT_ITERATIONS: usize = 10;

/// Fewer held-out pairs than this say too little about seven weights.
const MIN_TUNING_PAIRS: usize = 40;

/// How to train a [`PhraseEngine`].
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct PhraseSettings {
    /// The most characters on either side of a phrase, from 1 to 7.
    pub max_phrase_length: usize,
    /// The most pairs that are held out to tune the weights on; 0 leaves them untuned.
    pub tuning_pairs: usize,
}

impl Default for PhraseSettings {
    fn default() -> Self {
        Self {
            max_phrase_length: table::MAX_PHRASE_LENGTH,
            tuning_pairs: 1000,
        }
    }
}

/// The phrase-based transliterator. Like Moses, it copies characters for which it has no phrase.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct PhraseEngine {
    source: Alphabet,
    table: PhraseTable,
    language: LanguageModel,
    weights: Features,
}

/// A stretch of a word and the ways to spell it.
struct Span<'a> {
    start: usize,
    end: usize,
    choices: Cow<'a, [Choice]>,
}

impl PhraseEngine {
    /// Trains on `pairs`, and tunes the weights for accuracy on `dev`. If `dev` is empty, a part
    /// of `pairs` is held out for that, and put back afterwards.
    pub(crate) fn train<W: AsRef<str>>(
        pairs: &[(W, W)],
        dev: &[(W, W)],
        settings: PhraseSettings,
    ) -> Result<Self, Error> {
        Self::train_with(&borrowed(pairs), &borrowed(dev), None, settings)
    }

    /// An engine with untuned weights, from the pairs that are left in `aligner`.
    pub fn untuned(
        aligner: &CharacterAligner,
        language: &LanguageModel,
        settings: PhraseSettings,
    ) -> Self {
        Self::build(aligner, language.clone(), UNTUNED, settings)
    }

    /// The position among `spellings` of the word's best spelling. This is much faster than
    /// decoding where most of them cannot be produced at all.
    pub fn best_among(&self, word: &str, spellings: &[&str]) -> Option<usize> {
        let spans = self.spans(word);
        let encoded: Vec<_> = spellings
            .iter()
            .map(|text| self.language.encode(text))
            .collect();
        let reached = Trie::new(encoded.iter().map(Vec::as_slice)).search(&spans);
        if reached.is_empty() {
            return None;
        }
        let best = self.decode(&spans, 1).pop()?;
        encoded.iter().position(|symbols| *symbols == best.symbols)
    }

    /// Without a `language` model, one is estimated from the pairs' own target words.
    fn train_with(
        pairs: &[(&str, &str)],
        dev: &[(&str, &str)],
        language: Option<&LanguageModel>,
        settings: PhraseSettings,
    ) -> Result<Self, Error> {
        let mut aligner = CharacterAligner::new(pairs)?;
        aligner.train(ALIGNMENT_ITERATIONS);
        let build = |aligner: &CharacterAligner, weights| {
            let words = aligner
                .pairs
                .iter()
                .map(|pair| aligner.target.decode(&pair.target));
            let language = language
                .cloned()
                .unwrap_or_else(|| LanguageModel::train(words));
            Self::build(aligner, language, weights, settings)
        };
        let mut rest = aligner.clone();
        let held_out = if dev.is_empty() {
            let held_out = tune::references(pairs, settings.tuning_pairs.min(pairs.len() / 5));
            rest.retain(|index| !held_out.contains_key(pairs[index].0));
            held_out
        } else {
            tune::references(dev, settings.tuning_pairs)
        };
        let mut weights = UNTUNED;
        if held_out.len() >= MIN_TUNING_PAIRS {
            weights = tune::tune(build(&rest, weights), &held_out);
        }
        Ok(build(&aligner, weights))
    }

    fn build(
        aligner: &CharacterAligner,
        language: LanguageModel,
        weights: Features,
        settings: PhraseSettings,
    ) -> Self {
        let table = PhraseTable::extract(aligner, &language, &weights, settings.max_phrase_length);
        Self {
            source: aligner.source.clone(),
            table,
            language,
            weights,
        }
    }

    /// All spans of the word that have a spelling, by their ends.
    fn spans(&self, word: &str) -> Vec<Span<'_>> {
        let symbols = self.source.encode(word);
        if symbols.len() > MAX_WORD_LENGTH {
            return Vec::new();
        }
        let mut spans = Vec::with_capacity(3 * symbols.len());
        for (end, character) in (1..).zip(word.chars()) {
            for start in (end - self.table.longest().min(end)..end).rev() {
                let choices = match self.table.choices(&symbols[start..end]) {
                    Some(choices) => Cow::Borrowed(choices),
                    None if start + 1 == end => {
                        Cow::Owned(vec![Choice::copy(self.language.symbol(character))])
                    }
                    None => continue,
                };
                spans.push(Span {
                    start,
                    end,
                    choices,
                });
            }
        }
        spans
    }
}

impl Engine for PhraseEngine {
    fn candidates(&self, word: &str, n: usize) -> Vec<Candidate> {
        let found = self.decode(&self.spans(word), n).into_iter();
        let spell = |path: decode::Path| {
            Candidate::new(self.language.decode(&path.symbols), path.score.into())
        };
        Candidate::best(found.map(spell).collect(), n)
    }

    fn score(&self, word: &str, spelling: &str) -> Option<f64> {
        let symbols = self.language.encode(spelling);
        let (_, score) = Trie::new([&symbols[..]]).search(&self.spans(word)).pop()?;
        Some((score + self.weights[LANGUAGE] * self.language.score(&symbols)).into())
    }
}

fn borrowed(pairs: &[(impl AsRef<str>, impl AsRef<str>)]) -> Vec<(&str, &str)> {
    pairs
        .iter()
        .map(|(source, target)| (source.as_ref(), target.as_ref()))
        .collect()
}

fn dot(a: &[f32], b: &[f32]) -> f32 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

#[cfg(test)]
mod tests;
