//! Cutting sorted phrase pairs into batches that threads can work on apart.

use std::io;
use std::ops::Range;

use super::key::Code;
use super::sort::{Merge, Records, Sorted};

/// The records of a batch. Fixed, because the compressed bytes must not depend on settings.
const BATCH_BYTES: usize = 128 << 10;

/// The records of some whole phrase pairs.
#[derive(Default)]
pub(super) struct Batch {
    records: Records,
    /// For each pair, the bytes of its records and the total count of its first phrase.
    pairs: Vec<(Range<usize>, u64)>,
}

/// All records of one phrase pair.
pub(super) struct PairRecords<'a> {
    /// The two phrases, in the order of the key.
    pub phrases: [&'a [u8]; 2],
    /// The total count of the first phrase, over all its pairs.
    pub first_total: u64,
    records: &'a Records,
    bytes: Range<usize>,
}

impl<'a> PairRecords<'a> {
    /// The rest of each key, and its count.
    pub fn tails(&self) -> impl Iterator<Item = (&'a [u8], u64)> + use<'a> {
        let start = self.phrases[0].len() + self.phrases[1].len();
        self.records
            .within(self.bytes.clone())
            .map(move |(key, count)| (&key[start..], count))
    }
}

impl Batch {
    pub fn pairs(&self, codes: [&Code; 2]) -> impl Iterator<Item = PairRecords<'_>> {
        self.pairs
            .iter()
            .map(move |(bytes, first_total)| PairRecords {
                phrases: phrases(codes, self.records.at(bytes.start).0),
                first_total: *first_total,
                records: &self.records,
                bytes: bytes.clone(),
            })
    }
}

fn phrases<'a>(codes: [&Code; 2], key: &'a [u8]) -> [&'a [u8]; 2] {
    let (first, rest) = codes[0].split(key);
    [first, codes[1].split(rest).0]
}

/// Reads batches. A second cursor runs ahead to total each first phrase, so that a phrase with
/// millions of translations never has to be in memory.
pub(super) struct Batches<'a> {
    codes: [&'a Code; 2],
    cursor: Merge<'a>,
    ahead: Merge<'a>,
    first: Vec<u8>,
    first_total: u64,
}

impl<'a> Batches<'a> {
    pub fn new(sorted: &'a Sorted, codes: [&'a Code; 2]) -> io::Result<Self> {
        Ok(Self {
            codes,
            cursor: sorted.merge()?,
            ahead: sorted.merge()?,
            first: Vec::new(),
            first_total: 0,
        })
    }

    fn read(&mut self) -> io::Result<Batch> {
        let mut batch = Batch::default();
        let mut pair = Vec::new();
        while let Some((key, _)) = self
            .cursor
            .peek()
            .filter(|_| batch.records.bytes() < BATCH_BYTES)
        {
            let [first, second] = phrases(self.codes, key);
            if first != self.first {
                first.clone_into(&mut self.first);
                self.first_total = 0;
                self.ahead
                    .take_prefixed(first, |_, count| self.first_total += count)?;
            }
            key[..first.len() + second.len()].clone_into(&mut pair);
            let start = batch.records.bytes();
            self.cursor
                .take_prefixed(&pair, |key, count| batch.records.push(key, count))?;
            batch
                .pairs
                .push((start..batch.records.bytes(), self.first_total));
        }
        Ok(batch)
    }
}

impl Iterator for Batches<'_> {
    type Item = io::Result<Batch>;

    fn next(&mut self) -> Option<Self::Item> {
        self.cursor.peek().is_some().then(|| self.read())
    }
}
