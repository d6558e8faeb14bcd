//! An immutable sparse table from a word pair to a value for each direction.
//!
//! A source word's row is a bit filter over the target words, folded to a size that suits the row.
//! Most absent pairs are turned away by their bit, and counting the bits below a present one gives
//! the place of its entry. Words are numbered by falling frequency, so the frequent ones share a few
//! cache lines and never each other's bits.

use std::io;

use bytemuck::{Pod, Zeroable};
use rayon::prelude::*;
use translign_corpus::storage::Storage;
use translign_store::archive::{ArchiveError, ArchiveReader, ArchiveWriter, Archived};
use translign_store::storage::{Allocate, Array};

use super::pair_tally::{PARTS, PairCount, PairCounts, rows_of};
use super::prefetch::prefetch;
use crate::error::Error;

const ENTRIES_PER_BUCKET: usize = 3;

#[derive(Clone, Debug, Default)]
pub(crate) struct PairTable {
    /// In the order of the parts of [`PairCounts`], with as many rows for each.
    rows: Array<Row>,
    /// The first serves all empty rows. The last only marks the end of the entries.
    buckets: Array<Bucket>,
    entries: Array<Entry>,
}

#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
struct Row {
    first_bucket: u32,
    /// One less than the number of buckets, which is a power of two.
    mask: u32,
}

/// A bucket has an entry for each bit that is set, then those whose bit was already taken.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
struct Bucket {
    filter: u32,
    first_entry: u32,
}

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
struct Entry {
    target: u32,
    values: [f32; 2],
}

impl Row {
    #[inline(always)]
    fn bucket(&self, target: u32) -> usize {
        self.first_bucket as usize + ((target / u32::BITS) & self.mask) as usize
    }
}

impl Bucket {
    #[inline(always)]
    fn admits(&self, target: u32) -> bool {
        self.filter & bit(target) != 0
    }

    /// The entry that owns the bit of an admitted word.
    #[inline(always)]
    fn entry(&self, target: u32) -> usize {
        self.first_entry as usize + (self.filter & (bit(target) - 1)).count_ones() as usize
    }
}

#[inline(always)]
fn bit(target: u32) -> u32 {
    1 << (target % u32::BITS)
}

impl PairTable {
    pub fn build(
        counts: &PairCounts,
        value: impl Fn(&PairCount) -> [f32; 2] + Sync,
        storage: &Storage,
    ) -> Result<Self, Error> {
        let last_sources = counts.parts.iter().filter_map(|part| part.last());
        let Some(last_source) = last_sources.map(|count| count.words[0] as usize).max() else {
            return Ok(Self::default());
        };
        let sizes = |part: &Array<PairCount>| (rows_of(part).map(buckets_for).sum(), part.len());
        let sizes: Vec<(usize, usize)> = counts.parts.par_iter().map(sizes).collect();
        let bucket_count = sizes.iter().map(|sizes| sizes.0).sum::<usize>() + 2;
        let entry_count = sizes.iter().map(|sizes| sizes.1).sum();
        if bucket_count.max(entry_count) > u32::MAX as usize {
            return Err(Error::TooManyPairs);
        }
        let rows_per_part = last_source / PARTS + 1;
        let mut rows = storage.zeroed(rows_per_part * PARTS)?;
        let mut buckets = storage.zeroed::<Bucket>(bucket_count)?;
        let mut entries = storage.zeroed(entry_count)?;
        buckets[bucket_count - 1].first_entry = entry_count as u32;

        let mut room = Room {
            buckets: &mut buckets[1..],
            entries: &mut entries,
            first_bucket: 1,
            first_entry: 0,
        };
        let rooms: Vec<_> = sizes.iter().map(|&sizes| room.take(sizes)).collect();
        (&counts.parts, rooms, rows.par_chunks_mut(rows_per_part))
            .into_par_iter()
            .for_each(|(part, mut room, rows)| {
                let mut filled = Vec::new();
                for row in rows_of(part) {
                    let room = room.take((buckets_for(row), row.len()));
                    rows[row[0].words[0] as usize / PARTS] = room.fill(row, &value, &mut filled);
                }
            });
        Ok(Self {
            rows: rows.freeze(),
            buckets: buckets.freeze(),
            entries: entries.freeze(),
        })
    }

    #[inline(always)]
    pub fn view(&self) -> TableView<'_> {
        TableView {
            rows: &self.rows,
            buckets: &self.buckets,
            entries: &self.entries,
        }
    }

    /// The number of pairs with a value.
    pub fn pair_count(&self) -> usize {
        self.entries.len()
    }
}

fn buckets_for(row: &[PairCount]) -> usize {
    row.len().div_ceil(ENTRIES_PER_BUCKET).next_power_of_two()
}

/// A stretch of a table under construction, and where it starts.
struct Room<'a> {
    buckets: &'a mut [Bucket],
    entries: &'a mut [Entry],
    first_bucket: u32,
    first_entry: u32,
}

