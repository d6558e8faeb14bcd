//! The Viterbi alignment of a word's letters with characters (the paper's equations 5 to 9).

use std::ops::Range;

use serde::{Deserialize, Serialize};

/// The most letters in a unit.
pub(crate) const LONGEST_UNIT: usize = 6;

/// What one step of an alignment consumes.
#[derive(Clone, Copy)]
enum MatchType {
    /// H: a character alone, as all those around the name are.
    Character,
    /// V: a unit that is left out.
    Unit,
    /// D: a unit and the character that spells it.
    Both,
}

/// The types of the last two steps.
type Recent = [MatchType; 2];
const OUTSIDE: Recent = [MatchType::Character; 2];

/// A range of letters, perhaps empty, and the position of its character if it has one.
pub(crate) type Step = (Range<usize>, Option<usize>);

fn match_type((letters, character): &Step) -> MatchType {
    match character {
        None => MatchType::Unit,
        Some(_) if letters.is_empty() => MatchType::Character,
        Some(_) => MatchType::Both,
    }
}

/// ln p(match type | the two before it). The default favours none.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct MatchTrigrams([[[f32; 3]; 3]; 3]);

impl MatchTrigrams {
    /// Counts each path as if ten characters of a sentence stood on either side of it.
    pub fn estimate(paths: &[Vec<Step>]) -> Self {
        let mut counts = [[[0.1_f64; 3]; 3]; 3];
        for path in paths {
            let margin = [MatchType::Character; 10];
            let types = Vec::from_iter(
                margin
                    .into_iter()
                    .chain(path.iter().map(match_type))
                    .chain(margin),
            );
            for run in types.windows(3) {
                counts[run[0] as usize][run[1] as usize][run[2] as usize] += 1.0;
            }
        }
        let normalize =
            |row: [f64; 3]| row.map(|count| (count / row.iter().sum::<f64>()).ln() as f32);
        Self(counts.map(|rows| rows.map(normalize)))
    }

    /// The score of one more character outside the name.
    pub fn outside(&self) -> f32 {
        self.score(OUTSIDE, MatchType::Character)
    }

    fn score(&self, [before, last]: Recent, next: MatchType) -> f32 {
        self.0[before as usize][last as usize][next as usize]
    }
}

#[derive(Clone)]
struct Cell {
    score: f32,
    recent: Recent,
    step: Step,
}

/// The best alignment of each prefix of the letters with each prefix of the characters.
pub(crate) struct Chart<'a> {
    trigrams: &'a MatchTrigrams,
    letters: usize,
    cells: Vec<Vec<Cell>>,
}

impl<'a> Chart<'a> {
    /// `emission` gives the score of a step.
    pub fn new(
        letters: usize,
        characters: usize,
        trigrams: &'a MatchTrigrams,
        emission: impl Fn(&Step) -> f32,
    ) -> Self {
        let unreached = Cell {
            score: f32::NEG_INFINITY,
            recent: OUTSIDE,
            step: (0..0, None),
        };
        let mut cells = vec![vec![unreached; characters + 1]; letters + 1];
        cells[0][0].score = 0.0;
        for end in 0..=letters {
            for used in 0..=characters {
                for start in end.saturating_sub(LONGEST_UNIT)..=end {
                    let left_out = (start < end).then_some((start..end, None));
                    let spelt = used
                        .checked_sub(1)
                        .map(|character| (start..end, Some(character)));
                    for step in left_out.into_iter().chain(spelt) {
                        let (from, next) =
                            (&cells[start][step.1.unwrap_or(used)], match_type(&step));
                        let score =
                            from.score + trigrams.score(from.recent, next) + emission(&step);
                        if score > cells[end][used].score {
                            cells[end][used] = Cell {
                                score,
                                recent: [from.recent[1], next],
                                step,
                            };
                        }
                    }
                }
            }
        }
        Self {
            trigrams,
            letters,
            cells,
        }
    }

    /// The score of all letters with the first `characters`, and of returning to the sentence.
    pub fn score(&self, characters: usize) -> f32 {
        let Cell { score, recent, .. } = self.cells[self.letters][characters];
        let leave = |recent| self.trigrams.score(recent, MatchType::Character);
        score + leave(recent) + leave([recent[1], MatchType::Character])
    }

    /// The steps of that alignment; none if there is no alignment.
    pub fn path(&self, mut characters: usize) -> Vec<Step> {
        let (mut letters, mut path) = (self.letters, Vec::new());
        while (letters, characters) != (0, 0) && self.cells[letters][characters].score.is_finite() {
            let step = self.cells[letters][characters].step.clone();
            (letters, characters) = (step.0.start, step.1.unwrap_or(characters));
            path.push(step);
        }
        path.reverse();
        path
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn emission((letters, character): &Step) -> f32 {
        -(((letters.start * 5 + letters.end * 11 + character.map_or(3, |at| at * 7)) % 13) as f32)
    }

    fn enumerate(letters: usize, characters: usize) -> f32 {
        let mut best = if letters + characters == 0 {
            0.0
        } else {
            f32::NEG_INFINITY
        };
        for start in letters.saturating_sub(LONGEST_UNIT)..=letters {
            if start < letters {
                best = best.max(enumerate(start, characters) + emission(&(start..letters, None)));
            }
            if let Some(last) = characters.checked_sub(1) {
                best = best.max(enumerate(start, last) + emission(&(start..letters, Some(last))));
            }
        }
        best
    }

    #[test]
    fn the_chart_finds_the_best_of_all_alignments() {
        let trigrams = MatchTrigrams::default();
        let chart = Chart::new(8, 3, &trigrams, emission);
        for characters in 0..=3 {
            assert_eq!(chart.score(characters), enumerate(8, characters));
            assert_eq!(
                chart.path(characters).iter().map(emission).sum::<f32>(),
                chart.score(characters)
            );
        }
    }
}
