//! Counts of word pairs that all threads add to. Only pairs that get a count take memory.

use std::io;
use std::sync::Mutex;

use bytemuck::{Pod, Zeroable};
use rayon::prelude::*;
use translign_corpus::storage::{Storage, StorageError};
use translign_store::archive::{ArchiveError, ArchiveReader, ArchiveWriter, Archived};
use translign_store::storage::{Allocate, Array, Buffer};

use super::dense_tally::DenseTally;
use super::outbox::Outbox;
use super::prefetch::prefetch;
use super::units::{from_units, scaled, unpoisoned};
use crate::direction::Direction;

/// Word pairs are split by source word into this many parts, which are worked on in parallel.
pub(super) const PARTS: usize = 64;

/// A word pair's count in each direction, in units.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct PairCount {
    pub words: [u32; 2],
    pub units: [u64; 2],
}

impl PairCount {
    /// A pair without counts marks a free slot.
    fn is_empty(&self) -> bool {
        self.units[0] | self.units[1] == 0
    }
}

/// One shared copy, locked in parts, so that memory does not grow with the thread count.
pub(crate) struct PairTally {
    parts: Vec<Mutex<Part>>,
    storage: Storage,
}

/// A hash table with linear probing. The standard one cannot live in a mapped file.
struct Part {
    slots: Buffer<PairCount>,
    used: usize,
}

impl Part {
    fn resize(&mut self, slots: usize, storage: &Storage) -> Result<(), StorageError> {
        let mut old = std::mem::replace(&mut self.slots, storage.zeroed(slots)?);
        let slots = &mut *self.slots;
        compact(&mut old).iter().for_each(|count| {
            insert(slots, count);
        });
        Ok(())
    }

    fn add_all(&mut self, counts: &[PairCount], storage: &Storage) -> Result<(), StorageError> {
        if (self.used + counts.len()) * 10 > self.slots.len() * 7 {
            self.resize((self.used + counts.len()) * 5 / 2, storage)?;
        }
        let slots = &mut *self.slots;
        counts
            .iter()
            .for_each(|count| prefetch(slots, home(count, slots.len())));
        for count in counts {
            self.used += usize::from(insert(slots, count));
        }
        Ok(())
    }
}

/// Moves the pairs to the front, in order, and returns them.
fn compact(slots: &mut [PairCount]) -> &mut [PairCount] {
    let mut used = 0;
    for start in (0..slots.len()).step_by(u64::BITS as usize) {
        // Whether a slot is taken cannot be predicted, so that is gathered without branches.
        let chunk = slots[start..].iter().take(u64::BITS as usize).rev();
        let mut taken = chunk.fold(0_u64, |taken, slot| 2 * taken + u64::from(!slot.is_empty()));
        while taken != 0 {
            slots[used] = slots[start + taken.trailing_zeros() as usize];
            (used, taken) = (used + 1, taken & (taken - 1));
        }
    }
    &mut slots[..used]
}

#[inline]
fn home(count: &PairCount, slots: usize) -> usize {
    let [source, target] = count.words.map(u64::from);
    let mixed = (source << 32 | target).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let mixed = (mixed ^ (mixed >> 32)).wrapping_mul(0xD6E8_FEB8_6659_FD93);
    ((u128::from(mixed) * slots as u128) >> 64) as usize
}

/// Returns whether the pair is new.
#[inline]
fn insert(slots: &mut [PairCount], count: &PairCount) -> bool {
    let mut index = home(count, slots.len());
    loop {
        let slot = &mut slots[index];
        let new = slot.is_empty();
        if new || slot.words == count.words {
            slot.words = count.words;
            slot.units = [0, 1].map(|side| slot.units[side].saturating_add(count.units[side]));
            return new;
        }
        index = if index + 1 == slots.len() {
            0
        } else {
            index + 1
        };
    }
}

impl PairTally {
    pub fn new(storage: &Storage) -> Self {
        let part = |_| {
            Mutex::new(Part {
                slots: storage.buffer(),
                used: 0,
            })
        };
        Self {
            parts: (0..PARTS).map(part).collect(),
            storage: storage.clone(),
        }
    }

    pub fn writer(&self) -> PairWriter<'_> {
        PairWriter {
            tally: self,
            outbox: Outbox::new(PARTS),
            failure: None,
        }
    }

    /// Adds every pair of `counts`, `weight` times.
    fn add_all(&self, counts: &PairCounts, weight: f64) -> Result<(), StorageError> {
        // Room in advance saves growing step by step.
        (&self.parts, &counts.parts)
            .into_par_iter()
            .try_for_each(|(part, counts)| {
                let mut part = unpoisoned(part.lock());
                let slots = (part.used + counts.len()) * 3 / 2;
                part.resize(slots, &self.storage)
            })?;
        counts.parts.par_iter().try_for_each(|part| {
            let mut writer = self.writer();
            part.iter().for_each(|count| {
                writer.add(count.words, count.units.map(|units| scaled(units, weight)))
            });
            writer.finish()
        })
    }

    pub fn finish(self) -> PairCounts {
        let sorted = |part: Mutex<Part>| {
            let mut buffer = unpoisoned(part.into_inner()).slots;
            let counts = compact(&mut buffer);
            counts.sort_unstable_by_key(|count| {
                u64::from(count.words[0]) << 32 | u64::from(count.words[1])
            });
            let used = counts.len();
            buffer.truncate(used);
            buffer.freeze()
        };
        PairCounts {
            parts: self.parts.into_par_iter().map(sorted).collect(),
        }
    }
}

