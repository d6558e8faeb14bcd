//! The order of a training run, and what happens between its iterations.

use translign_align::{Concord, Findings, Iteration, Model, Stage, Task, screen};
use translign_corpus::Vocabulary;

use super::checkpoint::Checkpoint;
use super::executor::Corpus;
use super::mining::{learn_spelling, mine_again};
use super::observer::{Event, IterationSummary, tell};
use super::progress::Progress;
use super::setup::Setup;
use crate::config::TranslitMethod;
use crate::error::Error;
use crate::priors::{Prior, Step, equation, known_pairs};

/// The iterations of the HMM that run without outside evidence.
const HMM_BEFORE_EVIDENCE: usize = 2;

pub(super) struct Flow<'a> {
    setup: &'a Setup<'a>,
    checkpoint: Option<Checkpoint<'a>>,
    /// All iterations of the run. With a transliterator that is the schedule twice over.
    iterations: Vec<Iteration>,
    /// How many iterations come before mining.
    before_mining: Option<usize>,
    /// The model before its first iteration, if the run will start again from it.
    untrained: Option<Model>,
    dictionary: Prior,
    progress: Progress,
    stopped: bool,
}

impl<'a> Flow<'a> {
    pub fn new(setup: &'a Setup<'a>, checkpoint: Option<Checkpoint<'a>>) -> Self {
        let config = &setup.config;
        let mut iterations = config.models.schedule();
        // A trained model has nothing to learn from Model 1, unless it is one.
        if setup
            .parent
            .is_some_and(|parent| parent.tables().stage() > Stage::Model1)
        {
            iterations.retain(|iteration| iteration.stage > Stage::Model1);
        }
        let count = iterations.len();
        let before_mining = config
            .translit
            .enabled
            .then(|| match config.translit.method {
                // One iteration of the HMM is enough for a clean list, and leaves the others to use it.
                TranslitMethod::Gate => {
                    let model1 = iterations
                        .iter()
                        .filter(|iteration| iteration.stage == Stage::Model1)
                        .count();
                    (model1 + 1).min(count)
                }
                TranslitMethod::Transliterator => {
                    iterations.extend_from_within(..);
                    count
                }
            });
        Self {
            setup,
            checkpoint,
            iterations,
            before_mining,
            untrained: None,
            dictionary: Prior::default(),
            progress: Progress::default(),
            stopped: false,
        }
    }

    pub fn run(
        mut self,
        vocabularies: [&Vocabulary; 2],
        corpus: &mut impl Corpus,
    ) -> Result<(Model, Progress), Error> {
        let setup = self.setup;
        let (mut model, findings) = self.untrained_model(vocabularies, corpus)?;
        let entries = known_pairs(&setup.knowledge.dictionary, model.vocabularies());
        let entries: Vec<_> = entries.into_iter().map(|words| (words, 1.0)).collect();
        self.dictionary =
            Prior::of_matches(&model, setup.config.translit.dictionary_weight, &entries);

        let checkpoint = self.checkpoint.as_ref().zip(corpus.shard());
        let resumed = checkpoint
            .map(|(file, shard)| file.read(&model, shard))
            .transpose()?
            .flatten();
        let (resumed, progress) = resumed.unzip();
        self.progress = progress.unwrap_or_default();
        self.progress.summary.screening = findings;
        if resumed.is_some() {
            tell(setup.observer, Event::Resumed(self.done()))?;
        }
        let starts_again =
            setup.parent.is_none() && !self.is_gated() && Some(self.done()) < self.before_mining;
        if setup.parent.is_none()
            && setup.config.models.uses_classes()
            && (resumed.is_none() || starts_again)
        {
            model.cluster(&corpus.count(&model, &Task::Bigrams)?, &setup.storage)?;
        }
        self.untrained = starts_again.then(|| model.clone());
        model = resumed.unwrap_or(model);

        self.weigh_evidence(&mut model, corpus)?;
        while let Some(&iteration) = self.iterations.get(self.done()).filter(|_| !self.stopped) {
            model.train(&[iteration], corpus, &mut self, &setup.storage)?;
            self.weigh_evidence(&mut model, corpus)?;
        }
        Ok((model, self.progress))
    }

