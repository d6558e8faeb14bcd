//! An array of counts that all threads add to.

use std::sync::Mutex;

use rayon::prelude::*;
use translign_corpus::storage::{Storage, StorageError};
use translign_store::storage::{Allocate, Buffer};

use super::units::{take_turn, to_units, unpoisoned};

const STRIPES: usize = 32;
/// As in `pair_tally.rs`.
const PENDING: usize = 64;
const MOST_PENDING: usize = 4 * PENDING;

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
            pending: vec![Vec::new(); STRIPES],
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
    pending: Vec<Vec<(usize, u64)>>,
}

impl DenseWriter<'_> {
    #[inline]
    pub fn add(&mut self, index: usize, count: f64) {
        self.add_units(index, to_units(count));
    }

    #[inline]
    pub fn add_units(&mut self, index: usize, units: u64) {
        let pending = &mut self.pending[index % STRIPES];
        pending.push((index / STRIPES, units));
        let pending = pending.len();
        if pending.is_multiple_of(PENDING) {
            self.flush(index % STRIPES, pending >= MOST_PENDING);
        }
    }

    fn flush(&mut self, stripe: usize, waits: bool) {
        let Some(mut guard) = take_turn(&self.tally.stripes[stripe], waits) else {
            return;
        };
        let counts = &mut **guard;
        for (slot, units) in self.pending[stripe].drain(..) {
            counts[slot] = counts[slot].wrapping_add(units);
        }
    }
}

impl Drop for DenseWriter<'_> {
    fn drop(&mut self) {
        (0..STRIPES).for_each(|stripe| self.flush(stripe, true));
    }
}
