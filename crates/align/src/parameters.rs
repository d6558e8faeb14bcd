//! The parameters of all models in both directions, and their re-estimation.

use std::io;
use std::sync::Arc;

use fearless_simd::Level;
use rayon::prelude::*;
use translign_corpus::storage::Storage;
use translign_corpus::{Vocabulary, WordId};
use translign_store::archive::{ArchiveError, ArchiveReader, ArchiveWriter, Archived};
use translign_store::storage::{Allocate, Array};

use crate::counts::{Counts, Coverage, Layout};
use crate::decode::{Decoder, Decoding, Selector};
use crate::direction::Direction;
use crate::error::Error;
use crate::lexicon::{
    Bigram, IdenticalTable, IdenticalWords, Smoothing, TTable, Word, WordTable, cluster_around,
};
use crate::models::hmm::{JumpLayout, Jumps};
use crate::models::model1;
use crate::models::model4::{FERTILITIES, Model4Layout, Model4Tables, Scorer};
use crate::schedule::{Schedule, Workload};
use crate::settings::{Iteration, Settings, Stage};
use crate::tables::from_units;

/// More passes of the exchange algorithm change the classes, but not the links' accuracy.
const CLUSTERING_PASSES: usize = 3;

/// The parameters of Model 1, the HMM and Model 4 in both directions. Clones share the tables.
#[derive(Clone, Debug)]
pub struct Parameters {
    pub(crate) settings: Settings,
    pub(crate) words: [WordTable; 2],
    pub(crate) workload: Workload,
    schedule: Arc<Schedule>,
    /// Of the counts that the tables were made from. It is not archived.
    coverage: Coverage,
    /// Model 1's preference for the diagonal, which is 0 once the corpus has refuted it.
    pub(crate) diagonal: f64,
    /// By side and word, in a run that adapts a base: whether the base gave it its class. Not archived.
    pub(crate) has_base_class: [Arc<[bool]>; 2],
    identical_words: IdenticalWords,
    /// Not archived with the tables.
    selector: Option<Arc<Selector>>,
    pub(crate) t_table: TTable,
    pub(crate) jumps: [Jumps; 2],
    pub(crate) model4: [Model4Tables; 2],
    /// The model that was trained last, which is the one that aligns.
    pub(crate) stage: Stage,
    /// What a shard's outside evidence counts for; see [`EvidenceAgreement`](crate::EvidenceAgreement). It belongs to
    /// the corpus, and is not archived with the model.
    pub evidence_weight: f32,
}

impl Parameters {
    /// An untrained model of a source and a target vocabulary, with all words in one class.
    pub fn new(vocabularies: [&Vocabulary; 2], settings: &Settings) -> Result<Self, Error> {
        settings.validate()?;
        let words = |side: usize| WordTable::new(vocabularies[side], settings);
        let words = rayon::join(|| words(0), || words(1)).into();
        Ok(Self::untrained(words, settings.clone()))
    }

    /// This untrained model, for pairs that have weights; see [`Workload::is_weighted`].
    #[must_use]
    pub fn for_weighted_pairs(mut self) -> Self {
        self.plan_for(Workload {
            is_weighted: true,
            ..self.workload
        });
        self
    }

    /// This model from a checkpoint, with the schedule of the run that resumes. No part of the API.
    #[doc(hidden)]
    pub fn scheduled_as(mut self, untrained: &Self) -> Self {
        self.plan_for(untrained.workload);
        self
    }

    pub(crate) fn plan_for(&mut self, workload: Workload) {
        self.workload = workload;
        self.schedule = Arc::new(Schedule::new(&self.settings, workload));
        self.t_table.back_off = self.schedule.back_off as f32;
        self.t_table.pruning = self.schedule.pruning;
    }

    fn untrained(words: [WordTable; 2], settings: Settings) -> Self {
        let jumps = Jumps::uniform(JumpLayout::new(&settings));
        let model4 = words.each_ref().map(|given| Model4Tables {
            layout: Model4Layout::new(&settings, given.all().len()),
            values: Array::default(),
        });
        let (t_table, jumps) = (TTable::default(), [jumps.clone(), jumps]);
        let frequencies = words
            .iter()
            .flat_map(|words| words.vocabulary().frequencies());
        let workload = Workload::new(frequencies.sum());
        Self {
            workload,
            schedule: Arc::new(Schedule::new(&settings, workload)),
            coverage: Coverage::WHOLE,
            diagonal: settings.model1.diagonal,
            settings,
            words,
            has_base_class: Default::default(),
            identical_words: IdenticalWords::default(),
            selector: None,
            t_table,
            jumps,
            model4,
            stage: Stage::Model1,
            evidence_weight: 0.0,
        }
    }

