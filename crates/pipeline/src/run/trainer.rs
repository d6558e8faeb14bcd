//! Sets up a training run.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use translign_align::Shard;
use translign_corpus::storage::Storage;
use translign_corpus::{
    Alignment, Bitext, BitextBuilder, CorpusSource, ReadOptions, SentencePair, Vocabulary, Warnings,
};
use translign_store::storage::Array;

use super::budget::Budget;
use super::checkpoint::{self, Checkpoint};
use super::executor::{Local, Shards};
use super::flow;
use super::observer::{Event, Observer, Summary, tell};
use super::progress::Progress;
use super::setup::Setup;
use super::trained::Trained;
use crate::config::Config;
use crate::error::Error;
use crate::evidence::{Evidence, EvidenceSource, Fit};
use crate::model::Model;
use crate::priors::{Callback, Knowledge};

/// Two shares of lines that differ by more than this are not alike by chance.
const UNEVEN_PERCENT: u64 = 25;

/// Trains a model, on the current rayon pool.
#[derive(Clone)]
pub struct Trainer<'a>(pub(super) Setup<'a>);

pub(crate) fn ignore(_: Event<'_>) -> ControlFlow<()> {
    ControlFlow::Continue(())
}

impl<'a> Trainer<'a> {
    /// A trainer that reports nothing and writes no file, and keeps within the machine's memory.
    pub fn new(config: Config) -> Self {
        let budget = Budget::within_limits(None);
        Self(Setup {
            config,
            knowledge: Knowledge::default(),
            evidence: None,
            storage: budget.storage().clone(),
            budget: Some(budget),
            observer: &ignore,
            callbacks: Vec::new(),
            parent: None,
            replaced_keys: Vec::new(),
            checkpoint: None,
            resume: false,
            resumed_version: None,
            weights: Array::default(),
        })
    }

    /// The settings so far.
    pub fn config(&self) -> &Config {
        &self.0.config
    }

    /// Changes the settings so far by a TOML text; see [`Config::merged`].
    pub fn with_changes(mut self, changes: &str) -> Result<Self, Error> {
        self.0.config = self.0.config.merged(changes)?;
        Ok(self)
    }

    /// Uses a dictionary, seed pairs or a transliterator. The last two are of no use without
    /// spelling, so they switch `translit.enabled` on.
    pub fn with_knowledge(mut self, knowledge: Knowledge) -> Self {
        self.0.config.translit.enabled |=
            !knowledge.seed_pairs.is_empty() || knowledge.transliterator.is_some();
        self.0.knowledge = knowledge;
        self
    }

    pub(crate) fn knowledge(&self) -> &Knowledge {
        &self.0.knowledge
    }

    /// Trains and aligns with the corpus's outside evidence, whose weight is fitted on the way.
    pub fn with_evidence(mut self, evidence: Evidence) -> Self {
        self.0.evidence = Some(evidence);
        self
    }

    /// Takes a source through the pairs of the corpus, and keeps its links as the evidence.
    pub(crate) fn collect_evidence(
        &mut self,
        source: &mut dyn EvidenceSource,
        pairs: impl ExactSizeIterator<Item = SentencePair>,
    ) -> Result<(), Error> {
        let observer = self.0.observer;
        tell(observer, Event::Started("evidence", pairs.len()))?;
        let advance = |pairs| observer.notify(Event::Advanced(pairs));
        self.0.evidence = Some(Evidence::collect(source, pairs, &self.0.storage, advance)?);
        Ok(())
    }

    /// Keeps the heap within this many bytes, for a text that this trainer reads. The rest goes to
    /// mapped temporary files, which changes no result. `None` leaves it to the machine.
    pub fn with_memory(mut self, bytes: Option<usize>) -> Self {
        let budget = Budget::within_limits(bytes);
        (self.0.storage, self.0.budget) = (budget.storage().clone(), Some(budget));
        self
    }

    /// Keeps the large arrays in this storage; see [`Budget`].
    pub fn with_storage(mut self, storage: Storage) -> Self {
        (self.0.storage, self.0.budget) = (storage, None);
        self
    }

    /// Reports progress.
    pub fn with_observer(self, observer: &'a dyn Observer) -> Self {
        Self(Setup { observer, ..self.0 })
    }

