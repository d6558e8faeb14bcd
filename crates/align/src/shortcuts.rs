//! The work that a large corpus can do without. `engine/sampling.rs` has the pairs that it skips.

use crate::settings::LexicalSettings;

/// A corpus is large from this many times `lexical.sample`.
pub(crate) const LARGE_SAMPLES: u64 = 2;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Shortcuts {
    /// For words, and for the coarser levels: the t-table drops a pair that adds less than this to
    /// t(f|e) / p(f) in both directions.
    pub least_ratios: [f32; 2],
    /// Model 4 does not move a word whose link has more than this posterior in both directions.
    pub settled: f32,
}

impl Shortcuts {
    pub const NONE: Self = Self {
        least_ratios: [0.0; 2],
        settled: f32::INFINITY,
    };
    const LARGE: Self = Self {
        least_ratios: [0.05, 0.2],
        settled: 0.7,
    };

    pub fn new(lexical: &LexicalSettings, tokens: u64) -> Self {
        if is_large(lexical, tokens) {
            Self::LARGE
        } else {
            Self::NONE
        }
    }
}

impl LexicalSettings {
    /// Whether a large corpus is read only as far as `enough` asks.
    #[doc(hidden)]
    pub fn is_thrifty(&self) -> bool {
        self.sample > 0 && self.enough > 0
    }
}

/// Whether that applies to a corpus of this many tokens.
pub(crate) fn is_large(lexical: &LexicalSettings, tokens: u64) -> bool {
    lexical.is_thrifty() && tokens > lexical.sample.saturating_mul(LARGE_SAMPLES)
}
