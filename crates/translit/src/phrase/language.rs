//! What words of the target script look like.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::{Alphabet, NgramModel, NgramSettings, Symbol};

/// A 5-gram Kneser-Ney model of the characters of word types. It is cheap to clone.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct LanguageModel {
    alphabet: Alphabet,
    pub(super) ngrams: Arc<NgramModel>,
}

impl LanguageModel {
    /// Estimates the model. A repeated word counts once.
    pub fn train<W: AsRef<str>>(words: impl IntoIterator<Item = W>) -> Self {
        let mut words: Vec<W> = words.into_iter().collect();
        words.sort_unstable_by(|a, b| a.as_ref().cmp(b.as_ref()));
        words.dedup_by(|a, b| a.as_ref() == b.as_ref());
        let alphabet = Alphabet::from_words(&words);
        let settings = NgramSettings {
            add_one_unigrams: true,
            ..NgramSettings::of_order(5)
        };
        let encoded = words.iter().map(|word| alphabet.encode(word.as_ref()));
        let ngrams = Arc::new(NgramModel::train(
            encoded,
            alphabet.symbol_count(),
            settings,
        ));
        Self { alphabet, ngrams }
    }

    /// Characters outside the alphabet are numbered after it, so that they can be copied.
    pub(super) fn symbol(&self, character: char) -> Symbol {
        match self.alphabet.symbol(character) {
            Alphabet::UNKNOWN => self.alphabet.symbol_count() as Symbol + Symbol::from(character),
            symbol => symbol,
        }
    }

    pub(super) fn encode(&self, word: &str) -> Vec<Symbol> {
        word.chars()
            .map(|character| self.symbol(character))
            .collect()
    }

    pub(super) fn decode(&self, symbols: &[Symbol]) -> String {
        let first_foreign = self.alphabet.symbol_count() as Symbol;
        let character = |&symbol: &Symbol| match symbol.checked_sub(first_foreign) {
            Some(code) => char::from_u32(code),
            None => self.alphabet.character(symbol),
        };
        symbols.iter().filter_map(character).collect()
    }

    pub(super) fn score(&self, symbols: &[Symbol]) -> f32 {
        self.ngrams.score(symbols.iter().copied())
    }
}
