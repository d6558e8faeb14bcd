//! The forward-backward algorithm over banded transitions, in scaled `f32` vectors.
//!
//! `j` counts generated words from 0. `k` and `i` are the given positions before and after a jump,
//! from 1; position 0 stands before the sentence. Each position has a NULL twin that remembers it
//! (Och and Ney 2003, section 4.2). The twins share their future, so one row serves for both.

use fearless_simd::{f32x8, prelude::*};

use super::Transitions;
use crate::grid::{Grid, LANES, load, store, sum_lanes};

/// Reusable buffers.
#[derive(Default)]
pub(crate) struct Lattice {
    /// Row `j`: the probability of each position before word `j`, given the words before it.
    reached: Grid,
    /// Row `j`: what makes the jumps out of each position sum to one.
    normalisers: Grid,
    /// The reciprocal of each word's probability, given the words before it.
    scales: Vec<f32>,
    rows: Scratch,
}

/// Single rows. `margined` has a vector of zeros on both sides, so that it can be read shifted.
#[derive(Default)]
struct Scratch {
    margined: Vec<f32>,
    far: [Vec<f32>; 2],
    future: Vec<f32>,
}

impl Scratch {
    fn reset(&mut self, width: usize) {
        let [left, right] = &mut self.far;
        let lengths = [width + 2 * LANES, width, width, width];
        for (row, len) in [&mut self.margined, left, right, &mut self.future]
            .into_iter()
            .zip(lengths)
        {
            row.clear();
            row.resize(len, 0.0);
        }
    }
}

