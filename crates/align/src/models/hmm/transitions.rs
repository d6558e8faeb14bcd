//! The jump probabilities of one sentence pair, laid out for the kernel.

use fearless_simd::{f32x8, prelude::*};

use super::band::{Band, Margined};
use super::jumps::{Factor, JumpLayout, Jumps};
use crate::lexicon::Word;
use crate::settings::HmmSettings;
use crate::tables::grid::{Block, Grid, LANES, load, transpose};

/// Before word `j`, the jump of row `r` from position `k` weighs `leaving[r][k] · weights[j][r]`.
///
/// Row `r` is the jump of length `r - reach`, and rows of zeros fill the last tile. All longer
/// jumps to one side share their weight evenly, which keeps long sentences cheap.
#[derive(Default)]
pub(crate) struct Transitions {
    pub(super) reach: usize,
    /// How many tiles the near jumps of a block fill.
    pub(super) tiles: usize,
    pub(super) null: f32,
    pub(super) leaving: Band,
    /// The near jumps by the position that they reach, and the far ones' weight for each position.
    pub(super) arriving: Band,
    /// Otherwise there are no weights, and the jumps from each position sum to 1 as they are.
    pub(super) is_weighted: bool,
    pub(super) weights: Grid,
    pub(super) far_weights: Vec<[f32; 2]>,
    /// The weight of ending the sentence at each position.
    pub(super) ending: Vec<f32>,
    /// 1 at the positions of words, and 0 at position 0 and in the padding.
    pub(super) is_word: Margined,
    /// The band with each row in one piece, so that it can be shifted. What a shift draws in from
    /// the next row is always multiplied by zero.
    rows: Margined,
}

/// The jump tables, as one sentence sees them.
#[derive(Clone, Copy)]
struct Tables<'a> {
    layout: &'a JumpLayout,
    values: &'a [f32],
    /// The bucket of the band's first row.
    first: usize,
}

impl Tables<'_> {
    /// Where the rows of a block's words start. The padding repeats the last word.
    #[inline(always)]
    fn rows(&self, factor: Factor, words: &[Word], block: usize) -> [usize; LANES] {
        let mut rows = [0; LANES];
        for (position, row) in (block * LANES..).zip(&mut rows) {
            *row = self.layout.row(factor, words, position.min(words.len()));
        }
        rows
    }

    /// Eight near jumps of a row. Those beyond the reach are finite, but mean nothing.
    #[inline(always)]
    fn near<S: Simd>(&self, simd: S, row: usize, tile: usize) -> f32x8<S> {
        f32x8::from_slice(
            simd,
            &self.values[row + self.first + tile * LANES..][..LANES],
        )
    }

    #[inline(always)]
    fn tile<S: Simd>(&self, simd: S, rows: &[usize; LANES], tile: usize) -> [f32x8<S>; LANES] {
        let mut jumps = [f32x8::splat(simd, 0.0); LANES];
        for (jumps, &row) in jumps.iter_mut().zip(rows) {
            *jumps = self.near(simd, row, tile);
        }
        transpose(jumps)
    }

    #[inline(always)]
    fn far(&self, row: usize, side: usize) -> f32 {
        self.values[row + self.layout.buckets() - 2 + side]
    }
}

impl Transitions {
    #[inline(always)]
    pub fn prepare<S: Simd>(
        &mut self,
        simd: S,
        jumps: &Jumps,
        settings: &HmmSettings,
        [given, generated]: [&[Word]; 2],
    ) {
        let (layout, length) = (&jumps.layout, given.len());
        (self.reach, self.null) = (layout.reach.min(length), settings.null as f32);
        (self.tiles, self.is_weighted) = ((2 * self.reach + 1).div_ceil(LANES), layout.has_context);
        let tables = Tables {
            layout,
            values: &jumps.values,
            first: layout.reach - self.reach,
        };
        let blocks = (length + 1).div_ceil(LANES);
        self.is_word.reset(self.tiles, blocks);
        self.is_word.blocks_mut().as_flattened_mut()[1..=length].fill(1.0);
        self.leaving.reshape(self.tiles, blocks);
        self.arriving.reshape(self.tiles, blocks);
        self.rows.reset(self.tiles, self.tiles * LANES * blocks);

        for block in 0..blocks {
            self.set_leaving(simd, tables, given, block, settings.uniform as f32);
        }
        if self.is_weighted {
            self.weigh_by_entering(simd, tables, given, blocks);
            self.set_weights(simd, tables, generated);
        }
        self.set_arriving(simd, blocks);
        jumps.endings(length, settings.uniform as f32, &mut self.ending);
    }

