//! An array of counts that all threads add to.

use std::sync::Mutex;

use rayon::prelude::*;
use translign_corpus::storage::{Storage, StorageError};
use translign_store::storage::{Allocate, Buffer};

use super::outbox::Outbox;
use super::units::{to_units, unpoisoned};

const STRIPES: usize = 32;

/// One shared copy, locked in stripes, so that memory does not grow with the thread count.
pub(crate) struct DenseTally {
    stripes: Vec<Mutex<Buffer<u64>>>,
    len: usize,
}

impl DenseTally {
    pub fn new(len: usize, storage: &Storage) -> Result<Self, StorageError> {
        let stripe = |_| storage.zeroed(len.div_ceil(STRIPES)).map(Mutex::new);
        Ok(Self {
            stripes: (0..STRIPES).map(stripe).collect::<Result<_, _>>()?,
            len,
        })
    }

    pub fn writer(&self) -> DenseWriter<'_> {
        DenseWriter {
            tally: self,
            outbox: Outbox::new(STRIPES),
        }
    }

    pub fn finish(self, storage: &Storage) -> Result<Buffer<u64>, StorageError> {
        let mut counts = storage.zeroed(self.len)?;
        let stripes = Vec::from_iter(
            self.stripes
                .into_iter()
                .map(|stripe| unpoisoned(stripe.into_inner())),
        );
        let stripes = Vec::from_iter(stripes.iter().map(|stripe| &**stripe));
        counts
            .par_chunks_mut(STRIPES)
            .enumerate()
            .for_each(|(slot, counts)| {
                counts
                    .iter_mut()
                    .zip(&stripes)
                    .for_each(|(count, stripe)| *count = stripe[slot]);
            });
        Ok(counts)
    }
}

/// One thread's additions, which reach the tally in batches and when the writer is dropped.
pub(crate) struct DenseWriter<'a> {
    tally: &'a DenseTally,
    outbox: Outbox<(usize, u64)>,
}

impl DenseWriter<'_> {
    #[inline]
    pub fn add(&mut self, index: usize, count: f64) {
        self.add_units(index, to_units(count));
    }

    #[inline]
    pub fn add_units(&mut self, index: usize, units: u64) {
        if self.outbox.push(index % STRIPES, (index / STRIPES, units)) {
            self.flush(index % STRIPES, false);
        }
    }

    fn flush(&mut self, stripe: usize, is_last: bool) {
        let add = |counts: &mut Buffer<u64>, additions: &[(usize, u64)]| {
            let counts = &mut **counts;
            for &(slot, units) in additions {
                counts[slot] = counts[slot].wrapping_add(units);
            }
        };
        self.outbox
            .deliver(&self.tally.stripes, stripe, is_last, add);
    }
}

impl Drop for DenseWriter<'_> {
    fn drop(&mut self) {
        (0..STRIPES).for_each(|stripe| self.flush(stripe, true));
    }
}
