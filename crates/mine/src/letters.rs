//! The small alphabet in which the miners spell one side of a list.

use serde::{Deserialize, Serialize};
use translign_store::HashMap;
use translign_translit::{Alphabet, Lattice, Symbol, romanize_char};

/// Rarer letters than these many are romanised.
const MAX_LETTERS: usize = 100;

/// Rough shares, in percent, of a to z in names. They stand in where there is little data.
const LATIN_SHARES: [f64; 26] = [
    12.0, 2.5, 3.0, 3.5, 9.0, 1.2, 2.5, 3.5, 8.0, 0.8, 3.0, 5.0, 3.5, 7.0, 6.5, 2.0, 0.3, 7.0, 5.5,
    4.5, 4.0, 1.5, 1.2, 0.4, 1.6, 1.0,
];

/// The letters of one side with their unigram model. It always holds a to z, so it can spell
/// letters that it has never seen by romanising them.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Letters {
    pub(crate) alphabet: Alphabet,
    /// How often each symbol occurs in an average word; symbol 0, the end, occurs once.
    pub(crate) per_word: Vec<f64>,
}

impl Letters {
    /// Counts the letters of words that have been through [`crate::fold::letters`].
    pub(crate) fn new<'a>(words: impl Iterator<Item = &'a str>) -> Self {
        let mut counts: HashMap<char, f64> = HashMap::default();
        let mut word_count = 0.0;
        for word in words {
            word_count += 1.0;
            word.chars()
                .for_each(|letter| *counts.entry(letter).or_default() += 1.0);
        }
        let mut ranked: Vec<(char, f64)> = counts.into_iter().collect();
        ranked.sort_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
        let rare = ranked.split_off(ranked.len().min(MAX_LETTERS));
        for (letter, count) in rare {
            ranked.extend(romanize_char(letter).chars().map(|latin| (latin, count)));
        }
        // The shares add up to 100 letters, which is about 15 words.
        ranked.extend(('a'..='z').zip(LATIN_SHARES));
        word_count += 15.0;

        let alphabet = Alphabet::from_words([String::from_iter(ranked.iter().map(|pair| pair.0))]);
        let mut per_word = vec![0.0; alphabet.symbol_count()];
        per_word[0] = 1.0;
        for (letter, count) in ranked {
            per_word[alphabet.symbol(letter) as usize] += count / word_count;
        }
        Self { alphabet, per_word }
    }

    /// The symbols of folded letters, or none if they are too many to align.
    pub(crate) fn encode(&self, letters: &str) -> Box<[Symbol]> {
        let mut symbols = Vec::with_capacity(letters.len());
        for letter in letters.chars() {
            match self.alphabet.symbol(letter) {
                Alphabet::UNKNOWN => symbols.extend(self.alphabet.encode(&romanize_char(letter))),
                symbol => symbols.push(symbol),
            }
        }
        symbols.retain(|&symbol| symbol != Alphabet::UNKNOWN);
        if symbols.len() > Lattice::MAX_LENGTH {
            Box::default()
        } else {
            symbols.into()
        }
    }

    /// The probability of each symbol, with the end of the word as symbol 0.
    pub(crate) fn unigram(&self) -> Vec<f64> {
        let total: f64 = self.per_word.iter().sum();
        self.per_word.iter().map(|count| count / total).collect()
    }
}
