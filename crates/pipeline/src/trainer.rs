//! Sets up a training run.

use std::ops::ControlFlow;
use std::path::PathBuf;

use translign_align::{Executor, Shard};
use translign_corpus::storage::{Array, Rows, RowsBuilder, Storage};
use translign_corpus::{Bitext, Vocabulary, WordId};

use crate::checkpoint::Checkpoint;
use crate::executor::{Local, Remote};
use crate::flow::{Flow, vocabularies};
use crate::{Config, Error, Event, Knowledge, Model, Observer, Summary, Trained};

/// Trains a model, on the current rayon pool.
#[derive(Clone)]
pub struct Trainer<'a> {
    pub(crate) config: Config,
    pub(crate) knowledge: Knowledge,
    pub(crate) storage: Storage,
    pub(crate) observer: &'a dyn Observer,
    pub(crate) parent: Option<&'a Model>,
    pub(crate) checkpoint: Option<PathBuf>,
    pub(crate) resume: bool,
    weights: Array<f32>,
}

fn ignore(_: Event<'_>) -> ControlFlow<()> {
    ControlFlow::Continue(())
}

impl<'a> Trainer<'a> {
    /// A trainer that reports nothing and writes no file.
    pub fn new(config: Config) -> Self {
        Self {
            config,
            knowledge: Knowledge::default(),
            storage: Storage::default(),
            observer: &ignore,
            parent: None,
            checkpoint: None,
            resume: false,
            weights: Array::default(),
        }
    }

    /// Uses a dictionary, seed pairs or a transliterator.
    pub fn with_knowledge(self, knowledge: Knowledge) -> Self {
        Self { knowledge, ..self }
    }

    /// Keeps the large arrays in this storage; see [`Budget`](crate::Budget).
    pub fn with_storage(self, storage: Storage) -> Self {
        Self { storage, ..self }
    }

    /// Reports progress.
    pub fn with_observer(self, observer: &'a dyn Observer) -> Self {
        Self { observer, ..self }
    }

    /// Makes each sentence pair count as often as its weight says.
    pub fn with_weights(self, weights: Vec<f32>) -> Self {
        Self {
            weights: weights.into(),
            ..self
        }
    }

    /// Goes on from a trained model, whose t-table learns from the new text on top of the old.
    /// The model's own `lexical`, `model1`, `hmm` and `model4` settings replace the configuration's.
    pub fn with_parent(mut self, parent: &'a Model) -> Self {
        self.config.models = parent.config().models.clone();
        Self {
            parent: Some(parent),
            ..self
        }
    }

    /// Writes this file after each iteration. With `resume`, goes on from it if it exists.
    pub fn with_checkpoint(self, path: impl Into<PathBuf>, resume: bool) -> Self {
        Self {
            checkpoint: Some(path.into()),
            resume,
            ..self
        }
    }

    /// Trains on a corpus in this process.
    pub fn train(&self, bitext: &Bitext) -> Result<Trained<'a>, Error> {
        self.config.validate()?;
        let own = [bitext.source_vocabulary(), bitext.target_vocabulary()];
        let (tables, shard, inheritance) = match self.parent {
            None => (
                translign_align::Model::new(own, &self.config.models)?,
                Shard::from(bitext),
                None,
            ),
            Some(parent) => {
                let old = vocabularies(parent.tables());
                if old[0].keeps_case() != own[0].keeps_case() {
                    return Err(Error::Config(
                        "the model and the new text must agree on --keep-case".into(),
                    ));
                }
                let joined = [0, 1].map(|side| join(old[side], own[side]));
                let (tables, inheritance) =
                    parent.tables().extended(joined.each_ref(), &self.storage)?;
                let source = renumber(bitext.source(), own[0], &joined[0], &self.storage)?;
                let target = renumber(bitext.target(), own[1], &joined[1], &self.storage)?;
                (tables, Shard::new(source, target), Some(inheritance))
            }
        };
        let shard = shard.with_weights(self.weights.clone());
        let flow = Flow::new(self, Checkpoint::new(self, bitext, &shard)?);
        let mut local = Local {
            shard,
            inheritance,
            storage: &self.storage,
            observer: self.observer,
        };
        let (tables, progress) = flow.run(tables, &mut local)?;
        let model = Model::new(self.config.clone(), tables, progress.matcher);
        Ok(Trained::new(model, progress.summary, local.shard, self))
    }

    /// Trains on a corpus that an executor holds elsewhere, numbered by these source and target
    /// vocabularies. Weights, a parent and checkpoints are then the executor's business.
    /// This serves the Python package, and is no part of the API.
    #[doc(hidden)]
    pub fn train_with(
        &self,
        vocabularies: [&Vocabulary; 2],
        executor: &mut dyn Executor,
    ) -> Result<(Model, Summary), Error> {
        self.config.validate()?;
        if self.parent.is_some() || self.checkpoint.is_some() || !self.weights.is_empty() {
            return Err(Error::Config(
                "weights, a parent model and checkpoints need a local corpus".into(),
            ));
        }
        let tables = translign_align::Model::new(vocabularies, &self.config.models)?;
        let (tables, progress) = Flow::new(self, None).run(tables, &mut Remote(executor))?;
        Ok((
            Model::new(self.config.clone(), tables, progress.matcher),
            progress.summary,
        ))
    }
}

fn join(old: &Vocabulary, new: &Vocabulary) -> Vocabulary {
    let counts = [old, new].into_iter().flat_map(|words| {
        (0..)
            .zip(words.frequencies())
            .map(move |(id, &count)| (words.surface(id), count))
    });
    Vocabulary::from_counts(counts, old.keeps_case())
}

fn renumber(
    rows: &Rows<WordId>,
    from: &Vocabulary,
    to: &Vocabulary,
    storage: &Storage,
) -> Result<Rows<WordId>, Error> {
    let ids: Vec<WordId> = (0..from.len() as WordId)
        .map(|id| to.id(from.key(id)).unwrap_or(WordId::MAX))
        .collect();
    let mut builder = RowsBuilder::new(storage);
    rows.iter().try_for_each(|row| builder.push(row))?;
    builder
        .values_mut()
        .iter_mut()
        .for_each(|id| *id = ids[*id as usize]);
    Ok(builder.finish())
}
