//! Precision, recall, F and the alignment error rate (Och and Ney 2003).
//!
//! A is the set of predicted links, S the sure gold links, and P the sure and the possible ones.

use std::iter::Sum;
use std::ops::AddAssign;

use serde::Serialize;
use translign_corpus::{Alignment, Link};

/// The counts behind all scores of links. Add them up over sentences, then ask for the scores,
/// which run from 0 to 1 and are never NaN.
///
/// ```
/// use translign_corpus::{Alignment, Link};
/// use translign_eval::LinkCounts;
///
/// let gold: Alignment = [Link::new(0, 0), Link::new(1, 1)].into_iter().collect();
/// let counts = LinkCounts::new(&[Link::new(0, 0)], &gold);
/// assert_eq!((counts.precision(), counts.recall()), (1.0, 0.5));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct LinkCounts {
    /// |A|
    pub predicted: u64,
    /// |S|
    pub sure: u64,
    /// |A ∩ S|
    pub predicted_sure: u64,
    /// |A ∩ P|
    pub predicted_possible: u64,
}

impl LinkCounts {
    /// Counts one sentence pair. `links` has no repeats.
    pub fn new(links: &[Link], gold: &Alignment) -> Self {
        let found = || links.iter().filter_map(|&link| gold.mark(link));
        Self {
            predicted: links.len() as u64,
            sure: gold.iter().filter(|(_, mark)| !mark.possible).count() as u64,
            predicted_sure: found().filter(|mark| !mark.possible).count() as u64,
            predicted_possible: found().count() as u64,
        }
    }

    /// |A ∩ P| / |A|
    pub fn precision(&self) -> f64 {
        share(self.predicted_possible, self.predicted)
    }

    /// |A ∩ S| / |S|
    pub fn recall(&self) -> f64 {
        share(self.predicted_sure, self.sure)
    }

    /// The harmonic mean of precision and recall.
    pub fn f1(&self) -> f64 {
        self.f(0.5)
    }

    /// 1 / (α / precision + (1 − α) / recall). An `alpha` below 0.5 favours recall.
    pub fn f(&self, alpha: f64) -> f64 {
        let (precision, recall) = (self.precision(), self.recall());
        match precision * recall {
            0.0 if alpha == 1.0 => precision,
            0.0 => 0.0,
            product => product / (alpha * recall + (1.0 - alpha) * precision),
        }
    }

    /// 1 − (|A ∩ S| + |A ∩ P|) / (|A| + |S|), and 1 when no link was predicted.
    pub fn aer(&self) -> f64 {
        1.0 - share(
            self.predicted_sure + self.predicted_possible,
            self.predicted + self.sure,
        )
    }

    /// Predicted links that the gold does not allow.
    pub fn wrong(&self) -> u64 {
        self.predicted - self.predicted_possible
    }

    /// Sure links that were not predicted.
    pub fn missed(&self) -> u64 {
        self.sure - self.predicted_sure
    }
}

pub(crate) fn share(part: u64, whole: u64) -> f64 {
    part as f64 / whole.max(1) as f64
}

impl AddAssign for LinkCounts {
    fn add_assign(&mut self, other: Self) {
        self.predicted += other.predicted;
        self.sure += other.sure;
        self.predicted_sure += other.predicted_sure;
        self.predicted_possible += other.predicted_possible;
    }
}

impl Sum for LinkCounts {
    fn sum<I: Iterator<Item = Self>>(counts: I) -> Self {
        let mut total = Self::default();
        counts.for_each(|counts| total += counts);
        total
    }
}
