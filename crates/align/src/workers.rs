//! Lends out workers so that long sentences cannot make memory grow with the thread count.

use std::sync::{Condvar, Mutex};

use crate::table::unpoisoned;
use crate::worker::Worker;

/// A thread keeps buffers for sentence pairs of up to this many cells.
const SMALL_CELLS: usize = 1 << 14;
/// Longer pairs get buffers of their own, for this many cells at a time or for one pair alone.
const SHARED_CELLS: usize = 1 << 20;
/// An upper bound on the bytes of a worker's matrices for each cell.
const BYTES_PER_CELL: usize = 64;

/// The most heap that all workers take together.
pub(crate) fn heap_bytes(threads: usize, largest_pair: usize) -> usize {
    let large = largest_pair
        .saturating_mul(threads)
        .min(SHARED_CELLS)
        .max(largest_pair);
    (threads * SMALL_CELLS.min(largest_pair) + large) * BYTES_PER_CELL
}

#[derive(Default)]
pub(crate) struct LongPairs {
    cells_in_use: Mutex<usize>,
    released: Condvar,
}

impl LongPairs {
    /// Runs `work` with `own`, or, for a long pair, with a new worker once there is room for one.
    pub fn with_worker<T>(
        &self,
        cells: usize,
        own: &mut Worker,
        work: impl FnOnce(&mut Worker) -> T,
    ) -> T {
        if cells <= SMALL_CELLS {
            return work(own);
        }
        let in_use = unpoisoned(self.cells_in_use.lock());
        let crowded = |in_use: &mut usize| *in_use > 0 && *in_use + cells > SHARED_CELLS;
        *unpoisoned(self.released.wait_while(in_use, crowded)) += cells;
        let _turn = Turn { pairs: self, cells };
        work(&mut Worker::default())
    }
}

struct Turn<'a> {
    pairs: &'a LongPairs,
    cells: usize,
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        *unpoisoned(self.pairs.cells_in_use.lock()) -= self.cells;
        self.pairs.released.notify_all();
    }
}
