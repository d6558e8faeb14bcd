//! Sorting and counting more byte strings than fit in memory.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::Path;

use rayon::prelude::*;

/// A record is its key's length as a `u16`, its count as a `u64`, and its key.
const HEADER: usize = 10;
/// Longer runs sort no faster.
const LARGEST_BUFFER: usize = 256 << 20;

/// Counted keys, stored end to end.
#[derive(Debug, Default)]
pub(super) struct Records(Vec<u8>);

impl Records {
    /// Appends a record, whose key `write` adds to the end of the vector.
    pub fn push_with(&mut self, count: u64, write: impl FnOnce(&mut Vec<u8>)) {
        let start = self.0.len();
        self.0.extend([0; HEADER]);
        write(&mut self.0);
        let header = header(self.0.len() - start - HEADER, count);
        self.0[start..][..HEADER].copy_from_slice(&header);
    }

    pub fn push(&mut self, key: &[u8], count: u64) {
        self.push_with(count, |bytes| bytes.extend_from_slice(key));
    }

    pub fn bytes(&self) -> usize {
        self.0.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = (&[u8], u64)> {
        self.within(0..self.bytes())
    }

    /// The records in a range of bytes.
    pub fn within(
        &self,
        Range { mut start, end }: Range<usize>,
    ) -> impl Iterator<Item = (&[u8], u64)> {
        std::iter::from_fn(move || {
            let (key, count) = (start < end).then(|| self.at(start))?;
            start += HEADER + key.len();
            Some((key, count))
        })
    }

    /// The record that starts at a byte.
    pub fn at(&self, start: usize) -> (&[u8], u64) {
        let (header, rest) = self.0[start..]
            .split_first_chunk()
            .expect("records are whole");
        let (length, count) = parse_header(*header);
        (&rest[..length], count)
    }
}

fn header(length: usize, count: u64) -> [u8; HEADER] {
    let length = u16::try_from(length).expect("the phrase length limit keeps keys short");
    let mut header = [0; HEADER];
    header[..2].copy_from_slice(&length.to_le_bytes());
    header[2..].copy_from_slice(&count.to_le_bytes());
    header
}

fn parse_header([low, high, count @ ..]: [u8; HEADER]) -> (usize, u64) {
    (
        u16::from_le_bytes([low, high]).into(),
        u64::from_le_bytes(count),
    )
}

/// Where a record starts, behind enough of its key to settle most comparisons without it.
#[derive(Clone, Copy)]
struct Handle {
    prefix: [u64; 2],
    start: usize,
}

fn prefix(key: &[u8]) -> [u64; 2] {
    let mut bytes = [0; 16];
    let length = key.len().min(bytes.len());
    bytes[..length].copy_from_slice(&key[..length]);
    let prefix = u128::from_be_bytes(bytes);
    [(prefix >> 64) as u64, prefix as u64]
}

/// Collects records, and writes them to a nameless temporary file in sorted runs.
pub(super) struct Sorter {
    records: Records,
    handles: Vec<Handle>,
    sorted: Sorted,
}

impl Sorter {
    /// Makes a sorter that takes `memory` bytes, and as much again for reading the result.
    pub fn new(folder: &Path, memory: usize) -> io::Result<Self> {
        let memory = memory.min(LARGEST_BUFFER);
        Ok(Self {
            records: Records(Vec::with_capacity(memory / 3 * 2)),
            handles: Vec::with_capacity(memory / 3 / size_of::<Handle>()),
            sorted: Sorted {
                file: tempfile::tempfile_in(folder)?,
                runs: Vec::new(),
                memory,
            },
        })
    }

