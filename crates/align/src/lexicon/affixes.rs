//! Affixes without a grammar. What a stem leaves out often does the work of another language's
//! function words, as Hungarian `-ban` does that of `in`.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};
use translign_store::HashMap;

use super::stems::Stemmer;

const LONGEST_ENDING: usize = 5;
/// An ending leaves at least this many letters.
const SHORTEST_REST: usize = 2;
/// An ending is common if this share of the vocabulary has it, and at least this number of words.
const VOCABULARY_SHARE: f64 = 0.003;
const FEWEST_WORDS: f64 = 3.0;

/// The common endings of a language, sorted.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Affixes(Vec<String>);

/// A word's possible endings, longest first.
fn endings(word: &str) -> impl Iterator<Item = &str> {
    let rest = word
        .chars()
        .count()
        .saturating_sub(LONGEST_ENDING)
        .max(SHORTEST_REST);
    word.char_indices().skip(rest).map(|(at, _)| &word[at..])
}

impl Affixes {
    /// Learns from the plain words of a vocabulary.
    pub fn learn(words: &[String]) -> Self {
        let mut counts = HashMap::<&str, f64>::default();
        for ending in words.iter().flat_map(|word| endings(word)) {
            *counts.entry(ending).or_default() += 1.0;
        }
        let fewest = FEWEST_WORDS.max(VOCABULARY_SHARE * words.len() as f64);
        let common = counts.into_iter().filter(|(_, count)| *count >= fewest);
        let mut common: Vec<String> = common.map(|(ending, _)| ending.to_owned()).collect();
        common.sort_unstable();
        Self(common)
    }

    /// A plain word's detachable prefix, or else its longest common ending, or else its shortest ending
    /// that holds `length` bits. A word that is no longer than that is its own affix.
    pub fn affix<'a>(&self, stemmer: &Stemmer, word: &'a str, length: f64) -> Cow<'a, str> {
        let prefix = stemmer.prefix(word);
        if !prefix.is_empty() {
            return format!("{prefix}-").into();
        }
        let is_common = |ending: &&str| {
            self.0
                .binary_search_by(|known| known.as_str().cmp(ending))
                .is_ok()
        };
        let ending = endings(word).find(is_common).or_else(|| {
            let mut left = length as f32;
            let (at, _) = word.char_indices().rev().find(|&(_, letter)| {
                left -= stemmer.bits_of(letter);
                left <= 0.0
            })?;
            (at > 0).then(|| &word[at..])
        });
        ending.map_or(word.into(), |ending| format!("-{ending}").into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_affix_is_the_prefix_or_the_longest_common_ending() {
        let nouns = ["bayt", "kitab", "madina", "nahr", "qalam", "shams", "walad"];
        let forms = |noun: &&str| [noun.to_string(), format!("al{noun}"), format!("{noun}uhum")];
        let words: Vec<String> = nouns.iter().flat_map(forms).collect();
        let (stemmer, affixes) = (Stemmer::learn(&words), Affixes::learn(&words));
        let affix = |word| affixes.affix(&stemmer, word, 7.0);
        assert_eq!(
            ["qamaruhum", "alqamaruhum", "bank", "wa"].map(affix),
            ["-uhum", "al-", "-nk", "wa"]
        );
    }
}