    /// Runs a callback after each iteration, after those that were added before it.
    ///
    /// The model keeps the priors of the last iteration, mixed into its t-table, and so does its
    /// file. A checkpoint keeps those of the iteration that wrote it. Neither keeps the callback:
    /// give it again to a run that resumes, or that goes on from the model.
    pub fn with_callback(mut self, callback: &'a dyn Callback) -> Self {
        self.0.callbacks.push(callback);
        self
    }

    /// Makes each sentence pair count as often as its weight says, be it a copy or not: the
    /// `screen` settings and `lexical.enough` then have no effect.
    pub fn with_weights(mut self, weights: Vec<f32>) -> Self {
        self.0.weights = weights.into();
        self
    }

    /// Goes on from a trained model, whose t-table learns from the new text on top of the old.
    /// The model's own `lexical`, `model1`, `hmm` and `model4` settings replace the configuration's.
    pub fn with_parent(mut self, parent: &'a Model) -> Self {
        let asked = self.0.config.clone();
        self.0.config.models = parent.config().models.clone();
        self.0.replaced_keys = asked.keys_unlike(&self.0.config);
        self.0.parent = Some(parent);
        self
    }

    /// Warns of settings that the parent has replaced, and of its selector unless one `is_taught`.
    pub(crate) fn check_parent(&self, is_taught: bool, warnings: &Warnings) -> Result<(), Error> {
        let warn = |kind, cause: &str, remedy| {
            warnings.add(
                kind,
                translign_corpus::Error::new("", cause).with_remedy(remedy),
            )
        };
        if !self.0.replaced_keys.is_empty() {
            let keys = self.0.replaced_keys.join("`, `");
            let cause = format!("the model that training goes on from keeps its own `{keys}`");
            warn(
                "replaced",
                &cause,
                "take that out of the settings, or train from the start",
            )?;
        }
        if !is_taught && self.0.parent.and_then(Model::selector_heuristic).is_some() {
            let cause = "the selector of the model that training goes on from is left out";
            warn(
                "selector",
                cause,
                "pass --learn-from again to teach a new one",
            )?;
        }
        Ok(())
    }

    /// Warns if the pairs that the selector is taught on have evidence far more often than the
    /// others. It would trust the evidence, and drop the links that have none.
    pub(crate) fn check_evidence(
        &self,
        gold: &[Alignment],
        bitext: &Bitext,
        warnings: &Warnings,
    ) -> Result<(), Error> {
        let Some(evidence) = &self.0.evidence else {
            return Ok(());
        };
        let (mut pairs, mut covered) = ([0_u64; 2], [0_u64; 2]);
        for index in (0..bitext.len()).filter(|&index| !bitext.pair(index).0.is_empty()) {
            let is_gold = usize::from(gold.get(index).is_some_and(|gold| !gold.links().is_empty()));
            pairs[is_gold] += 1;
            covered[is_gold] += u64::from(!evidence.outside_links.row(index).is_empty());
        }
        let [others, taught] = [0, 1].map(|at| 100 * covered[at] / pairs[at].max(1));
        if pairs[0] > 0 && taught > others + UNEVEN_PERCENT {
            let cause = format!(
                "{taught}% of the gold lines have evidence, but only {others}% of the others, which will lose links"
            );
            let fault = translign_corpus::Error::new("", cause);
            warnings.add(
                "uneven",
                fault.with_remedy("give --evidence for all lines or for none"),
            )?;
        }
        Ok(())
    }

    /// Writes this file after each iteration. With `resume`, goes on from it if it exists.
    pub fn with_checkpoint(mut self, path: impl Into<PathBuf>, resume: bool) -> Self {
        (self.0.checkpoint, self.0.resume) = (Some(path.into()), resume);
        self
    }

    /// Fails if a checkpoint at `path` would replace anything but a checkpoint or an empty file.
    /// Training checks this too; call it to find out before the corpus is read.
    pub fn check_checkpoint(path: &Path) -> Result<(), Error> {
        checkpoint::create(path).map(drop)
    }

    /// Removes the checkpoint, once the results are safe. A symbolic link to it stays, and so does
    /// any other file that has taken its name.
    pub fn remove_checkpoint(&self) -> Result<(), Error> {
        self.0
            .checkpoint
            .as_deref()
            .map_or(Ok(()), checkpoint::remove)
    }

