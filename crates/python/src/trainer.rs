//! Training, in this process or on a cluster.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use translign_corpus::{BitextBuilder, ReadOptions, Warnings};
use translign_pipeline::{Budget, Config, Event, Knowledge, Preset, Summary};

use crate::cluster::{Cluster, read_vocabularies};
use crate::corpus::{Corpus, sides};
use crate::error::{Error, Result};
use crate::job::{self, Caller};
use crate::model::Model;
use crate::spelling::{Pairs, ScoredPairs};

pub(crate) const NOTHING_TO_ALIGN: &str =
    "no sentence pair can be aligned; each side needs between 1 and max_length tokens";

#[pyclass(frozen, module = "translign._native")]
#[derive(Clone)]
pub(crate) struct Trainer {
    config: Config,
    knowledge: Knowledge,
    threads: usize,
    /// Gets the model's name, the iteration's number, their count, and both perplexities.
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
            let trainer = trainer.clone().with_storage(budget.storage().clone());
            let trained = trainer.train(&bitext)?;
            Ok((trained.model().clone(), trained.summary().clone()))
        })
    }

    /// The same for shards that are elsewhere; see [`Cluster`].
    fn train_on_shards(
        &self,
        py: Python<'_>,
        vocabularies: PyBackedBytes,
        count: Py<PyAny>,
    ) -> Result<(Model, ScoredPairs)> {
        self.run(py, move |trainer, caller| {
            let count = Arc::new(count);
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
            let observer = |event: Event<'_>| match notify(event, &this.callback, caller) {
                Ok(()) => ControlFlow::Continue(()),
                Err(_) => ControlFlow::Break(()),
            };
            let trainer = translign_pipeline::Trainer::new(this.config)
                .with_knowledge(this.knowledge)
                .with_observer(&observer);
            let (model, summary) = train(&trainer, caller)?;
            let mined = summary.mining.map(|mining| mining.pairs);
            Ok((model.into(), mined.unwrap_or_default()))
        })
    }
}

fn notify(event: Event<'_>, callback: &Arc<Py<PyAny>>, caller: &Caller) -> Result<()> {
    if let Event::Iteration(summary) = event {
        let (callback, iteration) = (Arc::clone(callback), summary.iteration);
        let [forward, reverse] = summary.perplexity;
        let name = iteration.stage.name();
        let arguments = (name, iteration.number, iteration.of, (forward, reverse));
        caller.ask(move |py| callback.call1(py, arguments).map(drop))?;
    }
    Ok(caller.check()?)
}
