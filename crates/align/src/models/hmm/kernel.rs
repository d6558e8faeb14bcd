//! The forward-backward algorithm over banded transitions, in scaled `f32` vectors. `plain.rs` is
//! the version to read.
//!
//! `j` counts generated words from 0. `k` and `i` are the given positions before and after a jump,
//! from 1; position 0 stands before the sentence. Each position has a NULL twin that remembers it.
//! The twins share their future, so one row serves for both.

use fearless_simd::{f32x8, prelude::*};

use super::band::{Band, Margined, sum_of};
use super::jumps::JumpLayout;
use super::transitions::Transitions;
use crate::models::log_product::LogProduct;
use crate::tables::grid::{Block, Blocks, Grid, LANES, load, sum_lanes};

/// Reusable buffers.
#[derive(Default)]
pub(crate) struct Lattice {
    /// Row `j`: the probability of each position before word `j`, given the words before it.
    reached: Grid,
    /// Row `j`: what makes the jumps out of each position sum to the probability of a real word.
    normalisers: Grid,
    /// The reciprocal of each word's probability, given the words before it.
    scales: Vec<f32>,
    /// What takes part in the current word's near jumps.
    near: Margined,
    /// What jumps far to the left, and far to the right.
    far: [Margined; 2],
    /// For each position, a sum over those far to its right.
    far_sums: Blocks,
    future: Blocks,
    /// The expected use of each jump from each position.
    jump_counts: Band,
}

impl Lattice {
    /// Fills `posteriors` and returns the natural logarithm of the sentence's probability.
    #[inline(always)]
    pub fn posteriors<S: Simd>(
        &mut self,
        simd: S,
        transitions: &Transitions,
        emissions: &Grid,
        posteriors: &mut Grid,
        counts_jumps: bool,
    ) -> f64 {
        let run = match (transitions.is_weighted, counts_jumps) {
            (false, false) => Self::run::<S, false, false>,
            (false, true) => Self::run::<S, false, true>,
            (true, false) => Self::run::<S, true, false>,
            (true, true) => Self::run::<S, true, true>,
        };
        run(self, simd, transitions, emissions, posteriors)
    }

