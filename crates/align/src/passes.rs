//! Parallel passes over a shard. Their results do not depend on the number of threads.

use std::ops::{ControlFlow, Range};
use std::sync::Mutex;

use fearless_simd::Level;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use translign_corpus::WordId;
use translign_corpus::storage::{Array, RowsBuilder, Storage};

use crate::counts::Layout;
use crate::decode::Decoder;
use crate::emissions::Pair;
use crate::hmm::JumpLayout;
use crate::model4::Model4Layout;
use crate::table::{DenseTally, PairTally, PairWriter, to_units, unpoisoned};
use crate::worker::{Sink, Worker};
use crate::workers::{self, LongPairs};
use crate::{Aligned, Counts, Decoding, Error, Iteration, Model, Settings, Shard, Stage, Word};

/// Pairs that one thread takes at a time.
const CHUNK: usize = 32;
/// Pairs whose results are held in memory until they are passed on in order.
const BATCH: usize = 16_384;
/// Each sample of a large corpus is this many times the one before.
const SAMPLE_GROWTH: f64 = 8.0;
/// The first iteration counts every pair of words that meet, so it gets only this much of the sample.
const FIRST_SAMPLE: f64 = 0.25;

/// Something to count in every sentence pair.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Task {
    /// Neighbouring words of the source side and of the target side, for [`Model::cluster`].
    Bigrams,
    /// Source and target words that share a sentence pair and are at most this frequent.
    Cooccurrences(u64),
    /// Source and target words that are linked to each other and to nothing else.
    OneToOne(Decoding),
    /// The E-step of an iteration, for [`Model::train`].
    Expect(Iteration),
}

/// What a pass runs with, besides the current rayon pool. None of it changes a result.
#[derive(Clone, Copy)]
pub struct Runtime<'a> {
    storage: &'a Storage,
    progress: &'a (dyn Fn(usize) -> ControlFlow<()> + Sync),
    level: Level,
}

impl<'a> Runtime<'a> {
    /// Keeps large arrays in `storage` and uses the best vector instructions of the processor.
    pub fn new(storage: &'a Storage) -> Self {
        Self {
            storage,
            progress: &|_| ControlFlow::Continue(()),
            level: vector_level(),
        }
    }

    /// Calls `progress` from any thread with the number of pairs just finished. It may stop the pass.
    pub fn with_progress(self, progress: &'a (dyn Fn(usize) -> ControlFlow<()> + Sync)) -> Self {
        Self { progress, ..self }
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
        workers::heap_bytes(threads, largest)
            + threads * ((1 << 19) + jumps * 16)
            + batch_tokens * 64
            + tables
    }

