//! Everything about a run that depends on the size of its corpus: which passes it makes, and how
//! much of the corpus each reads. Nothing else in the aligner looks at that size.
//!
//! The rule: the last iteration reads every pair, and each earlier one a quarter as much as the next
//! (`lexical.growth`), but at least `lexical.sample` tokens. A pair whose words are k times as rare
//! as the average has k times the chance, so that a small part of a mixed corpus is read whole.
//!
//! A corpus of more than three such samples is large, and each of its pairs is made cheaper: see [`Pruning`].

use serde::{Deserialize, Serialize};

use crate::pruning::Pruning;
use crate::settings::{Iteration, LexicalSettings, Settings, Stage};

/// In a corpus of a few lines, the full back-off would outweigh every count.
const TOKENS_PER_BACK_OFF: f64 = 50.0;
/// A smaller corpus says too little about whether a pair is a translation, or whether a base fits it.
const TELLING_TOKENS: u64 = 4000;
/// The first iteration counts every two words that meet, so it reads only this much of a sample.
const FIRST_SAMPLE: f64 = 0.25;
/// The last two iterations read at least this much of a sample.
const LATE_SAMPLE: f64 = 1.5;
/// A corpus of more samples than this is large.
const LARGE_SAMPLES: f64 = 3.0;
/// Word classes and Model 4's tables are small, and learn from this much of a large corpus's sample.
const ORDER_SAMPLE: f64 = 2.0;
/// Model 1's vague links are many, and dear to count. It reads this much of a large corpus's sample.
const MODEL1_SAMPLE: f64 = 0.5;

/// What a [`Schedule`] needs to know about a corpus.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Workload {
    /// The tokens of both sides.
    pub tokens: u64,
    /// Those of the text that a base model was trained on.
    pub base_tokens: u64,
    /// Whether the pairs have weights. Each then counts as its weight says, be it a copy or not.
    pub is_weighted: bool,
    /// The last stage of the model that training goes on from.
    pub base: Option<Stage>,
}

impl Workload {
    /// A corpus of this many tokens on both sides, to be trained on from the start.
    pub fn new(tokens: u64) -> Self {
        Self {
            tokens,
            ..Self::default()
        }
    }
}

/// What a run does with its corpus.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Schedule {
    /// Whether the corpus is [screened](crate::prepare()) first.
    pub screens: bool,
    /// Whether all but Model 4's tables adapt to the corpus, although there is a base model.
    /// Otherwise a base keeps its word classes and jumps, and only its t-table learns.
    pub adapts: bool,
    /// The pairs that word classes are learnt from.
    pub classes: Sample,
    /// The passes of EM, in order.
    pub passes: Vec<Pass>,
    /// `lexical.back_off`, or less for a tiny corpus.
    pub(crate) back_off: f64,
    pub(crate) pruning: Pruning,
}

/// One E-step.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pass {
    /// Which one it is.
    pub iteration: Iteration,
    /// The pairs that it reads.
    pub sample: Sample,
    /// Whether each pair's counts are stored, for the next pass to leave out.
    pub keeps_counts: bool,
    /// Whether a pair counts only as far as it is likely to be a translation.
    pub(crate) weighs_pairs: bool,
}

/// The pairs that a pass reads. A smaller sample is part of every larger one.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sample {
    /// The least chance of any pair.
    pub share: f64,
    /// The share that teaches word order too. The other pairs are read for their words alone.
    pub(crate) order_share: f64,
    pub(crate) importance: Importance,
}

/// Which pairs have a better chance than the others.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Importance {
    Uniform,
    /// Those whose words are rarer than the average, by as much.
    RareWords,
    /// Enough pairs to see each word this often, with inverse-probability weights.
    Coverage(f64),
}

impl Sample {
    pub(crate) fn uniform(share: f64) -> Self {
        Self {
            share: share.min(1.0),
            order_share: share.min(1.0),
            importance: Importance::Uniform,
        }
    }

