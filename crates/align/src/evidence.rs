//! The few links of a sentence pair that have any weight.

use bytemuck::{Pod, Zeroable};
use fearless_simd::{f32x8, prelude::*};

use crate::Direction;
use crate::grid::{Grid, LANES};

/// A possible link with its weight in each direction.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Evidence {
    /// The source and the target position, from 0.
    pub positions: [usize; 2],
    pub weights: [f32; 2],
}

/// The counts that a link gave in the last iteration.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Recalled {
    pub positions: [u16; 2],
    units: [u16; 2],
}

impl Recalled {
    const UNITS_PER_COUNT: f32 = 32768.0;

    pub fn new(evidence: &Evidence) -> Self {
        Self {
            positions: evidence.positions.map(|position| position as u16),
            units: evidence
                .weights
                .map(|weight| (weight * Self::UNITS_PER_COUNT + 0.5) as u16),
        }
    }

    #[inline(always)]
    pub fn counts(&self) -> [f32; 2] {
        self.units
            .map(|units| f32::from(units) / Self::UNITS_PER_COUNT)
    }
}

/// Lists the links whose posterior is above `least` in either direction.
#[inline(always)]
pub(crate) fn collect<S: Simd>(
    simd: S,
    posteriors: &[Grid; 2],
    least: f32,
    evidence: &mut Vec<Evidence>,
) {
    evidence.clear();
    for direction in Direction::BOTH {
        let [own, other] = direction.orient(posteriors.each_ref());
        for j in 0..own.rows() {
            for (block, values) in own.row(j).chunks_exact(LANES).enumerate() {
                let above = f32x8::from_slice(simd, values).simd_gt(least).to_bitmask();
                let mut above = if block == 0 { above & !1 } else { above };
                while above != 0 {
                    let lane = above.trailing_zeros() as usize;
                    above &= above - 1;
                    let i = block * LANES + lane - 1;
                    let opposite = other.at(i, j + 1);
                    if direction == Direction::Forward || opposite <= least {
                        let weights = direction.orient([values[lane], opposite]);
                        evidence.push(Evidence {
                            positions: direction.orient([i, j]),
                            weights,
                        });
                    }
                }
            }
        }
    }
}

/// A position that a generated word may link to.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Choice {
    /// Counted from 1; 0 is NULL.
    pub given: usize,
    pub posterior: f32,
}

/// The evidence of one direction, grouped by generated word. Each word's first choice is NULL.
#[derive(Default)]
pub(crate) struct Choices {
    starts: Vec<usize>,
    choices: Vec<Choice>,
}

impl Choices {
    pub fn group(&mut self, evidence: &[Evidence], direction: Direction, words: usize, least: f32) {
        let kept = || {
            evidence
                .iter()
                .filter(|link| link.weights[direction.index()] > least)
        };
        // A counting sort, in which `starts[j + 1]` moves from the start of word `j` to its end.
        self.starts.clear();
        self.starts.resize(words + 2, 0);
        kept().for_each(|link| self.starts[direction.orient(link.positions)[1] + 2] += 1);
        for j in 0..words {
            self.starts[j + 2] += self.starts[j + 1] + 1;
            self.starts[j + 1] += 1;
        }
        self.choices.clear();
        self.choices
            .resize(self.starts[words + 1], Choice::default());
        for link in kept() {
            let [i, j] = direction.orient(link.positions);
            self.choices[self.starts[j + 1]] = Choice {
                given: i + 1,
                posterior: link.weights[direction.index()],
            };
            self.starts[j + 1] += 1;
        }
        self.starts.pop();
        for j in 0..words {
            let linked: f32 = self.of(j).iter().map(|choice| choice.posterior).sum();
            self.choices[self.starts[j]].posterior = (1.0 - linked).max(least);
        }
    }

    pub fn words(&self) -> usize {
        self.starts.len() - 1
    }

    /// The indices of a word's choices in [`all`](Self::all).
    #[inline]
    pub fn range(&self, word: usize) -> std::ops::Range<usize> {
        self.starts[word]..self.starts[word + 1]
    }

    #[inline]
    pub fn of(&self, word: usize) -> &[Choice] {
        &self.choices[self.range(word)]
    }

    #[inline]
    pub fn all(&self) -> &[Choice] {
        &self.choices
    }
}
