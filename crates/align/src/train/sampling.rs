//! Whether a pair is in a sample. That depends on its words alone, and so not on its place in a shard.

use translign_corpus::WordId;

use crate::parameters::Parameters;
use crate::runtime::Shard;
use crate::schedule::{Importance, Sample};

/// How a pair is read.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reading {
    /// Where pairs are picked for their rare words, the others make up for those that are left out
    /// (Horvitz and Thompson 1952).
    pub inverse_probability: f32,
    /// Whether it would have been left out but for its rare words. Such pairs are often titles and
    /// lists, so they teach no word order.
    pub is_for_words: bool,
}

/// Draws a sample from a shard.
pub(super) struct Sampler<'a> {
    sample: Sample,
    shard: &'a Shard,
    /// By side and by the shard's id. Empty where the sample does not depend on them.
    frequencies: [Vec<f32>; 2],
    /// The mean [`log`] of the frequency of each side's tokens.
    averages: [i64; 2],
}

impl<'a> Sampler<'a> {
    pub fn new(sample: Sample, model: &Parameters, shard: &'a Shard) -> Self {
        let needs_words = sample.importance != Importance::Uniform && sample.order_share < 1.0;
        let frequencies = model.vocabularies().map(|words| match needs_words {
            true => words.frequencies(),
            false => &[],
        });
        let average = |side: &[u64]| {
            let logs = side
                .iter()
                .map(|&count| i128::from(count) * i128::from(log(count as f32)));
            (logs.sum::<i128>() / i128::from(side.iter().sum::<u64>().max(1))) as i64
        };
        let by_shard_id = |side: usize| match &*shard.new_ids[side] {
            [] => Vec::from_iter(frequencies[side].iter().map(|&count| count as f32)),
            ids => {
                let frequency = |&id: &WordId| frequencies[side].get(id as usize).copied();
                Vec::from_iter(ids.iter().map(|id| frequency(id).unwrap_or(0) as f32))
            }
        };
        Self {
            sample,
            shard,
            frequencies: [0, 1].map(by_shard_id),
            averages: frequencies.map(average),
        }
    }

    /// `None` if the pair is not read.
    pub fn reading(&self, index: usize) -> Option<Reading> {
        let Sample {
            share, order_share, ..
        } = self.sample;
        if order_share >= 1.0 {
            return Some(Reading {
                inverse_probability: 1.0,
                is_for_words: false,
            });
        }
        let rank = random_rank(self.shard.pair(index));
        let (chance, is_weighted) = match self.sample.importance {
            Importance::Uniform => (share, false),
            Importance::RareWords if rank < share => (share, false),
            Importance::RareWords => (share * self.times_as_rare(index), false),
            Importance::Coverage(enough) => {
                let frequencies = (0..2).flat_map(|side| self.frequencies_of(index, side));
                let rarest = frequencies.reduce(f32::min).unwrap_or(0.0);
                (share.max(enough / f64::from(rarest)), true)
            }
        };
        (rank < chance || chance >= 1.0).then(|| Reading {
            inverse_probability: if is_weighted {
                1.0 / chance.min(1.0) as f32
            } else {
                1.0
            },
            is_for_words: rank >= order_share,
        })
    }

    /// How many times as rare as the average the words of a pair's rarer side are, in the geometric
    /// mean; at least 1. One rare word among common ones makes little difference.
    fn times_as_rare(&self, index: usize) -> f64 {
        let rarer = |side: usize| {
            let frequencies = self.frequencies_of(index, side);
            let tokens = frequencies.len().max(1) as i64;
            self.averages[side] - frequencies.map(log).sum::<i64>() / tokens
        };
        let exponent = rarer(0).max(rarer(1));
        let exponent = exponent.clamp(0, log(u64::MAX as f32) - log(1.0));
        f32::from_bits((log(1.0) + exponent) as u32).into()
    }

    fn frequencies_of(&self, index: usize, side: usize) -> impl ExactSizeIterator<Item = f32> {
        let frequencies = self.frequencies[side].as_slice();
        let frequency = move |&id: &WordId| frequencies.get(id as usize).copied().unwrap_or(0.0);
        self.shard.learnt(index)[side].iter().map(frequency)
    }
}

/// A float's bits are its logarithm, near enough, and their sums are the same on every machine.
fn log(count: f32) -> i64 {
    count.to_bits().into()
}

/// A number from 0 to 1.
fn random_rank(pair: [&[WordId]; 2]) -> f64 {
    let mix = |hash: u64, &id: &WordId| {
        (hash.rotate_left(23) ^ u64::from(id)).wrapping_mul(0x9E37_79B9_7F4A_7C15)
    };
    pair.into_iter().flatten().fold(1, mix) as f64 / u64::MAX as f64
}
