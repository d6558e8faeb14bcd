//! The HMM's E-step without vectors, bands or scaling. This is the version to read; tests hold it
//! equal to the kernel and to a sum over all alignments.

use super::beam::GUESSED_FUTURE;
use super::jumps::{Factor, Jumps};
use crate::lexicon::Word;
use crate::settings::HmmSettings;
use crate::tables::Grid;

/// One direction of a sentence pair. `j` counts from 0, and the positions `k` and `i` from 1.
pub(super) struct Plain<'a> {
    pub settings: &'a HmmSettings,
    pub jumps: &'a Jumps,
    pub given: &'a [Word],
    pub generated: &'a [Word],
    pub emissions: &'a Grid,
}

impl Plain<'_> {
    /// w(k, i, j). Jumps that are too long for a bucket of their own share one.
    fn weight(&self, k: usize, i: usize, j: usize) -> f64 {
        let (layout, uniform, l) = (&self.jumps.layout, self.settings.uniform, self.given.len());
        let value = |factor, words, at, i| {
            f64::from(self.jumps.values[layout.row(factor, words, at) + layout.bucket(k, i)])
        };
        let learnt = |i| {
            let sharing = (1..=l).filter(|&other| layout.bucket(k, other) == layout.bucket(k, i));
            value(Factor::Leaving, self.given, k, i) / sharing.count() as f64
        };
        let leaving =
            (1.0 - uniform) * learnt(i) / (1..=l).map(learnt).sum::<f64>() + uniform / l as f64;
        if !layout.has_context {
            return leaving;
        }
        let is_near = k.abs_diff(i) <= layout.reach;
        let entering = if is_near {
            value(Factor::Entering, self.given, i, i)
        } else {
            1.0
        };
        leaving
            * entering
            * value(Factor::Previous, self.generated, j, i)
            * value(Factor::Current, self.generated, j + 1, i)
    }

    /// p(i | k, j) · t(fⱼ | eᵢ) for each `i`, with NULL first.
    pub fn steps(&self, k: usize, j: usize) -> Vec<f64> {
        let weights: Vec<f64> = (1..=self.given.len())
            .map(|i| self.weight(k, i, j))
            .collect();
        let (null, all) = (self.settings.null, weights.iter().sum::<f64>());
        let jumps = [null]
            .into_iter()
            .chain(weights.iter().map(|weight| (1.0 - null) * weight / all));
        jumps
            .zip(self.emissions.row(j))
            .map(|(jump, &emission)| jump * f64::from(emission))
            .collect()
    }

    /// end(k).
    pub fn end(&self, k: usize) -> f64 {
        let (layout, uniform, l) = (&self.jumps.layout, self.settings.uniform, self.given.len());
        let bucket = layout.bucket(k, l + 1);
        let sharing = (0..=l).filter(|&other| layout.bucket(other, l + 1) == bucket);
        let learnt =
            f64::from(self.jumps.values[layout.ending() + bucket]) / sharing.count() as f64;
        (1.0 - uniform) * learnt + uniform / l as f64
    }

    /// The forward-backward algorithm: the posteriors, and the log probability of the sentence.
    /// A position is dropped when it has no more than the share `beam` of the words' probability so far.
    pub fn posteriors(&self, beam: f64) -> (Vec<Vec<f64>>, f64) {
        let (l, m) = (self.given.len(), self.generated.len());
        let after = |k: usize, i: usize| if i == 0 { k } else { i };

        // forward[j][k]: the words before `j`, ending at `k`.
        let mut forward = vec![vec![0.0; l + 1]; m + 1];
        forward[0][0] = 1.0;
        let mut posteriors = vec![vec![0.0; l + 1]; m];
        for j in 0..m {
            for k in 0..=l {
                for (i, step) in self.steps(k, j).into_iter().enumerate() {
                    forward[j + 1][after(k, i)] += forward[j][k] * step;
                    posteriors[j][i] += forward[j][k] * step;
                }
            }
            // Only the dropped positions keep these guesses.
            let all: f64 = forward[j + 1].iter().sum();
            for (k, reached) in forward[j + 1].iter_mut().enumerate() {
                let is_dropped = *reached <= beam * all;
                posteriors[j][k] *=
                    f64::from(is_dropped && k > 0) * f64::from(GUESSED_FUTURE) / all;
                *reached *= f64::from(!is_dropped);
            }
        }
        // backward[k]: the words after `j`, starting from `k`.
        let mut backward: Vec<f64> = (0..=l).map(|k| self.end(k)).collect();
        let total: f64 = (0..=l).map(|k| forward[m][k] * backward[k]).sum();
        for j in (0..m).rev() {
            let mut later = std::mem::replace(&mut backward, vec![0.0; l + 1]);
            (0..=l).for_each(|k| later[k] *= f64::from(forward[j + 1][k] > 0.0));
            for k in 0..=l {
                for (i, step) in self.steps(k, j).into_iter().enumerate() {
                    backward[k] += step * later[after(k, i)];
                    posteriors[j][i] += forward[j][k] * step * later[after(k, i)] / total;
                }
            }
        }
        (posteriors, total.ln())
    }
}
