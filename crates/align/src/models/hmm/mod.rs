//! The HMM alignment model (Vogel, Ney and Tillmann 1996), with NULL states (Och and Ney 2003).
//!
//! With `k` the last position before word `j` that was not NULL, and p₀ = `hmm.null`:
//!
//! ```text
//! p(f, a | e) = Πⱼ p(aⱼ | k, j) · t(fⱼ | e_aⱼ) · end(k)
//! p(0 | k, j) = p₀
//! p(i | k, j) = (1 − p₀) · w(k, i, j) / Σᵢ w(k, i, j)
//! w(k, i, j)  = leaving(i − k | e_k) · entering(i − k | eᵢ) · previous(i − k | fⱼ₋₁) · current(i − k | fⱼ)
//! ```
//!
//! Without `hmm.context`, only the first factor of `w` is used.
//!
//! | Step | Where |
//! |---|---|
//! | E-step | `plain.rs` to read; `transitions.rs` and `kernel.rs` to run |
//! | Counts | `counter.rs` |
//! | M-step | [`Jumps::estimate`] |

mod band;
mod counter;
mod jumps;
mod kernel;
#[cfg(test)]
mod plain;
#[cfg(test)]
mod tests;
mod transitions;

use fearless_simd::prelude::*;

pub(crate) use self::counter::{JumpCounter, LEAST_JUMP};
pub(crate) use self::jumps::{JumpLayout, Jumps};
use self::kernel::Lattice;
use self::transitions::Transitions;
use crate::lexicon::Word;
use crate::settings::HmmSettings;
use crate::tables::Grid;

/// The E-step of one direction, with reusable buffers.
#[derive(Default)]
pub(crate) struct Hmm {
    transitions: Transitions,
    lattice: Lattice,
}

impl Hmm {
    /// Works out the jump probabilities between these given and generated words.
    #[inline(always)]
    pub fn prepare<S: Simd>(
        &mut self,
        simd: S,
        jumps: &Jumps,
        settings: &HmmSettings,
        words: [&[Word]; 2],
    ) {
        simd.vectorize(
            #[inline(always)]
            || self.transitions.prepare(simd, jumps, settings, words),
        );
    }

    /// Fills `posteriors` and returns the natural logarithm of the sentence's probability.
    #[inline(always)]
    pub fn posteriors<S: Simd>(
        &mut self,
        simd: S,
        emissions: &Grid,
        posteriors: &mut Grid,
        expects_jumps: bool,
    ) -> f64 {
        self.lattice.posteriors(
            simd,
            &self.transitions,
            emissions,
            posteriors,
            expects_jumps,
        )
    }

    /// Counts the jumps that [`posteriors`](Self::posteriors) was asked to expect.
    pub fn count(&self, counter: &mut JumpCounter<'_>) {
        counter.add_expected(&self.transitions, &self.lattice);
    }
}