    /// Numbers the words of source and target sentences, for [`train`](Self::train). Fails if
    /// there is nothing to train on, or if training would not fit in memory.
    pub fn bitext<S: AsRef<str>>(
        &self,
        pairs: impl IntoIterator<Item = [Vec<S>; 2]>,
        options: &ReadOptions,
    ) -> Result<Bitext, Error> {
        let mut builder = BitextBuilder::new(&self.as_before(options), &self.0.storage);
        for [source, target] in pairs {
            builder.push(&source, &target)?;
        }
        let bitext = builder.finish();
        if bitext.source().values().is_empty() {
            let error = translign_corpus::Error::new("", "no sentence pair can be aligned");
            let remedy = format!(
                "each side needs between 1 and {} tokens",
                options.max_length
            );
            return Err(error.with_remedy(remedy).into());
        }
        self.within_budget(bitext)
    }

    pub(crate) fn bitext_from_files(
        &self,
        corpus: &CorpusSource,
        options: &ReadOptions,
        warnings: &Warnings,
    ) -> Result<Bitext, Error> {
        let options = self.as_before(options);
        self.within_budget(Bitext::read(corpus, &options, &self.0.storage, warnings)?)
    }

    /// Reads as the parent and the checkpoint have read.
    fn as_before(&self, options: &ReadOptions) -> ReadOptions {
        let mut options = options.clone();
        options.keep_case |= self.0.parent.is_some_and(Model::keeps_case);
        // Training reports a checkpoint that does not open.
        options.keeps_invisible = matches!(checkpoint::beginning(&self.0), Ok(Some((..3, _))));
        options
    }

    fn within_budget(&self, bitext: Bitext) -> Result<Bitext, Error> {
        if let Some(budget) = &self.0.budget {
            budget.check(&bitext, &self.0.config)?;
        }
        Ok(bitext)
    }

    /// Trains on a corpus in this process.
    pub fn train(&self, bitext: &Bitext) -> Result<Trained<'a>, Error> {
        let setup = &self.settled()?;
        setup.parent.map_or(Ok(()), Model::check_file)?;
        let vocabularies = [bitext.source_vocabulary(), bitext.target_vocabulary()];
        if setup
            .parent
            .is_some_and(|parent| parent.keeps_case() != vocabularies[0].keeps_case())
        {
            return Err(Error::Config(
                "the model and the new text must agree on --keep-case".into(),
            ));
        }
        let outside_links = setup.evidence.clone().unwrap_or_default().outside_links;
        if setup.evidence.is_some() && outside_links.len() != bitext.len() {
            return Err(translign_align::Error::Mismatch("evidence").into());
        }
        let checkpoint = Checkpoint::new(setup, bitext)?;
        let mut local = Local {
            shard: Shard::from(bitext)
                .with_weights(&setup.weights)
                .with_evidence(outside_links),
            storage: &setup.storage,
            observer: setup.observer,
        };
        let (tables, progress) = flow::train(setup, checkpoint, vocabularies, &mut local)?;
        let (model, summary) = finish(setup, tables, progress);
        Ok(Trained::new(model, summary, local.shard, setup))
    }

    /// The set-up with the settings that the run really has.
    fn settled(&self) -> Result<Setup<'a>, Error> {
        let mut setup = self.0.clone();
        setup.config.validate()?;
        checkpoint::adopt_earlier_settings(&mut setup)?;
        Ok(setup)
    }

    /// Trains on a corpus that an executor holds elsewhere, numbered by these source and target
    /// vocabularies. Weights, a parent and checkpoints are then the executor's business.
    /// This serves the Python package, and is no part of the API.
    #[doc(hidden)]
    pub fn train_with(
        &self,
        vocabularies: [&Vocabulary; 2],
        executor: &mut dyn Shards,
    ) -> Result<(Model, Summary), Error> {
        let setup = &self.0;
        setup.config.validate()?;
        if setup.parent.is_some() || setup.checkpoint.is_some() || !setup.weights.is_empty() {
            return Err(Error::Config(
                "weights, a parent model and checkpoints need a local corpus".into(),
            ));
        }
        let (tables, progress) = flow::train(setup, None, vocabularies, executor)?;
        Ok(finish(setup, tables, progress))
    }
}

fn finish(
    setup: &Setup<'_>,
    tables: translign_align::Parameters,
    progress: Progress,
) -> (Model, Summary) {
    let mut model = Model::new(setup.config.clone(), tables, progress.matcher);
    let encoder = setup.evidence.clone().unwrap_or_default().encoder;
    Arc::make_mut(&mut model.extras).evidence =
        progress.evidence_rate.map(|rate| Fit { rate, encoder });
    (model, progress.summary)
}
