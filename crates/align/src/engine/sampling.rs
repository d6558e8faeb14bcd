//! Which pairs of a large corpus an early iteration reads.

use translign_corpus::WordId;

use crate::model::Model;
use crate::settings::{Iteration, Stage};

/// Each sample of a large corpus is this many times the one before.
const GROWTH: f64 = 8.0;
/// The first iteration counts every pair of words that meet, so it gets only this much of the sample.
const FIRST_SAMPLE: f64 = 0.25;

/// The pairs that an iteration reads. A smaller sample is part of every larger one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sample {
    share: f64,
}

impl Sample {
    pub fn of(model: &Model, iteration: Iteration) -> Self {
        let schedule = model.settings.schedule();
        let later = schedule
            .iter()
            .skip_while(|other| **other != iteration)
            .skip(1);
        let later = later.filter(|other| other.stage <= Stage::Hmm).count();
        let tokens = match model.settings.lexical.sample as f64 {
            0.0 => f64::INFINITY,
            tokens if model.t_table.levels.is_empty() => tokens * FIRST_SAMPLE,
            tokens => tokens,
        };
        Self {
            share: (tokens / model.tokens() as f64).max(GROWTH.powi(-(later as i32))),
        }
    }

    pub fn contains(&self, pair: [&[WordId]; 2]) -> bool {
        self.share >= 1.0 || random_rank(pair) < self.share
    }
}

/// A number from 0 to 1 that depends on a pair's words alone, and so not on its place in a shard.
fn random_rank(pair: [&[WordId]; 2]) -> f64 {
    let mix = |hash: u64, &id: &WordId| {
        (hash.rotate_left(23) ^ u64::from(id)).wrapping_mul(0x9E37_79B9_7F4A_7C15)
    };
    pair.into_iter().flatten().fold(1, mix) as f64 / u64::MAX as f64
}
