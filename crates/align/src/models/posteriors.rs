//! What the models believe about one sentence pair.

use super::candidates::Candidate;
use crate::tables::Grid;

/// What the models believe about one sentence pair. Counts and links are both made from it.
#[derive(Default)]
pub(crate) struct Posteriors {
    /// Each direction's own posteriors, before agreement.
    pub grids: [Grid; 2],
    /// The links that have any weight, after agreement.
    pub candidates: Vec<Candidate>,
    /// The natural logarithm of the generated sentence's probability, under Model 1 or the HMM.
    pub log_probabilities: [f64; 2],
}