impl Lattice {
    /// Fills `posteriors` and returns the natural logarithm of the sentence's probability.
    /// `jump_counts`, if given, gets the expected use of each cell of the transitions' band.
    #[inline(always)]
    pub fn posteriors<S: Simd>(
        &mut self,
        simd: S,
        transitions: &Transitions,
        emissions: &Grid,
        posteriors: &mut Grid,
        jump_counts: Option<&mut Grid>,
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
        let ending = self
            .reached
            .row(self.reached.rows() - 1)
            .iter()
            .zip(&transitions.ending);
        let total: f32 = ending.clone().map(|(reached, end)| reached * end).sum();
        ending.map(move |(reached, end)| reached * end / total)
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
        let (words, positions, width) = (emissions.rows(), emissions.columns(), emissions.width());
        let (reach, band) = (transitions.reach, &transitions.band);
        let zero = f32x8::splat(simd, 0.0);
        alphas.reset(words, positions);
        self.reached.reset(words + 1, positions);
        self.normalisers.reset(words, positions);
        self.scales.clear();
        self.rows.reset(width);
        self.reached.row_mut(0)[0] = 1.0;
        let Scratch {
            margined: leaving,
            far,
            ..
        } = &mut self.rows;
        let mut probability = LogProduct::default();

        for j in 0..words {
            let weights = transitions.weights.row(j);
            let (before, after) = self.reached.values_mut()[j * width..].split_at_mut(width);
            let (normalisers, alpha) = (self.normalisers.row_mut(j), alphas.row_mut(j));
            for k in (0..width).step_by(LANES) {
                let mut total = f32x8::splat(simd, f32::MIN_POSITIVE);
                for (row, weight) in band.values().chunks_exact(band.width()).zip(weights) {
                    total += load(simd, row, LANES + k) * *weight;
                }
                let normaliser = f32x8::splat(simd, 1.0 - transitions.null) / total;
                store(normaliser, normalisers, k);
                store(load(simd, before, k) * normaliser, leaving, LANES + k);
            }

            let [far_left, far_right] = transitions.far_rows();
            if positions > reach + 1 {
                let leaving = &leaving[LANES..];
                let (left, right) = (&band.row(far_left)[LANES..], &band.row(far_right)[LANES..]);
                far_sums(
                    positions,
                    reach,
                    far,
                    |k| leaving[k] * right[k],
                    |k| leaving[k] * left[k],
                );
            }
            let emission = emissions.row(j);
            let mut total = zero;
            for i in (0..width).step_by(LANES) {
                let mut arriving = load(simd, &far[0], i) * weights[far_right]
                    + load(simd, &far[1], i) * weights[far_left];
                // Row `r` of the band holds the jumps of length `r - reach`.
                let first = (i + reach + 1).saturating_sub(positions);
                for r in first..=(i + reach + LANES - 1).min(2 * reach) {
                    let k = LANES + i + reach - r;
                    arriving += load(simd, leaving, k) * load(simd, band.row(r), k) * weights[r];
                }
                let real = arriving * load(simd, emission, i) * load(simd, &transitions.is_word, i);
                store(real, alpha, i);
                total += real;
            }

            let stay = transitions.null * emission[0];
            let total = sum_lanes(total) + stay;
            let scale = 1.0 / total;
            for i in (0..width).step_by(LANES) {
                let real = load(simd, alpha, i) * scale;
                store(real, alpha, i);
                store(real + load(simd, before, i) * (stay * scale), after, i);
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
        mut jump_counts: Option<&mut Grid>,
    ) {
        let (words, positions, width) = (emissions.rows(), emissions.columns(), emissions.width());
        let (reach, band) = (transitions.reach, &transitions.band);
        self.rows.reset(width);
        let Scratch {
            margined: arriving,
            far,
            future,
        } = &mut self.rows;
        for (future, end) in future.iter_mut().zip(&transitions.ending) {
            *future = end * self.scales[words];
        }

        for j in (0..words).rev() {
            let (weights, emission) = (transitions.weights.row(j), emissions.row(j));
            let (before, posterior) = (self.reached.row(j), posteriors.row_mut(j));
            let stay = transitions.null * emission[0] * self.scales[j];
            let mut stayed = f32x8::splat(simd, 0.0);
            for i in (0..width).step_by(LANES) {
                let beta = load(simd, future, i);
                store(load(simd, posterior, i) * beta, posterior, i);
                stayed += load(simd, before, i) * beta;
                let emitted = load(simd, emission, i) * load(simd, &transitions.is_word, i);
                store(emitted * beta * self.scales[j], arriving, LANES + i);
            }
            posterior[0] = sum_lanes(stayed) * stay;

            if positions > reach + 1 {
                let arriving = &arriving[LANES..];
                far_sums(positions, reach, far, |i| arriving[i], |i| arriving[i]);
            }
            for k in (0..width).step_by(LANES) {
                let normaliser = load(simd, self.normalisers.row(j), k);
                let leaving = load(simd, before, k) * normaliser;
                let mut onward = f32x8::splat(simd, 0.0);
                // A closure would not inherit the vector instructions.
                macro_rules! jump {
                    ($row:expr, $arriving:expr) => {
                        let path =
                            load(simd, band.row($row), LANES + k) * $arriving * weights[$row];
                        onward += path;
                        if let Some(counts) = jump_counts.as_deref_mut() {
                            let counts = counts.row_mut($row);
                            store(load(simd, counts, k) + path * leaving, counts, k);
                        }
                    };
                }
                for (row, sums) in transitions.far_rows().into_iter().zip(&*far) {
                    jump!(row, load(simd, sums, k));
                }
                let first = reach.saturating_sub(k + LANES - 1);
                for r in first..=(positions - 1 + reach - k).min(2 * reach) {
                    jump!(r, load(simd, arriving, LANES + k + r - reach));
                }
                store(
                    onward * normaliser + load(simd, future, k) * stay,
                    future,
                    k,
                );
            }
        }
    }
}

/// For each position, the sum of `below` over the positions more than `reach` before it, and of
/// `above` over those more than `reach` after it.
#[inline(always)]
fn far_sums(
    positions: usize,
    reach: usize,
    [sums_below, sums_above]: &mut [Vec<f32>; 2],
    below: impl Fn(usize) -> f32,
    above: impl Fn(usize) -> f32,
) {
    let (mut rising, mut falling) = (0.0, 0.0);
    let count = positions - reach - 1;
    let outputs = sums_below[reach + 1..positions]
        .iter_mut()
        .zip(sums_above[..count].iter_mut().rev());
    for (step, (sum_below, sum_above)) in outputs.enumerate() {
        rising += below(step);
        falling += above(positions - 1 - step);
        (*sum_below, *sum_above) = (rising, falling);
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
