//! What a pass over sentences gathers.

use std::io;
use std::ops::Range;

use rayon::prelude::*;
use translign_corpus::WordId;
use translign_corpus::archive::{ArchiveError, ArchiveReader, ArchiveWriter, Archived};
use translign_corpus::storage::{Array, Storage};

use crate::table::{PairCounts, PairTally, from_units};
use crate::{Direction, Error, Model};

/// The result of a [`Task`](crate::Task). The counts are integers, so that the counts of any
/// split of a corpus, merged in any order, are those of the whole.
#[derive(Clone, Debug)]
pub struct Counts {
    pub(crate) pairs: PairCounts,
    pub(crate) dense: Array<u64>,
}

impl Counts {
    /// The sum of two shards' counts for the same task.
    pub fn merge(&self, other: &Self, storage: &Storage) -> Result<Self, Error> {
        if self.dense.len() != other.dense.len() {
            return Err(Error::Mismatch("counts"));
        }
        let tally = PairTally::new(storage);
        tally.add_renamed(&self.pairs, |words| words)?;
        tally.add_renamed(&other.pairs, |words| words)?;
        let mut dense = storage.zeroed::<u64>(self.dense.len())?;
        for (sum, (first, second)) in dense.iter_mut().zip(self.dense.iter().zip(&*other.dense)) {
            *sum = first.wrapping_add(*second);
        }
        Ok(Self {
            pairs: tally.finish(),
            dense: dense.freeze(),
        })
    }

    /// Every source and target word that were counted together, and their count in each direction.
    pub fn pairs(&self) -> impl Iterator<Item = ([WordId; 2], [f64; 2])> {
        self.pairs
            .iter()
            .map(|count| (count.words, count.units.map(from_units)))
    }

    /// Each source word with the target words that it was counted with, in a fixed order.
    #[doc(hidden)]
    pub fn par_rows(&self) -> impl ParallelIterator<Item = (WordId, Vec<(WordId, f32)>)> {
        let rows = self
            .pairs
            .parts
            .par_iter()
            .flat_map(|part| part.par_chunk_by(|a, b| a.words[0] == b.words[0]));
        rows.map(|row| {
            (
                row[0].words[0],
                row.iter()
                    .map(|count| (count.words[1], from_units(count.units[0]) as f32))
                    .collect(),
            )
        })
    }

    /// The same counts with source and target exchanged.
    #[doc(hidden)]
    pub fn transposed(&self, storage: &Storage) -> Result<Self, Error> {
        let tally = PairTally::new(storage);
        tally.add_renamed(&self.pairs, |[source, target]| [target, source])?;
        Ok(Self {
            pairs: tally.finish(),
            dense: Array::default(),
        })
    }
}

impl Archived for Counts {
    fn write(&self, archive: &mut ArchiveWriter<'_>) -> io::Result<()> {
        archive.array(&self.dense)?;
        self.pairs.write(archive)
    }

    fn read(archive: &mut ArchiveReader) -> Result<Self, ArchiveError> {
        Ok(Self {
            dense: archive.array()?,
            pairs: PairCounts::read(archive)?,
        })
    }
}

/// Where one direction's tables lie in the dense counts.
#[derive(Clone, Debug)]
pub(crate) struct Layout {
    /// The number of generated words.
    pub words: usize,
    /// Their negative log probability.
    pub surprise: usize,
    pub nulls: Range<usize>,
    pub jumps: Range<usize>,
    pub model4: Range<usize>,
}

impl Layout {
    pub fn of(model: &Model) -> [Self; 2] {
        let mut end = 0;
        let mut take = |len: usize| {
            end += len;
            end - len..end
        };
        Direction::BOTH.map(|direction| Self {
            words: take(1).start,
            surprise: take(1).start,
            nulls: take(model.words[direction.opposite().index()].all().len()),
            jumps: take(model.jumps[direction.index()].layout.len()),
            model4: take(if model.settings.model4.iterations > 0 {
                model.model4[direction.index()].layout.len()
            } else {
                0
            }),
        })
    }
}
