//! The pass that puts a shard's outside evidence to the test.

use std::ops::Range;

use super::runtime::Runtime;
use super::sampling::Sample;
use super::shard::Shard;
use super::worker::{Pass, Worker};
use crate::counts::Counts;
use crate::error::Error;
use crate::lexicon::Novelty;
use crate::model::Model;
use crate::models::Concord;
use crate::plan::Plan;
use crate::tables::PairTally;

impl Model {
    /// The number of pairs with evidence, and the concord of this share of them.
    pub(super) fn count_concord(
        &self,
        share: f64,
        shard: &Shard,
        runtime: Runtime<'_>,
    ) -> Result<Counts, Error> {
        let (pass, plan, sample) = (
            Pass::new(self, shard, runtime.storage),
            Plan::trial(self, runtime.simd),
            Sample::new(share),
        );
        let has_evidence = |&index: &usize| {
            !shard.evidence.row(index).is_empty()
                && !shard.pair(index)[0].is_empty()
                && shard.mark(index).novelty() != Novelty::NONE
        };
        let work = |worker: &mut Worker, chunk: Range<usize>| {
            let (mut pairs, mut concord) = (0, Concord::default());
            for index in chunk.filter(has_evidence) {
                pairs += 1;
                if sample.reading(shard, index).is_some() {
                    let found = worker.infer(&pass, &plan, index, |pair, inference| {
                        Concord::of(pair.evidence, &inference.posteriors)
                    });
                    concord += found?.unwrap_or_default();
                }
            }
            Ok((pairs, concord))
        };
        let (mut pairs, mut concord) = (0, Concord::default());
        runtime.run(0..shard.len(), Worker::default, work, |chunk| {
            pairs += chunk.0;
            concord += chunk.1;
            Ok::<(), Error>(())
        })?;
        Ok(Counts {
            pairs: PairTally::new(runtime.storage).finish(),
            dense: [pairs].into_iter().chain(concord.sums).collect(),
        })
    }
}
