//! A limit on the heap of a run.

use translign_align::{Runtime, Shard};
use translign_corpus::Bitext;
use translign_corpus::storage::Storage;

use crate::{Config, Error};

/// The program itself, its input buffers and the miner's sample.
const BASE_BYTES: usize = 48 << 20;
/// A thread's stack, and the slack of its allocator.
const THREAD_BYTES: usize = 4 << 20;
/// A word's vocabulary entry, stems, fertilities, spelling and share of the mined list.
const WORD_BYTES: usize = 700;
/// Clustering indexes the distinct bigrams, which are far fewer than the tokens.
const TOKEN_BYTES: usize = 1;
/// The share of a budget that goes to the [`Storage`]. The rest is for what cannot be mapped.
const STORED_SHARE: f64 = 0.4;

/// A limit on the heap of a run. The corpus and the tables go to mapped temporary files where they
/// do not fit, which changes no result.
#[derive(Clone, Debug)]
pub struct Budget {
    bytes: usize,
    storage: Storage,
}

impl Budget {
    /// Fails at once if not even the smallest corpus would fit with the current pool's threads.
    pub fn new(bytes: usize) -> Result<Self, Error> {
        let budget = Self {
            bytes,
            storage: Storage::with_heap_allowance((bytes as f64 * STORED_SHARE) as usize),
        };
        budget.hold(0)?;
        Ok(budget)
    }

    /// The storage to read the corpus into and to train with.
    pub fn storage(&self) -> &Storage {
        &self.storage
    }

    /// Fails with an estimate if training on this corpus would not fit.
    pub fn check(&self, bitext: &Bitext, config: &Config) -> Result<(), Error> {
        let words = bitext.source_vocabulary().len() + bitext.target_vocabulary().len();
        let tokens = bitext.source().values().len() + bitext.target().values().len();
        let passes = Runtime::heap_bytes(
            &Shard::from(bitext),
            &config.models,
            rayon::current_num_threads(),
        );
        self.hold(words * WORD_BYTES + tokens * TOKEN_BYTES + passes)
    }

    fn hold(&self, bytes: usize) -> Result<(), Error> {
        let unmapped = BASE_BYTES + rayon::current_num_threads() * THREAD_BYTES + bytes;
        let needed = (unmapped as f64 / (1.0 - STORED_SHARE)) as usize;
        if needed > self.bytes {
            Err(Error::Budget {
                needed,
                budget: self.bytes,
            })
        } else {
            Ok(())
        }
    }
}
