//! The order of a training run, and what happens between its iterations.

use translign_align::{Addition, Callback, Iteration, Model, Stage, Task};
use translign_corpus::storage::Array;
use translign_corpus::{Vocabulary, WordId};
use translign_mine::{Matcher, Mined};

use crate::checkpoint::Checkpoint;
use crate::executor::Corpus;
use crate::knowledge::known_pairs;
use crate::observer::{Event, IterationSummary, MiningSummary, Summary, tell};
use crate::prior::{Prior, shared_out, smoothing};
use crate::{Error, Trainer, TranslitMethod, gate, spellings};

/// What a run has learnt besides its model.
#[derive(Clone, Debug, Default)]
pub(crate) struct Progress {
    pub summary: Summary,
    pub matcher: Matcher,
    /// p_ti, in both directions.
    pub spelling: Array<Addition>,
}

pub(crate) struct Flow<'a> {
    trainer: &'a Trainer<'a>,
    checkpoint: Option<Checkpoint<'a>>,
    /// All iterations of the run. With a transliterator that is the schedule twice over.
    iterations: Vec<Iteration>,
    /// How many iterations come before mining.
    before_mining: Option<usize>,
    dictionary: Vec<Addition>,
    progress: Progress,
}

impl<'a> Flow<'a> {
    pub fn new(trainer: &'a Trainer<'a>, checkpoint: Option<Checkpoint<'a>>) -> Self {
        let config = &trainer.config;
        let mut iterations = config.models.schedule();
        // A trained model has nothing to learn from Model 1, unless it is one.
        if trainer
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
            trainer,
            checkpoint,
            iterations,
            before_mining,
            dictionary: Vec::new(),
            progress: Progress::default(),
        }
    }

    pub fn run(
        mut self,
        mut model: Model,
        corpus: &mut impl Corpus,
    ) -> Result<(Model, Progress), Error> {
        let trainer = self.trainer;
        let entries = known_pairs(&trainer.knowledge.dictionary, vocabularies(&model));
        let entries: Vec<_> = entries.into_iter().map(|words| (words, 1.0)).collect();
        self.dictionary = shared_out(&entries, vocabularies(&model).map(Vocabulary::len));

        let stored = self
            .checkpoint
            .as_ref()
            .zip(corpus.shard())
            .map(|(file, shard)| file.read(shard));
        if let Some(resumed) = stored.transpose()?.flatten() {
            (model, self.progress) = resumed;
            tell(trainer.observer, Event::Resumed(self.done()))?;
        } else if trainer.parent.is_none() && trainer.config.models.uses_classes() {
            let bigrams = corpus.count(&model, &Task::Bigrams)?;
            model.cluster(&bigrams, &trainer.storage)?;
        }
        let remaining = self
            .iterations
            .get(self.done()..)
            .unwrap_or_default()
            .to_vec();
        model.train(&remaining, corpus, &mut self, &trainer.storage)?;
        Ok((model, self.progress))
    }

    fn done(&self) -> usize {
        self.progress.summary.iterations.len()
    }

    fn learn_spelling(&mut self, model: &mut Model, corpus: &mut impl Corpus) -> Result<(), Error> {
        let Trainer {
            config,
            knowledge,
            storage,
            ..
        } = self.trainer;
        let mut seeds = knowledge.seeds(vocabularies(model), config.translit.rare);
        let spelling = match config.translit.method {
            TranslitMethod::Gate => {
                let rare_pairs = corpus.count(model, &Task::Cooccurrences(config.translit.rare))?;
                self.mine(model, &gate::agreed_pairs(model), &seeds)?;
                tell(self.trainer.observer, Event::Started("spelling", 0))?;
                let sure = known_pairs(&seeds, vocabularies(model));
                gate::probabilities(
                    model,
                    &rare_pairs,
                    &self.progress.matcher,
                    &sure,
                    &config.translit,
                )
            }
            TranslitMethod::Transliterator => {
                let listed = corpus.count(model, &Task::OneToOne(config.links.clone()))?;
                let mut listed: Vec<_> = listed.pairs().map(|(words, _)| words).collect();
                listed.sort_unstable();
                let cooccurrences = corpus.count(model, &Task::Cooccurrences(u64::MAX))?;
                let mined = self.mine(model, &listed, &seeds)?;
                seeds.extend(
                    mined
                        .pairs
                        .into_iter()
                        .map(|pair| (pair.source, pair.target)),
                );
                let pairs: Vec<_> = seeds
                    .iter()
                    .map(|(source, target)| [source.as_str(), target])
                    .collect();
                tell(self.trainer.observer, Event::Started("spelling", 0))?;
                let spelling =
                    spellings::probabilities(model, &cooccurrences, &listed, &pairs, storage)?;
                if self.trainer.parent.is_none() {
                    *model = model.restarted();
                }
                spelling
            }
        };
        self.progress.spelling = spelling.into();
        Ok(())
    }

    fn mine(
        &mut self,
        model: &Model,
        listed: &[[WordId; 2]],
        seeds: &[(String, String)],
    ) -> Result<Mined, Error> {
        let [source, target] = vocabularies(model);
        tell(self.trainer.observer, Event::Started("mining", 0))?;
        let listed: Vec<_> = listed
            .iter()
            .map(|&[s, t]| (source.key(s), target.key(t)))
            .collect();
        let mined = translign_mine::mine(&listed, seeds, &self.trainer.config.mine)?;
        let typed = |words: &Vocabulary, key: &str| {
            words.id(key).map_or(key, |id| words.surface(id)).to_owned()
        };
        let pairs = mined.pairs.iter().map(|pair| {
            (
                typed(source, &pair.source),
                typed(target, &pair.target),
                pair.score,
            )
        });
        let summary = self.progress.summary.mining.insert(MiningSummary {
            candidates: mined.candidates,
            pairs: pairs.collect(),
            curve: mined.curve.clone(),
            stopping_round: mined.stopping_round,
        });
        tell(self.trainer.observer, Event::Mined(summary))?;
        self.progress.matcher = mined.matcher.clone();
        Ok(mined)
    }

    fn smooth(&self, iteration: Iteration, model: &mut Model) -> Result<(), Error> {
        let Trainer {
            config, storage, ..
        } = self.trainer;
        let gated = config.translit.method == TranslitMethod::Gate;
        // Algorithm 4 leaves out the last iteration of each model.
        let spelling = if gated || iteration.number < iteration.of {
            &*self.progress.spelling
        } else {
            &[]
        };
        let mut priors = vec![
            Prior {
                probabilities: spelling,
                weight: config.translit.lambda,
                gated,
            },
            Prior {
                probabilities: &self.dictionary,
                weight: config.translit.dictionary_weight,
                gated: true,
            },
        ];
        priors.retain(|prior| !prior.probabilities.is_empty());
        if !priors.is_empty() {
            let frequencies = vocabularies(model).map(Vocabulary::frequencies);
            let back_off = model.settings().lexical.back_off;
            model.smooth(smoothing(&priors, frequencies, back_off, storage)?);
        }
        Ok(())
    }
}

impl<X: Corpus> Callback<X> for Flow<'_> {
    type Error = Error;

    fn after_iteration(
        &mut self,
        iteration: Iteration,
        perplexity: [f64; 2],
        model: &mut Model,
        corpus: &mut X,
    ) -> Result<(), Error> {
        let summary = IterationSummary {
            iteration,
            perplexity,
        };
        tell(self.trainer.observer, Event::Iteration(&summary))?;
        self.progress.summary.iterations.push(summary);
        if self.before_mining == Some(self.done()) {
            self.learn_spelling(model, corpus)?;
        }
        self.smooth(iteration, model)?;
        match self.checkpoint.as_ref().zip(corpus.shard()) {
            Some((checkpoint, shard)) => checkpoint.write(model, &self.progress, shard),
            None => Ok(()),
        }
    }
}

pub(crate) fn vocabularies(model: &Model) -> [&Vocabulary; 2] {
    model.words().each_ref().map(|words| words.vocabulary())
}
