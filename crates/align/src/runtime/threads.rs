//! Shares the pairs of a pass out among the threads, and passes their results on in order.

use std::ops::{ControlFlow, Range};
use std::sync::Mutex;

use fearless_simd::Level;
use rayon::prelude::*;
use translign_corpus::storage::Storage;
use translign_store::vector_level;

use super::shard::Shard;
use super::worker;
use crate::error::Error;
use crate::models::hmm::JumpLayout;
use crate::models::model4::Model4Layout;
use crate::settings::Settings;
use crate::tables::unpoisoned;

/// Pairs that one thread takes at a time.
const CHUNK: usize = 32;
/// Pairs whose results are held in memory until they are passed on in order.
const BATCH: usize = 8192;
/// What a token's results take until they are passed on, besides those in the [`Storage`].
const TOKEN_BYTES: usize = 32;
/// A pass over a sample takes up to this many times as many.
const MOST_STRIDE: f64 = 32.0;

/// What a pass runs with, besides the current rayon pool. None of it changes a result.
#[derive(Clone, Copy)]
pub struct Runtime<'a> {
    pub(crate) storage: &'a Storage,
    progress: &'a (dyn Fn(usize) -> ControlFlow<()> + Sync),
    pub(crate) simd: Level,
    stride: usize,
}

impl<'a> Runtime<'a> {
    /// Keeps large arrays in `storage` and uses the best vector instructions of the processor.
    pub fn new(storage: &'a Storage) -> Self {
        Self {
            storage,
            progress: &|_| ControlFlow::Continue(()),
            simd: vector_level(),
            stride: 1,
        }
    }

    /// Calls `progress` from any thread with the number of pairs just finished. It may stop the pass.
    pub fn with_progress(self, progress: &'a (dyn Fn(usize) -> ControlFlow<()> + Sync)) -> Self {
        Self { progress, ..self }
    }

    /// For a pass that reads only this share of the pairs, so that its batches are still worth sharing out.
    pub(crate) fn skimming(self, share: f64) -> Self {
        let stride = share.recip().clamp(1.0, MOST_STRIDE) as usize;
        Self { stride, ..self }
    }

    /// An upper bound on the heap that a pass takes besides its [`Storage`].
    #[doc(hidden)]
    pub fn heap_bytes(shard: &Shard, settings: &Settings, threads: usize) -> usize {
        let cells = |index| {
            shard
                .pair(index)
                .iter()
                .map(|side| side.len() + 8)
                .product::<usize>()
        };
        let largest = (0..shard.len())
            .into_par_iter()
            .map(cells)
            .max()
            .unwrap_or(0);
        let tokens: usize = shard.sides.iter().map(|side| side.values().len()).sum();
        let batch_tokens = tokens.min(tokens / shard.len().max(1) * BATCH * 2);
        let jumps = JumpLayout::new(settings).len();
        let tables = (jumps + Model4Layout::new(settings, 0).len()) * 32;
        worker::heap_bytes(threads, largest)
            + threads * ((1 << 20) + jumps * 16)
            + batch_tokens * TOKEN_BYTES
            + tables
    }

    /// Maps the chunks of `pairs` in parallel, and consumes their results in order.
    pub(crate) fn run<State: Send, Output: Send, Failure: From<Error>>(
        &self,
        pairs: Range<usize>,
        new_state: impl Fn() -> State + Sync,
        work: impl Fn(&mut State, Range<usize>) -> Result<Output, Error> + Sync,
        mut consume: impl FnMut(Output) -> Result<(), Failure>,
    ) -> Result<Vec<State>, Failure> {
        let idle = Mutex::new(Vec::new());
        let [chunk, batch] = [CHUNK, BATCH].map(|pairs| pairs * self.stride);
        let map = |start: usize| {
            let end = pairs.end.min(start + batch);
            let chunks = (start..end).into_par_iter().step_by(chunk).with_max_len(1);
            let outputs = chunks.map(|first| {
                let chunk = first..end.min(first + chunk);
                let state = unpoisoned(idle.lock()).pop();
                let mut state = state.unwrap_or_else(&new_state);
                let output = work(&mut state, chunk.clone());
                unpoisoned(idle.lock()).push(state);
                if (self.progress)(chunk.len()).is_break() {
                    Err(Error::Interrupted)
                } else {
                    output
                }
            });
            outputs.collect::<Result<Vec<_>, _>>()
        };
        // The pool works on one batch while this thread consumes the one before.
        let mut finished = Vec::new();
        for start in pairs.clone().step_by(batch) {
            let mut next = Ok(Vec::new());
            rayon::in_place_scope(|scope| {
                scope.spawn(|_| next = map(start));
                finished.drain(..).try_for_each(&mut consume)
            })?;
            finished = next?;
        }
        finished.into_iter().try_for_each(consume)?;
        Ok(unpoisoned(idle.into_inner()))
    }
}
