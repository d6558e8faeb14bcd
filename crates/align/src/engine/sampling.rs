//! Which pairs of a large corpus a pass reads.

use translign_corpus::WordId;

use super::shard::Shard;
use crate::model::Model;
use crate::settings::{Iteration, Stage};
use crate::shortcuts::{LARGE_SAMPLES, is_large};

/// Each sample of a large corpus is this many times the one before.
const GROWTH: f64 = 8.0;
/// The first iteration counts every pair of words that meet, so it gets only this much of the sample.
const FIRST_SAMPLE: f64 = 0.25;

// With `lexical.enough`.
const THRIFTY_GROWTH: f64 = 16.0;
/// The size of the samples for Model 1 and for the word classes.
const MODEL1_SAMPLE: f64 = 0.5;
const CLASS_SAMPLES: f64 = 4.0;
/// However large the corpus, the last iteration and the word classes read this share of it.
const LEAST_LATE_SHARE: f64 = 0.125;

/// The pairs that a pass reads. A smaller sample is part of every larger one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sample<'a> {
    /// The least chance of any pair.
    pub share: f64,
    /// How often each word is to be seen, and how frequent the words are.
    coverage: Option<(f64, [&'a [u64]; 2])>,
}

/// How a pair is read.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reading {
    /// How many pairs it stands for. Where pairs are picked for their rare words, the others make up
    /// for those that are left out (Horvitz and Thompson 1952).
    pub stands_for: f32,
    /// Whether it would have been left out but for its rare words.
    pub is_for_words: bool,
}

impl<'a> Sample<'a> {
    pub fn new(share: f64) -> Self {
        Self {
            share,
            coverage: None,
        }
    }

    pub fn of(model: &'a Model, shard: &Shard, iteration: Iteration) -> Self {
        // With a parent, the frequencies are mostly those of its text, not of the shard's.
        if model.settings.lexical.is_thrifty() && iteration.is_last() && shard.inheritance.is_none()
        {
            let frequencies = model.vocabularies().map(|words| words.frequencies());
            return Self {
                share: samples(model, LARGE_SAMPLES as f64).max(LEAST_LATE_SHARE),
                coverage: Some((model.settings.lexical.enough as f64, frequencies)),
            };
        }
        Self::new(model.share_read(iteration))
    }

    pub fn for_classes(model: &Model) -> Self {
        Self::new(if model.settings.lexical.is_thrifty() {
            samples(model, CLASS_SAMPLES).max(LEAST_LATE_SHARE)
        } else {
            1.0
        })
    }

    /// `None` if the pair is not read.
    pub fn reading(&self, shard: &Shard, index: usize) -> Option<Reading> {
        if self.share >= 1.0 {
            return Some(Reading {
                stands_for: 1.0,
                is_for_words: false,
            });
        }
        let chance = self.coverage.map_or(self.share, |(enough, frequencies)| {
            // Ids rise as frequencies fall.
            let rarest = |side: usize| {
                *shard
                    .words(index, side)
                    .max()
                    .and_then(|id| frequencies[side].get(id as usize))
                    .unwrap_or(&0)
            };
            self.share.max(enough / rarest(0).min(rarest(1)) as f64)
        });
        let rank = random_rank(shard.pair(index));
        (rank < chance || chance >= 1.0).then(|| Reading {
            stands_for: self.coverage.map_or(1.0, |_| 1.0 / chance.min(1.0) as f32),
            is_for_words: rank >= self.share,
        })
    }
}

impl Model {
    /// The share of the corpus that an iteration's counts stand for.
    pub fn share_read(&self, iteration: Iteration) -> f64 {
        let (thrifty, schedule) = (self.settings.lexical.is_thrifty(), self.settings.schedule());
        let later = schedule
            .iter()
            .skip_while(|other| **other != iteration)
            .skip(1);
        let later = later
            .filter(|other| other.stage <= Stage::Hmm || thrifty)
            .count();
        let size = match iteration.stage {
            _ if self.t_table.levels.is_empty() => FIRST_SAMPLE,
            Stage::Model1 if is_large(&self.settings.lexical, self.tokens()) => MODEL1_SAMPLE,
            _ => 1.0,
        };
        let growth = if thrifty { THRIFTY_GROWTH } else { GROWTH };
        samples(self, size)
            .max(growth.powi(-(later as i32)))
            .min(1.0)
    }
}

/// The share of the corpus that makes this many times `lexical.sample`.
fn samples(model: &Model, times: f64) -> f64 {
    match model.settings.lexical.sample {
        0 => 1.0,
        tokens => tokens as f64 * times / model.tokens() as f64,
    }
}

/// A number from 0 to 1 that depends on a pair's words alone, and so not on its place in a shard.
fn random_rank(pair: [&[WordId]; 2]) -> f64 {
    let mix = |hash: u64, &id: &WordId| {
        (hash.rotate_left(23) ^ u64::from(id)).wrapping_mul(0x9E37_79B9_7F4A_7C15)
    };
    pair.into_iter().flatten().fold(1, mix) as f64 / u64::MAX as f64
}