    /// Puts the words into classes, from the counts of [`Task::Bigrams`](crate::Task::Bigrams).
    pub fn cluster(&mut self, bigrams: &Counts, storage: &Storage) -> Result<(), Error> {
        let (settings, has_base_class) = (&self.settings, &self.has_base_class);
        self.words
            .par_iter_mut()
            .enumerate()
            .try_for_each(|(side, words)| {
                let frequencies = words.vocabulary().frequencies();
                let mut list = storage.buffer();
                for ([left, right], counts) in
                    bigrams.pairs().filter(|(_, counts)| counts[side] > 0.0)
                {
                    if left.max(right) as usize > frequencies.len() {
                        return Err(Error::Mismatch("counts"));
                    }
                    list.push(Bigram {
                        left,
                        right,
                        count: counts[side] as u32,
                    })?;
                }
                list.par_sort_unstable();
                let fixed = words.all().iter().zip(&*has_base_class[side]);
                let fixed =
                    Vec::from_iter(fixed.map(|(word, is_fixed)| is_fixed.then_some(word.class)));
                let classes = cluster_around(
                    frequencies,
                    &list,
                    settings.lexical.classes,
                    CLUSTERING_PASSES,
                    &fixed,
                );
                if fixed.is_empty() {
                    words.set_classes(&classes, settings);
                } else {
                    words.change_classes(&classes, settings);
                }
                Ok(())
            })
    }

    /// The M-step: replaces the tables by those that an iteration's counts give, and drops any
    /// smoothing. Returns the iteration's perplexity in each direction.
    pub(crate) fn maximise(
        &mut self,
        iteration: Iteration,
        counts: &Counts,
        storage: &Storage,
    ) -> Result<[f64; 2], Error> {
        let (layouts, dense) = (self.layouts(iteration.counts_model4()), &*counts.dense);
        let sizes = self.words.each_ref().map(|words| words.all().len());
        let foreign = |words: [WordId; 2]| (0..2).any(|side| words[side] as usize >= sizes[side]);
        let has_foreign = counts
            .pairs
            .parts
            .par_iter()
            .any(|part| part.iter().any(|count| foreign(count.words)));
        if dense.len() != layouts[1].model4.end || has_foreign {
            return Err(Error::Mismatch("counts"));
        }
        let [links, distance] =
            [layouts[0].sure_links, layouts[0].distance].map(|at| from_units(dense[at]));
        if model1::refutes_diagonal(&self.settings.model1, links, distance) {
            self.diagonal = 0.0;
        }
        self.coverage = counts.coverage;
        // The old table goes first, so that the two are never in memory together.
        self.t_table = TTable::default();
        let nulls = layouts
            .each_ref()
            .map(|layout| &dense[layout.nulls.clone()]);
        let Self {
            settings,
            schedule,
            words,
            jumps,
            model4,
            ..
        } = self;
        let (t_table, ()) = rayon::join(
            || {
                TTable::estimate(
                    &counts.pairs,
                    nulls,
                    words,
                    schedule.pruning.coarser_levels(settings, iteration),
                    schedule,
                    storage,
                )
            },
            || {
                (jumps, model4, &layouts, &*words).into_par_iter().for_each(
                    |(jumps, model4, layout, given)| {
                        let counted = |units: &&[u64]| units.iter().any(|&units| units > 0);
                        if let Some(units) = Some(&dense[layout.jumps.clone()]).filter(counted) {
                            *jumps = Jumps::estimate(jumps.layout, units, settings.hmm.back_off);
                        }
                        if let Some(units) = Some(&dense[layout.model4.clone()]).filter(counted) {
                            *model4 = Model4Tables::estimate(
                                model4.layout,
                                units,
                                given.all(),
                                &settings.model4,
                            );
                        }
                    },
                );
            },
        );
        (self.t_table, self.stage) = (t_table?, iteration.stage);
        if self.schedule.pass(iteration).sample.is_uneven() {
            self.t_table.count_occurrences(&counts.pairs, storage)?;
        }
        Ok(layouts.map(|layout| {
            (from_units(dense[layout.negative_log_likelihood])
                / from_units(dense[layout.words]).max(1.0))
            .exp()
        }))
    }

