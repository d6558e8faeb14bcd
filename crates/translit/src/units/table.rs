//! p(character | unit), trained by Viterbi EM and smoothed as in the paper's section 3.

use std::collections::BTreeMap;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::chart::{Chart, LONGEST_UNIT, MatchTrigrams, Step};
use crate::romanize::{romanize, romanize_char};

const ITERATIONS: usize = 5;
/// The first model's value for a step without a common letter, where Dice's coefficient is 0.
const DISSIMILAR: f32 = 0.05;
/// Counts above this are trusted as they are.
const GOOD_TURING_LIMIT: usize = 5;

/// The first letter of a romanisation, if it has one.
type Initial = Option<char>;

/// How often each outcome was seen.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Counts {
    pub total: f32,
    pub of: BTreeMap<Option<char>, f32>,
}

impl Counts {
    fn add(&mut self, outcome: Option<char>) {
        self.total += 1.0;
        *self.of.entry(outcome).or_default() += 1.0;
    }

    /// The relative frequency, with half an occurrence for anything unseen.
    fn share(&self, outcome: Option<char>) -> f32 {
        self.of.get(&outcome).unwrap_or(&0.5) / (self.total + 0.5)
    }
}

/// A run of letters, looked up once for all the characters that it is tried with.
pub(crate) struct Unit<'a> {
    pub counts: Option<&'a Counts>,
    /// The initials of the characters that spell units with this unit's initial.
    initials: Option<&'a Counts>,
}

/// A character, or the lack of one, looked up once for all units.
#[derive(Clone, Copy)]
pub(crate) struct Character {
    character: Option<char>,
    initial: Initial,
    /// p(character | its initial).
    share: f32,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Table {
    /// The characters that spell each unit. The empty unit has those that spell nothing.
    pub units: BTreeMap<String, Counts>,
    /// The characters' initials, by the unit's initial.
    initials: BTreeMap<Initial, Counts>,
    /// The characters, by their own initial.
    characters: BTreeMap<Initial, Counts>,
    /// Good-Turing's count for something seen 1, 2, … times.
    adjusted: [f32; GOOD_TURING_LIMIT],
    /// The number of units in all alignments.
    pub total: f32,
    /// The number of distinct characters.
    pub inventory: f32,
    pub trigrams: MatchTrigrams,
}

impl Table {
    /// Trains on pairs of a word in letters and its spelling in characters.
    pub fn train(pairs: &[(&str, &str)]) -> Self {
        let mut paths: Vec<_> = pairs
            .par_iter()
            .map(|pair| align_by_sound(pair.0, pair.1))
            .collect();
        for _ in 1..ITERATIONS {
            let table = Self::estimate(pairs, &paths);
            let align = |&(word, spelling): &(&str, &str)| {
                table
                    .chart(word, spelling, &table.trigrams)
                    .path(spelling.chars().count())
            };
            paths = pairs.par_iter().map(align).collect();
        }
        Self::estimate(pairs, &paths)
    }

