//! Translation probabilities in both directions, kept as counts of words and of their stems.

use std::io;

use translign_corpus::storage::Storage;
use translign_store::archive::{ArchiveError, ArchiveReader, ArchiveWriter, Archived};
use translign_store::storage::Array;

use super::smoothing::Smoothing;
use super::words::{Word, WordTable};
use crate::direction::Direction;
use crate::error::Error;
use crate::pruning::Pruning;
use crate::schedule::Schedule;
use crate::tables::{PairCount, PairCounts, PairTable, from_units, prefetch};

/// The t-table of both directions.
#[derive(Clone, Debug, Default)]
pub(crate) struct TTable {
    /// Words, then ever shorter stems, then perhaps affixes. Empty before the first iteration.
    pub levels: Vec<Level>,
    /// By direction: how often each generated word came from NULL.
    pub null_counts: [Array<f32>; 2],
    /// By direction: the share of all generated words that came from NULL.
    pub null_rates: [f32; 2],
    /// By direction: how often each generated word was read, after a sample that favours some
    /// words. Empty otherwise, since NULL's counts can then be held against the frequencies.
    pub occurrences: [Array<f32>; 2],
    pub smoothing: Smoothing,
    /// β: how many counts the next coarser level is worth. It is not archived.
    pub back_off: f32,
    /// The schedule's, which is not archived either.
    pub pruning: Pruning,
}

#[derive(Clone, Debug)]
pub(crate) struct Level {
    pub pairs: PairTable,
    /// By direction: the sum of each given key's counts.
    pub totals: [Array<f32>; 2],
}

impl TTable {
    /// The M-step. It only sums the counts: [`Emissions`](super::Emissions) divides them.
    pub fn estimate(
        counts: &PairCounts,
        null_units: [&[u64]; 2],
        words: &[WordTable; 2],
        coarser_levels: usize,
        schedule: &Schedule,
        storage: &Storage,
    ) -> Result<Self, Error> {
        let back_off = schedule.back_off as f32;
        let [source, target] = words.each_ref().map(WordTable::all);
        let estimate = |counts: &PairCounts, level: usize| {
            let least_ratio = schedule.pruning.least_ratios[level.min(1)];
            Level::estimate(counts, words, level, least_ratio, back_off, storage)
        };
        let mut levels = vec![estimate(counts, 0)?];
        for level in 1..=coarser_levels {
            let [sources, targets] = [source, target]
                .map(|side| side.iter().map(|word| word.keys[level]).collect::<Vec<_>>());
            levels.push(estimate(
                &counts.coarsened([&sources, &targets], storage)?,
                level,
            )?);
        }
        let null_rates = Direction::BOTH.map(|direction| {
            let generated = words[direction.opposite().index()]
                .vocabulary()
                .frequencies();
            let nulls = from_units(null_units[direction.index()].iter().sum());
            (nulls.max(1e-3) / generated.iter().sum::<u64>().max(1) as f64) as f32
        });
        let null_counts = null_units.map(|units| {
            units
                .iter()
                .map(|&units| from_units(units) as f32)
                .collect()
        });
        Ok(Self {
            levels,
            null_counts,
            null_rates,
            occurrences: Default::default(),
            smoothing: Smoothing::default(),
            back_off,
            pruning: schedule.pruning,
        })
    }

    /// Holds NULL's counts against the occurrences that were read, rather than all in the corpus.
    pub fn count_occurrences(
        &mut self,
        counts: &PairCounts,
        storage: &Storage,
    ) -> Result<(), Error> {
        let sizes = [1, 0].map(|direction| self.null_counts[direction].len());
        let linked = counts.totals(sizes, Direction::Reverse, storage)?;
        for index in [0, 1] {
            let nulls = &self.null_counts[index];
            let read = nulls.iter().zip(&*linked[1 - index]);
            self.occurrences[index] = read.map(|(null, linked)| null + linked).collect();
            let [nulls, all] = [nulls, &self.occurrences[index]]
                .map(|counts| counts.iter().map(|&count| f64::from(count)).sum::<f64>());
            self.null_rates[index] = (nulls.max(1e-3) / all.max(1.0)) as f32;
        }
        Ok(())
    }

