//! Translation probabilities in both directions, kept as counts of words and of their stems.

use std::io;

use translign_corpus::storage::Storage;
use translign_store::archive::{ArchiveError, ArchiveReader, ArchiveWriter, Archived};
use translign_store::storage::Array;

use super::smoothing::Smoothing;
use super::words::Words;
use crate::direction::Direction;
use crate::error::Error;
use crate::tables::{PairCount, PairCounts, PairTable, PairTally, from_units};

/// The t-table of both directions.
#[derive(Clone, Debug, Default)]
pub(crate) struct TTable {
    /// Words, then ever shorter stems, then perhaps affixes. Empty before the first iteration.
    pub levels: Vec<Level>,
    /// By direction: how often each generated word came from NULL.
    pub null_counts: [Array<f32>; 2],
    /// By direction: the share of all generated words that came from NULL.
    pub null_rates: [f32; 2],
    pub smoothing: Smoothing,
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
        words: &[Words; 2],
        stem_levels: usize,
        storage: &Storage,
    ) -> Result<Self, Error> {
        let [source, target] = words.each_ref().map(Words::all);
        let mut levels = vec![Level::estimate(
            counts,
            [source.len(), target.len()],
            storage,
        )?];
        for level in 1..=stem_levels {
            let [sources, targets] = [source, target]
                .map(|side| side.iter().map(|word| word.keys[level]).collect::<Vec<_>>());
            let tally = PairTally::new(storage);
            tally.add_renamed(counts, |[s, t]| [sources[s as usize], targets[t as usize]])?;
            let sizes = words.each_ref().map(|side| side.key_count(level));
            levels.push(Level::estimate(&tally.finish(), sizes, storage)?);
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
            smoothing: Smoothing::default(),
        })
    }
}

impl Level {
    fn estimate(counts: &PairCounts, sizes: [usize; 2], storage: &Storage) -> Result<Self, Error> {
        let value = |count: &PairCount| count.units.map(|units| from_units(units) as f32);
        let totals = |side: usize| {
            let mut totals = vec![0_u64; sizes[side]];
            counts
                .iter()
                .for_each(|count| totals[count.words[side] as usize] += count.units[side]);
            totals
                .into_iter()
                .map(|units| from_units(units) as f32)
                .collect()
        };
        let (totals, pairs) = rayon::join(
            || rayon::join(|| totals(0), || totals(1)),
            || PairTable::build(counts, value, storage),
        );
        Ok(Self {
            pairs: pairs?,
            totals: totals.into(),
        })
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
        Ok(Self {
            levels,
            null_counts,
            null_rates,
            smoothing: Smoothing::read(archive)?,
        })
    }
}
