//! What can be set about the models.

use serde::{Deserialize, Serialize};

use crate::error::Error;

/// The most levels of stems that the t-table can back off to.
pub(crate) const MAX_STEM_LEVELS: usize = 3;

/// The settings of all models. The defaults are GIZA++'s constants, as Moses sets them.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {
    /// The t-table.
    pub lexical: LexicalSettings,
    /// Model 1.
    pub model1: Model1Settings,
    /// The HMM.
    pub hmm: HmmSettings,
    /// Model 4.
    pub model4: Model4Settings,
    /// What is done about noise in the corpus.
    pub screen: ScreenSettings,
}

/// What is done about noise in the corpus. Every pair gets its links either way.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ScreenSettings {
    /// Learn nothing from copies or from untranslated pairs, and from near copies only what is new.
    pub copies: bool,
    /// With `copies`: learn only once from a long start or end that many pairs share.
    pub boilerplate: bool,
    /// Weigh each pair by how likely it is to be a translation at all.
    pub mismatches: bool,
}

/// How translation probabilities are estimated.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct LexicalSettings {
    /// Count what both directions agree on, rather than what each finds alone.
    pub agreement: bool,
    /// What NULL counts for when the directions agree in training. At 1 it would keep the function
    /// words that belong to a neighbour.
    pub agreed_null: f64,
    /// The length of each level of stems, longest first, in bits of information.
    pub stem_bits: Vec<f64>,
    /// Words back off to their affixes too, unless this is 0. It is the length, in bits, of the
    /// ending of a word that has no common one.
    pub affix_bits: f64,
    /// How many counts the next coarser level is worth.
    pub back_off: f64,
    /// How likely a word is to come from NULL until its counts say otherwise, against the average.
    pub null_prior: f64,
    /// Align each sentence in training without the counts that it gave itself.
    pub leave_one_out: bool,
    /// Link posteriors below this are not counted.
    pub least_count: f64,
    /// No iteration but the first reads less of the corpus than this many tokens. With 0, every
    /// iteration reads all of it.
    pub sample: u64,
    /// The last iteration reads every pair, and each one this many times as much as the one before.
    /// Pairs of rarer words have a better chance. With 0, samples are drawn evenly, and grow
    /// eightfold up to the HMM's last iteration.
    pub growth: f64,
    /// With `growth`: the last iteration reads only this share of the pairs, and more of those with
    /// rare words.
    pub last_share: f64,
    /// With more than 0, the sampling of release 0.1.1 replaces `growth`: the last iteration too
    /// reads only as many pairs as it takes to see each word about this often.
    pub enough: u64,
    /// In a corpus that is large by `sample` and `growth`, this many of the commonest words are not
    /// looked up with the stems of other words. That is faster, and finds fewer of their links.
    pub function_words: u32,
    /// The number of word classes on each side.
    pub classes: usize,
}

impl Default for LexicalSettings {
    fn default() -> Self {
        Self {
            agreement: false,
            agreed_null: 0.2,
            stem_bits: Vec::new(),
            affix_bits: 0.0,
            back_off: 0.0,
            null_prior: 1.0,
            leave_one_out: false,
            least_count: 1e-6,
            sample: 0,
            growth: 0.0,
            last_share: 1.0,
            enough: 0,
            function_words: 0,
            classes: 50,
        }
    }
}

/// The settings of Model 1.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Model1Settings {
    /// Passes over the corpus.
    pub iterations: usize,
    /// How strongly links near the diagonal are preferred.
    pub diagonal: f64,
    /// The preference ends once the sure links are, on average, further than this share of their
    /// sentence from the diagonal.
    pub farthest: f64,
    /// This many iterations do without the preference, so that it is tested before it can mislead.
    /// The last iteration is never one of them.
    pub trials: usize,
}

impl Default for Model1Settings {
    fn default() -> Self {
        Self {
            iterations: 5,
            diagonal: 0.0,
            farthest: 1.0,
            trials: 0,
        }
    }
}

/// The settings of the HMM.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct HmmSettings {
    /// Passes over the corpus.
    pub iterations: usize,
    /// The probability that a word comes from NULL.
    pub null: f64,
    /// Jumps up to this long have a probability each; longer ones share one.
    pub reach: usize,
    /// The weight of the uniform distribution in every jump.
    pub uniform: f64,
    /// How many counts the jumps of all words together are worth to those of one.
    pub back_off: f64,
    /// Whether a jump depends on all four words at its ends, or only on the given word it leaves.
    pub context: bool,
    /// This many frequent words have jumps of their own; the others share their class's.
    pub frequent_words: usize,
    /// In a corpus that is large by `lexical.sample` and `lexical.growth`, the HMM drops a position
    /// that has only this probability, given the words so far. With 0 it keeps all.
    pub beam: f64,
}

impl Default for HmmSettings {
    fn default() -> Self {
        Self {
            iterations: 5,
            null: 0.286,
            reach: 100,
            uniform: 0.2,
            back_off: 0.1,
            context: false,
            frequent_words: 0,
            beam: 0.001,
        }
    }
}

/// The settings of Model 4.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Model4Settings {
    /// Passes over the corpus.
    pub iterations: usize,
    /// The probability that a word is followed by one from NULL (1 − p₀).
    pub null: f64,
    /// How many counts the fertility of all words of the same length is worth.
    pub fertility_smoothing: f64,
    /// The weight of the uniform distribution in every distortion.
    pub uniform: f64,
    /// The search tries only links with at least this posterior under the HMM.
    pub least_posterior: f64,
    /// Whether that also holds for NULL, which otherwise is tried for every word.
    pub prunes_null: bool,
    /// Model 4's share of a link's posterior. The rest is the HMM's.
    pub weight: f64,
}