    /// The smoothing and then the levels, each with the level of its keys.
    #[inline(always)]
    pub fn pair_tables(&self) -> impl Iterator<Item = (usize, &PairTable)> {
        let levels = self.levels.iter().map(|level| &level.pairs).enumerate();
        [(0, &self.smoothing.added)].into_iter().chain(levels)
    }

    /// Starts to fetch what is known of each word of a sentence pair alone.
    #[inline(always)]
    pub fn expect(&self, sentences: [&[Word]; 2]) {
        for (side, words) in sentences.into_iter().enumerate() {
            let by_word = [
                (0, &self.smoothing.keep[side]),
                (0, &self.null_counts[1 - side]),
                (0, &self.occurrences[1 - side]),
            ];
            let totals = self.levels.iter().map(|level| &level.totals[side]);
            for (level, values) in by_word.into_iter().chain(totals.enumerate()) {
                let values = &**values;
                words
                    .iter()
                    .for_each(|word| prefetch(values, word.keys[level] as usize));
            }
        }
        for (level, pairs) in self.pair_tables() {
            let view = pairs.view();
            sentences[0]
                .iter()
                .for_each(|word| view.expect_row(word.keys[level]));
        }
    }
}

impl Level {
    /// The totals are those of all counts, even if some are too small to keep.
    fn estimate(
        counts: &PairCounts,
        words: &[WordTable; 2],
        level: usize,
        least_ratio: f32,
        back_off: f32,
        storage: &Storage,
    ) -> Result<Self, Error> {
        let value = |count: &PairCount| count.units.map(|units| from_units(units) as f32);
        let totals = counts.totals(
            words.each_ref().map(|side| side.key_count(level)),
            Direction::Forward,
            storage,
        )?;
        let pairs = if least_ratio > 0.0 {
            let inverse_unigrams = words.each_ref().map(|side| side.inverse_unigrams(level));
            let totals = totals.each_ref().map(|totals| &**totals);
            let matters = |count: &PairCount| {
                Direction::BOTH.into_iter().any(|direction| {
                    let index = direction.index();
                    let [given, generated] = direction.orient(count.words).map(|key| key as usize);
                    value(count)[index] * inverse_unigrams[1 - index][generated]
                        >= least_ratio * (totals[index][given] + back_off)
                })
            };
            PairTable::build(&counts.filtered(matters, storage)?, value, storage)?
        } else {
            PairTable::build(counts, value, storage)?
        };
        Ok(Self { pairs, totals })
    }
}

impl Archived for TTable {
    fn write(&self, archive: &mut ArchiveWriter<'_>) -> io::Result<()> {
        archive.value(&(self.levels.len(), self.null_rates))?;
        for level in &self.levels {
            level.pairs.write(archive)?;
            level
                .totals
                .iter()
                .try_for_each(|totals| archive.array(totals))?;
        }
        self.null_counts
            .iter()
            .chain(&self.occurrences)
            .try_for_each(|counts| archive.array(counts))?;
        self.smoothing.write(archive)
    }

    fn read(archive: &mut ArchiveReader) -> Result<Self, ArchiveError> {
        let (level_count, null_rates): (usize, _) = archive.value()?;
        let levels = (0..level_count).map(|_| {
            Ok(Level {
                pairs: PairTable::read(archive)?,
                totals: [archive.array()?, archive.array()?],
            })
        });
        let levels = levels.collect::<Result<_, _>>()?;
        let null_counts = [archive.array()?, archive.array()?];
        let occurrences = match archive.version() {
            1 | 2 => Default::default(),
            _ => [archive.array()?, archive.array()?],
        };
        Ok(Self {
            levels,
            null_counts,
            null_rates,
            occurrences,
            smoothing: Smoothing::read(archive)?,
            back_off: 0.0,
            pruning: Pruning::NONE,
        })
    }
}
