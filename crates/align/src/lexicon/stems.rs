//! Stems without a stemmer: the start of a word, up to a fixed amount of information.
//!
//! Measuring in bits gives about five letters of an alphabet but two Chinese characters, so that
//! one setting serves all scripts. Clitics and prefixes that the vocabulary shows to be
//! detachable, such as the Arabic article, are skipped first.

use std::cmp::Reverse;

use serde::{Deserialize, Serialize};
use translign_store::{HashMap, HashSet};
use unicode_normalization::UnicodeNormalization;

const LONGEST_PREFIX: usize = 3;
/// A prefix leaves at least this many letters.
const SHORTEST_REST: usize = 3;
/// A prefix is detachable if it leaves a word in this share of the words that start with it,
const DETACHABLE_SHARE: f64 = 0.4;
/// and if those make up this share of the vocabulary, and at least this number.
const VOCABULARY_SHARE: f64 = 0.004;
const FEWEST_WORDS: f64 = 5.0;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Stemmer {
    /// The information in each letter, sorted by letter.
    bits: Vec<(char, f32)>,
    /// Longest first.
    prefixes: Vec<String>,
}

/// A word without the accents that move or vanish when it is inflected.
pub(crate) fn plain(word: &str) -> String {
    if word.is_ascii() {
        return word.to_owned();
    }
    word.nfd()
        .filter(|letter| !('\u{300}'..='\u{36f}').contains(letter))
        .nfc()
        .collect()
}

impl Stemmer {
    /// Learns from the [`plain`] words of a vocabulary.
    pub fn learn(words: &[String]) -> Self {
        let (bits, prefixes) = rayon::join(|| letter_bits(words), || detachable_prefixes(words));
        Self { bits, prefixes }
    }

    /// The shortest start of a plain word that holds `length` bits.
    pub fn stem<'a>(&self, word: &'a str, length: f64) -> &'a str {
        let word = &word[self.prefix(word).len()..];
        let mut left = length as f32;
        for (at, letter) in word.char_indices() {
            if left <= 0.0 {
                return &word[..at];
            }
            left -= self.bits_of(letter);
        }
        word
    }

    pub fn prefix(&self, word: &str) -> &str {
        let detaches = |prefix: &&String| {
            word.strip_prefix(prefix.as_str())
                .is_some_and(is_long_enough)
        };
        self.prefixes
            .iter()
            .find(detaches)
            .map_or("", String::as_str)
    }

    pub fn bits_of(&self, letter: char) -> f32 {
        let known = self
            .bits
            .binary_search_by_key(&letter, |(letter, _)| *letter);
        known.map_or(f32::INFINITY, |index| self.bits[index].1)
    }
}

fn is_long_enough(rest: &str) -> bool {
    rest.chars().nth(SHORTEST_REST - 1).is_some()
}

fn letter_bits(words: &[String]) -> Vec<(char, f32)> {
    let mut counts = HashMap::<char, u64>::default();
    for letter in words.iter().flat_map(|word| word.chars()) {
        *counts.entry(letter).or_default() += 1;
    }
    let total: u64 = counts.values().sum();
    // Rounded, so that the last bit of a logarithm cannot change a stem.
    let bits = |count: u64| ((total as f64 / count as f64).log2() * 16.0).round() as f32 / 16.0;
    let mut letters: Vec<_> = counts
        .into_iter()
        .map(|(letter, count)| (letter, bits(count)))
        .collect();
    letters.sort_unstable_by_key(|(letter, _)| *letter);
    letters
}

fn detachable_prefixes(words: &[String]) -> Vec<String> {
    let known: HashSet<&str> = words.iter().map(String::as_str).collect();
    let mut counts = HashMap::<&str, (f64, f64)>::default();
    for word in words {
        let splits = word
            .char_indices()
            .skip(1)
            .take(LONGEST_PREFIX)
            .map(|(at, _)| word.split_at(at));
        for (prefix, rest) in splits.filter(|(_, rest)| is_long_enough(rest)) {
            let (all, detached) = counts.entry(prefix).or_default();
            *all += 1.0;
            *detached += f64::from(known.contains(rest));
        }
    }
    let fewest = FEWEST_WORDS.max(VOCABULARY_SHARE * words.len() as f64);
    counts.retain(|_, (all, detached)| *detached > fewest && *detached > DETACHABLE_SHARE * *all);
    let mut prefixes: Vec<&str> = counts.into_keys().collect();
    prefixes.sort_unstable_by_key(|prefix| (Reverse(prefix.len()), *prefix));
    prefixes.into_iter().map(str::to_owned).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stems_skip_detachable_prefixes_and_accents() {
        let nouns = ["bayt", "kitab", "madina", "nahr", "qalam", "shams", "walad"];
        let words: Vec<String> = nouns
            .iter()
            .flat_map(|noun| [noun.to_string(), format!("al{noun}")])
            .collect();
        let stemmer = Stemmer::learn(&words);
        assert_eq!(stemmer.prefixes, ["al"]);
        assert_eq!(stemmer.stem("alkitabuhu", 12.0), "kit");
        assert_eq!(stemmer.stem("alif", 100.0), "alif");
        assert_eq!(plain("λόγῳ"), "λογω");
    }
}