    /// Aligns a whole word with a whole spelling, by known units and single letters.
    pub fn chart<'a>(&self, word: &str, spelling: &str, trigrams: &'a MatchTrigrams) -> Chart<'a> {
        let units = map_units(word, |letters| self.unit(letters));
        let characters = Vec::from_iter(
            spelling
                .chars()
                .map(|character| self.character(Some(character))),
        );
        let nothing = self.character(None);
        Chart::new(
            units.len() - 1,
            characters.len(),
            trigrams,
            |(letters, at)| {
                let unit = &units[letters.start][letters.len()];
                if unit.counts.is_none() && letters.len() > 1 {
                    return f32::NEG_INFINITY;
                }
                self.score(unit, at.map_or(nothing, |at| characters[at]))
            },
        )
    }

    pub fn unit(&self, letters: &str) -> Unit<'_> {
        Unit {
            counts: self.units.get(letters),
            initials: self.initials.get(&initial(letters.chars().next())),
        }
    }

    pub fn character(&self, character: Option<char>) -> Character {
        let initial = initial(character);
        let share = self
            .characters
            .get(&initial)
            .map_or(1.0, |alike| alike.share(character));
        Character {
            character,
            initial,
            share,
        }
    }

    /// Half Good-Turing, half initial to initial. The paper's second term is the same for all
    /// characters with one initial; here they share it by frequency, so that it sums to one.
    pub fn probability(&self, unit: &Unit, character: Character) -> f32 {
        let uniform = 1.0 / self.inventory;
        let good_turing = unit.counts.map_or(uniform, |counts| {
            match counts.of.get(&character.character) {
                Some(&count) => {
                    self.adjusted
                        .get((count as usize).wrapping_sub(1))
                        .unwrap_or(&count)
                        / counts.total
                }
                None => uniform * (1.0 - self.adjusted[0]) * counts.of.len() as f32 / counts.total,
            }
        });
        let by_initial = unit
            .initials
            .map_or(uniform, |counts| counts.share(character.initial));
        0.5 * good_turing + 0.5 * by_initial * character.share
    }

    /// ln p(unit, character). The paper's table 2 lists these joint values; by the conditional
    /// ones alone, a rare long unit would beat the common short ones that it is made of.
    pub fn score(&self, unit: &Unit, character: Character) -> f32 {
        let share = unit.counts.map_or(0.5, |counts| counts.total) / self.total;
        (share * self.probability(unit, character)).ln()
    }

    fn estimate(pairs: &[(&str, &str)], paths: &[Vec<Step>]) -> Self {
        let mut table = Self {
            trigrams: MatchTrigrams::estimate(paths),
            ..Self::default()
        };
        for (&(word, spelling), path) in pairs.iter().zip(paths) {
            let (word, spelling) = (
                Vec::from_iter(word.chars()),
                Vec::from_iter(spelling.chars()),
            );
            for (letters, at) in path {
                let (letters, character) = (&word[letters.clone()], at.map(|at| spelling[at]));
                let sound = initial(character);
                table
                    .units
                    .entry(letters.iter().collect())
                    .or_default()
                    .add(character);
                table
                    .initials
                    .entry(initial(letters.first().copied()))
                    .or_default()
                    .add(sound);
                table.characters.entry(sound).or_default().add(character);
            }
        }
        table.total = table.units.values().map(|counts| counts.total).sum();
        table.inventory = 1.0
            + table
                .characters
                .values()
                .map(|alike| alike.of.len())
                .sum::<usize>() as f32;
        let counts = || table.units.values().flat_map(|counts| counts.of.values());
        let seen = |times: f32| counts().filter(|&&count| count == times).count() as f32;
        table.adjusted = std::array::from_fn(|index| {
            let count = index as f32 + 1.0;
            let estimate = (count + 1.0) * seen(count + 1.0) / seen(count);
            // Small samples give estimates out of range.
            if estimate > count - 1.0 && estimate < count {
                estimate
            } else {
                count - 0.5
            }
        });
        table
    }
}

/// `look_up` of every unit of `word`, by its start and then by its length from zero.
pub(crate) fn map_units<T>(word: &str, mut look_up: impl FnMut(&str) -> T) -> Vec<Vec<T>> {
    let bounds = Vec::from_iter(word.char_indices().map(|(at, _)| at).chain([word.len()]));
    let from = |start: usize| {
        let ends = bounds[start..].iter().take(LONGEST_UNIT + 1);
        ends.map(|&end| look_up(&word[bounds[start]..end]))
            .collect()
    };
    (0..bounds.len()).map(from).collect()
}

fn initial(character: Option<char>) -> Initial {
    romanize_char(character?).chars().next()
}

/// The first alignment, which knows only how the characters are romanised.
fn align_by_sound(word: &str, spelling: &str) -> Vec<Step> {
    let units = map_units(word, romanize);
    let sounds = Vec::from_iter(spelling.chars().map(romanize_char));
    let emission = |(letters, at): &Step| {
        let sound = at.map_or("", |at| &sounds[at]);
        // Without the power, a long unit would be the cheapest way to be wrong.
        let floor = DISSIMILAR.powf(0.5 + 0.5 * letters.len().max(1) as f32);
        dice(&units[letters.start][letters.len()], sound)
            .max(floor)
            .ln()
    };
    Chart::new(
        units.len() - 1,
        sounds.len(),
        &MatchTrigrams::default(),
        emission,
    )
    .path(sounds.len())
}

/// Twice the number of common letters over the sum of the lengths, of two romanisations.
fn dice(a: &str, b: &str) -> f32 {
    let times = |text: &[u8], letter: u8| text.iter().filter(|&&other| other == letter).count();
    let (a, b) = (a.as_bytes(), b.as_bytes());
    let common = (0..b.len())
        .filter(|&at| times(&b[..at], b[at]) < times(a, b[at]))
        .count();
    2.0 * common as f32 / (a.len() + b.len()).max(1) as f32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn romanisation_gives_the_first_alignment() {
        assert_eq!(dice("nay", "na"), 0.8);
        assert_eq!(dice("la", "all"), 0.8);
        assert_eq!(
            align_by_sound("malina", "马利娜"),
            [(0..2, Some(0)), (2..4, Some(1)), (4..6, Some(2))]
        );
    }

    #[test]
    fn an_unseen_character_with_the_right_initial_beats_one_without() {
        let table = Table::train(&[
            ("mali", "马利"),
            ("lima", "利马"),
            ("mila", "米拉"),
            ("lami", "拉米"),
        ]);
        let given_ma =
            |character| table.probability(&table.unit("ma"), table.character(Some(character)));
        assert!(given_ma('马') > given_ma('米'));
        assert!(given_ma('米') > given_ma('拉'));
    }
}
