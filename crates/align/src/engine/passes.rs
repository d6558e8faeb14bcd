//! The passes over a shard.

use std::ops::Range;

use serde::{Deserialize, Serialize};
use translign_corpus::WordId;
use translign_store::storage::RowsBuilder;

use super::copies::Originals;
use super::mark::Kind;
use super::runtime::Runtime;
use super::sampling::Sample;
use super::screening::Screening;
use super::shard::Shard;
use super::worker::{Pass, Worker};
use crate::counts::Counts;
use crate::error::Error;
use crate::lexicon::Novelty;
use crate::links::{Aligned, Chooser, Decoding};
use crate::model::Model;
use crate::plan::Plan;
use crate::settings::Iteration;
use crate::tables::{DenseTally, PairTally, PairWriter, to_units};
use crate::tally::Tally;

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
    /// A step of [`screen`](crate::screen()), which changes the shard. An executor with several
    /// shards must first follow its [`regrouping`](Screening::regrouping).
    Screen(Screening),
    /// The E-step of an iteration, for [`Model::train`].
    Expect(Iteration),
    /// The outside evidence of this share of the pairs, for [`Model::test_evidence`].
    Evidence(f64),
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
        let vocabularies = self.vocabularies();
        match task {
            Task::Expect(iteration) => self.expect(*iteration, shard, runtime),
            Task::Screen(step) => step.run(self, shard, runtime.storage),
            Task::Evidence(share) => self.count_concord(*share, shard, runtime),
            Task::Bigrams => {
                let sample = Sample::for_classes(self);
                count_pairs(shard, runtime.skimming(sample.share), |index, writer| {
                    if shard.mark(index).kind() != Kind::Distinct
                        || sample.reading(shard, index).is_none()
                        || shard.pair(index)[0].is_empty()
                    {
                        return;
                    }
                    for (side, units) in [(0, [one, 0]), (1, [0, one])] {
                        let boundary = vocabularies[side].len() as WordId;
                        let mut left = boundary;
                        for right in shard.words(index, side).chain([boundary]) {
                            writer.add([std::mem::replace(&mut left, right), right], units);
                        }
                    }
                })
            }
            Task::Cooccurrences(most) => {
                let first = vocabularies.map(|words| {
                    words.frequencies().partition_point(|count| count > most) as WordId
                });
                count_pairs(shard, runtime, |index, writer| {
                    if shard.mark(index).kind() == Kind::Copy {
                        return;
                    }
                    let rare = |side: usize| {
                        shard
                            .words(index, side)
                            .filter(move |&id| id >= first[side])
                    };
                    let targets: Vec<_> = rare(1).collect();
                    for source in rare(0) {
                        targets
                            .iter()
                            .for_each(|&target| writer.add([source, target], [one; 2]));
                    }
                })
            }
            Task::OneToOne(decoding) => {
                let tally = PairTally::new(runtime.storage);
                let (mut writer, mut index) = (tally.writer(), 0);
                self.align(shard, 0..shard.len(), decoding, runtime, |aligned| {
                    let [sources, targets] =
                        [0, 1].map(|side| Vec::from_iter(shard.words(index, side)));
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
                Ok(Counts::of_pairs(tally))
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
        let (pass, plan) = (
            Pass::new(self, shard, runtime.storage),
            Plan::links(self, runtime.simd),
        );
        let new_state = || (Worker::default(), self.chooser(decoding, runtime.simd));
        // A copy has the links of its original, if that is among the pairs and has the same evidence.
        let first = pairs.start;
        let original = |index: usize| {
            shard
                .mark(index)
                .original()
                .filter(|&original| original >= first && !decoding.keep_features)
                .filter(|&original| shard.evidence.row(original) == shard.evidence.row(index))
        };
        let work = |(worker, chooser): &mut (Worker, Chooser<'_>), chunk: Range<usize>| {
            let align = |index| match original(index) {
                Some(original) if original < index => Ok((index, None)),
                _ => {
                    let aligned = worker.infer(&pass, &plan, index, |pair, inference| {
                        inference.links(chooser, pair)
                    });
                    Ok((index, Some(aligned?.unwrap_or_default())))
                }
            };
            chunk.map(align).collect::<Result<Vec<_>, _>>()
        };
        let mut originals = Originals::new(runtime.storage);
        runtime.run(pairs, new_state, work, |chunk| {
            chunk.into_iter().try_for_each(|(index, aligned)| {
                if let Some(aligned) = aligned.as_ref().filter(|_| original(index).is_some()) {
                    originals.push(index, aligned).map_err(Error::from)?;
                }
                consume(
                    aligned
                        .or_else(|| originals.get(original(index)?))
                        .ok_or(Error::Mismatch("sentences"))?,
                )
            })
        })?;
        Ok(())
    }

    /// The E-step over a shard.
    fn expect(
        &self,
        iteration: Iteration,
        shard: &mut Shard,
        runtime: Runtime<'_>,
    ) -> Result<Counts, Error> {
        let mut plan = Plan::training(self, iteration, runtime.simd);
        // A pair with a weight counts as that says.
        plan.doubts &= shard.weights.is_empty();
        let pass = Pass::new(self, shard, runtime.storage);
        let layouts = self.layouts(iteration.counts_model4());
        let sample = Sample::of(self, shard, iteration);
        let pairs = PairTally::new(runtime.storage);
        let dense = DenseTally::new(layouts[1].model4.end, runtime.storage)?;
        let mut own_counts = RowsBuilder::new(runtime.storage);

        let new_state = || {
            (
                Worker::default(),
                Tally::new(self, &layouts, pairs.writer(), dense.writer()),
            )
        };
        let work = |(worker, tally): &mut (Worker, Tally<'_>), chunk: Range<usize>| {
            let (mut own, mut ends) = (Vec::new(), Vec::with_capacity(chunk.len()));
            for index in chunk {
                let novelty = shard.mark(index).novelty();
                if novelty != Novelty::NONE
                    && let Some(reading) = sample.reading(shard, index)
                {
                    let plan = if reading.is_for_words {
                        plan.for_words_alone()
                    } else {
                        plan
                    };
                    worker.infer(&pass, &plan, index, |pair, inference| {
                        tally.add(
                            &plan,
                            pair,
                            reading.stands_for,
                            novelty,
                            inference,
                            &mut own,
                        )
                    })?;
                }
                ends.push(own.len());
            }
            Ok((own, ends))
        };
        let runtime = runtime.skimming(sample.share);
        let states = runtime.run(0..shard.len(), new_state, work, |(own, ends)| {
            if plan.keeps_own_counts {
                own_counts.extend(&own, &ends)?;
            }
            Ok::<(), Error>(())
        })?;
        states
            .into_iter()
            .try_for_each(|(_, tally)| tally.finish())?;
        shard.own_counts = own_counts.finish();
        let counts = Counts {
            pairs: pairs.finish(),
            dense: dense.finish(runtime.storage)?.freeze(),
        };
        match &shard.inheritance {
            Some(inheritance) => inheritance.add_to(&counts, runtime.storage),
            None => Ok(counts),
        }
    }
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
    Ok(Counts::of_pairs(tally))
}