    pub fn extend(&mut self, records: &Records) -> io::Result<()> {
        for (key, count) in records.iter() {
            let room = self.records.0.capacity() - self.records.bytes();
            if HEADER + key.len() > room || self.handles.len() == self.handles.capacity() {
                self.write_run()?;
            }
            self.handles.push(Handle {
                prefix: prefix(key),
                start: self.records.bytes(),
            });
            self.records.push(key, count);
        }
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<Sorted> {
        self.write_run()?;
        Ok(self.sorted)
    }

    fn write_run(&mut self) -> io::Result<()> {
        let record = |handle: &Handle| self.records.at(handle.start);
        let compare = |a: &Handle, b: &Handle| {
            a.prefix
                .cmp(&b.prefix)
                .then_with(|| record(a).0.cmp(record(b).0))
        };
        self.handles.par_sort_unstable_by(compare);

        let mut writer = BufWriter::with_capacity(1 << 16, &self.sorted.file);
        let start = writer.stream_position()?;
        for equal in self.handles.chunk_by(|a, b| compare(a, b).is_eq()) {
            let key = record(&equal[0]).0;
            writer.write_all(&header(
                key.len(),
                equal.iter().map(|handle| record(handle).1).sum(),
            ))?;
            writer.write_all(key)?;
        }
        writer.flush()?;
        self.sorted.runs.push(start..writer.stream_position()?);
        self.records.0.clear();
        self.handles.clear();
        Ok(())
    }
}

/// Sorted runs on disk.
pub(super) struct Sorted {
    file: File,
    runs: Vec<Range<u64>>,
    memory: usize,
}

impl Sorted {
    /// Reads the records in order. Two merges may be under way at once.
    pub fn merge(&self) -> io::Result<Merge<'_>> {
        let buffer = (self.memory / 2 / self.runs.len()).clamp(512, 1 << 17);
        let open = |run: &Range<u64>| {
            BufReader::with_capacity(
                buffer,
                Run {
                    file: &self.file,
                    left: run.clone(),
                },
            )
        };
        let mut merge = Merge {
            runs: self.runs.iter().map(open).collect(),
            heads: BinaryHeap::new(),
        };
        for (run, reader) in merge.runs.iter_mut().enumerate() {
            let mut head = Head {
                run,
                ..Head::default()
            };
            if head.read(reader)? {
                merge.heads.push(Reverse(head));
            }
        }
        Ok(merge)
    }
}

/// The unread part of a run. All runs share one file, so there is no limit on their number.
struct Run<'a> {
    file: &'a File,
    left: Range<u64>,
}

impl Read for Run<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.file.seek(SeekFrom::Start(self.left.start))?;
        let read = self
            .file
            .take(self.left.end - self.left.start)
            .read(buffer)?;
        self.left.start += read as u64;
        Ok(read)
    }
}

/// The first unmerged record of a run.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
struct Head {
    prefix: [u64; 2],
    key: Vec<u8>,
    count: u64,
    run: usize,
}

impl Head {
    /// Returns false at the end of the run.
    fn read(&mut self, run: &mut BufReader<Run<'_>>) -> io::Result<bool> {
        if run.buffer().is_empty() && run.get_ref().left.is_empty() {
            return Ok(false);
        }
        let mut header = [0; HEADER];
        run.read_exact(&mut header)?;
        let (length, count) = parse_header(header);
        self.key.resize(length, 0);
        run.read_exact(&mut self.key)?;
        (self.prefix, self.count) = (prefix(&self.key), count);
        Ok(true)
    }
}

/// A cursor over sorted records. Equal keys from different runs follow each other.
pub(super) struct Merge<'a> {
    runs: Vec<BufReader<Run<'a>>>,
    heads: BinaryHeap<Reverse<Head>>,
}

impl Merge<'_> {
    /// The key and count under the cursor.
    pub fn peek(&self) -> Option<(&[u8], u64)> {
        self.heads
            .peek()
            .map(|Reverse(head)| (&head.key[..], head.count))
    }

    /// Moves past the records whose keys start with `prefix`, and shows each to `visit`.
    pub fn take_prefixed(
        &mut self,
        prefix: &[u8],
        mut visit: impl FnMut(&[u8], u64),
    ) -> io::Result<()> {
        while let Some(mut first) = self
            .heads
            .peek_mut()
            .filter(|first| first.0.key.starts_with(prefix))
        {
            let head = &mut first.0;
            visit(&head.key, head.count);
            if !head.read(&mut self.runs[head.run])? {
                PeekMut::pop(first);
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    #[test]
    fn many_runs_merge_into_sorted_counts() {
        let mut records = Records::default();
        let mut expected = BTreeMap::new();
        for number in 0..3000_u64 {
            // Keys of zeros look alike in a padded prefix, and long keys differ only beyond it.
            let mut key = vec![0; (number * 7 % 23) as usize];
            key.push((number * number % 5) as u8);
            records.push(&key, number);
            *expected.entry(key).or_insert(0) += number;
        }
        let mut sorter = Sorter::new(&std::env::temp_dir(), 4000).unwrap();
        sorter.extend(&records).unwrap();
        let sorted = sorter.finish().unwrap();
        assert!(sorted.runs.len() > 20);

        let mut found: Vec<(Vec<u8>, u64)> = Vec::new();
        let collect = |key: &[u8], count| match found.last_mut() {
            Some(last) if last.0 == key => last.1 += count,
            _ => found.push((key.to_vec(), count)),
        };
        sorted.merge().unwrap().take_prefixed(&[], collect).unwrap();
        assert_eq!(found, Vec::from_iter(expected));
    }
}
