//! IBM Model 4 (Brown et al. 1993, section 4.5): fertility, NULL insertion and relative distortion.
//!
//! `i` counts given words from 1, with 0 for NULL, and `j` counts generated words from 0. The
//! generated words of one given word are its *cept*, and their number is its *fertility*.
//!
//! ```text
//! p(f, a | e) = C(m − φ₀, φ₀) · p₀^(m − 2φ₀) · p₁^φ₀          φ₀ words come from NULL
//!             · Πᵢ n(φᵢ | eᵢ)                                  fertility
//!             · Πⱼ t(fⱼ | e_aⱼ)                                translation
//!             · Π d₁(j − centre of the last cept | classes)    a cept's first word
//!             · Π d₂(j − the cept's last word | class)         its other words
//! ```
//!
//! That cannot be summed over all alignments. The E-step (`search.rs`) climbs to a good one among
//! the HMM's candidate links, and sums over its neighbours. In a large corpus it takes the HMM's
//! best links as they are, and weighs each word's moves from there. [`Scorer`] has the factors, and
//! [`Model4Tables::estimate`] is the M-step.

mod alignment;
mod search;
mod tables;

pub(crate) use self::alignment::FERTILITIES;
use self::search::Search;
pub(crate) use self::tables::{Model4Layout, Model4Tables, Scorer};
use crate::direction::Direction;
use crate::posteriors::candidates::{Candidate, Choices};
use crate::pruning::Pruning;
use crate::tables::Grid;

/// The E-step of one direction, with reusable buffers.
#[derive(Default)]
pub(crate) struct Model4 {
    choices: Choices,
    search: Search,
    /// Whether any alignment fits the pair. If none does, Model 4 says nothing about it.
    fits: bool,
}

impl Model4 {
    /// Searches among the candidates above `least`. Until Model 4 has tables, their posteriors
    /// stand in for its scores, which gives the tables their first counts.
    pub fn search(
        &mut self,
        scorer: &Scorer<'_>,
        direction: Direction,
        candidates: &[Candidate],
        least: f32,
        pruning: &Pruning,
        emissions: &Grid,
    ) {
        let Self {
            choices,
            search,
            fits,
        } = self;
        choices.group(candidates, direction, emissions.rows(), least);
        choices.freeze(candidates, direction, pruning.frozen);
        if scorer.is_trained() {
            scorer.expect(choices);
        }
        search.lexical.clear();
        for j in 0..emissions.rows() {
            let emissions = emissions.row(j);
            search.lexical.extend(choices.of(j).iter().map(|choice| {
                if scorer.is_trained() {
                    emissions[choice.given]
                } else {
                    choice.posterior
                }
            }));
        }
        *fits = search.run(scorer, choices, pruning.climbs);
    }

    /// Gives Model 4's posteriors the share `weight` of `posteriors`.
    pub fn mix_into(&self, posteriors: &mut Grid, weight: f32) {
        if !self.fits {
            return;
        }
        posteriors.scale(1.0 - weight);
        for j in 0..self.choices.words() {
            let (row, own) = (
                posteriors.row_mut(j),
                &self.search.posteriors[self.choices.range(j)],
            );
            for (choice, posterior) in self.choices.of(j).iter().zip(own) {
                row[choice.given] += weight * posterior;
            }
        }
    }

    /// Calls `count` with the index of each expected fertility and distortion, and its probability.
    pub fn count(&mut self, scorer: &Scorer<'_>, count: impl FnMut(usize, f64)) {
        if self.fits {
            self.search.count(scorer, count);
        }
    }
}