    /// The learnt jumps that stay inside the sentence, mixed with the uniform distribution.
    #[inline(always)]
    fn set_leaving<S: Simd>(
        &mut self,
        simd: S,
        tables: Tables<'_>,
        given: &[Word],
        block: usize,
        uniform: f32,
    ) {
        let (reach, start, rows) = (
            self.reach,
            block * LANES,
            tables.rows(Factor::Leaving, given, block),
        );
        let (zero, even) = (f32x8::splat(simd, 0.0), uniform / given.len() as f32);
        let from = f32x8::from_fn(simd, |lane| lane as f32) + start as f32;
        let far_positions = [
            (from - (reach + 1) as f32).max(zero),
            (-from + (given.len() - reach) as f32).max(zero),
        ];
        let mut far = [zero; 2];
        for side in 0..2 {
            let learnt: Block = rows.map(|row| tables.far(row, side));
            far[side] = load(simd, &learnt) * far_positions[side].min(1.0);
        }

        let (tiles, mut total) = (self.leaving.near_mut(block), far[0] + far[1]);
        for (index, tile) in tiles.iter_mut().enumerate() {
            let (learnt, inside) = (
                tables.tile(simd, &rows, index),
                self.is_word.window(start + index * LANES, reach),
            );
            for row in 0..LANES {
                let is_near = index * LANES + row <= 2 * reach;
                let learnt = if is_near {
                    learnt[row] * inside.at(simd, row)
                } else {
                    zero
                };
                tile[row] = learnt.to_array();
                total += learnt;
            }
        }
        let scale = f32x8::splat(simd, 1.0 - uniform) / total;
        for (row, jumps) in tiles.as_flattened_mut()[..=2 * reach]
            .iter_mut()
            .enumerate()
        {
            let inside = self.is_word.window(start + row, reach).at(simd, 0);
            *jumps = (load(simd, jumps) * scale + inside * even).to_array();
        }
        for side in 0..2 {
            let all = far[side] * scale + far_positions[side] * even;
            self.leaving.far_mut(block)[side] = all.to_array();
            self.arriving.far_mut(block)[side] = (all / far_positions[side].max(1.0)).to_array();
        }
    }

    #[inline(always)]
    fn weigh_by_entering<S: Simd>(
        &mut self,
        simd: S,
        tables: Tables<'_>,
        given: &[Word],
        blocks: usize,
    ) {
        let ratios = self.rows.blocks_mut();
        for block in 0..blocks {
            let rows = tables.rows(Factor::Entering, given, block);
            for tile in 0..self.tiles {
                for (row, values) in (tile * LANES..).zip(tables.tile(simd, &rows, tile)) {
                    ratios[row * blocks + block] = values.to_array();
                }
            }
        }
        for block in 0..blocks {
            for (row, jumps) in self
                .leaving
                .near_mut(block)
                .as_flattened_mut()
                .iter_mut()
                .enumerate()
            {
                let ratios = self
                    .rows
                    .window((row * blocks + block) * LANES + row, self.reach);
                *jumps = (load(simd, jumps) * ratios.at(simd, 0)).to_array();
            }
        }
    }

    #[inline(always)]
    fn set_arriving<S: Simd>(&mut self, simd: S, blocks: usize) {
        let rows = self.rows.blocks_mut();
        for block in 0..blocks {
            for (row, jumps) in self.leaving.near(block).as_flattened().iter().enumerate() {
                rows[row * blocks + block] = *jumps;
            }
        }
        let near = 2 * self.reach + 1;
        for block in 0..blocks {
            let (used, unused) = self
                .arriving
                .near_mut(block)
                .as_flattened_mut()
                .split_at_mut(near);
            for (row, jumps) in used.iter_mut().enumerate() {
                let leaving = self
                    .rows
                    .window((row * blocks + block) * LANES + self.reach, row);
                *jumps = leaving.at(simd, 0).to_array();
            }
            unused.fill([0.0; LANES]);
        }
    }

    #[inline(always)]
    fn set_weights<S: Simd>(&mut self, simd: S, tables: Tables<'_>, generated: &[Word]) {
        self.weights.reshape(generated.len(), self.tiles * LANES);
        self.far_weights.clear();
        for j in 0..generated.len() {
            let previous = tables.layout.row(Factor::Previous, generated, j);
            let current = tables.layout.row(Factor::Current, generated, j + 1);
            for (tile, weights) in self.weights.blocks_mut(j).iter_mut().enumerate() {
                *weights = (tables.near(simd, previous, tile) * tables.near(simd, current, tile))
                    .to_array();
            }
            self.far_weights
                .push([0, 1].map(|side| tables.far(previous, side) * tables.far(current, side)));
        }
    }
}