    fn by_rare_words(share: f64) -> Self {
        Self {
            importance: Importance::RareWords,
            ..Self::uniform(share)
        }
    }

    /// Whether the words of its counts are not all read equally often.
    pub(crate) fn is_uneven(&self) -> bool {
        self.importance == Importance::RareWords && self.share < 1.0
    }

    /// The least share of a word's occurrences that its counts stand for.
    pub fn represented(&self) -> f64 {
        match self.importance {
            Importance::Uniform | Importance::RareWords => self.share,
            Importance::Coverage(_) => 1.0,
        }
    }
}

/// What each pass reads, what the word classes read, and what is pruned.
type Samples = (Vec<Sample>, Sample, Pruning);

impl Schedule {
    /// The schedule of a corpus under these settings.
    pub fn new(settings: &Settings, corpus: Workload) -> Self {
        let lexical = &settings.lexical;
        let mut iterations = settings.schedule();
        let grows = lexical.growth > 0.0 && lexical.enough == 0;
        let adapts = grows && corpus.base.is_some() && corpus.tokens >= TELLING_TOKENS;
        // A trained model has nothing to learn from Model 1, unless it is one.
        iterations
            .retain(|it| it.stage > Stage::Model1 || corpus.base <= Some(Stage::Model1) || adapts);
        let (samples, classes, pruning) = if grows {
            growing_samples(settings, corpus, &iterations)
        } else {
            released_samples(lexical, corpus, &iterations)
        };
        let tokens = corpus.tokens.saturating_add(corpus.base_tokens);
        let pass = |(iteration, sample): (Iteration, Sample)| Pass {
            iteration,
            sample,
            keeps_counts: lexical.leave_one_out && !iteration.is_last(),
            weighs_pairs: settings.screen.mismatches
                && !corpus.is_weighted
                && tokens >= TELLING_TOKENS,
        };
        Self {
            screens: settings.screen.copies && !corpus.is_weighted,
            adapts,
            classes,
            passes: iterations.into_iter().zip(samples).map(pass).collect(),
            back_off: lexical
                .back_off
                .min((tokens as f64 / TOKENS_PER_BACK_OFF).max(1.0)),
            pruning,
        }
    }

    /// The pass of an iteration. One that is not in the list is made as the first one is.
    pub fn pass(&self, iteration: Iteration) -> Pass {
        let listed = self.passes.iter().find(|pass| pass.iteration == iteration);
        let like = listed.or(self.passes.first());
        Pass {
            iteration,
            ..like.copied().unwrap_or(Pass {
                iteration,
                sample: Sample::uniform(1.0),
                keeps_counts: true,
                weighs_pairs: false,
            })
        }
    }
}

/// The share of the corpus that makes this many times `lexical.sample`.
fn share_of(samples: f64, lexical: &LexicalSettings, corpus: Workload) -> f64 {
    match lexical.sample {
        0 => 1.0,
        tokens => (tokens as f64 * samples / corpus.tokens as f64).min(1.0),
    }
}

/// The rule at the top of this file.
fn growing_samples(settings: &Settings, corpus: Workload, iterations: &[Iteration]) -> Samples {
    let lexical = &settings.lexical;
    let is_large = share_of(LARGE_SAMPLES, lexical, corpus) < 1.0;
    let sample = |least: f64, later: usize| {
        let grown = lexical.last_share * lexical.growth.powi(-(later as i32));
        Sample::by_rare_words(share_of(least, lexical, corpus).max(grown))
    };
    let enough = sample(
        if is_large {
            ORDER_SAMPLE
        } else {
            LARGE_SAMPLES
        },
        2,
    );
    let of_iteration = |(index, iteration): (usize, &Iteration)| {
        let later = iterations.len() - 1 - index;
        let mut least = match (index, later) {
            (0, _) => FIRST_SAMPLE,
            (_, 0 | 1) => LATE_SAMPLE,
            _ => 1.0,
        };
        if is_large && iteration.stage == Stage::Model1 {
            least *= MODEL1_SAMPLE;
        }
        let mut sample = sample(least, later);
        if iteration.stage == Stage::Model4 {
            sample.order_share = sample.share.min(enough.share);
        }
        sample
    };
    let samples = iterations.iter().enumerate().map(of_iteration).collect();
    match is_large {
        true => (samples, enough, Pruning::large(settings)),
        false => (samples, enough, Pruning::NONE),
    }
}

