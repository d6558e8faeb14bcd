//! The forward-backward algorithm over banded transitions, in scaled `f32` vectors.
//!
//! `j` counts generated words from 0. `k` and `i` are the given positions before and after a jump,
//! from 1; position 0 stands before the sentence. Each position has a NULL twin that remembers it.
//! The twins share their future, so one row serves for both.

use fearless_simd::{f32x8, prelude::*};

use super::Transitions;
use super::transitions::Band;
use crate::grid::{Block, Grid, LANES, load, sum_lanes};

/// Reusable buffers.
#[derive(Default)]
pub(crate) struct Lattice {
    /// Row `j`: the probability of each position before word `j`, given the words before it.
    reached: Grid,
    /// Row `j`: what makes the jumps out of each position sum to the probability of a real word.
    normalisers: Grid,
    /// The reciprocal of each word's probability, given the words before it.
    scales: Vec<f32>,
    /// One row, with a block of zeros on both sides so that it can be read shifted.
    margined: Vec<Block>,
    /// Rows of what jumps a long way, and of its running sums.
    far: [Vec<Block>; 2],
    far_sums: [Vec<Block>; 2],
    future: Vec<Block>,
}

impl Lattice {
    /// Fills `posteriors` and returns the natural logarithm of the sentence's probability.
    /// `jump_counts`, if given, gets the expected use of each jump from each position.
    #[inline(always)]
    pub fn posteriors<S: Simd>(
        &mut self,
        simd: S,
        transitions: &Transitions,
        emissions: &Grid,
        posteriors: &mut Grid,
        jump_counts: Option<&mut Band>,
    ) -> f64 {
        let log_probability = simd.vectorize(
            #[inline(always)]
            || self.forward(simd, transitions, emissions, posteriors),
        );
        simd.vectorize(
            #[inline(always)]
            || self.backward(simd, transitions, emissions, posteriors, jump_counts),
        );
        log_probability
    }

