//! Ragged arrays: one row for each sentence or word.

use std::io;

use bytemuck::Pod;

use crate::archive::{ArchiveError, ArchiveReader, ArchiveWriter, Archived};
use crate::storage::{Allocate, Array, Buffer, Storage, StorageError};

/// Rows of different lengths, stored end to end. Clones share the values.
#[derive(Clone, Debug)]
pub struct Rows<T: Pod> {
    ends: Array<u64>,
    values: Array<T>,
}

impl<T: Pod> Default for Rows<T> {
    fn default() -> Self {
        Self {
            ends: Array::default(),
            values: Array::default(),
        }
    }
}

impl<T: Pod> Rows<T> {
    /// Copies rows to the heap.
    pub fn from_slices<'a>(rows: impl Iterator<Item = &'a [T]>) -> Self {
        let mut values = Vec::new();
        let ends = rows.map(|row| {
            values.extend_from_slice(row);
            values.len() as u64
        });
        Self {
            ends: ends.collect(),
            values: values.into(),
        }
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// One row. Rows past the end are empty.
    #[inline]
    pub fn row(&self, index: usize) -> &[T] {
        let ends = &*self.ends;
        let Some(&end) = ends.get(index) else {
            return &[];
        };
        let start = index.checked_sub(1).map_or(0, |before| ends[before]);
        self.values
            .get(start as usize..end as usize)
            .unwrap_or_default()
    }

    /// The rows in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[T]> {
        (0..self.len()).map(|index| self.row(index))
    }

    /// The values of all rows, end to end.
    pub fn values(&self) -> &[T] {
        &self.values
    }
}

impl<T: Pod> Archived for Rows<T> {
    fn write(&self, archive: &mut ArchiveWriter<'_>) -> io::Result<()> {
        archive.array(&self.ends)?;
        archive.array(&self.values)
    }

    fn read(archive: &mut ArchiveReader) -> Result<Self, ArchiveError> {
        Ok(Self {
            ends: archive.array()?,
            values: archive.array()?,
        })
    }
}

/// Builds [`Rows`] one row at a time.
#[derive(Debug)]
pub struct RowsBuilder<T: Pod> {
    ends: Buffer<u64>,
    values: Buffer<T>,
}

impl<T: Pod> RowsBuilder<T> {
    /// No rows yet.
    pub fn new(storage: &Storage) -> Self {
        Self {
            ends: storage.buffer(),
            values: storage.buffer(),
        }
    }

    /// Appends a row.
    pub fn push(&mut self, row: &[T]) -> Result<(), StorageError> {
        self.values.extend_from_slice(row)?;
        self.ends.push(self.values.len() as u64)
    }

    /// Appends rows that lie end to end in `values`.
    pub fn extend(&mut self, values: &[T], ends: &[usize]) -> Result<(), StorageError> {
        let start = self.values.len();
        self.values.extend_from_slice(values)?;
        let ends = Vec::from_iter(ends.iter().map(|end| (start + end) as u64));
        self.ends.extend_from_slice(&ends)
    }

    /// The values so far, for renumbering in place.
    pub fn values_mut(&mut self) -> &mut [T] {
        &mut self.values
    }

    /// The finished rows.
    pub fn finish(self) -> Rows<T> {
        Rows {
            ends: self.ends.freeze(),
            values: self.values.freeze(),
        }
    }
}
