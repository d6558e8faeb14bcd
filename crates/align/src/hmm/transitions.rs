//! The jump probabilities of one sentence pair, laid out for the kernel.

use super::jumps::{Factor, JumpLayout, Jumps};
use crate::grid::{Block, Grid, LANES};
use crate::settings::HmmSettings;
use crate::words::Word;

/// A value for each kind of jump at each position, with the rows of a block of positions together.
#[derive(Default)]
pub(crate) struct Band {
    rows: usize,
    blocks: Vec<Block>,
}

impl Band {
    pub fn reset(&mut self, rows: usize, positions: usize) {
        self.rows = rows;
        self.blocks.clear();
        self.blocks
            .resize(rows * positions.div_ceil(LANES), [0.0; LANES]);
    }

    #[inline(always)]
    pub(super) fn block(&self, block: usize) -> &[Block] {
        &self.blocks[block * self.rows..][..self.rows]
    }

    #[inline(always)]
    pub(super) fn block_mut(&mut self, block: usize) -> &mut [Block] {
        &mut self.blocks[block * self.rows..][..self.rows]
    }

    /// The values of all rows at one position.
    #[inline(always)]
    pub(super) fn column(&self, position: usize) -> impl Iterator<Item = f32> {
        self.block(position / LANES)
            .iter()
            .map(move |row| row[position % LANES])
    }

    #[inline(always)]
    fn set(&mut self, row: usize, position: usize, value: f32) {
        self.blocks[position / LANES * self.rows + row][position % LANES] = value;
    }
}

/// Before word `j`, the jump of row `r` from position `k` weighs `leaving[r][k] · weights[j][r]`.
///
/// Row `r` is the jump of length `r - reach`. The last two rows hold all longer jumps to the left
/// and to the right. Their positions share them evenly, which keeps long sentences cheap.
#[derive(Default)]
pub(crate) struct Transitions {
    pub(super) reach: usize,
    pub(super) null: f32,
    pub(super) leaving: Band,
    /// The near jumps again, by the position that they reach, with the rows in reverse.
    pub(super) arriving: Band,
    /// Each far position's share of the jumps to the left, and of those to the right.
    pub(super) far_shares: Band,
    pub(super) weights: Grid,
    /// Otherwise all weights are 1, and the jumps from each position sum to 1 as they are.
    pub(super) is_weighted: bool,
    /// The weight of ending the sentence at each position.
    pub(super) ending: Vec<f32>,
    /// 1 at the positions of words, and 0 at position 0 and in the padding.
    pub(super) is_word: Vec<Block>,
    /// For each position, where its word's row of entering ratios starts.
    entering: Vec<usize>,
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
        (self.reach, self.null) = (layout.reach.min(length), settings.null as f32);
        self.is_weighted = layout.has_context;
        self.prepare_band(layout, values, settings.uniform as f32, given);

        let (near, unused) = (2 * self.reach + 1, layout.reach - self.reach);
        self.weights.reset(generated.len(), self.rows());
        for j in 0..generated.len() {
            let weights = self.weights.row_mut(j);
            if !layout.has_context {
                weights.fill(1.0);
                continue;
            }
            let previous =
                &values[layout.row(Factor::Previous, generated, j)..][..layout.buckets()];
            let current =
                &values[layout.row(Factor::Current, generated, j + 1)..][..layout.buckets()];
            let (near, far) = weights.split_at_mut(near);
            for (weights, first) in [(near, unused), (far, layout.buckets() - 2)] {
                for ((weight, previous), current) in weights
                    .iter_mut()
                    .zip(&previous[first..])
                    .zip(&current[first..])
                {
                    *weight = previous * current;
                }
            }
        }
        self.is_word.clear();
        self.is_word
            .resize((length + 1).div_ceil(LANES), [0.0; LANES]);
        self.is_word.as_flattened_mut()[1..=length].fill(1.0);
    }

    fn prepare_band(&mut self, layout: &JumpLayout, values: &[f32], uniform: f32, given: &[Word]) {
        let (reach, length, buckets) = (self.reach, given.len(), layout.buckets());
        let (far_rows, even) = (self.far_rows(), uniform / length as f32);
        self.leaving.reset(self.rows(), length + 1);
        self.arriving.reset(2 * reach + 1, length + 1);
        self.far_shares.reset(2, length + 1);
        self.ending.clear();
        self.entering.clear();
        self.entering
            .extend((0..=length).map(|to| layout.row(Factor::Entering, given, to)));
        for from in 0..=length {
            let learnt = &values[layout.row(Factor::Leaving, given, from)..][..buckets];
            let near = from.saturating_sub(reach).max(1)..(from + reach).min(length) + 1;
            let near_learnt = &learnt[layout.reach + near.start - from..][..near.len()];
            let far_positions = [near.start - 1, length + 1 - near.end];
            let far = [0, 1].map(|side| {
                if far_positions[side] > 0 {
                    learnt[buckets - 2 + side]
                } else {
                    0.0
                }
            });
            let scale = (1.0 - uniform) / (near_learnt.iter().sum::<f32>() + far[0] + far[1]);
            for ((to, learnt), entering) in near.clone().zip(near_learnt).zip(&self.entering[near])
            {
                let ratio = if layout.has_context {
                    values[entering + layout.reach + to - from]
                } else {
                    1.0
                };
                let weight = (learnt * scale + even) * ratio;
                self.leaving.set(reach + to - from, from, weight);
                self.arriving.set(reach + from - to, to, weight);
            }
            for side in (0..2).filter(|&side| far_positions[side] > 0) {
                let positions = far_positions[side] as f32;
                self.leaving
                    .set(far_rows[side], from, far[side] * scale + even * positions);
                self.far_shares.set(side, from, 1.0 / positions);
            }
            let bucket = layout.bucket(from, length + 1);
            let sharing = if bucket + 1 == buckets {
                length + 1 - layout.reach
            } else {
                1
            };
            self.ending
                .push(values[layout.ending() + bucket] * (1.0 - uniform) / sharing as f32 + even);
        }
    }
}