impl Room<'_> {
    fn take(&mut self, (buckets, entries): (usize, usize)) -> Self {
        let taken = Self {
            buckets: self.buckets.split_off_mut(..buckets).unwrap_or_default(),
            entries: self.entries.split_off_mut(..entries).unwrap_or_default(),
            ..*self
        };
        self.first_bucket += buckets as u32;
        self.first_entry += entries as u32;
        taken
    }

    /// `filled` is a buffer: for each bucket, the bits that have their entry, and the next spare entry.
    fn fill(
        self,
        counts: &[PairCount],
        value: impl Fn(&PairCount) -> [f32; 2],
        filled: &mut Vec<(u32, u32)>,
    ) -> Row {
        let row = Row {
            first_bucket: self.first_bucket,
            mask: self.buckets.len() as u32 - 1,
        };
        let bucket_of = |target| row.bucket(target) - self.first_bucket as usize;
        for count in counts {
            let bucket = &mut self.buckets[bucket_of(count.words[1])];
            bucket.filter |= bit(count.words[1]);
            bucket.first_entry += 1;
        }
        let mut end = self.first_entry;
        filled.clear();
        filled.extend(self.buckets.iter_mut().map(|bucket| {
            end += std::mem::replace(&mut bucket.first_entry, end);
            (0, bucket.first_entry + bucket.filter.count_ones())
        }));
        for count in counts {
            let (target, values) = (count.words[1], value(count));
            let (taken, spare) = &mut filled[bucket_of(target)];
            let entry = if *taken & bit(target) == 0 {
                self.buckets[bucket_of(target)].entry(target)
            } else {
                std::mem::replace(spare, *spare + 1) as usize
            };
            *taken |= bit(target);
            self.entries[entry - self.first_entry as usize] = Entry { target, values };
        }
        row
    }
}

/// A word of a sentence.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Query {
    pub key: u32,
    pub position: u16,
}

/// The pairs that have passed a table's filters, while their entries are on their way from memory.
#[derive(Default)]
pub(crate) struct Admitted {
    pairs: Vec<Place>,
    rows: Vec<Row>,
    /// For each source word, a bit for each target word that its filter admits.
    masks: Vec<u64>,
}

impl Admitted {
    pub fn clear(&mut self) {
        self.pairs.clear();
    }
}

#[derive(Clone, Copy)]
struct Place {
    positions: [u16; 2],
    target: u32,
    bucket: u32,
    /// The entry that owns the pair's bit.
    entry: u32,
}

/// A table, ready for look-ups.
#[derive(Clone, Copy)]
pub(crate) struct TableView<'a> {
    rows: &'a [Row],
    buckets: &'a [Bucket],
    entries: &'a [Entry],
}

impl<'a> TableView<'a> {
    /// Starts to fetch what [`admit`](Self::admit) reads first.
    #[inline(always)]
    pub fn expect_row(self, source: u32) {
        prefetch(self.rows, self.row_index(source));
    }

    /// And what it reads next: the filter of the most frequent targets.
    #[inline(always)]
    pub fn expect_filter(self, source: u32) {
        prefetch(self.buckets, self.row(source).first_bucket as usize);
    }

    /// Adds the pairs of some sources and some targets that the table may have.
    ///
    /// The filters are read in a loop in which no branch waits for them, so their cache misses overlap.
    #[inline(always)]
    pub fn admit(self, [sources, targets]: [&[Query]; 2], admitted: &mut Admitted) {
        if sources.is_empty() || targets.is_empty() {
            return;
        }
        let Admitted { pairs, rows, masks } = admitted;
        rows.clear();
        rows.extend(sources.iter().map(|source| self.row(source.key)));
        for targets in targets.chunks(u64::BITS as usize) {
            masks.clear();
            masks.resize(rows.len(), 0);
            for (mask, row) in masks
                .iter_mut()
                .zip(&*rows)
                .filter(|(_, row)| row.first_bucket > 0)
            {
                let mut bits = 0;
                for target in targets.iter().rev() {
                    bits = 2 * bits + u64::from(self.admits(row.bucket(target.key), target.key));
                }
                *mask = bits;
            }
            for ((&(mut mask), row), source) in masks.iter().zip(&*rows).zip(sources) {
                while mask != 0 {
                    let Query { key, position } = targets[mask.trailing_zeros() as usize];
                    mask &= mask - 1;
                    let bucket = row.bucket(key);
                    let entry = self.buckets[bucket].entry(key);
                    prefetch(self.entries, entry);
                    pairs.push(Place {
                        positions: [source.position, position],
                        target: key,
                        bucket: bucket as u32,
                        entry: entry as u32,
                    });
                }
            }
        }
    }