    /// Changes the t-table until the next M-step.
    pub fn smooth(&mut self, smoothing: Smoothing) {
        self.t_table.smoothing = smoothing;
    }

    /// The change that [`smooth`](Self::smooth) has made since the last M-step.
    pub fn smoothing(&self) -> &Smoothing {
        &self.t_table.smoothing
    }

    /// Lets a selector that has learnt from this model's examples choose the links.
    pub fn set_selector(&mut self, selector: Option<Arc<Selector>>) {
        self.selector = selector;
    }

    pub(crate) fn decoder(&self, decoding: &Decoding, simd: Level) -> Decoder<'_> {
        Decoder::new(
            decoding,
            &self.settings.lexical,
            self.selector.as_deref(),
            simd,
        )
    }

    /// Where each direction's tables lie in the dense counts. Model 4's are by far the largest, and
    /// come last in the passes that have them.
    pub(crate) fn layouts(&self, has_model4: bool) -> [Layout; 2] {
        let mut end = 0;
        let mut take = |len: usize| {
            end += len;
            end - len..end
        };
        let mut layouts = Direction::BOTH.map(|direction| Layout {
            words: take(1).start,
            negative_log_likelihood: take(1).start,
            sure_links: take(1).start,
            distance: take(1).start,
            nulls: take(self.words[direction.opposite().index()].all().len()),
            jumps: take(self.jumps[direction.index()].layout.len()),
            model4: 0..0,
        });
        for (layout, tables) in layouts.iter_mut().zip(&self.model4) {
            layout.model4 = take(usize::from(has_model4) * tables.layout.len());
        }
        layouts
    }

    pub(crate) fn identical_words(&self) -> IdenticalTable<'_> {
        self.identical_words.of(self.vocabularies())
    }

    /// Model 4's factors for a source and a target sentence.
    pub(crate) fn scorer<'a>(&'a self, direction: Direction, words: [&'a [Word]; 2]) -> Scorer<'a> {
        Scorer::new(
            &self.model4[direction.index()],
            &self.settings.model4,
            direction.orient(words),
        )
    }

    /// The passes that train this model.
    pub fn schedule(&self) -> &Schedule {
        &self.schedule
    }

    /// What the counts of the iteration that has just ended cover.
    pub fn coverage(&self) -> Coverage {
        self.coverage
    }

    /// The share of its occurrences that those counts stand for, for the rarer of a source and a
    /// target word.
    pub fn share_counted(&self, words: [WordId; 2]) -> f32 {
        let [source, target] = [0, 1].map(|side| {
            let id = words[side] as usize;
            let frequency = self.words[side].all().get(id)?.frequency;
            Some((*self.t_table.occurrences[1 - side].get(id)?, frequency))
        });
        match source.zip(target) {
            Some((source, target)) => {
                (source.0.min(target.0).max(1.0) / source.1.min(target.1)).min(1.0)
            }
            None => self.coverage.represented as f32,
        }
    }

    /// How many counts the next coarser level is worth: `lexical.back_off`, or less in a tiny corpus.
    pub fn back_off(&self) -> f64 {
        self.schedule.back_off
    }

    /// The settings that the model was made with.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The words of the source and of the target side.
    pub fn words(&self) -> &[WordTable; 2] {
        &self.words
    }

    /// The vocabularies of the source and of the target side.
    pub fn vocabularies(&self) -> [&Vocabulary; 2] {
        self.words.each_ref().map(WordTable::vocabulary)
    }

    /// The model that was trained last, which is the one that aligns.
    pub fn stage(&self) -> Stage {
        self.stage
    }

    /// The number of word pairs that have counts.
    pub fn pair_count(&self) -> usize {
        self.t_table
            .levels
            .first()
            .map_or(0, |level| level.pairs.pair_count())
    }

    /// The target words that a source word was linked to in the last iteration, with the expected
    /// number of links in each direction.
    pub fn partners(&self, source: WordId) -> impl Iterator<Item = (WordId, [f32; 2])> {
        self.t_table
            .levels
            .first()
            .into_iter()
            .flat_map(move |level| level.pairs.view().partners(source))
    }

    /// A pair's relative frequency in each direction, t(target | source) and t(source | target),
    /// with the smoothing but without back-off to stems.
    pub fn translation(&self, words: [WordId; 2]) -> [f32; 2] {
        let TTable {
            levels, smoothing, ..
        } = &self.t_table;
        let added = smoothing.added(words);
        Direction::BOTH.map(|direction| {
            let (index, given) = (direction.index(), words[direction.index()] as usize);
            let counted = levels.first().and_then(|level| {
                let total = level.totals[index]
                    .get(given)
                    .filter(|total| **total > 0.0)?;
                Some(level.pairs.view().get(words)[index] / total)
            });
            smoothing.keep(direction, given) * counted.unwrap_or(0.0) + added[index]
        })
    }

    /// t(word | NULL) for every generated word of a direction, by id.
    #[doc(hidden)]
    pub fn null_translations(&self, direction: Direction) -> Vec<f32> {
        let counts = &self.t_table.null_counts[direction.index()];
        let total = counts
            .iter()
            .map(|&count| f64::from(count))
            .sum::<f64>()
            .max(f64::MIN_POSITIVE);
        counts
            .iter()
            .map(|&count| (f64::from(count) / total) as f32)
            .collect()
    }

    /// The probability of each fertility of a direction's given word, if Model 4 was trained.
    #[doc(hidden)]
    pub fn fertilities(&self, direction: Direction, given: WordId) -> Option<&[f32]> {
        let tables = &self.model4[direction.index()];
        tables
            .values
            .get(tables.layout.fertilities(given as usize)..)?
            .get(..FERTILITIES)
    }
}

