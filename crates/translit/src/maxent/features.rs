//! The features of the maximum-entropy model: letters and sound classes in a window of five, and
//! the last two labels. Each is taken together with the current letter.

use crate::tagging::Rules;
use crate::{Symbol, romanize_char};

/// A template's number, the current letter, and the template's two values.
pub(super) type Feature = (u8, Symbol, u32, u32);

/// The last two labels, the newest first, each as its number plus one.
pub(super) type History = [u32; 2];

const BOUNDARY: u32 = 0;
const VOWEL: u32 = 1;
/// Vowels, then the paper's six groups of consonants (its table 1). `w` is in none of them.
const GROUPS: [&str; 7] = ["aeiou", "pbtdkgq", "fvszxh", "jc", "r", "mn", "ly"];

/// The character's group, by its romanisation. Signs without one, such as alef, count as vowels.
fn sound_class(character: char) -> u32 {
    romanize_char(character)
        .chars()
        .next()
        .map_or(VOWEL, |initial| {
            VOWEL
                + GROUPS
                    .iter()
                    .position(|group| group.contains(initial))
                    .unwrap_or(GROUPS.len()) as u32
        })
}

/// For each character of `word`, whether it is a vowel.
pub(super) fn vowel_pattern(word: &str) -> impl Iterator<Item = bool> {
    word.chars()
        .map(|character| sound_class(character) == VOWEL)
}

/// The features of each position that look at the source word only.
pub(super) fn of_word(rules: &Rules, word: &[Symbol]) -> Vec<[Feature; 13]> {
    let class = |&symbol: &Symbol| {
        rules
            .source()
            .character(symbol)
            .map_or(BOUNDARY, sound_class)
    };
    let classes = Vec::from_iter(word.iter().map(class));
    let of_position = |position: usize| {
        let at = |values: &[u32], offset| {
            *values
                .get(position.wrapping_add_signed(offset))
                .unwrap_or(&BOUNDARY)
        };
        let (s, c) = (|offset| at(word, offset), |offset| at(&classes, offset));
        let values = [
            (0, 0),
            (s(-1), 0),
            (s(1), 0),
            (s(-2), s(-1)),
            (s(-1), s(1)),
            (s(1), s(2)),
            (c(-1), 0),
            (c(1), 0),
            (c(-1), c(1)),
            (c(-2), c(-1)),
            (c(1), c(2)),
            (c(-1), s(1)),
            (s(-1), c(1)),
        ];
        std::array::from_fn(|template| {
            (template as u8, s(0), values[template].0, values[template].1)
        })
    };
    (0..word.len()).map(of_position).collect()
}

/// The features that make the model a Markov model.
pub(super) fn of_history(symbol: Symbol, [last, before]: History) -> [Feature; 2] {
    [(13, symbol, last, 0), (14, symbol, last, before)]
}