    /// The probability of each position after the last word, once `posteriors` has run.
    pub fn last_positions<'a>(&'a self, transitions: &'a Transitions) -> impl Iterator<Item = f32> {
        let words = self.reached.rows() - 1;
        let last = self.reached.row(words).iter().zip(&transitions.ending);
        last.map(move |(reached, end)| reached * end * self.scales[words])
    }

    /// The expected use of each bucket of jumps from a position, once `posteriors` has counted them.
    #[inline(always)]
    pub fn jumps_from<'a>(
        &'a self,
        from: usize,
        transitions: &Transitions,
        layout: &JumpLayout,
    ) -> impl Iterator<Item = (usize, f32)> + 'a {
        let (block, reach) = (from / LANES, transitions.reach);
        let near = (layout.reach - reach..)
            .zip(&self.jump_counts.near(block).as_flattened()[..=2 * reach]);
        let far = (layout.buckets() - 2..).zip(self.jump_counts.far(block));
        near.chain(far)
            .map(move |(bucket, counts)| (bucket, counts[from % LANES]))
    }

    fn run<S: Simd, const WEIGHTED: bool, const COUNTED: bool>(
        &mut self,
        simd: S,
        transitions: &Transitions,
        emissions: &Grid,
        posteriors: &mut Grid,
    ) -> f64 {
        let (words, positions) = (emissions.rows(), emissions.columns());
        let (tiles, blocks) = (transitions.tiles, positions.div_ceil(LANES));
        posteriors.reshape(words, positions);
        self.reached.reshape(words + 1, positions);
        self.normalisers.reshape(words, positions);
        self.near.reset(tiles, blocks);
        self.far.iter_mut().for_each(|far| far.reset(tiles, blocks));
        self.far_sums.reshape(blocks);
        self.future.reset(blocks);
        if COUNTED {
            self.jump_counts.reset(tiles, blocks);
        }
        let log_probability = simd.vectorize(
            #[inline(always)]
            || self.forward::<S, WEIGHTED>(simd, transitions, emissions, posteriors),
        );
        simd.vectorize(
            #[inline(always)]
            || self.backward::<S, WEIGHTED, COUNTED>(simd, transitions, emissions, posteriors),
        );
        log_probability
    }

    /// Leaves the scaled forward probabilities of the real states in `alphas`.
    #[inline(always)]
    fn forward<S: Simd, const WEIGHTED: bool>(
        &mut self,
        simd: S,
        transitions: &Transitions,
        emissions: &Grid,
        alphas: &mut Grid,
    ) -> f64 {
        let (words, reach, zero) = (emissions.rows(), transitions.reach, f32x8::splat(simd, 0.0));
        let (blocks, real) = (
            emissions.columns().div_ceil(LANES),
            f32x8::splat(simd, 1.0 - transitions.null),
        );
        let is_word = &transitions.is_word.blocks()[..blocks];
        self.scales.clear();
        self.reached.row_mut(0).fill(0.0);
        self.reached.row_mut(0)[0] = 1.0;
        let mut probability = LogProduct::default();

        for j in 0..words {
            let weights = Weights::<WEIGHTED>::of(transitions, j);
            let [before, after] = self.reached.two_rows_mut(j);
            let (normalisers, near) = (self.normalisers.blocks_mut(j), self.near.blocks_mut());
            let [to_left, to_right] = self.far.each_mut().map(Margined::blocks_mut);
            for block in 0..blocks {
                let normaliser = if WEIGHTED {
                    real / weights.sum(simd, &transitions.leaving, block)
                } else {
                    real
                };
                let leaving = load(simd, &before[block]) * normaliser;
                let far = weights.far(simd, &transitions.arriving, block);
                (normalisers[block], near[block]) = (normaliser.to_array(), leaving.to_array());
                (to_left[block], to_right[block]) =
                    ((leaving * far[0]).to_array(), (leaving * far[1]).to_array());
            }
            sum_far_right(simd, &self.far[0], reach, &mut self.far_sums[..blocks]);

            let (emission, alpha) = (emissions.blocks(j), alphas.blocks_mut(j));
            let (mut total, mut from_left) = (zero, zero);
            for (block, from_right) in self.far_sums[..blocks].iter().enumerate() {
                let start = block * LANES;
                from_left += self.far[1].window(start, reach + LANES).sums(simd);
                let mut arriving = from_left + load(simd, from_right);
                for (index, tile) in transitions.arriving.near(block).iter().enumerate() {
                    let (leaving, weights) = (
                        self.near.window(start + reach + 1, (index + 1) * LANES),
                        weights.tile(index),
                    );
                    arriving += sum_of(
                        #[inline(always)]
                        |row| {
                            leaving.at(simd, LANES - 1 - row)
                                * (load(simd, &tile[row]) * weights[row])
                        },
                    );
                }
                let real = arriving * (load(simd, &emission[block]) * load(simd, &is_word[block]));
                alpha[block] = real.to_array();
                total += real;
            }

            let stay = transitions.null * emission[0][0];
            let total = sum_lanes(total) + stay;
            let scale = 1.0 / total;
            for ((alpha, before), after) in alpha.iter_mut().zip(&*before).zip(after) {
                let real = load(simd, alpha) * scale;
                (*alpha, *after) = (
                    real.to_array(),
                    (real + load(simd, before) * (stay * scale)).to_array(),
                );
            }
            self.scales.push(scale);
            probability.multiply(total);
        }

        let last = self.reached.row(words).iter().zip(&transitions.ending);
        let ending: f32 = last.map(|(reached, end)| reached * end).sum();
        self.scales.push(1.0 / ending);
        probability.multiply(ending);
        probability.ln()
    }

    /// Turns the forward probabilities in `posteriors` into posteriors.
    #[inline(always)]
    fn backward<S: Simd, const WEIGHTED: bool, const COUNTED: bool>(
        &mut self,
        simd: S,
        transitions: &Transitions,
        emissions: &Grid,
        posteriors: &mut Grid,
    ) {
        let (words, reach, zero) = (emissions.rows(), transitions.reach, f32x8::splat(simd, 0.0));
        let blocks = emissions.columns().div_ceil(LANES);
        let (is_word, future) = (
            &transitions.is_word.blocks()[..blocks],
            &mut self.future[..blocks],
        );
        for (future, end) in future
            .as_flattened_mut()
            .iter_mut()
            .zip(&transitions.ending)
        {
            *future = end * self.scales[words];
        }

        for j in (0..words).rev() {
            let (weights, emission, scale) = (
                Weights::<WEIGHTED>::of(transitions, j),
                emissions.blocks(j),
                self.scales[j],
            );
            let (before, posterior, near) = (
                self.reached.blocks(j),
                posteriors.blocks_mut(j),
                self.near.blocks_mut(),
            );
            let (stay, mut stayed) = (transitions.null * emission[0][0] * scale, zero);
            for block in 0..blocks {
                let beta = load(simd, &future[block]);
                posterior[block] = (load(simd, &posterior[block]) * beta).to_array();
                stayed += load(simd, &before[block]) * beta;
                let emitted = load(simd, &emission[block]) * load(simd, &is_word[block]) * scale;
                near[block] = (emitted * beta).to_array();
            }
            posterior[0][0] = sum_lanes(stayed) * stay;
            sum_far_right(simd, &self.near, reach, &mut self.far_sums[..blocks]);

            let (mut on_left, normalisers) = (zero, self.normalisers.blocks(j));
            for (block, on_right) in self.far_sums[..blocks].iter().enumerate() {
                let (start, normaliser) = (block * LANES, load(simd, &normalisers[block]));
                let leaving = load(simd, &before[block]) * normaliser;
                on_left += self.near.window(start, reach + LANES).sums(simd);
                let far = weights.far(simd, &transitions.arriving, block);
                let far = [on_left * far[0], load(simd, on_right) * far[1]];
                let mut onward = far[0] + far[1];
                for (index, tile) in transitions.leaving.near(block).iter().enumerate() {
                    let (arriving, weights) = (
                        self.near.window(start + index * LANES, reach),
                        weights.tile(index),
                    );
                    let mut counts = COUNTED.then(|| &mut self.jump_counts.near_mut(block)[index]);
                    onward += sum_of(
                        #[inline(always)]
                        |row| {
                            let path =
                                arriving.at(simd, row) * (load(simd, &tile[row]) * weights[row]);
                            if let Some(counts) = &mut counts {
                                counts[row] =
                                    (load(simd, &counts[row]) + path * leaving).to_array();
                            }
                            path
                        },
                    );
                }
                if COUNTED {
                    for (count, path) in self.jump_counts.far_mut(block).iter_mut().zip(far) {
                        *count = (load(simd, count) + path * leaving).to_array();
                    }
                }
                future[block] =
                    (onward * normaliser + load(simd, &future[block]) * stay).to_array();
            }
        }
    }
}