    fn untrained_model(
        &self,
        vocabularies: [&Vocabulary; 2],
        corpus: &mut impl Corpus,
    ) -> Result<(Model, Option<Findings>), Error> {
        let Setup {
            config,
            parent,
            storage,
            observer,
            ..
        } = self.setup;
        let (mut vocabularies, mut findings) = (vocabularies.map(Vocabulary::clone), None);
        if config.models.screen.copies {
            tell(*observer, Event::Started("screening", 0))?;
            let screened = screen(vocabularies.each_ref(), corpus)?;
            (vocabularies, findings) = (screened.0, Some(screened.1));
        }
        let model = match parent.zip(corpus.shard()) {
            Some((parent, shard)) => {
                parent
                    .tables()
                    .continued(vocabularies.each_ref(), shard, storage)?
            }
            None => Model::new(vocabularies.each_ref(), &config.models)?,
        };
        Ok((model, findings))
    }

    /// Outside evidence is left aside until the HMM has links of its own to test it against.
    fn weigh_evidence(&mut self, model: &mut Model, corpus: &mut impl Corpus) -> Result<(), Error> {
        let schedule = self
            .iterations
            .iter()
            .take(self.setup.config.models.schedule().len());
        let model1 = schedule
            .clone()
            .filter(|iteration| iteration.stage == Stage::Model1);
        let due = (model1.count() + HMM_BEFORE_EVIDENCE).min(schedule.len().max(2) - 1);
        let is_due = self.done() >= due || self.stopped;
        if is_due && self.setup.evidence.is_some() && self.progress.evidence_rate.is_none() {
            self.progress.evidence_rate = Some(model.test_evidence(corpus)?.rate());
        }
        model.evidence_weight = self.progress.evidence_rate.map_or(0.0, Concord::weight);
        Ok(())
    }

    fn done(&self) -> usize {
        self.progress.summary.iterations.len()
    }

    fn is_gated(&self) -> bool {
        self.setup.config.translit.method == TranslitMethod::Gate
    }

    fn mined_a_sample(&self, model: &Model) -> bool {
        let mined_after = self
            .before_mining
            .and_then(|done| self.iterations.get(done.checked_sub(1)?));
        self.is_gated() && mined_after.is_some_and(|&iteration| model.share_read(iteration) < 1.0)
    }

    /// Adds spelling and the dictionary, as any other callback adds its prior.
    fn add_own_priors(&self, step: &mut Step<'_>) -> Result<(), Error> {
        // Algorithm 4 leaves out the last iteration of each model.
        if self.is_gated() || step.iteration().number < step.iteration().of {
            step.add_prior(Prior {
                entries: self.progress.spelling.clone(),
                weight: self.setup.config.translit.lambda,
                gated: self.is_gated(),
            })?;
        }
        step.add_prior(self.dictionary.clone())
    }
}

impl<X: Corpus> translign_align::Callback<X> for Flow<'_> {
    type Error = Error;

    fn after_iteration(
        &mut self,
        iteration: Iteration,
        perplexity: [f64; 2],
        model: &mut Model,
        corpus: &mut X,
    ) -> Result<(), Error> {
        let setup = self.setup;
        let summary = IterationSummary {
            iteration,
            perplexity,
        };
        tell(setup.observer, Event::Iteration(&summary))?;
        self.progress.summary.iterations.push(summary);
        let mines = self.before_mining == Some(self.done());
        if mines {
            learn_spelling(
                setup,
                model,
                model.share_read(iteration) as f32,
                corpus,
                &mut self.progress,
            )?;
        } else if self.done() == self.iterations.len() && self.mined_a_sample(model) {
            mine_again(setup, model, &mut self.progress)?;
        }

        let mut step = Step::new(iteration, perplexity, model);
        self.add_own_priors(&mut step)?;
        for callback in &setup.callbacks {
            callback
                .after_iteration(&mut step)
                .map_err(Error::Callback)?;
        }
        let Step {
            priors, stopped, ..
        } = step;
        self.stopped = stopped;
        if let Some(untrained) = self.untrained.take_if(|_| mines) {
            if stopped {
                // A checkpoint would have to hold the untrained model; the last one stands.
                return equation::smooth(model, &priors, &setup.storage);
            }
            *model = untrained;
        }
        equation::smooth(model, &priors, &setup.storage)?;

        match self.checkpoint.as_ref().zip(corpus.shard()) {
            Some((checkpoint, shard)) => checkpoint.write(model, &self.progress, shard),
            None => Ok(()),
        }
    }
}