    /// Maps the chunks of `pairs` in parallel, and consumes their results in order.
    fn run<State: Send, Output: Send, Failure: From<Error>>(
        &self,
        pairs: Range<usize>,
        new_state: impl Fn() -> State + Sync,
        work: impl Fn(&mut State, Range<usize>) -> Result<Output, Error> + Sync,
        mut consume: impl FnMut(Output) -> Result<(), Failure>,
    ) -> Result<Vec<State>, Failure> {
        let idle = Mutex::new(Vec::new());
        for start in pairs.clone().step_by(BATCH) {
            let end = pairs.end.min(start + BATCH);
            let outputs = (start..end)
                .into_par_iter()
                .step_by(CHUNK)
                .with_max_len(1)
                .map(|first| {
                    let chunk = first..end.min(first + CHUNK);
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
            outputs
                .collect::<Result<Vec<_>, _>>()?
                .into_iter()
                .try_for_each(&mut consume)?;
        }
        Ok(unpoisoned(idle.into_inner()))
    }
}

/// The best instructions, unless `TRANSLIGN_SIMD=baseline` asks for those that all processors have.
pub(crate) fn vector_level() -> Level {
    let baseline = std::env::var_os("TRANSLIGN_SIMD").is_some_and(|value| value == "baseline");
    if baseline {
        Level::baseline()
    } else {
        Level::new()
    }
}

/// One thread's means of working on a shard's pairs.
#[derive(Default)]
struct Desk {
    words: [Vec<Word>; 2],
    worker: Worker,
}

impl Desk {
    /// Returns `None` for a pair with an empty side.
    fn visit<T>(
        &mut self,
        (model, shard, long_pairs): (&Model, &Shard, &LongPairs),
        index: usize,
        work: impl FnOnce(&mut Worker, &Pair<'_>) -> T,
    ) -> Result<Option<T>, Error> {
        for ((words, ids), known) in self
            .words
            .iter_mut()
            .zip(shard.pair(index))
            .zip(&model.words)
        {
            let known = known.all();
            words.clear();
            for &id in ids {
                words.push(*known.get(id as usize).ok_or(Error::Mismatch("sentences"))?);
            }
        }
        let words = self.words.each_ref().map(Vec::as_slice);
        let pair = Pair {
            words,
            recalled: shard.recalled.row(index),
            weight: shard.weight(index),
            hints: &[],
        };
        let cells = pair.checked_cells()?;
        Ok((cells > 0)
            .then(|| long_pairs.with_worker(cells, &mut self.worker, |worker| work(worker, &pair))))
    }
}

impl Model {
    /// Runs a task over a shard. An E-step also leaves in the shard what each pair counted.
    pub fn count(
        &self,
        task: &Task,
        shard: &mut Shard,
        runtime: Runtime<'_>,
    ) -> Result<Counts, Error> {
        let one = to_units(1.0);
        let vocabularies = self.words.each_ref().map(|words| words.vocabulary());
        match task {
            Task::Expect(iteration) => self.expect(*iteration, shard, runtime),
            Task::Bigrams => count_pairs(shard, runtime, |index, writer| {
                for (side, units) in [(0, [one, 0]), (1, [0, one])] {
                    let (sentence, boundary) = (
                        shard.sides[side].row(index),
                        vocabularies[side].len() as WordId,
                    );
                    let mut left = boundary;
                    for &right in sentence.iter().chain(sentence.first().map(|_| &boundary)) {
                        writer.add([std::mem::replace(&mut left, right), right], units);
                    }
                }
            }),
            Task::Cooccurrences(most) => {
                let first = vocabularies.map(|words| {
                    words.frequencies().partition_point(|count| count > most) as WordId
                });
                count_pairs(shard, runtime, |index, writer| {
                    let [sources, targets] = shard.pair(index);
                    for &source in sources.iter().filter(|&&id| id >= first[0]) {
                        for &target in targets.iter().filter(|&&id| id >= first[1]) {
                            writer.add([source, target], [one; 2]);
                        }
                    }
                })
            }
            Task::OneToOne(decoding) => {
                let tally = PairTally::new(runtime.storage);
                let (mut writer, mut index) = (tally.writer(), 0);
                self.align(shard, 0..shard.len(), decoding, runtime, |aligned| {
                    let [sources, targets] = shard.pair(index);
                    index += 1;
                    for link in aligned.one_to_one() {
                        writer.add(
                            [sources[link.source as usize], targets[link.target as usize]],
                            [one; 2],
                        );
                    }
                    Ok::<(), Error>(())
                })?;
                writer.finish()?;
                Ok(Counts {
                    pairs: tally.finish(),
                    dense: Array::default(),
                })
            }
        }
    }

    /// Aligns some pairs of the shard that trained the model, and passes them on in order.
    pub fn align<Failure: From<Error>>(
        &self,
        shard: &Shard,
        pairs: Range<usize>,
        decoding: &Decoding,
        runtime: Runtime<'_>,
        mut consume: impl FnMut(Aligned) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let long_pairs = LongPairs::default();
        let work = |(desk, decoder): &mut (Desk, Decoder), chunk: Range<usize>| {
            let align = |index| {
                let aligned = desk.visit((self, shard, &long_pairs), index, |worker, pair| {
                    worker.infer(
                        runtime.level,
                        self,
                        &Pair {
                            recalled: &[],
                            ..*pair
                        },
                    );
                    decoder.decode(worker, self)
                });
                Ok(aligned?.unwrap_or_default())
            };
            chunk.map(align).collect::<Result<Vec<_>, _>>()
        };
        let new_state = || (Desk::default(), Decoder::new(decoding));
        runtime.run(pairs, new_state, work, |chunk| {
            chunk.into_iter().try_for_each(&mut consume)
        })?;
        Ok(())
    }

    fn expect(
        &self,
        iteration: Iteration,
        shard: &mut Shard,
        runtime: Runtime<'_>,
    ) -> Result<Counts, Error> {
        let (layouts, long_pairs) = (&Layout::of(self), LongPairs::default());
        let (pairs, dense) = (
            PairTally::new(runtime.storage),
            DenseTally::new(layouts[1].model4.end, runtime.storage)?,
        );
        let mut recalled = RowsBuilder::new(runtime.storage);
        let sampled = self.sampled_share(iteration);

        let new_state = || {
            (
                Desk::default(),
                Sink {
                    iteration,
                    layouts,
                    pairs: pairs.writer(),
                    dense: dense.writer(),
                    jumps: layouts.each_ref().map(|layout| vec![0; layout.jumps.len()]),
                },
            )
        };
        let work = |(desk, sink): &mut (Desk, Sink<'_>), chunk: Range<usize>| {
            let (mut own, mut ends) = (Vec::new(), vec![0]);
            for index in chunk {
                if sampled >= 1.0 || lot(shard.pair(index)) < sampled {
                    desk.visit((self, shard, &long_pairs), index, |worker, pair| {
                        worker.count(runtime.level, self, pair, sink, &mut own);
                    })?;
                }
                ends.push(own.len());
            }
            Ok((own, ends))
        };
        let states = runtime.run(0..shard.len(), new_state, work, |(own, ends)| {
            ends.windows(2)
                .try_for_each(|row| recalled.push(&own[row[0]..row[1]]))
                .map_err(Error::from)
        })?;
        states.into_iter().try_for_each(|(_, sink)| sink.finish())?;
        shard.recalled = recalled.finish();
        Ok(Counts {
            pairs: pairs.finish(),
            dense: dense.finish(runtime.storage)?.freeze(),
        })
    }

    /// The share of the pairs that an iteration reads.
    fn sampled_share(&self, iteration: Iteration) -> f64 {
        let sample = self.settings.lexical.sample;
        let schedule = self.settings.schedule();
        let later = schedule
            .iter()
            .skip_while(|other| **other != iteration)
            .skip(1);
        let later = later.filter(|other| other.stage <= Stage::Hmm).count();
        if sample == 0 {
            1.0
        } else {
            let tokens = sample as f64
                * if self.t_table.levels.is_empty() {
                    FIRST_SAMPLE
                } else {
                    1.0
                };
            (tokens / self.tokens() as f64).max(SAMPLE_GROWTH.powi(-(later as i32)))
        }
    }
}

/// A number from 0 to 1 that depends on a pair's words alone, and so not on its place in a shard.
fn lot(pair: [&[WordId]; 2]) -> f64 {
    let mix = |hash: u64, &id: &WordId| {
        (hash.rotate_left(23) ^ u64::from(id)).wrapping_mul(0x9E37_79B9_7F4A_7C15)
    };
    pair.into_iter().flatten().fold(1, mix) as f64 / u64::MAX as f64
}

fn count_pairs(
    shard: &Shard,
    runtime: Runtime<'_>,
    count: impl Fn(usize, &mut PairWriter<'_>) + Sync,
) -> Result<Counts, Error> {
    let tally = PairTally::new(runtime.storage);
    let work = |writer: &mut PairWriter<'_>, chunk: Range<usize>| {
        chunk.for_each(|index| count(index, writer));
        Ok(())
    };
    let writers = runtime.run(0..shard.len(), || tally.writer(), work, Ok::<(), Error>)?;
    writers.into_iter().try_for_each(PairWriter::finish)?;
    Ok(Counts {
        pairs: tally.finish(),
        dense: Array::default(),
    })
}
