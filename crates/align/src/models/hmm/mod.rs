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
//! | The same over the probable positions alone | `windows.rs` and `beam.rs` |
//! | Counts | `counter.rs` |
//! | M-step | [`Jumps::estimate`] |

mod band;
mod beam;
mod counter;
mod jumps;
mod kernel;
#[cfg(test)]
mod plain;
#[cfg(test)]
mod tests;
mod transitions;
mod windows;

use fearless_simd::prelude::*;

use self::beam::Beam;
pub(crate) use self::counter::{JumpCounter, LEAST_JUMP};
pub(crate) use self::jumps::{JumpLayout, Jumps};
use self::kernel::Lattice;
use self::transitions::Transitions;
use self::windows::Windows;
use crate::lexicon::Word;
use crate::settings::HmmSettings;
use crate::tables::grid::{Grid, LANES};

/// Which alignments the E-step sums over.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Paths {
    All,
    /// All, and their jumps are kept for [`Hmm::count`].
    AllWithJumps,
    /// Those that never pass a position that has only this probability, given the words so far.
    Probable(f32),
}

/// The E-step of one direction, with reusable buffers.
#[derive(Default)]
pub(crate) struct Hmm {
    transitions: Transitions,
    lattice: Lattice,
    windows: Windows,
    beam: Beam,
}

impl Hmm {
    /// Fills `posteriors` for these given and generated words, and returns the natural logarithm of
    /// the sentence's probability.
    #[inline(always)]
    pub fn posteriors<S: Simd>(
        &mut self,
        simd: S,
        (jumps, settings): (&Jumps, &HmmSettings),
        words: [&[Word]; 2],
        paths: Paths,
        emissions: &Grid,
        posteriors: &mut Grid,
    ) -> f64 {
        match paths {
            // A window has no room for longer jumps.
            Paths::Probable(least) if settings.reach < LANES => {
                simd.vectorize(
                    #[inline(always)]
                    || self.windows.prepare(simd, jumps, settings, words),
                );
                (self.beam).posteriors(simd, &self.windows, least, emissions, posteriors)
            }
            _ => {
                simd.vectorize(
                    #[inline(always)]
                    || self.transitions.prepare(simd, jumps, settings, words),
                );
                let counts = paths == Paths::AllWithJumps;
                (self.lattice).posteriors(simd, &self.transitions, emissions, posteriors, counts)
            }
        }
    }

    /// Counts the jumps that [`posteriors`](Self::posteriors) was asked to expect.
    pub fn count(&self, counter: &mut JumpCounter<'_>) {
        counter.add_expected(&self.transitions, &self.lattice);
    }
}
