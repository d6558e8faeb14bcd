//! The forward-backward algorithm over the few positions that are probable after each word, so that
//! a word costs about the same in a sentence of any length. `plain.rs` is the version to read.
//!
//! The letters are those of `kernel.rs`, which keeps every position.

use fearless_simd::{f32x8, prelude::*};

use super::windows::{WINDOW, Windows};
use crate::models::log_product::LogProduct;
use crate::tables::grid::{Blocks, Grid, LANES, load, sum_lanes};

/// The scaled future of a position that has left the beam, where 1 is the average of those in it.
/// Its posterior must not be 0, since agreement multiplies by it.
pub(super) const GUESSED_FUTURE: f32 = 0.5;

/// A position that is in the beam before a word.
#[derive(Clone, Copy, Default)]
struct State {
    position: u32,
    /// Given the words so far.
    probability: f32,
    /// What makes its jumps sum to the probability of a real word.
    normaliser: f32,
    /// The scaled probability of the words to come.
    future: f32,
}

/// Reusable buffers. Those by position or by block have a block of margin on each side.
#[derive(Default)]
pub(super) struct Beam {
    /// Those before word `j` are from `starts[j]` to `starts[j + 1]`.
    states: Vec<State>,
    starts: Vec<usize>,
    /// The reciprocal of each word's probability, given the words before it.
    scales: Vec<f32>,
    /// By position: what takes part in the current word's jumps.
    jumping: Blocks,
    /// By position: the states' probabilities on the way forward, and their futures on the way back.
    staying: Blocks,
    /// By block: sums over the blocks that are outside its window, to the left and to the right.
    outside: Vec<[f32; 2]>,
}

/// A position leaves the beam at this probability. However long the sentence, one is above it.
pub(super) fn least_probability(least: f32, positions: usize) -> f32 {
    least.min(0.5 / positions as f32)
}

impl Beam {
    /// Fills `posteriors` and returns the natural logarithm of the sentence's probability, both over
    /// the alignments that stay in the beam.
    #[inline(always)]
    pub fn posteriors<S: Simd>(
        &mut self,
        simd: S,
        windows: &Windows,
        least: f32,
        emissions: &Grid,
        posteriors: &mut Grid,
    ) -> f64 {
        let (words, positions) = (emissions.rows(), emissions.columns());
        posteriors.reshape(words, positions);
        self.clear_rows(positions);
        let least = least_probability(least, positions);
        let log_probability = simd.vectorize(
            #[inline(always)]
            || self.forward(simd, windows, least, emissions, posteriors),
        );
        self.clear_rows(positions);
        simd.vectorize(
            #[inline(always)]
            || self.backward(simd, windows, emissions, posteriors),
        );
        log_probability
    }

    fn clear_rows(&mut self, positions: usize) {
        let blocks = positions.div_ceil(LANES) + 2;
        self.jumping.reset(blocks);
        self.staying.reset(blocks);
        self.outside.clear();
        self.outside.resize(blocks, [0.0; 2]);
    }

