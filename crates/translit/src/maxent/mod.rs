//! A maximum-entropy Markov model over fixed-point alignments (Mousavi Nejad and Khadivi 2011).

mod features;
mod fixed_points;

use std::collections::BTreeMap;
use std::ops::Range;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use translign_store::HashMap;

use self::features::{Feature, History};
use self::fixed_points::FixedPoints;
use crate::tagging::{Constraint, Labelled, Path, Rules, Tagged, log_softmax, search};
use crate::{Candidate, Engine, MAX_CANDIDATES};

/// The search for fixed points stops here if it has not converged.
const MAX_ROUNDS: usize = 8;
/// It reads about this many pairs.
const SAMPLE: usize = 10_000;
/// The paper's N: the rules tried for each letter in a forced alignment.
const FORCED_RULES: usize = 3;
const EPOCHS: usize = 4;
const LEARNING_RATE: f32 = 0.1;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct MaxentEngine {
    rules: Rules,
    /// Each feature's range of `weights`.
    features: HashMap<Feature, Range<u32>>,
    /// A weight for each rule that a feature was seen with, by its rank among the letter's rules.
    weights: Vec<(u32, f32)>,
}

impl MaxentEngine {
    /// The paper's algorithm FPA, and then a model of all pairs.
    pub fn train(pairs: &[(&str, &str)]) -> Self {
        let sample = Vec::from_iter(pairs.iter().copied().step_by(pairs.len().div_ceil(SAMPLE)));
        let mut alike = sample.clone();
        alike.retain(|pair| features::vowel_pattern(pair.0).eq(features::vowel_pattern(pair.1)));
        let mut points = FixedPoints::default();
        for round in 0..MAX_ROUNDS {
            let pairs = if round == 0 { &alike } else { &sample };
            let model = Self::fit(pairs, &points, 1);
            let alignments: Vec<_> = pairs
                .par_iter()
                .filter_map(|pair| model.force(pair.0, pair.1))
                .collect();
            if !points.extend(&alignments) && round > 0 {
                break;
            }
        }
        Self::fit(pairs, &points, EPOCHS)
    }

    /// Whether stored tables fit together.
    pub fn is_sound(&self) -> bool {
        let fits = |(&(_, symbol, ..), range): (&Feature, &Range<u32>)| {
            let weights = self.weights.get(range.start as usize..range.end as usize);
            (symbol as usize) < self.rules.source().symbol_count()
                && weights.is_some_and(|row| {
                    row.iter()
                        .all(|weight| (weight.0 as usize) < self.rules.of(symbol).len())
                })
        };
        self.rules.is_sound() && self.features.iter().all(fits)
    }

    /// Maximum likelihood by stochastic gradient ascent, stopped early in place of a prior.
    fn fit(pairs: &[(&str, &str)], points: &FixedPoints, epochs: usize) -> Self {
        let aligned: Vec<_> = pairs
            .par_iter()
            .map(|pair| points.align(pair.0, pair.1))
            .collect();
        let (rules, mut words) = Rules::collect(&aligned);
        let mut seen: HashMap<Feature, Vec<u32>> = HashMap::default();
        for (active, choice) in words.iter().flat_map(|tagged| events(&rules, tagged)) {
            for feature in active {
                let choices = seen.entry(feature).or_default();
                if let Err(at) = choices.binary_search(&choice) {
                    choices.insert(at, choice);
                }
            }
        }
        let mut model = Self {
            rules,
            features: HashMap::default(),
            weights: Vec::new(),
        };
        for (feature, choices) in BTreeMap::from_iter(seen) {
            let start = model.weights.len() as u32;
            model
                .weights
                .extend(choices.into_iter().map(|choice| (choice, 0.0)));
            model
                .features
                .insert(feature, start..model.weights.len() as u32);
        }

        let mut random = ChaCha8Rng::seed_from_u64(0);
        for epoch in 0..epochs {
            words.shuffle(&mut random);
            for (done, tagged) in words.iter().enumerate() {
                let progress = (epoch as f32 + done as f32 / words.len() as f32) / epochs as f32;
                for (active, choice) in events(&model.rules, tagged) {
                    model.learn(&active, choice, LEARNING_RATE * (1.0 - progress));
                }
            }
        }
        model
    }

