//! Dense numbers for the characters of one script.

use serde::{Deserialize, Serialize};
use translign_store::HashSet;

/// A character's number in its [`Alphabet`], or any other token of an n-gram model.
pub type Symbol = u32;

/// The characters of a word list, numbered from 1 in code point order.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Alphabet {
    characters: Vec<char>,
}

impl Alphabet {
    /// The symbol of every character outside the alphabet.
    pub const UNKNOWN: Symbol = 0;

    /// Collects the characters of `words`.
    pub fn from_words<W: AsRef<str>>(words: impl IntoIterator<Item = W>) -> Self {
        let mut seen = HashSet::default();
        for word in words {
            seen.extend(word.as_ref().chars());
        }
        let mut characters: Vec<char> = seen.into_iter().collect();
        characters.sort_unstable();
        Self { characters }
    }

    /// The number of symbols, [`Alphabet::UNKNOWN`] included.
    pub fn symbol_count(&self) -> usize {
        self.characters.len() + 1
    }

    /// The characters, in the order of their symbols 1, 2, …
    pub fn characters(&self) -> &[char] {
        &self.characters
    }

    /// The symbol of `character`.
    pub fn symbol(&self, character: char) -> Symbol {
        self.characters
            .binary_search(&character)
            .map_or(Self::UNKNOWN, |at| at as Symbol + 1)
    }

    /// The character that `symbol` stands for.
    pub(crate) fn character(&self, symbol: Symbol) -> Option<char> {
        self.characters
            .get(symbol.checked_sub(1)? as usize)
            .copied()
    }

    /// One symbol for each character of `word`.
    pub fn encode(&self, word: &str) -> Vec<Symbol> {
        word.chars()
            .map(|character| self.symbol(character))
            .collect()
    }

    /// The word that `symbols` spell, without the unknown ones.
    pub(crate) fn decode(&self, symbols: &[Symbol]) -> String {
        symbols
            .iter()
            .filter_map(|&symbol| self.character(symbol))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_known_characters_and_drops_unknown_ones() {
        let alphabet = Alphabet::from_words(["мир", "ра"]);
        assert_eq!(alphabet.symbol_count(), 5);
        assert_eq!(alphabet.encode("рим!"), [4, 2, 3, Alphabet::UNKNOWN]);
        assert_eq!(alphabet.decode(&[4, 2, 0, 3, 9]), "рим");
    }
}
