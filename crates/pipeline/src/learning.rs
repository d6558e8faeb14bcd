//! Teaches a selector from gold links, and finds out by cross-validation whether that helps.

use std::fmt;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use translign_align::{Example, Selector};
use translign_corpus::Link;
use translign_eval::LinkCounts;

const FOLDS: usize = 4;
/// A gain counts if it is this many standard errors. Less is as likely a loss on other lines.
const LEAST_GAIN: f64 = 1.0;
/// Gold that the heuristic misses by more is for other lines, other tokens or the other side.
const MOST_ERRORS: f64 = 0.8;

/// What a selector was trained on, and what cross-validation predicts of it. It prints as a sentence.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Learnt {
    /// The number of gold lines that were used.
    pub lines: usize,
    /// Their sure links.
    pub sure_links: usize,
    /// Their other links.
    pub possible_links: usize,
    /// The heuristic's error rate on those lines, from 0 to 1.
    pub aer_before: f64,
    /// The error rate when each line is aligned by a selector that has not seen it.
    pub aer_after: f64,
    /// The standard error of the difference.
    pub standard_error: f64,
    /// The least probability of a link that gives `aer_after`.
    pub threshold: f64,
    /// Whether the selector chooses the links. If not, they are still the heuristic's.
    pub is_used: bool,
}

/// A line's candidate links with their probabilities.
type Candidates = Vec<(Link, f32)>;

impl Learnt {
    /// Teaches `start`, and returns the new selector too if it is predicted to help.
    /// [`Model::learn`](crate::Model::learn) does this from [`Selector::shipped`].
    pub fn from_start(start: &Selector, examples: &[Example]) -> (Self, Option<Selector>) {
        // Neighbouring lines are alike, so a fold is a run of them.
        let folds = FOLDS.min(examples.len());
        let learn = |fold: usize| {
            let [from, to] = [fold, fold + 1].map(|fold| fold * examples.len() / folds);
            let seen = Vec::from_iter(examples[..from].iter().chain(&examples[to..]));
            let selector = start.taught(&seen);
            let unseen = examples[from..to]
                .iter()
                .map(|it| selector.candidates(it))
                .collect();
            (selector, unseen)
        };
        let (selectors, unseen): (Vec<Selector>, Vec<Vec<Candidates>>) =
            (0..folds).into_par_iter().map(learn).unzip();
        let learnt = Self::judge(examples, &unseen.concat());
        let selector = Selector::mean(&selectors).filter(|_| learnt.is_used);
        (learnt, selector)
    }

    fn judge(examples: &[Example], candidates: &[Candidates]) -> Self {
        let before = Vec::from_iter(
            examples
                .iter()
                .map(|it| LinkCounts::new(it.links(), it.gold())),
        );
        let with_threshold = |threshold: f64| {
            let count = |(candidates, example): (&Candidates, &Example)| {
                let kept = candidates.iter().filter(|it| it.1 >= threshold as f32);
                LinkCounts::new(&Vec::from_iter(kept.map(|it| it.0)), example.gold())
            };
            Vec::from_iter(candidates.iter().zip(examples).map(count))
        };
        // A link lowers the error rate if its probability is above half of 1 − AER. A search for the
        // best threshold would fit the noise of so few lines, and promise too much.
        let threshold = ((1.0 - total(&with_threshold(0.4)).aer()) * 50.0).round() / 100.0;
        let after = with_threshold(threshold);
        let [aer_before, aer_after] = [&before, &after].map(|lines| total(lines).aer());
        let standard_error = standard_error(&before, &after);
        let sure_links = total(&before).sure as usize;
        Self {
            lines: examples.len(),
            sure_links,
            possible_links: examples
                .iter()
                .map(|it| it.gold().links().len())
                .sum::<usize>()
                - sure_links,
            aer_before,
            aer_after,
            standard_error,
            threshold,
            is_used: examples.len() > 1
                && aer_before <= MOST_ERRORS
                && aer_before - aer_after > LEAST_GAIN * standard_error,
        }
    }
}

fn total(lines: &[LinkCounts]) -> LinkCounts {
    lines.iter().copied().sum()
}

/// Of the difference between two error rates on the same lines, by the delta method.
fn standard_error(first: &[LinkCounts], second: &[LinkCounts]) -> f64 {
    let influences = |lines: &[LinkCounts]| {
        let all = total(lines);
        let (size, share) = ((all.predicted + all.sure).max(1) as f64, 1.0 - all.aer());
        Vec::from_iter(lines.iter().map(|line| {
            let right = (line.predicted_sure + line.predicted_possible) as f64;
            (right - share * (line.predicted + line.sure) as f64) / size
        }))
    };
    let differences = influences(first).into_iter().zip(influences(second));
    let lines = first.len().max(2) as f64;
    (differences.map(|(a, b)| (a - b).powi(2)).sum::<f64>() * lines / (lines - 1.0)).sqrt()
}

impl fmt::Display for Learnt {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            lines,
            sure_links,
            possible_links,
            ..
        } = self;
        let [before, after, error] =
            [self.aer_before, self.aer_after, self.standard_error].map(|it| 100.0 * it);
        let plural = if *lines == 1 { "" } else { "s" };
        write!(
            formatter,
            "{lines} gold line{plural} with {sure_links} sure and {possible_links} possible links: "
        )?;
        let (gain, figures) = (
            before - after,
            format!("AER {before:.1} to {after:.1}, standard error {error:.1}"),
        );
        if self.is_used {
            return write!(
                formatter,
                "cross-validation predicts a gain of {gain:.1} ({figures})"
            );
        }
        if self.aer_before > MOST_ERRORS {
            write!(
                formatter,
                "with an AER of {before:.1}, they seem to be for other text"
            )?;
        } else if *lines < 2 {
            write!(
                formatter,
                "too few for cross-validation, which predicts no gain"
            )?;
        } else {
            write!(
                formatter,
                "cross-validation predicts no gain beyond chance ({figures})"
            )?;
        }
        formatter.write_str(", so the default's links are kept")
    }
}