impl Archived for Parameters {
    fn write(&self, archive: &mut ArchiveWriter<'_>) -> io::Result<()> {
        // As text, so that later releases can add settings.
        archive.value(&(
            toml::to_string(&self.settings).map_err(io::Error::other)?,
            self.stage,
        ))?;
        archive.value(&(self.workload, self.diagonal))?;
        self.words
            .iter()
            .try_for_each(|words| words.write(archive))?;
        self.t_table.write(archive)?;
        self.jumps
            .iter()
            .try_for_each(|jumps| archive.array(&jumps.values))?;
        self.model4
            .iter()
            .try_for_each(|tables| archive.array(&tables.values))
    }

    fn read(archive: &mut ArchiveReader) -> Result<Self, ArchiveError> {
        let (settings, stage): (String, Stage) = archive.value()?;
        let settings = toml::from_str(&settings)
            .ok()
            .filter(|settings: &Settings| settings.validate().is_ok());
        let settings = settings.ok_or_else(|| archive.damaged("its settings are invalid"))?;
        // Earlier versions wrote these into the settings.
        let state = (archive.version() >= 3)
            .then(|| archive.value())
            .transpose()?;
        let mut model = Self::untrained(
            [WordTable::read(archive)?, WordTable::read(archive)?],
            settings,
        );
        (model.t_table, model.stage) = (TTable::read(archive)?, stage);
        let (workload, diagonal): (Workload, f64) =
            state.unwrap_or((model.workload, model.diagonal));
        if !(0.0..=model.diagonal).contains(&diagonal) {
            return Err(archive.damaged("its settings are invalid"));
        }
        model.diagonal = diagonal;
        model.plan_for(workload);
        let jumps = model
            .jumps
            .iter_mut()
            .map(|jumps| (&mut jumps.values, jumps.layout.len()));
        let model4 = model
            .model4
            .iter_mut()
            .map(|tables| (&mut tables.values, tables.layout.len()));
        for (values, len) in jumps.chain(model4) {
            let untrained = std::mem::replace(values, archive.array()?).len();
            if values.len() != len && values.len() != untrained {
                return Err(archive.damaged("a table has the wrong size"));
            }
        }
        if model.t_table.levels.len() > model.settings.lexical.coarser_levels() + 1 {
            return Err(archive.damaged("the t-table has too many levels"));
        }
        Ok(model)
    }
}