    /// Calls `visit` with the positions and the values of every admitted pair that the table has:
    /// those that [`get`](Self::get) finds one at a time.
    #[inline(always)]
    pub fn find(self, admitted: &Admitted, mut visit: impl FnMut([usize; 2], [f32; 2])) {
        for place in &admitted.pairs {
            let values = match self.entries.get(place.entry as usize) {
                Some(entry) if entry.target == place.target => Some(entry.values),
                _ => self.spare(place.bucket as usize, place.target),
            };
            if let Some(values) = values {
                visit(place.positions.map(usize::from), values);
            }
        }
    }

    pub fn get(self, [source, target]: [u32; 2]) -> [f32; 2] {
        let bucket = self.row(source).bucket(target);
        let entries = self.between(bucket, bucket + 1);
        entries
            .iter()
            .find(|entry| entry.target == target)
            .map_or([0.0; 2], |entry| entry.values)
    }

    /// Every target word that has a value with `source`, in an order that depends on the contents alone.
    pub fn partners(self, source: u32) -> impl Iterator<Item = (u32, [f32; 2])> + 'a {
        let row = self.row(source);
        let entries = self.between(row.bucket(0), row.bucket(u32::MAX) + 1);
        entries.iter().map(|entry| (entry.target, entry.values))
    }

    #[inline(always)]
    fn row(self, source: u32) -> Row {
        if (source as usize) < self.rows.len() {
            (self.rows.get(self.row_index(source)).copied()).unwrap_or_default()
        } else {
            Row::default()
        }
    }

    #[inline(always)]
    fn row_index(self, source: u32) -> usize {
        source as usize % PARTS * (self.rows.len() / PARTS) + source as usize / PARTS
    }

    #[inline(always)]
    fn admits(self, bucket: usize, target: u32) -> bool {
        self.buckets
            .get(bucket)
            .is_some_and(|bucket| bucket.admits(target))
    }

    /// The values of a word whose bit belongs to another.
    #[inline(always)]
    fn spare(self, bucket: usize, target: u32) -> Option<[f32; 2]> {
        let found = self.buckets.get(bucket)?;
        let spares = self
            .between(bucket, bucket + 1)
            .get(found.filter.count_ones() as usize..)?;
        Some(spares.iter().find(|entry| entry.target == target)?.values)
    }

    #[inline(always)]
    fn between(self, first_bucket: usize, end_bucket: usize) -> &'a [Entry] {
        let start = |bucket: usize| Some(self.buckets.get(bucket)?.first_entry as usize);
        let entries = || self.entries.get(start(first_bucket)?..start(end_bucket)?);
        entries().unwrap_or_default()
    }
}

impl Archived for PairTable {
    fn write(&self, archive: &mut ArchiveWriter<'_>) -> io::Result<()> {
        archive.array(&self.rows)?;
        archive.array(&self.buckets)?;
        archive.array(&self.entries)
    }

    fn read(archive: &mut ArchiveReader) -> Result<Self, ArchiveError> {
        Ok(Self {
            rows: archive.array()?,
            buckets: archive.array()?,
            entries: archive.array()?,
        })
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::super::PairTally;
    use super::*;

    #[test]
    fn a_table_returns_exactly_what_was_counted() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        let mut word = || (3000.0 * random.random::<f64>().powi(3)) as u32;
        let storage = Storage::with_heap_allowance(0);
        let tally = PairTally::new(&storage);
        let mut writer = tally.writer();
        let mut expected = BTreeMap::<[u32; 2], [f32; 2]>::new();
        for _ in 0..20_000 {
            let (words, units) = ([word(), word()], [word() + 1, word()]);
            writer.add(words, units.map(u64::from));
            let sum = expected.entry(words).or_default();
            *sum = [sum[0] + units[0] as f32, sum[1] + units[1] as f32];
        }
        writer.finish().unwrap();
        let value = |count: &PairCount| count.units.map(|units| units as f32);
        let table = PairTable::build(&tally.finish(), value, &storage).unwrap();

        assert_eq!(table.pair_count(), expected.len());
        let words: Vec<_> = (0..3100)
            .map(|key| Query {
                key,
                position: key as u16,
            })
            .collect();
        let mut found = BTreeMap::new();
        let mut admitted = Admitted::default();
        table.view().admit([&words, &words], &mut admitted);
        table.view().find(&admitted, |positions, values| {
            found.insert(positions.map(|position| position as u32), values);
        });
        assert_eq!(found, expected);
        for source in 0..3100 {
            for words in (0..3100).step_by(61).map(|target| [source, target]) {
                assert_eq!(
                    table.view().get(words),
                    expected.get(&words).copied().unwrap_or_default()
                );
            }
            let listed = table
                .view()
                .partners(source)
                .map(|(target, values)| ([source, target], values));
            let row = expected
                .range([source, 0]..[source + 1, 0])
                .map(|(a, b)| (*a, *b));
            assert_eq!(listed.collect::<BTreeMap<_, _>>(), row.collect());
        }
    }
}
