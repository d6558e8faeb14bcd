//! The work that a large corpus can do without. `engine/sampling.rs` has the pairs that it skips.

use crate::model::Model;

/// A corpus is large from this many times `lexical.sample`.
pub(crate) const LARGE_SAMPLES: u64 = 2;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Shortcuts {
    /// For words, and for the coarser levels: the t-table drops a pair that adds less than this to
    /// t(f|e) / p(f) in both directions.
    pub least_ratios: [f32; 2],
    /// For the longest stems, and for the levels after them: two words that both occur this many
    /// times `lexical.back_off` are not looked up. At 50, a level could add only a fiftieth.
    pub common: [f32; 2],
    /// Model 4 does not move a word whose link has more than this posterior in both directions.
    pub settled: f32,
}

impl Shortcuts {
    pub const FEW: Self = Self {
        least_ratios: [0.0; 2],
        common: [50.0; 2],
        settled: f32::INFINITY,
    };
    const MANY: Self = Self {
        least_ratios: [0.05, 0.2],
        common: [20.0, 5.0],
        settled: 0.5,
    };
}

impl Model {
    /// Whether the corpus is large, and `lexical.enough` allows less work on such a corpus.
    pub(crate) fn is_large(&self) -> bool {
        let lexical = &self.settings.lexical;
        lexical.enough > 0
            && lexical.sample > 0
            && self.tokens() > lexical.sample.saturating_mul(LARGE_SAMPLES)
    }

    pub(crate) fn shortcuts(&self) -> Shortcuts {
        if self.is_large() {
            Shortcuts::MANY
        } else {
            Shortcuts::FEW
        }
    }
}
