//! The work that a large corpus can do without. Nearly all cells of a sentence pair have no weight,
//! and each step has a way to pass them by.

use crate::settings::{Iteration, Settings, Stage};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pruning {
    /// For words, and for the coarser levels: the t-table drops a pair that adds less than this to
    /// t(f|e) / p(f) in both directions.
    pub least_ratios: [f32; 2],
    /// Whether Model 1 hands itself only the longest stems, and no shorter ones or affixes.
    pub has_shallow_model1: bool,
    /// This many of the commonest words get nothing from their stems, only from their affixes.
    pub function_words: u32,
    /// Whether two words that a prior has each matched to another are kept from each other.
    pub discounts_rivals: bool,
    /// The HMM drops a position that has only this probability, given the words so far.
    pub beam: Option<f32>,
    /// Model 4 does not move a word whose link has more than this posterior in both directions.
    pub frozen: f32,
    /// Whether Model 4 climbs from the HMM's best alignment, or only weighs each word's moves in it.
    pub climbs: bool,
}

impl Default for Pruning {
    fn default() -> Self {
        Self::NONE
    }
}

impl Pruning {
    pub const NONE: Self = Self {
        least_ratios: [0.0; 2],
        has_shallow_model1: false,
        function_words: 0,
        discounts_rivals: false,
        beam: None,
        frozen: f32::INFINITY,
        climbs: true,
    };

    /// That of release 0.1.1, on which its stored models depend.
    pub const RELEASED: Self = Self {
        least_ratios: [0.05, 0.2],
        frozen: 0.7,
        ..Self::NONE
    };

    pub fn large(settings: &Settings) -> Self {
        Self {
            has_shallow_model1: true,
            function_words: settings.lexical.function_words,
            discounts_rivals: true,
            beam: Some(settings.hmm.beam as f32).filter(|&least| least > 0.0),
            climbs: false,
            ..Self::RELEASED
        }
    }

    /// How many levels the t-table has after an iteration, besides the words.
    pub fn coarser_levels(&self, settings: &Settings, iteration: Iteration) -> usize {
        let is_shallow =
            self.has_shallow_model1 && iteration.next == Stage::Model1 && !iteration.is_last();
        match is_shallow {
            true => settings.lexical.coarser_levels().min(1),
            false => settings.lexical.coarser_levels(),
        }
    }
}
