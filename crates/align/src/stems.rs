//! Stems without a stemmer: the start of a word, up to a fixed amount of information.
//!
//! Measuring in bits gives about five letters of an alphabet, two Chinese characters, and more
//! where a word starts with a common prefix.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use translign_corpus::{HashMap, Vocabulary};
use unicode_normalization::UnicodeNormalization;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Stemmer {
    /// The information in each letter, sorted by letter.
    bits: Vec<(char, f32)>,
    /// Prefixes that are skipped, longest first.
    prefixes: Vec<String>,
}

/// A word without the accents that move or vanish when it is inflected.
pub(crate) fn plain(word: &str) -> String {
    if word.is_ascii() || crate::knob!("PLAIN", 1.0) == 0.0 {
        return word.to_owned();
    }
    word.nfd()
        .filter(|letter| !('\u{300}'..='\u{36f}').contains(letter))
        .nfc()
        .collect()
}

impl Stemmer {
    pub fn learn(words: &[String], vocabulary: &Vocabulary) -> Self {
        let mut counts = HashMap::<char, u64>::default();
        for letter in words.iter().flat_map(|word| word.chars()) {
            *counts.entry(letter).or_default() += 1;
        }
        let total: u64 = counts.values().sum();
        // Rounded, so that the last bit of a logarithm cannot change a stem.
        let bits = |count: u64| ((total as f64 / count as f64).log2() * 16.0).round() as f32 / 16.0;
        let bits: BTreeMap<_, _> = counts
            .into_iter()
            .map(|(letter, count)| (letter, bits(count)))
            .collect();
        let _ = vocabulary;
        let known: translign_corpus::HashSet<&str> = words.iter().map(String::as_str).collect();
        let mut found = BTreeMap::<&str, [usize; 2]>::new();
        for word in words {
            for (at, _) in word.char_indices().skip(1).take(3) {
                if word[at..].chars().count() >= 3 {
                    let entry = found.entry(&word[..at]).or_default();
                    entry[0] += 1;
                    entry[1] += usize::from(known.contains(&word[at..]));
                }
            }
        }
        let mut prefixes: Vec<String> = found
            .into_iter()
            .filter(|(_, [all, whole])| {
                *whole as f32 > crate::knob!("PRE_MIN", 0.004) * words.len() as f32
                    && *whole as f32 > crate::knob!("PRE_SHARE", 2.0) * *all as f32
            })
            .map(|(prefix, _)| prefix.to_owned())
            .collect();
        prefixes.sort_by_key(|prefix| std::cmp::Reverse(prefix.len()));
        if crate::knob!("SHOW", 0.0) > 0.0 {
            eprintln!("{prefixes:?}");
        }
        Self {
            bits: bits.into_iter().collect(),
            prefixes,
        }
    }

    /// The shortest start of a plain word that holds `length` bits.
    pub fn stem<'a>(&self, word: &'a str, length: f64, level: usize) -> &'a str {
        let mut word = word;
        if (crate::knob!("PRE_LEVELS", 7.0) as usize >> level) & 1 == 1 {
            let rest = self
                .prefixes
                .iter()
                .filter_map(|prefix| word.strip_prefix(prefix.as_str()))
                .find(|rest| rest.chars().count() >= crate::knob!("PRE_REST", 3.0) as usize);
            word = rest.unwrap_or(word);
        }
        let mut left = length.abs() as f32;
        let mut letters: Vec<(usize, char)> = word.char_indices().collect();
        if length < 0.0 {
            letters.reverse();
        }
        for (at, letter) in letters {
            if left <= 0.0 {
                return if length < 0.0 {
                    &word[at + letter.len_utf8()..]
                } else {
                    &word[..at]
                };
            }
            let known = self
                .bits
                .binary_search_by_key(&letter, |(letter, _)| *letter);
            left -= known.map_or(f32::INFINITY, |index| self.bits[index].1);
        }
        word
    }
}
