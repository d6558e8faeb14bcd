//! Scores every stretch of a sentence as the spelling of one word.
//!
//! A score is the log of a ratio: the probability of the word and the stretch under the unit model
//! and its match-type trigrams, over their probability as unrelated text. It orders the stretches
//! of one word as the paper's equation 5 does, and also compares between words.

use std::ops::Range;

use translign_store::HashMap;

use crate::romanize_char;
use crate::units::{Chart, Step, Table, map_units};

/// How likely a character is that training never saw, or never with this unit, as a share of those
/// with the same romanisation. This is what lets traditional characters stand for simplified ones.
const HOMOPHONE: f32 = 0.1;
/// The weight, in occurrences, of the guess that a unit is just its letters in a row.
const UNIT_PRIOR: f32 = 300.0;
/// A spelling has at most this many more characters than its word has letters.
const EXTRA_CHARACTERS: usize = 3;

pub(super) struct SpanScorer<'a> {
    table: &'a Table,
    letter_shares: HashMap<char, f32>,
}

impl<'a> SpanScorer<'a> {
    pub fn new(table: &'a Table) -> Self {
        let mut letter_shares: HashMap<char, f32> = HashMap::default();
        let mut letter_count = 0.0;
        for (letters, counts) in &table.units {
            for letter in letters.chars() {
                *letter_shares.entry(letter).or_default() += counts.total;
                letter_count += counts.total;
            }
        }
        letter_shares
            .values_mut()
            .for_each(|share| *share /= letter_count);
        Self {
            table,
            letter_shares,
        }
    }

    /// Each range of `text` that could spell `word`, with its score.
    pub fn spans(&self, word: &str, text: &[char]) -> Vec<(Range<usize>, f32)> {
        let sounds = Vec::from_iter(text.iter().map(|&character| romanize_char(character)));
        let emissions = map_units(word, |letters| self.emissions(letters, text, &sounds));
        let length = emissions.len() - 1;
        let mut spans = Vec::new();
        for start in 0..text.len() {
            let longest = (length + EXTRA_CHARACTERS).min(text.len() - start);
            let emission = |(letters, at): &Step| {
                emissions[letters.start][letters.len()][at.map_or(text.len(), |at| start + at)]
            };
            let chart = Chart::new(length, longest, &self.table.trigrams, emission);
            spans.extend((1..=longest).map(|used| (start..start + used, chart.score(used))));
        }
        spans
    }

    /// The score of a unit with each character of `text`, and last with none.
    fn emissions(&self, letters: &str, text: &[char], sounds: &[String]) -> Vec<f32> {
        let table = self.table;
        let unit = table.unit(letters);
        let mut by_sound: HashMap<String, f32> = HashMap::default();
        if let Some(counts) = unit.counts {
            for (character, count) in counts.of.iter().filter_map(|(c, count)| c.zip(Some(count))) {
                *by_sound.entry(romanize_char(character)).or_default() +=
                    count / (counts.total + 1.0);
            }
        }
        let cut = self.cut(letters, unit.counts.map_or(0.0, |counts| counts.total));
        // A character that spells no letter is no evidence for the name.
        let most = if letters.is_empty() {
            0.0
        } else {
            f32::INFINITY
        };
        let unrelated = table.trigrams.outside() - table.inventory.ln();
        let spelt = text.iter().zip(sounds).map(|(&character, sound)| {
            let homophone = HOMOPHONE * by_sound.get(sound).unwrap_or(&0.0);
            (table.probability(&unit, table.character(Some(character))) + homophone).ln()
                - unrelated
        });
        spelt
            .chain([table.probability(&unit, table.character(None)).ln()])
            .map(|score| (score + cut).min(most))
            .collect()
    }

    /// ln of how much likelier `letters` are as one unit than as so many letters of any word.
    fn cut(&self, letters: &str, count: f32) -> f32 {
        if letters.is_empty() {
            return 0.0;
        }
        let chance: f32 = letters
            .chars()
            .map(|letter| self.letter_shares.get(&letter).unwrap_or(&1e-4))
            .product();
        ((count / chance + UNIT_PRIOR) / (self.table.total + UNIT_PRIOR)).ln()
    }
}
