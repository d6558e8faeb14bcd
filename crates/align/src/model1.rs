//! IBM Model 1 (Brown et al. 1993), with an optional preference for the diagonal.

use fearless_simd::prelude::*;

use crate::grid::{Grid, sum_row};
use crate::hmm::LogProduct;

/// Fills `posteriors` and returns the natural logarithm of the sentence's probability.
///
/// A link at relative distance `d` from the diagonal has the prior weight 1 / (1 + diagonal · d)².
/// NULL counts as one more word of average weight.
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

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};
    use rand::SeedableRng;
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::testing::{assert_enumerated, emissions};

    #[test]
    fn posteriors_are_those_of_enumeration() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        for (given, generated, diagonal) in [(1, 1, 0.0), (3, 5, 0.0), (4, 4, 4.0), (11, 3, 4.0)] {
            let (emissions, mut found) =
                (emissions(&mut random, given, generated), Grid::default());
            let log = dispatch!(Level::new(), simd => posteriors(simd, diagonal as f32, &emissions, &mut found));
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
