//! How much each model's opinion counts.

/// A path's ln p under the n-gram model and the network that read left to right, the same from
/// right to left, its spelling's ln p under the character model, and the spelling's length.
pub(super) type Features = [f32; 6];

/// Weights that suit most pairs of scripts.
pub(super) const DEFAULT: Features = [0.16, 0.3, 0.1, 0.3, 0.15, 0.25];

/// How strongly tuning is drawn to [`DEFAULT`], so that a few words cannot mislead it.
const PRIOR_PRECISION: f64 = 50.0;
const SWEEPS: usize = 60;

pub(super) fn weigh(weights: &Features, features: &Features) -> f32 {
    weights
        .iter()
        .zip(features)
        .map(|(weight, feature)| weight * feature)
        .sum()
}

/// Maximises the probability of the right paths within their lists, by Newton steps on one weight
/// at a time. Each list holds the paths of one word, and whether each spells it right.
pub(super) fn tune(mut lists: Vec<Vec<(Features, bool)>>) -> Features {
    lists.retain(|list| list.iter().any(|&(_, right)| right));
    let mut weights = DEFAULT;
    for feature in (0..weights.len()).cycle().take(SWEEPS * weights.len()) {
        let mut slope = PRIOR_PRECISION * f64::from(DEFAULT[feature] - weights[feature]);
        let mut curvature = PRIOR_PRECISION;
        for list in &lists {
            let (mean, variance) = moments(list.iter(), &weights, feature);
            slope += moments(list.iter().filter(|path| path.1), &weights, feature).0 - mean;
            curvature += variance;
        }
        weights[feature] += (slope / curvature).clamp(-0.1, 0.1) as f32;
    }
    weights
}

/// The mean and variance of one feature, with paths weighted by the softmax of their scores.
fn moments<'a>(
    paths: impl Iterator<Item = &'a (Features, bool)> + Clone,
    weights: &Features,
    feature: usize,
) -> (f64, f64) {
    let best = paths
        .clone()
        .map(|path| weigh(weights, &path.0))
        .fold(f32::NEG_INFINITY, f32::max);
    let (mut total, mut sum, mut squares) = (0.0, 0.0, 0.0);
    for (features, _) in paths {
        let mass = f64::from((weigh(weights, features) - best).exp());
        let value = f64::from(features[feature]);
        total += mass;
        sum += mass * value;
        squares += mass * value * value;
    }
    (sum / total, squares / total - (sum / total).powi(2))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tuning_finds_the_odds_in_the_data() {
        // The longer spelling is right three times in four, so its weight should be near ln 3.
        let list = |longer: bool| {
            vec![
                ([0.0; 6], !longer),
                ([0.0, 0.0, 0.0, 0.0, 0.0, 1.0], longer),
            ]
        };
        let weights = tune((0..8000).map(|word| list(word % 4 != 0)).collect());
        assert!((weights[5] - 3.0_f32.ln()).abs() < 0.05, "{weights:?}");
        assert_eq!(weights[..5], DEFAULT[..5]);
    }
}