/// What the generated words make of each kind of jump before one of them. Unless `WEIGHTED`, that
/// is a constant 1, which the compiler drops.
#[derive(Clone, Copy)]
struct Weights<'a, const WEIGHTED: bool> {
    near: &'a [Block],
    far: [f32; 2],
}

impl<'a, const WEIGHTED: bool> Weights<'a, WEIGHTED> {
    #[inline(always)]
    fn of(transitions: &'a Transitions, j: usize) -> Self {
        let (near, far) = if WEIGHTED {
            (transitions.weights.blocks(j), transitions.far_weights[j])
        } else {
            (&[][..], [1.0; 2])
        };
        Self { near, far }
    }

    #[inline(always)]
    fn tile(self, index: usize) -> &'a Block {
        if WEIGHTED {
            &self.near[index]
        } else {
            &[1.0; LANES]
        }
    }

    #[inline(always)]
    fn far<S: Simd>(self, simd: S, band: &Band, block: usize) -> [f32x8<S>; 2] {
        let [left, right] = band.far(block);
        [
            load(simd, left) * self.far[0],
            load(simd, right) * self.far[1],
        ]
    }

    /// The weight of all jumps from each position of a block.
    #[inline(always)]
    fn sum<S: Simd>(self, simd: S, band: &Band, block: usize) -> f32x8<S> {
        let [left, right] = self.far(simd, band, block);
        let mut sum = left + right;
        for (tile, weights) in band.near(block).iter().zip(self.near) {
            sum += sum_of(
                #[inline(always)]
                |row| load(simd, &tile[row]) * weights[row],
            );
        }
        sum
    }
}

/// For each position, the sum of `row` over the positions more than `reach` to its right.
#[inline(always)]
fn sum_far_right<S: Simd>(simd: S, row: &Margined, reach: usize, sums: &mut [Block]) {
    let mut sum = f32x8::splat(simd, 0.0);
    for (block, sums) in sums.iter_mut().enumerate().rev() {
        sum += row.window(block * LANES + reach + 1, 0).sums(simd);
        *sums = sum.to_array();
    }
}
