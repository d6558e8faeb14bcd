//! Transliteration as tagging: each source character is given a *label*, the run of target
//! characters (perhaps none) that it is spelt as. A character with one of its labels is a *rule*.

mod rules;
mod search;

pub(crate) use rules::{Labelled, RuleId, Rules, Tagged};
pub(crate) use search::{Constraint, Path, search};

/// Turns scores into log-probabilities.
#[inline(always)]
pub(crate) fn log_softmax(scores: &mut [f32]) {
    let best = scores.iter().fold(
        f32::NEG_INFINITY,
        |best, &score| if score > best { score } else { best },
    );
    // Terms this small do not change the sum, and most terms are.
    let terms = scores
        .iter()
        .map(|score| score - best)
        .filter(|&gap| gap > -10.0);
    let total = best + terms.map(f32::exp).sum::<f32>().ln();
    scores.iter_mut().for_each(|score| *score -= total);
}
