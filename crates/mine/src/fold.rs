//! Reduces a word to the letters that bear on its sound, and to its digits.

use std::sync::LazyLock;

use any_ascii::any_ascii_char;
use translign_translit::{MAX_WORD_LENGTH, romanize_char};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;
use unicode_script::{Script, UnicodeScript};

/// The word's letters in lower case, without accents or optional vowel points. Scripts that write
/// a syllable as one character are romanised, so that every alphabet is small.
pub(crate) fn letters(word: &str) -> String {
    if is_overlong(word) {
        return String::new();
    }
    if let Some(letters) = word.chars().map(simple_letter).collect() {
        return letters;
    }
    normalised_letters(word)
}

/// What [`normalised_letters`] makes of a Latin, Greek or Cyrillic letter, whatever stands beside it.
/// Most words have no others, and normalising them is slow.
fn simple_letter(character: char) -> Option<char> {
    static LETTERS: LazyLock<Vec<Option<char>>> = LazyLock::new(|| {
        let simple = |character: char| {
            let letter = normalised_letters(character.encode_utf8(&mut [0; 4])).parse();
            letter.ok().filter(|&letter| !is_combining_mark(letter))
        };
        ('\0'..='\u{45f}').map(simple).collect()
    });
    *LETTERS.get(character as usize)?
}

fn normalised_letters(word: &str) -> String {
    let bare = word
        .nfkd()
        .flat_map(char::to_lowercase)
        .filter(|&c| is_letter(c));
    let mut letters = String::with_capacity(word.len());
    for letter in bare.nfc() {
        match letter {
            'ς' => letters.push('σ'),
            // The kana that double a consonant or lengthen a vowel have no sound of their own.
            'っ' | 'ッ' | 'ー' => {}
            'ゃ' | 'ゅ' | 'ょ' | 'ャ' | 'ュ' | 'ョ' | 'ァ' | 'ィ' | 'ゥ' | 'ェ' | 'ォ' =>
            {
                if letters.ends_with(['e', 'i', 'o', 'u']) {
                    letters.pop();
                }
                letters.push_str(&romanize_char(letter));
            }
            _ if is_syllable(letter) => letters.push_str(&romanize_char(letter)),
            _ => letters.push(letter),
        }
    }
    letters
}

/// The characters that are read in a word of Chinese characters, with or without kana. Any other
/// word has none.
pub(crate) fn characters(word: &str) -> Vec<char> {
    let is_chinese = |c: char| is_syllable(c) && c.script() == Script::Han;
    if is_overlong(word) || !word.chars().any(is_chinese) {
        return Vec::new();
    }
    let mut characters = Vec::new();
    for character in word.nfkc().filter(|&c| is_letter(c)) {
        match character {
            'っ' | 'ッ' | 'ー' => {}
            '々' => characters.extend(characters.last().copied()),
            _ => characters.push(character),
        }
    }
    characters
}

/// The word's digits in ASCII, whatever system they are written in.
pub(crate) fn digits(word: &str) -> String {
    word.chars()
        .filter(|c| c.is_numeric())
        .flat_map(|c| any_ascii_char(c).chars())
        .collect()
}

/// A text that two words share if they are surely the same word, number or punctuation mark.
pub(crate) fn identity(word: &str) -> String {
    if word.chars().any(char::is_alphabetic) {
        return word.nfkc().flat_map(char::to_lowercase).collect();
    }
    let number = digits(word);
    if word.chars().all(char::is_numeric) {
        return number.trim_start_matches('0').to_owned() + "#";
    }
    if !number.is_empty() {
        return number + "#";
    }
    let ascii = any_ascii::any_ascii(word);
    let is_mark = !ascii.is_empty() && ascii.chars().all(|c| c.is_ascii_punctuation());
    if is_mark {
        ascii.replace("<<", "\"").replace(">>", "\"")
    } else {
        word.to_owned()
    }
}

/// Whether `character` belongs to a script that writes a syllable as one character.
fn is_syllable(character: char) -> bool {
    use Script::{Canadian_Aboriginal, Cherokee, Ethiopic, Han, Hangul, Hiragana, Katakana, Yi};
    character >= '\u{1100}'
        && matches!(
            character.script(),
            Han | Hiragana | Katakana | Hangul | Ethiopic | Yi | Cherokee | Canadian_Aboriginal
        )
}

fn is_overlong(word: &str) -> bool {
    word.len() > MAX_WORD_LENGTH && word.chars().count() > MAX_WORD_LENGTH
}

fn is_letter(character: char) -> bool {
    match character {
        '\u{2b0}'..='\u{36f}' | '\u{591}'..='\u{5c7}' => false,
        '\u{640}' | '\u{64b}'..='\u{65f}' | '\u{670}' | '\u{fe00}'..='\u{fe0f}' => false,
        _ => character.is_alphabetic() || is_combining_mark(character),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keeps_what_bears_on_the_sound() {
        for (word, expected) in [
            ("O'Néill", "oneill"),
            ("Ἰησοῦς", "ιησουσ"),
            ("أَحْمَد", "احمد"),
            ("दिल्ली", "दिल्ली"),
            ("奥巴马", "aobama"),
            ("フィリップ", "firipu"),
            ("오바마", "obama"),
        ] {
            assert_eq!(letters(word), expected);
        }
    }

    #[test]
    fn simple_letters_are_those_of_normalising() {
        let simple = Vec::from_iter(('\0'..'\u{600}').filter(|&it| simple_letter(it).is_some()));
        assert!(simple.contains(&'Й') && !simple.contains(&'ĳ'));
        for (at, first) in simple.iter().enumerate() {
            for second in simple.iter().skip(at % 7).step_by(7) {
                let word = String::from_iter([first, second]);
                assert_eq!(letters(&word), normalised_letters(&word));
            }
        }
    }

    #[test]
    fn numbers_and_marks_are_the_same_in_any_script() {
        for (a, b) in [
            ("1,250", "١٢٥٠"),
            ("3.5", "३,५"),
            ("07", "7"),
            ("?", "؟"),
            ("«", "\""),
        ] {
            assert_eq!(identity(a), identity(b));
        }
        for (a, b) in [("0.5", "5"), ("12", "21"), ("a", "à"), (",", ".")] {
            assert_ne!(identity(a), identity(b));
        }
    }
}
