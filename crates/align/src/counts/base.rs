//! The counts of the text that a base model was trained on, and what they weigh beside new text.

use translign_corpus::storage::Storage;
use translign_store::storage::Allocate;

use super::expected::{Counts, Layout};
use crate::error::Error;
use crate::tables::scaled;

/// Weights are multiples of this, so that the last bit of a sum cannot change a link.
const WEIGHT_STEP: f64 = 1.0 / 64.0;
const FITTING_ITERATIONS: usize = 20;

#[derive(Clone, Debug)]
pub(crate) struct BaseCounts {
    pub counts: Counts,
    pub layouts: [Layout; 2],
    /// From [`fitted_weight`], if the run [adapts](crate::Schedule::adapts) to the new text.
    pub weight: Option<f64>,
}

impl BaseCounts {
    /// Adds the old text to an iteration's counts of the new.
    ///
    /// A base that fits badly would lead the new text astray, so it counts only by its weight until
    /// the last iteration. That adds all of it, so that the model forgets nothing. Model 4's tables
    /// stay the base's, and so do the jumps of a run that does not adapt.
    pub fn add_to(
        &self,
        counts: &Counts,
        is_last: bool,
        storage: &Storage,
    ) -> Result<Counts, Error> {
        let word_weight = self.weight.filter(|_| !is_last).unwrap_or(1.0);
        let mut dense = storage.zeroed::<u64>(counts.dense.len())?;
        for layout in &self.layouts {
            let has_jumps = counts.dense[layout.jumps.clone()]
                .iter()
                .any(|&units| units > 0);
            let jumps = self
                .weight
                .filter(|_| has_jumps)
                .map(|weight| (layout.jumps.clone(), weight));
            for (indices, weight) in [(layout.words..layout.nulls.end, word_weight)]
                .into_iter()
                .chain(jumps)
            {
                for index in indices {
                    dense[index] =
                        counts.dense[index].wrapping_add(scaled(self.counts.dense[index], weight));
                }
            }
        }
        Ok(Counts {
            pairs: counts
                .pairs
                .merge(&self.counts.pairs, word_weight, storage)?,
            dense: dense.freeze(),
            coverage: counts.coverage,
        })
    }
}

/// How well a base fits new text, from a little above 0 to 1. It is the weight with which the base's word
/// frequencies best predict each new token, mixed with those of all other new tokens: deleted
/// interpolation (Jelinek and Mercer 1980). `words` has each word's frequency in the base and in the new text.
pub(crate) fn fitted_weight(words: &[[u64; 2]]) -> f64 {
    let [old_tokens, new_tokens] =
        [0, 1].map(|text| words.iter().map(|word| word[text]).sum::<u64>().max(1) as f64);
    let predicted = || words.iter().filter(|&&[old, new]| new > 0 && old + new > 1);
    let step = |weight: f64, _| {
        let (mut from_base, mut tokens) = (0.0, 0.0);
        for &[old, new] in predicted() {
            let base = weight * old as f64 / old_tokens;
            let own = (1.0 - weight) * (new - 1) as f64 / new_tokens;
            from_base += new as f64 * base / (base + own).max(f64::MIN_POSITIVE);
            tokens += new as f64;
        }
        from_base / f64::max(tokens, 1.0)
    };
    let weight = (0..FITTING_ITERATIONS).fold(0.5, step);
    (weight / WEIGHT_STEP).floor().max(1.0) * WEIGHT_STEP
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_base_weighs_as_much_as_it_predicts() {
        assert_eq!(fitted_weight(&[[1000, 0], [0, 50], [0, 50]]), WEIGHT_STEP);
        assert_eq!(fitted_weight(&[[1000, 1]; 100]), 1.0);
        // Only the base knows the words of half of the tokens, and it knows no others.
        assert_eq!(fitted_weight(&[[10, 1], [10, 1], [0, 2]]), 0.5);
    }
}
