//! Equation 2 of Sajjad, Fraser and Schmid (2011), with a term for the user's dictionary:
//!
//! t̂(f|e) = (t(f|e) · freq(e) + λ · p_ti(f|e) + μ · p_dict(f|e)) / (freq(e) + λ + μ).

use translign_align::{Addition, Smoothing};
use translign_corpus::WordId;
use translign_corpus::storage::Storage;

use crate::Error;

/// A distribution p(f|e) in each direction, and how many occurrences of `e` it is worth.
pub(crate) struct Prior<'a> {
    pub probabilities: &'a [Addition],
    pub weight: f64,
    /// Whether a word weighs in only with the probability that it has, and otherwise keeps t(f|e).
    pub gated: bool,
}

/// Turns weights from 0 to 1 into probabilities, scaling down where a word's sum is above 1.
pub(crate) fn shared_out(matches: &[([WordId; 2], f32)], sizes: [usize; 2]) -> Vec<Addition> {
    let mut sums = sizes.map(|size| vec![0.0_f32; size]);
    for (words, weight) in matches {
        (0..2).for_each(|side| sums[side][words[side] as usize] += weight);
    }
    let addition = |&(words, weight): &([WordId; 2], f32)| Addition {
        words,
        probabilities: [0, 1].map(|side| weight / sums[side][words[side] as usize].max(1.0)),
    };
    matches.iter().map(addition).collect()
}

/// `back_off` counts as occurrences of every word, as it does in t(f|e) itself.
pub(crate) fn smoothing(
    priors: &[Prior<'_>],
    frequencies: [&[u64]; 2],
    back_off: f64,
    storage: &Storage,
) -> Result<Smoothing, Error> {
    let (keep, additions) = equation(priors, frequencies, back_off);
    Ok(Smoothing::new(keep, &additions, storage)?)
}

fn equation(
    priors: &[Prior<'_>],
    frequencies: [&[u64]; 2],
    back_off: f64,
) -> ([Vec<f32>; 2], Vec<Addition>) {
    let own = frequencies.map(|side| {
        side.iter()
            .map(|&count| count as f64 + back_off)
            .collect::<Vec<_>>()
    });
    let mut totals = own.clone();
    for (side, totals) in totals.iter_mut().enumerate() {
        for prior in priors {
            if prior.gated {
                for Addition {
                    words,
                    probabilities,
                } in prior.probabilities
                {
                    totals[words[side] as usize] += prior.weight * f64::from(probabilities[side]);
                }
            } else {
                totals.iter_mut().for_each(|total| *total += prior.weight);
            }
        }
    }
    let keep = [0, 1].map(|side| {
        own[side]
            .iter()
            .zip(&totals[side])
            .map(|(own, total)| (own / total) as f32)
            .collect()
    });
    let totals = &totals;
    let additions = priors.iter().flat_map(|prior| {
        prior.probabilities.iter().map(
            move |&Addition {
                      words,
                      probabilities,
                  }| {
                let added = |side: usize| {
                    prior.weight * f64::from(probabilities[side])
                        / totals[side][words[side] as usize]
                };
                Addition {
                    words,
                    probabilities: [added(0) as f32, added(1) as f32],
                }
            },
        )
    });
    (keep, additions.collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    const FREQUENCIES: [&[u64]; 2] = [&[920, 20], &[120, 2]];
    const SPELLING: [Addition; 1] = [Addition {
        words: [1, 1],
        probabilities: [0.5, 0.25],
    }];

    fn assert_close(found: f32, expected: f32) {
        assert!((found - expected).abs() < 1e-6, "{found} is not {expected}");
    }

    #[test]
    fn equation_2_gives_the_values_worked_out_on_paper() {
        let prior = Prior {
            probabilities: &SPELLING,
            weight: 80.0,
            gated: false,
        };
        let (keep, added) = equation(&[prior], FREQUENCIES, 0.0);
        // t = 0.1: (0.1 · 20 + 80 · 0.5) / (20 + 80).
        assert_close(keep[0][1] * 0.1 + added[0].probabilities[0], 0.42);
        // t = 0.75: (0.75 · 2 + 80 · 0.25) / (2 + 80).
        assert_close(keep[1][1] * 0.75 + added[0].probabilities[1], 0.262_195_1);
        // Words without a spelling lose the mass on purpose: 920 / 1000 and 120 / 200.
        assert_close(keep[0][0], 0.92);
        assert_close(keep[1][0], 0.6);
    }

    #[test]
    fn the_gate_leaves_other_words_alone() {
        let prior = Prior {
            probabilities: &SPELLING,
            weight: 10.0,
            gated: true,
        };
        let (keep, added) = equation(&[prior], FREQUENCIES, 5.0);
        // t = 0.1: (0.1 · 25 + 10 · 0.5) / (25 + 10 · 0.5).
        assert_close(keep[0][1] * 0.1 + added[0].probabilities[0], 0.25);
        assert_eq!([keep[0][0], keep[1][0]], [1.0, 1.0]);
    }

    #[test]
    fn rival_matches_share_a_word() {
        let shared = shared_out(&[([0, 0], 1.0), ([0, 1], 0.25)], [1, 2]);
        assert_eq!(
            [shared[0].probabilities, shared[1].probabilities],
            [[0.8, 1.0], [0.2, 0.25]]
        );
    }
}
