//! An immutable sparse table from a word pair to a value for each direction.
//!
//! Words are numbered by falling frequency, so a row is crowded at its start. That part is a plain
//! array. The rest is hashed into buckets, each with a bit filter that turns most absent words away
//! without a search.

use std::io;

use bytemuck::{Pod, Zeroable};
use rayon::prelude::*;
use translign_corpus::archive::{ArchiveError, ArchiveReader, ArchiveWriter, Archived};
use translign_corpus::storage::{Array, Storage, StorageError};

use super::{PARTS, PairCount, PairCounts};

/// A row is an array for as long as one word in this many has a value.
const SPARSEST_ARRAY: usize = 12;
const ENTRIES_PER_BUCKET: usize = 2;

#[derive(Clone, Debug, Default)]
pub(crate) struct PairTable {
    parts: Vec<Part>,
}

#[derive(Clone, Debug)]
struct Part {
    rows: Array<Row>,
    dense: Array<[f32; 2]>,
    /// One more than the rows use: a bucket ends where the next one starts.
    buckets: Array<Bucket>,
    entries: Array<Entry>,
}

#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
struct Row {
    dense_start: u32,
    dense_len: u32,
    bucket_start: u32,
    bucket_count: u32,
}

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

/// A target word's bucket, and its bit in the bucket's filter.
#[inline(always)]
fn locate(target: u32, bucket_count: usize) -> (usize, u32) {
    let scaled = u64::from(target.wrapping_mul(0x9E37_79B1)) * bucket_count as u64;
    ((scaled >> 32) as usize, 1 << (scaled as u32 >> 27))
}

impl PairTable {
    pub fn build(
        counts: &PairCounts,
        value: impl Fn(&PairCount) -> [f32; 2] + Sync,
        storage: &Storage,
    ) -> Result<Self, StorageError> {
        let parts = counts
            .parts
            .par_iter()
            .map(|part| Part::build(part, &value, storage));
        Ok(Self {
            parts: parts.collect::<Result<_, _>>()?,
        })
    }

    #[inline]
    pub fn row(&self, source: u32) -> RowView<'_> {
        let view = || {
            self.parts
                .get(source as usize % PARTS)?
                .row(source as usize / PARTS)
        };
        view().unwrap_or_default()
    }

    /// Looks up all pairs of `sources` and `targets`, which are in rising order, into a matrix of zeros.
    pub fn gather(&self, sources: &[u32], targets: &[u32], values: &mut [[f32; 2]]) {
        const GROUP: usize = 16;
        for (sources, values) in sources
            .chunks(GROUP)
            .zip(values.chunks_mut(GROUP * targets.len()))
        {
            // Finding and touching the rows first lets their cache misses overlap.
            let mut rows = [RowView::default(); GROUP];
            rows.iter_mut()
                .zip(sources)
                .for_each(|(row, &source)| *row = self.row(source));
            std::hint::black_box(
                rows[..sources.len()]
                    .iter()
                    .fold(0, |seen, row| seen ^ row.touch()),
            );
            for (row, values) in rows.iter().zip(values.chunks_mut(targets.len())) {
                row.gather(targets, values);
            }
        }
    }

    /// The number of pairs with a value.
    pub fn pair_count(&self) -> usize {
        let filled = |part: &Part| {
            part.dense
                .iter()
                .filter(|values| **values != [0.0; 2])
                .count()
        };
        self.parts
            .iter()
            .map(|part| filled(part) + part.entries.len())
            .sum()
    }
}

impl Part {
    fn build(
        counts: &[PairCount],
        value: impl Fn(&PairCount) -> [f32; 2],
        storage: &Storage,
    ) -> Result<Self, StorageError> {
        let row_index = |count: &PairCount| count.words[0] as usize / PARTS;
        let mut rows = storage.zeroed(counts.last().map_or(0, |last| row_index(last) + 1))?;
        let (mut dense, mut buckets) = (storage.buffer(), storage.buffer());
        let mut entries = storage.buffer();
        let (mut row_entries, mut row_dense, mut row_buckets) =
            (Vec::new(), Vec::new(), Vec::new());

        for row in counts.chunk_by(|a, b| a.words[0] == b.words[0]) {
            row_entries.clear();
            row_entries.extend(row.iter().map(|count| Entry {
                target: count.words[1],
                values: value(count),
            }));
            let crowded =
                |count: &usize| (row_entries[count - 1].target as usize) < count * SPARSEST_ARRAY;
            let crowd = (1..=row_entries.len()).rev().find(crowded).unwrap_or(0);
            let (head, tail) = row_entries.split_at_mut(crowd);

            row_dense.clear();
            for entry in head {
                row_dense.resize(entry.target as usize, [0.0; 2]);
                row_dense.push(entry.values);
            }
            let bucket_count = tail.len().div_ceil(ENTRIES_PER_BUCKET);
            tail.sort_unstable_by_key(|entry| (locate(entry.target, bucket_count).0, entry.target));
            row_buckets.clear();
            for (index, entry) in tail.iter().enumerate() {
                let (bucket, bit) = locate(entry.target, bucket_count);
                let first_entry = (entries.len() + index) as u32;
                row_buckets.resize(
                    bucket + 1,
                    Bucket {
                        filter: 0,
                        first_entry,
                    },
                );
                row_buckets[bucket].filter |= bit;
            }
            let first_entry = (entries.len() + tail.len()) as u32;
            row_buckets.resize(
                bucket_count,
                Bucket {
                    filter: 0,
                    first_entry,
                },
            );

            rows[row_index(&row[0])] = Row {
                dense_start: dense.len() as u32,
                dense_len: row_dense.len() as u32,
                bucket_start: buckets.len() as u32,
                bucket_count: bucket_count as u32,
            };
            dense.extend_from_slice(&row_dense)?;
            buckets.extend_from_slice(&row_buckets)?;
            entries.extend_from_slice(tail)?;
        }
        buckets.push(Bucket {
            filter: 0,
            first_entry: entries.len() as u32,
        })?;
        Ok(Self {
            rows: rows.freeze(),
            dense: dense.freeze(),
            buckets: buckets.freeze(),
            entries: entries.freeze(),
        })
    }

