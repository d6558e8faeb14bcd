//! The E-step over a shard.

use std::ops::Range;

use translign_store::storage::{Allocate, RowsBuilder};

use super::sampling::Sampler;
use super::tally::Tally;
use crate::counts::{Counts, Coverage};
use crate::error::Error;
use crate::lexicon::TokenMask;
use crate::parameters::Parameters;
use crate::plan::Plan;
use crate::runtime::{Runtime, Shard, Shared, Worker};
use crate::schedule::Pass;
use crate::tables::{DenseTally, PairTally};

impl Parameters {
    /// The expected counts of a pass. It leaves in the shard what each pair counted.
    pub(super) fn expect(
        &self,
        pass: Pass,
        shard: &mut Shard,
        runtime: Runtime<'_>,
    ) -> Result<Counts, Error> {
        let mut plan = Plan::training(self, pass, runtime.simd);
        // A pair with a weight counts as that says.
        plan.weighs_pairs &= shard.weights.is_empty();
        let shared = Shared::new(self, shard, runtime.storage);
        let sampler = Sampler::new(pass.sample, self, shard);
        let layouts = self.layouts(pass.iteration.counts_model4());
        let pairs = PairTally::new(runtime.storage);
        let dense = DenseTally::new(layouts[1].model4.end, runtime.storage)?;

        let new_state = || {
            let tally = Tally::new(self, &layouts, pairs.writer(), dense.writer());
            (Worker::default(), tally, Coverage::of(pass.sample))
        };
        let work = |(worker, tally, coverage): &mut (Worker, Tally<'_>, Coverage),
                    chunk: Range<usize>| {
            // Early in training a pair has a count for each cell, which for paragraphs is a lot.
            let (mut kept, mut own) = (runtime.storage.buffer(), Vec::new());
            let mut ends = Vec::with_capacity(chunk.len());
            for index in chunk {
                let mask = shard.mark(index).mask();
                if mask != TokenMask::NONE && !shard.pair(index)[0].is_empty() {
                    coverage.pairs += 1;
                    if let Some(reading) = sampler.reading(index) {
                        coverage.read += 1;
                        let plan = match reading.is_for_words {
                            true => plan.for_words_alone(),
                            false => plan,
                        };
                        let weight = reading.inverse_probability;
                        worker.infer(&shared, &plan, index, |pair, inference| {
                            tally.add(&plan, pair, weight, mask, inference, &mut own)
                        })?;
                        kept.extend_from_slice(&own)?;
                        own.clear();
                    }
                }
                ends.push(kept.len());
            }
            Ok((kept, ends))
        };
        let mut left_out_counts = RowsBuilder::new(runtime.storage);
        let runtime = runtime.skimming(pass.sample.share);
        let states = runtime.run(0..shard.len(), new_state, work, |(kept, ends)| {
            if pass.keeps_counts {
                left_out_counts.extend(&kept, &ends)?;
            }
            Ok::<(), Error>(())
        })?;
        let mut coverage = Coverage::of(pass.sample);
        for (_, tally, covered) in states {
            tally.finish()?;
            coverage = coverage.plus(covered);
        }
        shard.left_out_counts = left_out_counts.finish();
        let counts = Counts {
            pairs: pairs.finish(),
            dense: dense.finish(runtime.storage)?.freeze(),
            coverage,
        };
        match &shard.base {
            Some(base) => base.add_to(&counts, pass.iteration.is_last(), runtime.storage),
            None => Ok(counts),
        }
    }
}
