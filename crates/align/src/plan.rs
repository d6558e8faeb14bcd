//! What a pass does with each sentence pair, decided once before it starts.

use fearless_simd::Level;

use crate::lexicon::Pair;
use crate::models::hmm::Paths;
use crate::parameters::Parameters;
use crate::pruning::Pruning;
use crate::schedule::Pass;
use crate::settings::{Iteration, Stage};

/// What a pass does with each sentence pair.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Plan {
    /// Which model gives the first posteriors: Model 1 or the HMM.
    pub first: Stage,
    pub model4: Model4Use,
    /// The weight of NULL in agreement, if the directions agree at all.
    pub agreement: Option<f32>,
    pub jumps: JumpCounts,
    /// Model 1's preference for the diagonal, and whether its links' distance from it is counted.
    pub diagonal: f32,
    pub tests_diagonal: bool,
    /// Whether a pair is read without its boilerplate.
    pub trims: bool,
    /// Whether a pair is aligned without its counts of the last iteration.
    pub leave_one_out: bool,
    /// Whether a later iteration will want those counts.
    pub keeps_counts: bool,
    /// Whether a pair counts only as far as it is likely to be a translation.
    pub weighs_pairs: bool,
    /// Whether the equal tokens of an untranslated pair are linked by token priors.
    pub links_untranslated: bool,
    pub pruning: Pruning,
    pub simd: Level,
    least_count: f32,
    least_searched: f32,
    /// Whether the t-table is still uniform.
    is_first: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Model4Use {
    None,
    /// In the pass before its first, Model 4 searches only to give its tables their first counts.
    Seed,
    /// Its posteriors are mixed with the HMM's.
    Mix,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum JumpCounts {
    None,
    /// The exact expectations of the forward-backward algorithm.
    Expected,
    /// The jumps between the links that both directions agree on.
    Agreed,
}

impl Plan {
    /// The plan for finding links with the model that was trained last.
    pub fn links(model: &Parameters, simd: Level) -> Self {
        Self::of_stage(model, model.stage, simd)
    }

    /// The plan of an iteration's E-step.
    pub fn training(model: &Parameters, pass: Pass, simd: Level) -> Self {
        let Iteration {
            stage,
            number,
            of,
            next,
        } = pass.iteration;
        let (plan, lexical) = (Self::of_stage(model, stage, simd), &model.settings.lexical);
        let is_trial = number <= model.settings.model1.trials && number < of;
        let seeds_model4 = stage < Stage::Model4 && next == Stage::Model4;
        Self {
            model4: if seeds_model4 {
                Model4Use::Seed
            } else {
                plan.model4
            },
            agreement: plan.agreement.map(|_| lexical.agreed_null as f32),
            jumps: match stage {
                Stage::Model1 | Stage::Hmm if lexical.agreement && next >= Stage::Hmm => {
                    JumpCounts::Agreed
                }
                Stage::Hmm => JumpCounts::Expected,
                _ => JumpCounts::None,
            },
            leave_one_out: lexical.leave_one_out,
            keeps_counts: pass.keeps_counts,
            weighs_pairs: pass.weighs_pairs && !plan.is_first,
            links_untranslated: false,
            diagonal: if is_trial { 0.0 } else { plan.diagonal },
            tests_diagonal: stage == Stage::Model1,
            trims: true,
            ..plan
        }
    }

    /// The same for a pair that is read only for its rare words, and teaches no word order.
    pub fn for_words_alone(self) -> Self {
        Self {
            model4: Model4Use::None,
            jumps: JumpCounts::None,
            tests_diagonal: false,
            ..self
        }
    }

    /// The plan for the links that outside evidence is tested against.
    pub fn trial(model: &Parameters, simd: Level) -> Self {
        Self {
            leave_one_out: model.settings.lexical.leave_one_out,
            trims: true,
            ..Self::of_stage(model, model.stage.min(Stage::Hmm), simd)
        }
    }

    fn of_stage(model: &Parameters, stage: Stage, simd: Level) -> Self {
        let (settings, is_first) = (&model.settings, model.t_table.levels.is_empty());
        Self {
            first: stage.min(Stage::Hmm),
            model4: if stage == Stage::Model4 {
                Model4Use::Mix
            } else {
                Model4Use::None
            },
            agreement: (settings.lexical.agreement && !is_first).then_some(1.0),
            jumps: JumpCounts::None,
            leave_one_out: false,
            keeps_counts: false,
            weighs_pairs: false,
            links_untranslated: model.schedule().screens,
            pruning: model.schedule().pruning,
            simd,
            least_count: settings.lexical.least_count as f32,
            least_searched: settings.model4.least_posterior as f32,
            is_first,
            diagonal: model.diagonal as f32,
            tests_diagonal: false,
            trims: false,
        }
    }

    pub fn paths(&self) -> Paths {
        match (self.jumps, self.pruning.beam) {
            (JumpCounts::Expected, _) => Paths::AllWithJumps,
            (_, Some(least)) => Paths::Probable(least),
            (_, None) => Paths::All,
        }
    }

    /// Lighter links are not counted. In the first iteration all of a long sentence's links are
    /// light, and none may be lost.
    pub fn least_count(&self, pair: &Pair<'_>) -> f32 {
        let longest = pair.words[0].len().max(pair.words[1].len());
        if self.is_first {
            self.least_count.min(0.3 / longest as f32)
        } else {
            self.least_count
        }
    }

    /// Lighter links are no candidates.
    pub fn least_candidate(&self, pair: &Pair<'_>) -> f32 {
        match self.model4 {
            Model4Use::None => self.least_count(pair),
            Model4Use::Seed | Model4Use::Mix => self.least_count(pair).min(self.least_searched),
        }
    }
}