/// The even samples of `giza` and of release 0.1.0, and with `lexical.enough` those of release 0.1.1.
/// Stored settings and checkpoints depend on these very numbers.
fn released_samples(
    lexical: &LexicalSettings,
    corpus: Workload,
    iterations: &[Iteration],
) -> Samples {
    let share_of = |samples| share_of(samples, lexical, corpus);
    let late_share = |samples| share_of(samples).max(0.125);
    let covers = lexical.sample > 0 && lexical.enough > 0 && !corpus.is_weighted;
    let tokens = corpus.tokens.saturating_add(corpus.base_tokens);
    let is_large = covers && tokens > lexical.sample.saturating_mul(2);
    // Samples grow by this factor, up to the last iteration of this model.
    let (growth, last): (f64, _) = match covers {
        true => (16.0, Stage::Model4),
        false => (8.0, Stage::Hmm),
    };
    let sample = |(index, iteration): (usize, &Iteration)| {
        if covers && iteration.is_last() && corpus.base.is_none() {
            return Sample {
                importance: Importance::Coverage(lexical.enough as f64),
                ..Sample::uniform(late_share(2.0))
            };
        }
        let later = iterations[index + 1..].iter().filter(|it| it.stage <= last);
        let least = match iteration.stage {
            _ if index == 0 && corpus.base.is_none() => FIRST_SAMPLE,
            Stage::Model1 if is_large => 0.5,
            _ => 1.0,
        };
        Sample::uniform(share_of(least).max(growth.powi(-(later.count() as i32))))
    };
    let classes = Sample::uniform(if covers { late_share(4.0) } else { 1.0 });
    let samples = iterations.iter().enumerate().map(sample).collect();
    match is_large {
        true => (samples, classes, Pruning::RELEASED),
        false => (samples, classes, Pruning::NONE),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shares(tokens: u64, base_tokens: u64) -> Vec<f64> {
        let mut settings = Settings::default();
        (settings.lexical.sample, settings.lexical.growth) = (1000, 2.0);
        [
            settings.model1.iterations,
            settings.hmm.iterations,
            settings.model4.iterations,
        ] = [2, 2, 1];
        let corpus = Workload {
            base_tokens,
            ..Workload::new(tokens)
        };
        let passes = Schedule::new(&settings, corpus).passes;
        passes.iter().map(|pass| pass.sample.share).collect()
    }

    #[test]
    fn samples_grow_to_the_whole_corpus_from_no_less_than_the_setting() {
        assert_eq!(shares(200, 0), [1.0; 5]);
        assert_eq!(shares(2000, 0), [0.125, 0.5, 0.5, 0.75, 1.0]);
        assert_eq!(shares(1 << 30, 0), [0.0625, 0.125, 0.25, 0.5, 1.0]);
    }

    #[test]
    fn only_a_corpus_of_more_than_three_samples_is_pruned() {
        let mut settings = Settings::default();
        (settings.lexical.sample, settings.lexical.growth) = (1000, 2.0);
        let schedule = |tokens| Schedule::new(&settings, Workload::new(tokens));
        let order_share = |tokens| schedule(tokens).passes.last().unwrap().sample.order_share;
        assert_eq!(
            (schedule(3000).pruning, order_share(3000)),
            (Pruning::NONE, 1.0)
        );
        assert_eq!(schedule(4000).pruning, Pruning::large(&settings));
        assert_eq!(order_share(4000), 0.5);
    }

    #[test]
    fn a_large_base_does_not_keep_a_small_text_from_being_read() {
        assert_eq!(shares(200, 1 << 30), [1.0; 5]);
    }
}