    fn learn(&mut self, active: &[Feature], right: u32, rate: f32) {
        let mut errors = self.predict(active);
        errors.iter_mut().for_each(|error| *error = -error.exp());
        errors[right as usize] += 1.0;
        for feature in active {
            let row = self.row(feature);
            for (choice, weight) in &mut self.weights[row] {
                *weight += rate * errors[*choice as usize];
            }
        }
    }

    fn row(&self, feature: &Feature) -> Range<usize> {
        self.features
            .get(feature)
            .map_or(0..0, |row| row.start as usize..row.end as usize)
    }

    /// ln p of each rule of the letter that the `active` features belong to.
    fn predict(&self, active: &[Feature]) -> Vec<f32> {
        let mut scores = vec![0.0; self.rules.of(active[0].1).len()];
        for &(choice, weight) in active
            .iter()
            .flat_map(|feature| &self.weights[self.row(feature)])
        {
            scores[choice as usize] += weight;
        }
        log_softmax(&mut scores);
        scores
    }

    /// Beam search, held to the spelling `only` if there is one.
    fn paths(&self, word: &str, width: usize, only: Option<&str>) -> Vec<Path> {
        let word = self.rules.source().encode(word);
        let constraint = match only.map(|spelling| Constraint::new(&self.rules, &word, spelling)) {
            Some(None) => return Vec::new(),
            constraint => constraint.flatten(),
        };
        let windows = features::of_word(&self.rules, &word);
        search(
            &self.rules,
            word.len(),
            width,
            History::default(),
            |position, from, frontier| {
                let active = [
                    &windows[position][..],
                    &features::of_history(word[position], from.state),
                ]
                .concat();
                let mut choices =
                    Vec::from_iter(self.rules.of(word[position]).zip(self.predict(&active)));
                if let Some(only) = &constraint {
                    choices.retain(|&(rule, _)| only.allows(position, from.written, rule));
                    choices.sort_by(|a, b| b.1.total_cmp(&a.1));
                    choices.truncate(FORCED_RULES);
                }
                for (rule, score) in choices {
                    frontier.push(
                        rule,
                        from.score + score,
                        [self.rules.label_id(rule) as u32 + 1, from.state[0]],
                    );
                }
            },
        )
    }

    /// The model's best way to turn `word` into `spelling`.
    fn force(&self, word: &str, spelling: &str) -> Option<Labelled<'_>> {
        let best = self
            .paths(word, FORCED_RULES, Some(spelling))
            .into_iter()
            .next()?;
        Some(
            word.chars()
                .zip(best.rules.iter().map(|&rule| self.rules.label(rule)))
                .collect(),
        )
    }
}

/// For each letter, its features and the rank of its rule.
fn events(rules: &Rules, tagged: &Tagged) -> Vec<(Vec<Feature>, u32)> {
    let mut history = History::default();
    let letters = tagged
        .word
        .iter()
        .zip(&tagged.rules)
        .zip(features::of_word(rules, &tagged.word));
    let events = letters.map(|((&symbol, &rule), window)| {
        let active = [&window[..], &features::of_history(symbol, history)].concat();
        history = [rules.label_id(rule) as u32 + 1, history[0]];
        (active, rule - rules.of(symbol).start)
    });
    events.collect()
}

impl Engine for MaxentEngine {
    fn candidates(&self, word: &str, n: usize) -> Vec<Candidate> {
        let paths = self
            .paths(word, 2 * n.clamp(10, MAX_CANDIDATES), None)
            .into_iter();
        Candidate::best(
            paths
                .map(|path| Candidate::new(self.rules.spell(&path.rules), path.score.into()))
                .collect(),
            n,
        )
    }

    fn score(&self, word: &str, spelling: &str) -> Option<f64> {
        self.paths(word, 20, Some(spelling))
            .first()
            .map(|path| path.score.into())
    }
}
