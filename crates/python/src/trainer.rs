//! Training, in this process or on a cluster.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use translign_corpus::{BitextBuilder, ReadOptions, Warnings};
use translign_pipeline::{
    Budget, CallbackError, Config, EncoderRecord, Event, Evidence, Knowledge, Preset, Prior, Step,
    Summary,
};

use crate::cluster::{Cluster, read_vocabularies};
use crate::corpus::{Corpus, sides};
use crate::error::{Error, Result};
use crate::files::messages;
use crate::job::{self, Caller};
use crate::model::Model;
use crate::spelling::{Pairs, ScoredPairs};

pub(crate) const NOTHING_TO_ALIGN: &str =
    "no sentence pair can be aligned; each side needs between 1 and max_length tokens";

/// Each with its weight.
type Priors = Vec<(f64, ScoredPairs)>;

#[pyclass(frozen, module = "translign._native")]
#[derive(Clone)]
pub(crate) struct Trainer {
    config: Config,
    knowledge: Knowledge,
    threads: usize,
    /// Gets the model's name, the iteration's number, their count, and both perplexities, and
    /// returns [`Priors`].
    callback: Arc<Py<PyAny>>,
}

#[pymethods]
impl Trainer {
    /// The preset is changed by the file, and then by the TOML text.
    #[new]
    fn new(
        preset: &str,
        file: Option<PathBuf>,
        changes: &str,
        dictionary: Pairs,
        seed_pairs: Pairs,
        threads: usize,
        callback: Py<PyAny>,
    ) -> Result<Self> {
        let mut config = preset.parse::<Preset>()?.config();
        if let Some(path) = file {
            config = config.merged_file(&path, &ReadOptions::default(), &Warnings::default())?;
        }
        config.translit.enabled |= !seed_pairs.is_empty();
        let mut knowledge = Knowledge::default();
        (knowledge.dictionary, knowledge.seed_pairs) = (dictionary, seed_pairs);
        Ok(Self {
            config: config.merged(changes)?,
            knowledge,
            threads,
            callback: Arc::new(callback),
        })
    }

    /// Returns the model and the mined pairs.
    fn train(
        &self,
        py: Python<'_>,
        corpus: Corpus,
        keep_case: bool,
    ) -> Result<(Model, ScoredPairs)> {
        let config = self.config.clone();
        self.run(py, move |trainer, caller| {
            let budget = Budget::within_limits(None);
            let mut options = ReadOptions::default();
            (options.keep_case, options.max_length) = (keep_case, corpus.max_length);
            let mut builder = BitextBuilder::new(&options, budget.storage());
            for pair in corpus.pairs.iter() {
                caller.check()?;
                let [source, target] = sides(pair);
                builder.push(&source, &target)?;
            }
            let bitext = builder.finish();
            if bitext.source_vocabulary().is_empty() {
                return Err(Error::value(NOTHING_TO_ALIGN));
            }
            budget.check(&bitext, &config)?;
            let mut trainer = trainer.clone().with_storage(budget.storage().clone());
            if let Some(lines) = corpus.evidence {
                trainer = trainer.with_evidence(lines.collect(&corpus.pairs, budget.storage())?);
            }
            let trained = trainer.train(&bitext)?;
            Ok((trained.model().clone(), trained.summary().clone()))
        })
    }

    /// Warnings about a dictionary or seed pairs that do not fit the words of a trained model.
    fn faults(&self, model: &Model) -> Result<Vec<String>> {
        let (names, warnings) = (["dictionary", "seed_pairs", ""], Warnings::default());
        (self.knowledge).check(model.0.vocabularies(), names, &warnings)?;
        Ok(messages(&warnings))
    }

    /// Trains on shards that are elsewhere; see [`Cluster`].
    fn train_on_shards(
        &self,
        py: Python<'_>,
        vocabularies: PyBackedBytes,
        count: Py<PyAny>,
        has_evidence: bool,
        encoder: Option<(String, usize)>,
    ) -> Result<(Model, ScoredPairs)> {
        self.run(py, move |trainer, caller| {
            let (count, mut trainer) = (Arc::new(count), trainer.clone());
            if has_evidence {
                let encoder = encoder.map(|(name, layer)| EncoderRecord::new(name, layer));
                trainer = trainer.with_evidence(Evidence::elsewhere(encoder));
            }
            let vocabularies = read_vocabularies(&vocabularies)?;
            Ok(trainer.train_with(vocabularies.each_ref(), &mut Cluster { caller, count })?)
        })
    }
}

impl Trainer {
    fn run(
        &self,
        py: Python<'_>,
        train: impl FnOnce(
            &translign_pipeline::Trainer<'_>,
            &Caller,
        ) -> Result<(translign_pipeline::Model, Summary)>
        + Send
        + 'static,
    ) -> Result<(Model, ScoredPairs)> {
        let this = self.clone();
        job::run(py, self.threads, move |caller| {
            let observer = |_: Event<'_>| match caller.check() {
                Ok(()) => ControlFlow::Continue(()),
                Err(_) => ControlFlow::Break(()),
            };
            let callback = |step: &mut Step<'_>| ask_for_priors(step, &this.callback, caller);
            let trainer = translign_pipeline::Trainer::new(this.config)
                .with_knowledge(this.knowledge)
                .with_observer(&observer)
                .with_callback(&callback);
            let (model, summary) = train(&trainer, caller)?;
            let mined = summary.mining.map(|mining| mining.pairs);
            Ok((model.into(), mined.unwrap_or_default()))
        })
    }
}

fn ask_for_priors(
    step: &mut Step<'_>,
    callback: &Arc<Py<PyAny>>,
    caller: &Caller,
) -> std::result::Result<(), CallbackError> {
    let (callback, iteration) = (Arc::clone(callback), step.iteration());
    let [forward, reverse] = step.perplexity();
    let arguments = (
        iteration.stage.name(),
        iteration.number,
        iteration.of,
        (forward, reverse),
    );
    let priors: Priors = caller.ask(move |py| callback.bind(py).call1(arguments)?.extract())?;
    for (weight, pairs) in priors {
        step.add_prior(Prior::new(step.model(), weight, pairs)?)?;
    }
    Ok(())
}
