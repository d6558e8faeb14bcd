//! The counts of the text that a model was trained on before.

use translign_corpus::storage::Storage;

use crate::counts::{Counts, Layout};
use crate::error::Error;

/// The counts of the text that a model was trained on before.
#[derive(Clone, Debug)]
pub(super) struct Inheritance {
    pub counts: Counts,
    pub layouts: [Layout; 2],
}

impl Inheritance {
    /// Adds the old text to an iteration's counts of the new. Only the t-table learns from the
    /// result: a little text must not undo the jumps, fertilities and distortions of a lot.
    pub fn add_to(&self, counts: &Counts, storage: &Storage) -> Result<Counts, Error> {
        let mut sum = counts.merge(&self.counts, storage)?;
        let mut dense = sum.dense.to_vec();
        self.layouts
            .iter()
            .for_each(|layout| dense[layout.jumps.start..layout.model4.end].fill(0));
        sum.dense = dense.into();
        Ok(sum)
    }
}
