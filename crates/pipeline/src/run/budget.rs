//! A limit on the heap of a run.

use translign_align::{Runtime, Schedule, Shard, Workload};
use translign_corpus::Bitext;
use translign_corpus::storage::{MemoryLimit, Storage};

use crate::config::Config;
use crate::error::Error;

/// The program itself, its input buffers and the miner's sample.
const BASE_BYTES: usize = 48 << 20;
/// A thread's stack, and the slack of its allocator.
const THREAD_BYTES: usize = 4 << 20;
/// A word's vocabulary entry, stems, fertilities, spelling and share of the mined list.
const WORD_BYTES: usize = 700;
/// Clustering indexes the distinct bigrams, which are far fewer than the tokens.
const TOKEN_BYTES: f64 = 1.0;
/// What a token's counts take where they are kept for leave-one-out, and what else is stored for it.
/// These are low estimates, so that no run is refused that would have fitted.
const KEPT_TOKEN_BYTES: f64 = 7.0;
const STORED_TOKEN_BYTES: f64 = 1.0;
/// What a token and a sentence pair take in the corpus, with the slack of a growing array.
const CORPUS_TOKEN_BYTES: usize = 6;
const CORPUS_PAIR_BYTES: usize = 24;
/// The most of a budget that goes to the [`Storage`]. The rest is for what cannot be mapped.
const STORED_SHARE: f64 = 0.4;

/// A limit on the heap of a run. The corpus and the tables go to mapped temporary files where they
/// do not fit, which changes no result.
#[derive(Clone, Debug)]
pub struct Budget {
    /// What the caller asked for.
    bytes: Option<usize>,
    /// What the system enforces.
    limit: Option<MemoryLimit>,
    storage: Storage,
}

impl Budget {
    /// Fails at once if not even the smallest corpus would fit with the current pool's threads.
    pub fn new(bytes: usize) -> Result<Self, Error> {
        let budget = Self::within_limits(Some(bytes));
        budget.hold(unmapped(0), 0)?;
        Ok(budget)
    }

    /// A budget that keeps within `ulimit` and the container's limit, and within `bytes` if given.
    /// Without `bytes` it follows the machine's free memory.
    pub fn within_limits(bytes: Option<usize>) -> Self {
        let share = |bytes: usize| (bytes as f64 * STORED_SHARE) as usize;
        let storage = bytes.map_or_else(Storage::default, |bytes| {
            Storage::with_heap_allowance(share(bytes))
        });
        let limit = MemoryLimit::current();
        if let Some(limit) = limit {
            storage.limit_heap(share(limit.bytes()));
        }
        Self {
            bytes,
            limit,
            storage,
        }
    }

    /// The storage to read the corpus into and to train with.
    pub fn storage(&self) -> &Storage {
        &self.storage
    }

    /// Fails with an estimate if training on this corpus would not fit in memory, or in `TMPDIR`.
    pub fn check(&self, bitext: &Bitext, config: &Config) -> Result<(), Error> {
        let words = bitext.source_vocabulary().len() + bitext.target_vocabulary().len();
        let tokens = bitext.source().values().len() + bitext.target().values().len();
        let passes = Runtime::heap_bytes(
            &Shard::from(bitext),
            &config.models,
            rayon::current_num_threads(),
        );
        let schedule = Schedule::new(&config.models, Workload::new(tokens as u64));
        let bytes = |each: f64| (tokens as f64 * each) as usize;
        let clustering = bytes(schedule.classes.share * TOKEN_BYTES);
        let unmapped = unmapped(words * WORD_BYTES + clustering + passes);
        let corpus = tokens * CORPUS_TOKEN_BYTES + bitext.len() * CORPUS_PAIR_BYTES;
        self.hold(unmapped, corpus)?;
        if let Some(limit) = self.limit {
            let needed = unmapped + self.storage.heap_in_use();
            if needed > limit.bytes() {
                return Err(over_the_limit(needed, limit, bitext, words));
            }
            self.storage.limit_heap(limit.bytes() - unmapped);
        }
        let keeping = schedule.passes.iter().filter(|pass| pass.keeps_counts);
        let kept = keeping.map(|pass| pass.sample.share).fold(0.0, f64::max);
        Ok(self
            .storage
            .check_room(bytes(STORED_TOKEN_BYTES + kept * KEPT_TOKEN_BYTES))?)
    }

    /// Leaves the storage what the `unmapped` heap does not need.
    fn hold(&self, unmapped: usize, corpus: usize) -> Result<(), Error> {
        let Some(budget) = self.bytes else {
            return Ok(());
        };
        let in_use = self.storage.heap_in_use();
        if unmapped + in_use > budget {
            // Under a larger budget, more of the corpus would have stayed on the heap.
            let most = (unmapped as f64 / (1.0 - STORED_SHARE)) as usize;
            let needed = (unmapped + corpus).min(most).max(unmapped + in_use);
            return Err(Error::Budget { needed, budget });
        }
        self.storage.limit_heap(budget - unmapped);
        Ok(())
    }
}

/// All the heap that cannot go to files, if the corpus accounts for `bytes` of it.
fn unmapped(bytes: usize) -> usize {
    BASE_BYTES + rayon::current_num_threads() * THREAD_BYTES + bytes
}

fn over_the_limit(needed: usize, limit: MemoryLimit, bitext: &Bitext, words: usize) -> Error {
    let lengths = |index| {
        let (source, target) = bitext.pair(index);
        (source.len(), target.len())
    };
    let cells = |&index: &usize| lengths(index).0 * lengths(index).1;
    let longest = (0..bitext.len()).rev().max_by_key(cells).unwrap_or(0);
    let (source, target) = lengths(longest);
    let cause = format!(
        "this run needs about {}M of memory, but {limit}: it has {words} distinct words, and its \
         longest pair, on line {}, has {source} and {target} tokens",
        needed.div_ceil(1 << 20),
        longest + 1
    );
    translign_corpus::Error::new("", cause)
        .with_remedy(
            "lower --max-length or --threads, or raise the limit, which --memory cannot exceed",
        )
        .into()
}
