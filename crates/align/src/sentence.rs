//! What happens to one sentence pair, in training and in new text alike.
//!
//! ```text
//! t-table ─┐
//! priors ──┼─► emissions ─► Model 1 | HMM ─► Model 4 ─► agreement ─► posteriors ─┬─► counts (train/)
//! evidence ┘                                                                     └─► links (decode/)
//! ```

use fearless_simd::{dispatch, prelude::*};

use crate::decode::{Aligned, Decoder};
use crate::direction::Direction;
use crate::lexicon::{Emissions, Pair};
use crate::models::agreement::Agreement;
use crate::models::hmm::Hmm;
use crate::models::model4::Model4;
use crate::models::{LogProduct, model1};
use crate::parameters::Parameters;
use crate::plan::{Model4Use, Plan};
use crate::posteriors::{Posteriors, candidates};
use crate::settings::Stage;

/// One thread's buffers, which hold the results of the last pair.
#[derive(Default)]
pub(crate) struct Inference {
    pub emissions: Emissions,
    pub hmm: [Hmm; 2],
    pub model4: [Model4; 2],
    agreement: Agreement,
    pub posteriors: Posteriors,
}

impl Inference {
    /// Finds the posteriors of a sentence pair.
    pub fn run(&mut self, plan: &Plan, model: &Parameters, pair: &Pair<'_>) {
        let (settings, least) = (&model.settings, plan.least_candidate(pair));

        // Both directions' translation probabilities, with priors, and without the pair's own counts.
        dispatch!(plan.simd, simd => self.emissions.compute(simd, &model.t_table, &settings.lexical, pair));

        // Model 1 or the HMM sums over all alignments. Few links are left with any weight.
        for direction in Direction::BOTH {
            dispatch!(plan.simd, simd => self.sum_alignments(simd, plan, model, pair, direction));
        }
        // Outside evidence changes the links, but not the probability of the words.
        if pair.evidence.matters() {
            let log_probabilities = self.posteriors.log_probabilities;
            pair.evidence.apply(&mut self.emissions.grids);
            for direction in Direction::BOTH {
                dispatch!(plan.simd, simd => self.sum_alignments(simd, plan, model, pair, direction));
            }
            self.posteriors.log_probabilities = log_probabilities;
        }
        self.collect_candidates(plan, least);

        // Model 4 searches among those.
        if plan.model4 != Model4Use::None {
            for (model4, direction) in self.model4.iter_mut().zip(Direction::BOTH) {
                model4.search(
                    &model.scorer(direction, pair.words),
                    direction,
                    &self.posteriors.candidates,
                    settings.model4.least_posterior as f32,
                    &plan.pruning,
                    &self.emissions.grids[direction.index()],
                );
            }
        }
        if plan.model4 == Model4Use::Mix {
            for (model4, grid) in self.model4.iter().zip(&mut self.posteriors.grids) {
                model4.mix_into(grid, settings.model4.weight as f32);
            }
            self.collect_candidates(plan, least);
        }

        // Each direction is weighed by the other.
        if let Some(null_weight) = plan.agreement {
            let Posteriors {
                grids, candidates, ..
            } = &mut self.posteriors;
            self.agreement.apply(grids, candidates, null_weight);
        }
    }

    /// The links of the pair that was run last.
    pub fn links(&self, decoder: &mut Decoder<'_>, pair: &Pair<'_>) -> Aligned {
        decoder.choose(pair, &self.emissions.grids, &self.posteriors)
    }

    #[inline(always)]
    fn sum_alignments<S: Simd>(
        &mut self,
        simd: S,
        plan: &Plan,
        model: &Parameters,
        pair: &Pair<'_>,
        direction: Direction,
    ) {
        let (index, words, settings) = (
            direction.index(),
            direction.orient(pair.words),
            &model.settings,
        );
        let (emissions, posteriors) = (
            &self.emissions.grids[index],
            &mut self.posteriors.grids[index],
        );
        let log_ratio = if plan.first == Stage::Model1 {
            model1::posteriors(simd, plan.diagonal, emissions, posteriors)
        } else {
            let jumps = (&model.jumps[index], &settings.hmm);
            self.hmm[index].posteriors(simd, jumps, words, plan.paths(), emissions, posteriors)
        };
        // Emissions are t(f|e) / p(f).
        let mut inverse_unigram = LogProduct::default();
        words[1]
            .iter()
            .for_each(|word| inverse_unigram.multiply(word.inverse_unigrams[0]));
        let log_chance = -inverse_unigram.ln();
        self.posteriors.log_chances[index] = log_chance;
        self.posteriors.log_probabilities[index] = log_ratio + log_chance;
    }

    fn collect_candidates(&mut self, plan: &Plan, least: f32) {
        let Posteriors {
            grids, candidates, ..
        } = &mut self.posteriors;
        dispatch!(plan.simd, simd => candidates::collect(simd, grids, least, candidates));
    }
}
