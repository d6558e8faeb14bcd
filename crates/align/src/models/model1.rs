//! IBM Model 1 (Brown et al. 1993), with an optional preference for the diagonal.
//!
//! ```text
//! p(f | e) = Πⱼ Σᵢ d(i | j) · t(fⱼ | eᵢ)
//! d(i | j) ∝ 1 / (1 + diagonal · |(i − ½) / l − (j − ½) / m|)²,   d(0 | j) = 1 / (l + 1)
//! ```
//!
//! E-step: the posterior of aⱼ = i is its term's share of the sum. M-step: the
//! [t-table](crate::lexicon::TTable::estimate) learns, and `d` is uniform once a pass [`refutes_diagonal`].

use fearless_simd::prelude::*;

use super::log_product::LogProduct;
use crate::settings::Model1Settings;
use crate::tables::grid::{Grid, sum_row};

/// Fewer sure links say too little about the word order.
const FEWEST_LINKS: f64 = 500.0;

/// Fills `posteriors` and returns the natural logarithm of the sentence's probability.
/// `plain_posteriors`, below, is the version to read.
#[inline(always)]
pub(crate) fn posteriors<S: Simd>(
    simd: S,
    diagonal: f32,
    emissions: &Grid,
    posteriors: &mut Grid,
) -> f64 {
    let (words, positions) = (emissions.rows(), emissions.columns());
    posteriors.reset(words, positions);
    let step = 1.0 / (positions - 1) as f32;
    let mut probability = LogProduct::default();
    for j in 0..words {
        let row = posteriors.row_mut(j);
        let centre = (j as f32 + 0.5) / words as f32;
        for (i, weight) in (0_i32..).zip(&mut row[1..positions]) {
            let root = 1.0 + diagonal * ((i as f32 + 0.5) * step - centre).abs();
            *weight = 1.0 / (root * root);
        }
        let word_weights = sum_row(simd, row);
        row[0] = word_weights * step;
        let weights = word_weights + row[0];
        row.iter_mut()
            .zip(emissions.row(j))
            .for_each(|(weight, emission)| *weight *= emission);
        let total = sum_row(simd, row);
        let scale = 1.0 / total;
        row.iter_mut().for_each(|weight| *weight *= scale);
        probability.multiply(total / weights);
    }
    probability.ln()
}

/// How far a link is from the diagonal, as a share of the sentence.
pub(crate) fn distance(positions: [usize; 2], lengths: [usize; 2]) -> f64 {
    let [i, j] = [0, 1].map(|side| (positions[side] as f64 + 0.5) / lengths[side] as f64);
    (i - j).abs()
}

/// Whether word orders differ so much that the diagonal would teach the HMM the wrong jumps.
/// `distance` is the sum over the sure `links`.
pub(crate) fn refutes_diagonal(settings: &Model1Settings, links: f64, distance: f64) -> bool {
    links >= FEWEST_LINKS && distance > settings.farthest * links
}

#[cfg(test)]
fn plain_posteriors(diagonal: f64, emissions: &Grid) -> (Vec<Vec<f64>>, f64) {
    let (l, m) = (emissions.columns() - 1, emissions.rows());
    let (mut posteriors, mut log_probability) = (Vec::new(), 0.0);
    for j in 0..m {
        let distance = |i: usize| (i as f64 - 0.5) / l as f64 - (j as f64 + 0.5) / m as f64;
        let nearness = |i: usize| (1.0 + diagonal * distance(i).abs()).powi(-2);
        let (null, all) = (1.0 / (l + 1) as f64, (1..=l).map(nearness).sum::<f64>());
        let d = |i: usize| {
            if i == 0 {
                null
            } else {
                (1.0 - null) * nearness(i) / all
            }
        };
        let terms: Vec<f64> = (0..=l)
            .map(|i| d(i) * f64::from(emissions.at(j, i)))
            .collect();
        let sum: f64 = terms.iter().sum();
        posteriors.push(terms.iter().map(|term| term / sum).collect());
        log_probability += sum.ln();
    }
    (posteriors, log_probability)
}

#[cfg(test)]
mod tests {
    use fearless_simd::dispatch;
    use rand::SeedableRng;
    use rand_chacha::ChaCha8Rng;
    use translign_store::vector_level;

    use super::*;
    use crate::testing::{assert_enumerated, assert_twins, emissions};

    #[test]
    fn enough_distant_links_end_the_diagonal() {
        assert_eq!(distance([0, 3], [2, 4]), 0.875 - 0.25);
        for (links, distance, refuted) in [
            (1000.0, 90.0, false),
            (1000.0, 110.0, true),
            (10.0, 5.0, false),
        ] {
            let settings = Model1Settings {
                diagonal: 2.0,
                farthest: 0.1,
                ..Model1Settings::default()
            };
            assert_eq!(refutes_diagonal(&settings, links, distance), refuted);
        }
    }

    #[test]
    fn the_kernel_equals_its_plain_twin() {
        let mut random = ChaCha8Rng::seed_from_u64(2);
        for (given, generated) in [(1, 9), (8, 8), (45, 30)] {
            let (emissions, mut found) =
                (emissions(&mut random, given, generated), Grid::default());
            let log =
                dispatch!(vector_level(), simd => posteriors(simd, 2.0, &emissions, &mut found));
            assert_twins((&found, log), plain_posteriors(2.0, &emissions));
        }
    }

    #[test]
    fn posteriors_are_those_of_enumeration() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        for (given, generated, diagonal) in [(1, 1, 0.0), (3, 5, 0.0), (4, 4, 4.0), (11, 3, 4.0)] {
            let (emissions, mut found) =
                (emissions(&mut random, given, generated), Grid::default());
            let log = dispatch!(vector_level(), simd => posteriors(simd, diagonal as f32, &emissions, &mut found));
            let weight = |i: usize, j: usize| {
                let distance =
                    (i as f64 - 0.5) / given as f64 - (j as f64 + 0.5) / generated as f64;
                (1.0 + diagonal * distance.abs()).powi(-2)
            };
            let prior = |i: usize, j: usize| {
                let null = 1.0 / (given + 1) as f64;
                let total: f64 = (1..=given).map(|i| weight(i, j)).sum();
                if i == 0 {
                    null
                } else {
                    (1.0 - null) * weight(i, j) / total
                }
            };
            assert_enumerated(&found, log, |links| {
                links
                    .iter()
                    .enumerate()
                    .map(|(j, &i)| prior(i, j) * f64::from(emissions.at(j, i)))
                    .product()
            });
        }
    }
}
