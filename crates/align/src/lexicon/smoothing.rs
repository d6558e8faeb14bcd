//! How priors reach the t-table: a factor for each given word, and a sum for some word pairs.

use std::io;

use bytemuck::{Pod, Zeroable};
use rayon::prelude::*;
use translign_corpus::WordId;
use translign_corpus::storage::Storage;
use translign_store::archive::{ArchiveError, ArchiveReader, ArchiveWriter, Archived};
use translign_store::storage::Array;

use crate::direction::Direction;
use crate::error::Error;
use crate::tables::{PairCount, PairTable, PairTally};

/// A change to the t-table: t̂(f|e) = keep(e) · t(f|e) + added(f|e), in each direction.
///
/// The default changes nothing.
#[derive(Clone, Debug, Default)]
pub struct Smoothing {
    pub(crate) keep: [Array<f32>; 2],
    pub(crate) added: PairTable,
}

/// Probability that a [`Smoothing`] adds to a pair of words.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Addition {
    /// The source and the target word.
    pub words: [WordId; 2],
    /// What is added to t(target | source), and to t(source | target).
    pub probabilities: [f32; 2],
}

impl Smoothing {
    /// Additions are summed in units of 2⁻⁴⁸, far below the least probability that matters.
    const UNITS: f64 = (1_u64 << 48) as f64;

    /// `keep` holds, for each direction, a factor for each given word.
    pub fn new(
        keep: [Vec<f32>; 2],
        additions: &[Addition],
        storage: &Storage,
    ) -> Result<Self, Error> {
        let tally = PairTally::new(storage);
        additions.par_chunks(1 << 16).try_for_each(|additions| {
            let mut writer = tally.writer();
            for Addition {
                words,
                probabilities,
            } in additions
            {
                writer.add(
                    *words,
                    probabilities.map(|added| (f64::from(added) * Self::UNITS) as u64),
                );
            }
            writer.finish()
        })?;
        let value =
            |count: &PairCount| count.units.map(|units| (units as f64 / Self::UNITS) as f32);
        let added = PairTable::build(&tally.finish(), value, storage)?;
        Ok(Self {
            keep: keep.map(Array::from),
            added,
        })
    }

    /// What is added to t(target | source), and to t(source | target), of a source and a target word.
    pub fn added(&self, words: [WordId; 2]) -> [f32; 2] {
        self.added.view().get(words)
    }

    pub(crate) fn keep(&self, direction: Direction, given: usize) -> f32 {
        self.keep[direction.index()]
            .get(given)
            .copied()
            .unwrap_or(1.0)
    }
}

impl Archived for Smoothing {
    fn write(&self, archive: &mut ArchiveWriter<'_>) -> io::Result<()> {
        self.keep.iter().try_for_each(|keep| archive.array(keep))?;
        self.added.write(archive)
    }

    fn read(archive: &mut ArchiveReader) -> Result<Self, ArchiveError> {
        Ok(Self {
            keep: [archive.array()?, archive.array()?],
            added: PairTable::read(archive)?,
        })
    }
}