    /// The probability of each position after the last word, once `posteriors` has run.
    pub fn last_positions<'a>(&'a self, transitions: &'a Transitions) -> impl Iterator<Item = f32> {
        let words = self.reached.rows() - 1;
        let last = self.reached.row(words).iter().zip(&transitions.ending);
        last.map(move |(reached, end)| reached * end * self.scales[words])
    }

    fn reset_rows(&mut self, blocks: usize) {
        for row in self
            .far
            .iter_mut()
            .chain(&mut self.far_sums)
            .chain([&mut self.future, &mut self.margined])
        {
            row.clear();
            row.resize(blocks + 2, [0.0; LANES]);
        }
    }

    /// Leaves the scaled forward probabilities of the real states in `alphas`.
    #[inline(always)]
    fn forward<S: Simd>(
        &mut self,
        simd: S,
        transitions: &Transitions,
        emissions: &Grid,
        alphas: &mut Grid,
    ) -> f64 {
        let (words, positions, reach) = (emissions.rows(), emissions.columns(), transitions.reach);
        let (blocks, [far_left, far_right]) = (positions.div_ceil(LANES), transitions.far_rows());
        alphas.reset(words, positions);
        self.reached.reset(words + 1, positions);
        self.normalisers.reset(words, positions);
        self.scales.clear();
        self.reset_rows(blocks);
        self.reached.row_mut(0)[0] = 1.0;
        let mut probability = LogProduct::default();

        for j in 0..words {
            let weights = &transitions.weights.row(j)[..=far_right];
            let [before, after] = self.reached.two_rows_mut(j);
            let (normalisers, leaving) = (self.normalisers.blocks_mut(j), &mut self.margined[1..]);
            for block in 0..blocks {
                let band = &transitions.leaving.block(block)[..=far_right];
                let real = f32x8::splat(simd, 1.0 - transitions.null);
                let normaliser = if transitions.is_weighted {
                    real / weighted_sum(simd, band, weights)
                } else {
                    real
                };
                let left = load(simd, &before[block]) * normaliser;
                (normalisers[block], leaving[block]) = (normaliser.to_array(), left.to_array());
                let [to_left, to_right] = far_jumps(simd, transitions, block, weights);
                (self.far[0][block], self.far[1][block]) =
                    ((left * to_right).to_array(), (left * to_left).to_array());
            }
            far_sums(
                positions,
                reach,
                [&self.far[0], &self.far[1]],
                &mut self.far_sums,
            );

            let (emission, alpha) = (emissions.blocks(j), alphas.blocks_mut(j));
            let mut total = f32x8::splat(simd, 0.0);
            for block in 0..blocks {
                // The arriving band is mirrored, so that its rows come from ever later positions.
                let (rows, shifted) = near(&self.margined, block, positions, reach);
                let weights = weights[far_left - rows.end..far_left - rows.start]
                    .iter()
                    .rev();
                let mut arriving = f32x8::splat(simd, 0.0);
                for ((left, jump), weight) in shifted
                    .zip(&transitions.arriving.block(block)[rows])
                    .zip(weights)
                {
                    arriving += f32x8::from_slice(simd, left) * (load(simd, jump) * *weight);
                }
                arriving +=
                    load(simd, &self.far_sums[0][block]) + load(simd, &self.far_sums[1][block]);
                let real = arriving
                    * load(simd, &emission[block])
                    * load(simd, &transitions.is_word[block]);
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
    fn backward<S: Simd>(
        &mut self,
        simd: S,
        transitions: &Transitions,
        emissions: &Grid,
        posteriors: &mut Grid,
        mut jump_counts: Option<&mut Band>,
    ) {
        let (words, positions, reach) = (emissions.rows(), emissions.columns(), transitions.reach);
        let (blocks, far_rows) = (positions.div_ceil(LANES), transitions.far_rows());
        self.reset_rows(blocks);
        for (future, end) in self
            .future
            .as_flattened_mut()
            .iter_mut()
            .zip(&transitions.ending)
        {
            *future = end * self.scales[words];
        }

        for j in (0..words).rev() {
            let (weights, emission, scale) = (
                transitions.weights.row(j),
                emissions.blocks(j),
                self.scales[j],
            );
            let (before, posterior) = (self.reached.blocks(j), posteriors.blocks_mut(j));
            let stay = transitions.null * emission[0][0] * scale;
            let mut stayed = f32x8::splat(simd, 0.0);
            for block in 0..blocks {
                let beta = load(simd, &self.future[block]);
                posterior[block] = (load(simd, &posterior[block]) * beta).to_array();
                stayed += load(simd, &before[block]) * beta;
                let emitted =
                    load(simd, &emission[block]) * load(simd, &transitions.is_word[block]) * scale;
                self.margined[block + 1] = (emitted * beta).to_array();
            }
            posterior[0][0] = sum_lanes(stayed) * stay;
            far_sums(
                positions,
                reach,
                [&self.margined[1..]; 2],
                &mut self.far_sums,
            );

            for (block, normaliser) in self.normalisers.blocks(j).iter().enumerate() {
                let (band, normaliser) = (transitions.leaving.block(block), load(simd, normaliser));
                let (rows, shifted) = near(&self.margined, block, positions, reach);
                let jumps = shifted.zip(&band[rows.clone()]).zip(&weights[rows.clone()]);
                let [to_left, to_right] = far_jumps(simd, transitions, block, weights);
                let far = [
                    load(simd, &self.far_sums[0][block]) * to_left,
                    load(simd, &self.far_sums[1][block]) * to_right,
                ];
                let mut onward = f32x8::splat(simd, 0.0);
                if let Some(counts) = jump_counts.as_deref_mut() {
                    let (counts, left) = (
                        counts.block_mut(block),
                        load(simd, &before[block]) * normaliser,
                    );
                    for (((arriving, jump), weight), count) in jumps.zip(&mut counts[rows]) {
                        let path = f32x8::from_slice(simd, arriving) * (load(simd, jump) * *weight);
                        onward += path;
                        *count = (load(simd, count) + path * left).to_array();
                    }
                    for (row, path) in far_rows.into_iter().zip(far) {
                        counts[row] = (load(simd, &counts[row]) + path * left).to_array();
                    }
                } else {
                    for ((arriving, jump), weight) in jumps {
                        onward += f32x8::from_slice(simd, arriving) * (load(simd, jump) * *weight);
                    }
                }
                let future = &mut self.future[block];
                *future = ((onward + (far[0] + far[1])) * normaliser + load(simd, future) * stay)
                    .to_array();
            }
        }
    }
}

/// The weight of the jump from each position of a block to one far position on its left and right.
#[inline(always)]
fn far_jumps<S: Simd>(
    simd: S,
    transitions: &Transitions,
    block: usize,
    weights: &[f32],
) -> [f32x8<S>; 2] {
    let (band, shares) = (
        transitions.leaving.block(block),
        transitions.far_shares.block(block),
    );
    let [left, right] = transitions.far_rows();
    [
        load(simd, &band[left]) * load(simd, &shares[0]) * weights[left],
        load(simd, &band[right]) * load(simd, &shares[1]) * weights[right],
    ]
}

/// Never zero, not even in the padding. The number of rows is odd.
#[inline(always)]
fn weighted_sum<S: Simd>(simd: S, rows: &[Block], weights: &[f32]) -> f32x8<S> {
    let last = rows.len() - 1;
    // Two sums, so that each addition need not wait for the one before.
    let (mut even, mut odd) = (
        load(simd, &rows[last]) * weights[last],
        f32x8::splat(simd, f32::MIN_POSITIVE),
    );
    for (rows, weights) in rows
        .as_chunks::<2>()
        .0
        .iter()
        .zip(weights.as_chunks::<2>().0)
    {
        even += load(simd, &rows[0]) * weights[0];
        odd += load(simd, &rows[1]) * weights[1];
    }
    even + odd
}

/// The rows of the band that connect a block to the sentence, and the margined row as each sees it.
#[inline(always)]
fn near(
    margined: &[Block],
    block: usize,
    positions: usize,
    reach: usize,
) -> (std::ops::Range<usize>, std::slice::Windows<'_, f32>) {
    let start = block * LANES;
    let rows =
        reach.saturating_sub(start + LANES - 1)..(positions + reach - start).min(2 * reach + 1);
    let first = LANES + start + rows.start - reach;
    let shifted = margined.as_flattened()[first..first + rows.len() + LANES - 1].windows(LANES);
    (rows, shifted)
}

/// For each position, the sum of `below` over the positions more than `reach` before it, and of
/// `above` over those more than `reach` after it.
#[inline(always)]
fn far_sums(
    positions: usize,
    reach: usize,
    [below, above]: [&[Block]; 2],
    [sums_below, sums_above]: &mut [Vec<Block>; 2],
) {
    let Some(count) = positions.checked_sub(reach + 1) else {
        return;
    };
    let (below, above) = (
        &below.as_flattened()[..count],
        &above.as_flattened()[reach + 1..][..count],
    );
    let sums_below = &mut sums_below.as_flattened_mut()[reach + 1..][..count];
    let sums_above = &mut sums_above.as_flattened_mut()[..count];
    let (mut rising, mut falling) = (0.0, 0.0);
    for (up, down) in (0..count).zip((0..count).rev()) {
        rising += below[up];
        falling += above[down];
        (sums_below[up], sums_above[down]) = (rising, falling);
    }
}

/// A long product that takes a logarithm only when it nears the edge of its range.
pub(crate) struct LogProduct {
    logged: f64,
    product: f64,
}

impl Default for LogProduct {
    fn default() -> Self {
        Self {
            logged: 0.0,
            product: 1.0,
        }
    }
}

impl LogProduct {
    #[inline(always)]
    pub fn multiply(&mut self, factor: f32) {
        self.product *= f64::from(factor);
        if !(1e-200..1e200).contains(&self.product) {
            *self = Self {
                logged: self.ln(),
                product: 1.0,
            };
        }
    }

    pub fn ln(&self) -> f64 {
        self.logged + self.product.ln()
    }
}
