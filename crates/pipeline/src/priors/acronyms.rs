//! Acronyms that another script spells out letter by letter, as `bbc` is in `بي بي سي`.

use translign_corpus::{Vocabulary, WordId};
use translign_mine::{Matcher, Spelling};

/// What the letters from `a` to `z` are called.
const NAMES: [&str; 26] = [
    "ey", "bi", "si", "di", "ii", "ef", "ji", "eich", "ay", "jey", "key", "el", "em", "en", "ow",
    "pi", "kyu", "ar", "es", "ti", "yu", "vi", "dablyu", "eks", "way", "zi",
];
const LONGEST: usize = 4;
/// A name is too short for high odds. Several in one sentence make up for that.
const LEAST_LOG_ODDS: f32 = 0.5;

pub(super) fn may_be_acronym(word: &str) -> bool {
    (2..=LONGEST).contains(&word.len()) && word.bytes().all(|letter| letter.is_ascii_alphabetic())
}

/// Whether a word could be the name of a letter.
pub(super) fn may_be_name(word: &str) -> bool {
    !word.is_ascii() && word.chars().count() <= LONGEST
}

/// Those of the source and target words that keep meeting in which the word of `side` is an acronym,
/// and has the names of at least two letters, and of all but one, among its partners.
pub(super) fn spelt_out(
    side: usize,
    mut met: Vec<[WordId; 2]>,
    acronyms: &Vocabulary,
    others: &[Spelling],
    matcher: &Matcher,
) -> Vec<[WordId; 2]> {
    let names = NAMES.map(|name| {
        if side == 0 {
            matcher.prepare_source(name)
        } else {
            matcher.prepare_target(name)
        }
    });
    let log_odds = |letter: u8, words: &[WordId; 2]| {
        let mut spellings = [&others[words[1 - side] as usize]; 2];
        spellings[side] = &names[usize::from(letter.to_ascii_lowercase() - b'a')];
        matcher.log_odds(spellings[0], spellings[1])
    };
    met.sort_unstable_by_key(|words| (words[side], words[1 - side]));
    let mut found = Vec::new();
    for row in met.chunk_by(|a, b| a[side] == b[side]) {
        let letters = acronyms.key(row[0][side]).bytes();
        let best = |letter| {
            let scored = row.iter().map(|words| (log_odds(letter, words), *words));
            scored
                .filter(|(odds, _)| *odds > LEAST_LOG_ODDS)
                .max_by(|a, b| a.0.total_cmp(&b.0))
        };
        let mut named: Vec<_> = letters
            .clone()
            .filter_map(best)
            .map(|(_, words)| words)
            .collect();
        let is_whole = named.len() + 1 >= letters.len();
        named.sort_unstable();
        named.dedup();
        if is_whole && named.len() >= 2 {
            found.extend(named);
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_acronym_takes_the_names_of_its_letters_and_a_short_word_does_not() {
        let (matcher, words) = (Matcher::default(), ["би", "си", "дом"]);
        let sources = Vocabulary::from_counts([("bbc", 2), ("bad", 1)], false);
        let targets = words.map(|word| matcher.prepare_target(word));
        assert!(may_be_acronym("bbc") && !may_be_acronym("b2"));
        assert!(may_be_name("би") && !may_be_name("bi"));
        let met = vec![[0, 0], [0, 1], [0, 2], [1, 0], [1, 2]];
        assert_eq!(
            spelt_out(0, met, &sources, &targets, &matcher),
            [[0, 0], [0, 1]]
        );
    }
}
