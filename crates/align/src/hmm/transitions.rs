//! The jump probabilities of one sentence pair, laid out for the kernel.

use super::jumps::{Factor, JumpLayout, Jumps};
use crate::grid::{Grid, LANES};
use crate::settings::HmmSettings;
use crate::words::Word;

/// Before word `j`, the jump of row `r` from position `k` weighs `band[r][LANES + k] · weights[j][r]`.
///
/// Row `r` is the jump of length `r - reach`. The last two rows hold the weight of each single
/// position further to the left and to the right, which keeps long sentences cheap.
#[derive(Default)]
pub(crate) struct Transitions {
    pub(super) reach: usize,
    pub(super) null: f32,
    /// Has a vector of zeros on both sides, so that it can be read shifted.
    pub(super) band: Grid,
    pub(super) weights: Grid,
    /// The weight of ending the sentence at each position.
    pub(super) ending: Vec<f32>,
    /// 1 at the positions of words, and 0 at position 0 and in the padding.
    pub(super) is_word: Vec<f32>,
}

impl Transitions {
    pub(super) fn far_rows(&self) -> [usize; 2] {
        [2 * self.reach + 1, 2 * self.reach + 2]
    }

    pub fn rows(&self) -> usize {
        2 * self.reach + 3
    }

    /// The bucket of the jump tables that a row of the band belongs to.
    pub(super) fn bucket(&self, row: usize, layout: &JumpLayout) -> usize {
        let unused = layout.reach - self.reach;
        row + if row > 2 * self.reach {
            2 * unused
        } else {
            unused
        }
    }

    pub fn prepare(
        &mut self,
        jumps: &Jumps,
        settings: &HmmSettings,
        [given, generated]: [&[Word]; 2],
    ) {
        let (layout, values, length) = (&jumps.layout, &*jumps.values, given.len());
        let (reach, width) = (
            layout.reach.min(length),
            (length + 1).next_multiple_of(LANES),
        );
        (self.reach, self.null) = (reach, settings.null as f32);
        let (rows, [far_left, far_right]) = (self.rows(), self.far_rows());
        let has_context = layout.has_context && !values.is_empty();
        let uniform = if values.is_empty() {
            1.0
        } else {
            settings.uniform as f32
        };
        let learnt = |index: usize| values.get(index).copied().unwrap_or(1.0);
        let even = uniform / length as f32;

        self.band.reset(rows, width + 2 * LANES);
        self.ending.clear();
        for from in 0..=length {
            let row = layout.row(Factor::Leaving, given, from);
            let near = from.saturating_sub(reach).max(1)..(from + reach).min(length) + 1;
            let far = [
                (far_left, near.start - 1),
                (far_right, length + 1 - near.end),
            ];
            let far =
                far.map(|(r, positions)| (r, positions, learnt(row + self.bucket(r, layout))));
            let far = far.iter().filter(|(_, positions, _)| *positions > 0);
            let total = near
                .clone()
                .map(|to| learnt(row + layout.reach + to - from))
                .sum::<f32>()
                + far
                    .clone()
                    .map(|(_, _, probability)| probability)
                    .sum::<f32>();
            let scale = (1.0 - uniform) / total;
            for to in near {
                let bucket = layout.reach + to - from;
                let entering = if has_context {
                    values[layout.row(Factor::Entering, given, to) + bucket]
                } else {
                    1.0
                };
                self.band.row_mut(reach + to - from)[LANES + from] =
                    (learnt(row + bucket) * scale + even) * entering;
            }
            for &(r, positions, probability) in far {
                self.band.row_mut(r)[LANES + from] = probability * scale / positions as f32 + even;
            }
            let bucket = layout.bucket(from, length + 1);
            let sharing = if bucket + 1 == layout.buckets() {
                length + 1 - layout.reach
            } else {
                1
            };
            self.ending
                .push(learnt(layout.ending() + bucket) * (1.0 - uniform) / sharing as f32 + even);
        }

        self.weights.reset(generated.len(), rows);
        for j in 0..generated.len() {
            if !has_context {
                self.weights.row_mut(j).fill(1.0);
                continue;
            }
            let previous = layout.row(Factor::Previous, generated, j);
            let current = layout.row(Factor::Current, generated, j + 1);
            for r in 0..rows {
                let bucket = self.bucket(r, layout);
                self.weights.row_mut(j)[r] = values[previous + bucket] * values[current + bucket];
            }
        }
        self.is_word.clear();
        self.is_word
            .extend((0..width).map(|at| f32::from((1..=length).contains(&at))));
    }
}