impl Default for Model4Settings {
    fn default() -> Self {
        Self {
            iterations: 5,
            null: 0.001,
            fertility_smoothing: 4.0,
            uniform: 0.4,
            least_posterior: 1e-5,
            prunes_null: false,
            weight: 1.0,
        }
    }
}

/// One of the three models, in the order in which they are trained.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Stage {
    /// IBM Model 1.
    Model1,
    /// The hidden Markov model.
    Hmm,
    /// IBM Model 4.
    Model4,
}

impl Stage {
    /// The model's usual name.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Model1 => "Model 1",
            Self::Hmm => "HMM",
            Self::Model4 => "Model 4",
        }
    }
}

/// One pass of training.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Iteration {
    /// The model that aligns the sentences.
    pub stage: Stage,
    /// Which of the model's iterations this is, from 1.
    pub number: usize,
    /// How many iterations the model has.
    pub of: usize,
    /// The model of the next pass, whose tables this one has to count.
    pub(crate) next: Stage,
}

impl LexicalSettings {
    /// The t-table's level of affixes, after the words and the stems. Three levels of stems leave
    /// no room for it.
    pub(crate) fn affix_level(&self) -> Option<usize> {
        let has_room = self.stem_bits.len() < MAX_STEM_LEVELS;
        (self.affix_bits > 0.0 && has_room).then_some(self.stem_bits.len() + 1)
    }

    /// How many levels the t-table has besides the words.
    pub(crate) fn coarser_levels(&self) -> usize {
        self.affix_level().unwrap_or(self.stem_bits.len())
    }
}

impl Iteration {
    pub(crate) fn counts_model4(self) -> bool {
        self.stage.max(self.next) == Stage::Model4
    }

    pub(crate) fn is_last(self) -> bool {
        self.number == self.of && self.next == self.stage
    }
}

impl Settings {
    /// Checks that every value is in its range.
    pub fn validate(&self) -> Result<(), Error> {
        let Self {
            lexical,
            model1,
            hmm,
            model4,
            screen: _,
        } = self;
        let ranges = [
            (
                "the number of lexical.stem_bits",
                lexical.stem_bits.len() as f64,
                0.0,
                MAX_STEM_LEVELS as f64,
            ),
            ("lexical.agreed_null", lexical.agreed_null, 0.0, 1.0),
            ("lexical.affix_bits", lexical.affix_bits, 0.0, 100.0),
            ("lexical.back_off", lexical.back_off, 0.0, 1e6),
            ("lexical.null_prior", lexical.null_prior, 0.001, 1000.0),
            ("lexical.least_count", lexical.least_count, 1e-7, 0.5),
            ("lexical.growth", lexical.growth, 0.0, 1000.0),
            ("lexical.last_share", lexical.last_share, 0.0, 1.0),
            ("lexical.classes", lexical.classes as f64, 1.0, 255.0),
            ("model1.iterations", model1.iterations as f64, 0.0, 1000.0),
            ("model1.diagonal", model1.diagonal, 0.0, 100.0),
            ("model1.farthest", model1.farthest, 0.0, 1.0),
            ("hmm.iterations", hmm.iterations as f64, 0.0, 1000.0),
            ("hmm.null", hmm.null, 0.001, 0.999),
            ("hmm.reach", hmm.reach as f64, 1.0, 200.0),
            ("hmm.back_off", hmm.back_off, 0.001, 1e6),
            ("hmm.uniform", hmm.uniform, 0.001, 1.0),
            ("hmm.frequent_words", hmm.frequent_words as f64, 0.0, 5000.0),
            ("hmm.beam", hmm.beam, 0.0, 0.5),
            ("model4.iterations", model4.iterations as f64, 0.0, 1000.0),
            ("model4.null", model4.null, 1e-6, 0.999),
            (
                "model4.fertility_smoothing",
                model4.fertility_smoothing,
                0.0,
                1e6,
            ),
            ("model4.uniform", model4.uniform, 0.0, 1.0),
            ("model4.least_posterior", model4.least_posterior, 1e-9, 0.5),
            ("model4.weight", model4.weight, 0.0, 1.0),
        ];
        let stems = lexical
            .stem_bits
            .iter()
            .map(|&bits| ("lexical.stem_bits", bits, 1.0, 100.0));
        ranges
            .into_iter()
            .chain(stems)
            .try_for_each(|(key, found, least, most)| {
                Error::unless_within(key, found, least..=most)
            })
    }

    /// Whether any model that will be trained depends on word classes.
    pub fn uses_classes(&self) -> bool {
        self.lexical.classes > 1 && self.hmm.iterations + self.model4.iterations > 0
    }

    /// The iterations that the settings ask for, in order. A [`Schedule`](crate::Schedule) says what each reads.
    pub fn schedule(&self) -> Vec<Iteration> {
        let stages = [
            (Stage::Model1, self.model1.iterations),
            (Stage::Hmm, self.hmm.iterations),
            (Stage::Model4, self.model4.iterations),
        ];
        let passes = |(stage, of)| {
            (1..=of).map(move |number| Iteration {
                stage,
                number,
                of,
                next: stage,
            })
        };
        let mut schedule: Vec<Iteration> = stages.into_iter().flat_map(passes).collect();
        for index in 1..schedule.len() {
            schedule[index - 1].next = schedule[index].stage;
        }
        schedule
    }
}
