//! The characters that a model was trained on, and what to do with the others.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use unicode_normalization::char::is_combining_mark;
use unicode_script::Script::{Arabic, Common, Hebrew, Inherited, Syriac};
use unicode_script::{Script, UnicodeScript};

use crate::{Alphabet, romanize_char};

/// The characters of one side of the training pairs.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Inventory {
    alphabet: Alphabet,
    /// The commonest letter with each romanisation.
    by_sound: BTreeMap<String, char>,
    commonest: Option<char>,
}

/// A stretch of a word.
#[derive(Debug, PartialEq)]
pub(crate) enum Piece {
    /// Known characters, for the engine.
    Spell(String),
    /// A character that stays as it is.
    Copy(char),
}

impl Inventory {
    pub fn new<'a>(words: impl Iterator<Item = &'a str>) -> Self {
        let mut counts: BTreeMap<char, usize> = BTreeMap::new();
        words
            .flat_map(str::chars)
            .for_each(|character| *counts.entry(character).or_default() += 1);
        let mut letters = Vec::from_iter(counts.keys().copied().filter(|c| c.is_alphabetic()));
        letters.sort_by_key(|letter| std::cmp::Reverse(counts[letter]));
        let mut by_sound = BTreeMap::new();
        for &letter in &letters {
            by_sound.entry(romanize_char(letter)).or_insert(letter);
        }
        let alphabet = Alphabet::from_words([String::from_iter(counts.keys())]);
        Self {
            alphabet,
            by_sound,
            commonest: letters.first().copied(),
        }
    }

    /// The script of the commonest letter.
    pub fn script(&self) -> Option<Script> {
        self.commonest.map(|letter| letter.script())
    }

    /// Whether `word` has a letter of this side's script.
    pub fn writes(&self, word: &str) -> bool {
        let script = self.script();
        word.chars()
            .any(|character| Some(character.script()) == script)
    }

    /// Cuts `word` at unknown digits, spaces and signs. An unknown letter gives way to known ones
    /// that sound like it: `e` for `ë`, or a simplified character for a traditional one.
    pub fn pieces(&self, word: &str) -> Vec<Piece> {
        let mut pieces = Vec::new();
        for character in word.chars() {
            match (self.stand_in(character), pieces.last_mut()) {
                (Some(known), Some(Piece::Spell(letters))) => letters.push_str(&known),
                (Some(known), _) if known.is_empty() => {}
                (Some(known), _) => pieces.push(Piece::Spell(known)),
                (None, _) => pieces.push(Piece::Copy(character)),
            }
        }
        pieces
    }

    fn stand_in(&self, character: char) -> Option<String> {
        if self.alphabet.symbol(character) != Alphabet::UNKNOWN {
            return Some(character.into());
        }
        if !character.is_alphabetic() {
            return is_combining_mark(character).then(String::new);
        }
        // These scripts write their vowels only on occasion, and a model goes by the consonants.
        let is_mark = is_combining_mark(character);
        if is_mark && matches!(character.script(), Inherited | Hebrew | Arabic | Syriac) {
            return Some(String::new());
        }
        let sound = romanize_char(character);
        let letter = |sound: &str| self.by_sound.get(sound).copied();
        if sound.is_empty() {
            return Some(sound);
        }
        letter(&sound)
            .map(String::from)
            .or_else(|| sound.chars().map(|c| letter(&c.to_string())).collect())
            .or_else(|| is_mark.then(String::new))
    }

    /// Whether `character` is a letter that is copied, or is of a script that training never had.
    pub fn is_foreign(&self, character: char) -> bool {
        let (script, known) = (character.script(), self.alphabet.characters());
        character.is_alphabetic()
            && !is_combining_mark(character)
            && self.alphabet.symbol(character) == Alphabet::UNKNOWN
            && (self.stand_in(character).is_none()
                || (script != Common && !known.iter().any(|other| other.script() == script)))
    }

    pub fn commonest(&self) -> Option<char> {
        self.commonest
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unknown_letters_are_replaced_and_unknown_signs_copied() {
        let latin = Inventory::new(["zoe", "sa"].into_iter());
        let expected = [
            Piece::Spell("zoe".into()),
            Piece::Copy('-'),
            Piece::Copy('2'),
            Piece::Spell("ssa".into()),
        ];
        assert_eq!(latin.pieces("zoë-2ßa"), expected);
        assert_eq!(
            Inventory::new(["诺贝尔"].into_iter()).pieces("諾貝爾"),
            [Piece::Spell("诺贝尔".into())]
        );
    }
}