    /// Leaves the scaled forward probabilities of the real states in `alphas`.
    #[inline(always)]
    fn forward<S: Simd>(
        &mut self,
        simd: S,
        windows: &Windows,
        least: f32,
        emissions: &Grid,
        alphas: &mut Grid,
    ) -> f64 {
        let (blocks, zero) = (self.jumping.len() - 2, f32x8::splat(simd, 0.0));
        let (arriving, outside) = (&mut *self.jumping, &mut self.outside[..blocks + 2]);
        let (reached, is_word) = (&mut self.staying[1..=blocks], &windows.is_word[1..=blocks]);
        let (departures, real) = (&*windows.departures, 1.0 - windows.null);
        reached[0][0] = 1.0;
        self.states.clear();
        self.states.push(State {
            probability: 1.0,
            ..State::default()
        });
        self.starts.clear();
        self.starts.push(0);
        self.scales.clear();
        let mut probability = LogProduct::default();

        for (j, weights) in windows.weights.iter().enumerate() {
            let (far, mut kept) = (weights.far(), 0.0);
            for state in &mut self.states[self.starts[j]..] {
                let (from, block) = (state.position as usize, state.position as usize / LANES);
                let (departure, mut jumps) = (&departures[from], weights.window(simd, from));
                for (jumps, learnt) in jumps.iter_mut().zip(&departure.window) {
                    *jumps *= load(simd, learnt);
                }
                let all_outside =
                    departure.all_outside[0] * far[0] + departure.all_outside[1] * far[1];
                state.normaliser = real / (sum_lanes(jumps[0] + jumps[1] + jumps[2]) + all_outside);
                let leaving = state.probability * state.normaliser;
                for (sum, jumps) in arriving[block..][..WINDOW].iter_mut().zip(jumps) {
                    *sum = (load(simd, sum) + jumps * leaving).to_array();
                }
                // The blocks beyond its neighbours get these.
                outside[block][0] += leaving * departure.each_outside[0];
                outside[block + 2][1] += leaving * departure.each_outside[1];
                kept += state.probability;
            }
            self.starts.push(self.states.len());

            let (emission, alpha) = (
                &emissions.blocks(j)[..blocks],
                &mut alphas.blocks_mut(j)[..blocks],
            );
            let mut from_right = 0.0;
            for sums in outside[..blocks].iter_mut().rev() {
                from_right += sums[0];
                sums[0] = from_right;
            }
            let (mut total, mut from_left) = (zero, 0.0);
            for block in 0..blocks {
                from_left += std::mem::take(&mut outside[block][1]);
                let from_right = std::mem::take(&mut outside[block + 2][0]);
                let arrived = load(simd, &std::mem::take(&mut arriving[block + 1]))
                    + (from_right * far[0] + from_left * far[1]);
                let real = arrived * (load(simd, &emission[block]) * load(simd, &is_word[block]));
                alpha[block] = real.to_array();
                total += real;
            }
            (outside[0][0], outside[1][0]) = (0.0, 0.0);

            let stay = windows.null * emission[0][0];
            let total = sum_lanes(total) + stay * kept;
            let scale = 1.0 / total;
            for first in (0..blocks).step_by(u64::BITS as usize / LANES) {
                let mut survivors = 0;
                for block in first..blocks.min(first + u64::BITS as usize / LANES) {
                    let real = load(simd, &alpha[block]) * scale;
                    let after = real + load(simd, &reached[block]) * (stay * scale);
                    let survives = after.simd_gt(least);
                    alpha[block] = real.to_array();
                    reached[block] = survives.select(after, zero).to_array();
                    survivors |= survives.to_bitmask() << ((block - first) * LANES);
                }
                let reached = reached.as_flattened();
                self.states.extend((0..survivors.count_ones()).map(|_| {
                    let position = first * LANES + survivors.trailing_zeros() as usize;
                    survivors &= survivors - 1;
                    State {
                        position: position as u32,
                        probability: reached[position],
                        ..State::default()
                    }
                }));
            }
            self.scales.push(scale);
            probability.multiply(total);
        }

        let last = &mut self.states[self.starts[emissions.rows()]..];
        let end = |state: &State| windows.ending[state.position as usize];
        let ending: f32 = last
            .iter()
            .map(|state| state.probability * end(state))
            .sum();
        last.iter_mut()
            .for_each(|state| state.future = end(state) / ending);
        self.starts.push(self.states.len());
        probability.multiply(ending);
        probability.ln()
    }

    /// Turns the forward probabilities in `posteriors` into posteriors.
    #[inline(always)]
    fn backward<S: Simd>(
        &mut self,
        simd: S,
        windows: &Windows,
        emissions: &Grid,
        posteriors: &mut Grid,
    ) {
        let blocks = self.jumping.len() - 2;
        let (onward, outside) = (&mut *self.jumping, &mut self.outside[..blocks + 2]);
        let (futures, is_word) = (&mut self.staying[1..=blocks], &windows.is_word[1..=blocks]);
        for state in &self.states[self.starts[emissions.rows()]..] {
            futures.as_flattened_mut()[state.position as usize] = state.future;
        }

        for (j, weights) in windows.weights.iter().enumerate().rev() {
            let (emission, posterior) = (
                &emissions.blocks(j)[..blocks],
                &mut posteriors.blocks_mut(j)[..blocks],
            );
            let (far, scale) = (weights.far(), self.scales[j]);
            let stay = windows.null * emission[0][0] * scale;
            let states = &mut self.states[self.starts[j]..self.starts[j + 1]];
            for state in &mut *states {
                state.future = futures.as_flattened()[state.position as usize] * stay;
            }
            let mut on_left = 0.0;
            for block in 0..blocks {
                let future = load(simd, &std::mem::take(&mut futures[block]));
                let guessed = future
                    .simd_gt(0.0)
                    .select(future, f32x8::splat(simd, GUESSED_FUTURE));
                posterior[block] = (load(simd, &posterior[block]) * guessed).to_array();
                let emitted =
                    load(simd, &emission[block]) * load(simd, &is_word[block]) * scale * future;
                onward[block + 1] = emitted.to_array();
                let sum = sum_lanes(emitted);
                on_left += sum * far[0];
                (outside[block + 2][0], outside[block][1]) = (on_left, sum * far[1]);
            }
            let mut on_right = 0.0;
            for sums in outside[..blocks].iter_mut().rev() {
                on_right += sums[1];
                sums[1] = on_right;
            }

            let mut stayed = 0.0;
            for state in states {
                let (from, block) = (state.position as usize, state.position as usize / LANES);
                let (departure, mut paths) =
                    (&windows.departures[from], weights.window(simd, from));
                let onward = &onward[block..][..WINDOW];
                for at in 0..WINDOW {
                    paths[at] =
                        paths[at] * load(simd, &departure.window[at]) * load(simd, &onward[at]);
                }
                let far = departure.each_outside[0] * outside[block][0]
                    + departure.each_outside[1] * outside[block + 2][1];
                stayed += state.probability * state.future;
                futures.as_flattened_mut()[from] = state.future
                    + (sum_lanes(paths[0] + paths[1] + paths[2]) + far) * state.normaliser;
            }
            posterior[0][0] = stayed;
        }
    }
}