/// One thread's additions, which reach the tally in batches.
pub(crate) struct PairWriter<'a> {
    tally: &'a PairTally,
    outbox: Outbox<PairCount>,
    failure: Option<StorageError>,
}

impl PairWriter<'_> {
    #[inline]
    pub fn add(&mut self, words: [u32; 2], units: [u64; 2]) {
        let count = PairCount { words, units };
        let part = words[0] as usize % PARTS;
        if !count.is_empty() && self.outbox.push(part, count) {
            self.flush(part, false);
        }
    }

    /// Adds what is pending, and reports any addition that failed.
    pub fn finish(mut self) -> Result<(), StorageError> {
        (0..PARTS).for_each(|part| self.flush(part, true));
        self.failure.map_or(Ok(()), Err)
    }

    fn flush(&mut self, part: usize, is_last: bool) {
        let PairTally { parts, storage } = self.tally;
        self.outbox.deliver(parts, part, is_last, |table, counts| {
            if self.failure.is_none() {
                self.failure = table.add_all(counts, storage).err();
            }
        });
    }
}

/// Finished counts. Part `p` holds the source words `p`, `p + PARTS` and so on, sorted by pair.
#[derive(Clone, Debug)]
pub(crate) struct PairCounts {
    pub parts: Vec<Array<PairCount>>,
}

impl PairCounts {
    pub fn iter(&self) -> impl Iterator<Item = &PairCount> {
        self.parts.iter().flat_map(|part| part.iter())
    }

    /// The sum of each word's counts, on the source side in the direction `of_sources`, and on the
    /// target side in the other.
    pub fn totals(
        &self,
        sizes: [usize; 2],
        of_sources: Direction,
        storage: &Storage,
    ) -> Result<[Array<f32>; 2], StorageError> {
        let [first, second] = of_sources.orient([0, 1]);
        let tally = DenseTally::new(sizes[0] + sizes[1], storage)?;
        self.parts.par_iter().for_each(|part| {
            let mut writer = tally.writer();
            for row in rows_of(part) {
                let source = row[0].words[0] as usize;
                writer.add_units(source, row.iter().map(|count| count.units[first]).sum());
                for count in row {
                    writer.add_units(sizes[0] + count.words[1] as usize, count.units[second]);
                }
            }
        });
        let totals = tally.finish(storage)?;
        Ok(<[_; 2]>::from(totals.split_at(sizes[0])).map(|side| {
            let totals = side.par_iter().map(|&units| from_units(units) as f32);
            totals.collect::<Vec<_>>().into()
        }))
    }

    /// The sum of these counts and `weight` times the others.
    pub fn merge(
        &self,
        other: &Self,
        weight: f64,
        storage: &Storage,
    ) -> Result<Self, StorageError> {
        let tally = PairTally::new(storage);
        tally.add_all(self, 1.0)?;
        tally.add_all(other, weight)?;
        Ok(tally.finish())
    }

    pub fn filtered(
        &self,
        is_kept: impl Fn(&PairCount) -> bool + Sync,
        storage: &Storage,
    ) -> Result<Self, StorageError> {
        let filter = |part: &Array<PairCount>| {
            let mut counts = storage.buffer();
            let mut kept = part.iter().filter(|count| is_kept(count));
            kept.try_for_each(|count| counts.push(*count))?;
            Ok(counts.freeze())
        };
        let parts = self.parts.par_iter().map(filter);
        Ok(Self {
            parts: parts.collect::<Result<_, _>>()?,
        })
    }
}

/// The counts of each source word of a finished part.
pub(super) fn rows_of(part: &[PairCount]) -> impl Iterator<Item = &[PairCount]> {
    part.chunk_by(|a, b| a.words[0] == b.words[0])
}

impl Archived for PairCounts {
    fn write(&self, archive: &mut ArchiveWriter<'_>) -> io::Result<()> {
        self.parts.iter().try_for_each(|part| archive.array(part))
    }

    fn read(archive: &mut ArchiveReader) -> Result<Self, ArchiveError> {
        Ok(Self {
            parts: (0..PARTS)
                .map(|_| archive.array())
                .collect::<Result<_, _>>()?,
        })
    }
}