    #[inline]
    fn row(&self, index: usize) -> Option<RowView<'_>> {
        let row = self.rows.get(index)?;
        let dense = self.dense.get(row.dense_start as usize..)?;
        let buckets = self.buckets.get(row.bucket_start as usize..)?;
        Some(RowView {
            dense: dense.get(..row.dense_len as usize)?,
            buckets: buckets.get(..=row.bucket_count as usize)?,
            entries: &self.entries,
        })
    }
}

/// The values of one source word.
#[derive(Clone, Copy, Default)]
pub(crate) struct RowView<'a> {
    dense: &'a [[f32; 2]],
    buckets: &'a [Bucket],
    entries: &'a [Entry],
}

impl<'a> RowView<'a> {
    pub fn is_empty(&self) -> bool {
        self.dense.is_empty() && self.buckets.len() < 2
    }

    #[inline]
    fn touch(&self) -> u32 {
        let entry = self
            .buckets
            .first()
            .and_then(|bucket| self.entries.get(bucket.first_entry as usize));
        entry.map_or(0, |entry| entry.target)
            ^ self.dense.first().map_or(0, |values| values[0].to_bits())
    }

    /// Looks up `targets`, which are in rising order. `values` must hold zeros.
    #[inline]
    pub fn gather(&self, targets: &[u32], values: &mut [[f32; 2]]) {
        let mut found = 0;
        for (&target, value) in targets.iter().zip(&mut *values) {
            let Some(dense) = self.dense.get(target as usize) else {
                break;
            };
            *value = *dense;
            found += 1;
        }
        if self.buckets.len() < 2 {
            return;
        }
        // All filters first, without a branch, so that their cache misses overlap.
        for (targets, values) in targets[found..]
            .chunks(64)
            .zip(values[found..].chunks_mut(64))
        {
            let mut passed = 0_u64;
            for (index, &target) in targets.iter().enumerate() {
                let (bucket, bit) = locate(target, self.buckets.len() - 1);
                passed |= u64::from(self.buckets[bucket].filter & bit != 0) << index;
            }
            while passed != 0 {
                let index = passed.trailing_zeros() as usize;
                passed &= passed - 1;
                let bucket = locate(targets[index], self.buckets.len() - 1).0;
                let entries = self.between(bucket, bucket + 1);
                if let Some(entry) = entries.iter().find(|entry| entry.target == targets[index]) {
                    values[index] = entry.values;
                }
            }
        }
    }

    pub fn get(&self, target: u32) -> [f32; 2] {
        let mut values = [[0.0; 2]];
        self.gather(&[target], &mut values);
        values[0]
    }

    /// Every target word with a value, in an order that depends on the contents alone.
    pub fn iter(self) -> impl Iterator<Item = (u32, [f32; 2])> + 'a {
        let dense = (0..)
            .zip(self.dense.iter().copied())
            .filter(|(_, values)| *values != [0.0; 2]);
        let hashed = self
            .buckets
            .len()
            .checked_sub(1)
            .map_or(&[][..], |end| self.between(0, end));
        dense.chain(hashed.iter().map(|entry| (entry.target, entry.values)))
    }

    #[inline]
    fn between(&self, first_bucket: usize, end_bucket: usize) -> &'a [Entry] {
        let [start, end] =
            [first_bucket, end_bucket].map(|at| self.buckets[at].first_entry as usize);
        self.entries.get(start..end).unwrap_or_default()
    }
}

impl Archived for PairTable {
    fn write(&self, archive: &mut ArchiveWriter<'_>) -> io::Result<()> {
        archive.value(&self.parts.len())?;
        self.parts.iter().try_for_each(|part| {
            archive.array(&part.rows)?;
            archive.array(&part.dense)?;
            archive.array(&part.buckets)?;
            archive.array(&part.entries)
        })
    }

    fn read(archive: &mut ArchiveReader) -> Result<Self, ArchiveError> {
        let parts = (0..archive.value::<usize>()?).map(|_| {
            Ok(Part {
                rows: archive.array()?,
                dense: archive.array()?,
                buckets: archive.array()?,
                entries: archive.array()?,
            })
        });
        Ok(Self {
            parts: parts.collect::<Result<_, _>>()?,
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
        let mut word = || (300.0 * random.random::<f64>().powi(3)) as u32;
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
        let targets: Vec<u32> = (0..310).collect();
        for source in 0..310 {
            let wanted = |target: &u32| {
                expected
                    .get(&[source, *target])
                    .copied()
                    .unwrap_or_default()
            };
            let mut values = vec![[0.0; 2]; targets.len()];
            table.row(source).gather(&targets, &mut values);
            assert_eq!(values, targets.iter().map(wanted).collect::<Vec<_>>());
            let listed = table
                .row(source)
                .iter()
                .map(|(target, values)| ([source, target], values));
            let row = expected
                .range([source, 0]..[source + 1, 0])
                .map(|(a, b)| (*a, *b));
            assert_eq!(listed.collect::<BTreeMap<_, _>>(), row.collect());
        }
    }
}
