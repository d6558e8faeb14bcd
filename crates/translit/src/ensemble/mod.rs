//! The default engine. A small network labels the word from left to right. Its best paths are
//! rescored by a network that reads from right to left, a joint n-gram model of rules for each
//! direction, and an n-gram model of the target's characters.

mod align;
mod network;
mod reader;
mod vector;
mod weights;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use translign_store::HashMap;

use self::network::Direction;
use self::reader::Reader;
use self::weights::{Features, weigh};
use crate::tagging::{Constraint, RuleId, Rules};
use crate::{Alphabet, Candidate, Engine, Error, MAX_CANDIDATES, NgramModel, NgramSettings};

const SPELLING_ORDER: usize = 5;
/// Tuning six weights needs no more words than this.
const TUNING_WORDS: usize = 3000;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct EnsembleEngine {
    rules: Rules,
    left_to_right: Reader,
    right_to_left: Reader,
    spellings: NgramModel,
    weights: Features,
}

impl EnsembleEngine {
    /// Without `dev` pairs the weights keep their defaults.
    pub fn train(pairs: &[(&str, &str)], dev: &[(&str, &str)]) -> Result<Self, Error> {
        let (rules, words) = Rules::collect(&align::align(pairs));
        if words.is_empty() {
            return Err(Error::NoPairs);
        }
        let target = Alphabet::from_words(rules.labels());
        let spellings = pairs.iter().map(|pair| target.encode(pair.1));
        let spellings = NgramModel::train(
            spellings,
            target.symbol_count(),
            NgramSettings::of_order(SPELLING_ORDER),
        );
        let reader = |direction| Reader::train(&rules, &target, &words, direction);
        let (left_to_right, right_to_left) = rayon::join(
            || reader(Direction::LeftToRight),
            || reader(Direction::RightToLeft),
        );
        let mut engine = Self {
            rules,
            left_to_right,
            right_to_left,
            spellings,
            weights: weights::DEFAULT,
        };
        engine.tune(dev);
        Ok(engine)
    }

    /// Fits the weights to pairs that training has not seen.
    fn tune(&mut self, pairs: &[(&str, &str)]) {
        let mut pairs = pairs.to_vec();
        pairs.sort_unstable();
        let words = Vec::from_iter(pairs.chunk_by(|a, b| a.0 == b.0));
        let list = |references: &&[(&str, &str)]| {
            let paths = self.paths(references[0].0, beam(10), None).into_iter();
            let right = |spelling: &str| references.iter().any(|pair| pair.1 == spelling);
            paths
                .map(|(spelling, features)| (features, right(&spelling)))
                .collect()
        };
        let stride = words.len().div_ceil(TUNING_WORDS).max(1);
        self.weights = weights::tune(words.par_iter().step_by(stride).map(list).collect());
    }

    /// Whether stored tables fit together.
    pub fn is_sound(&self) -> bool {
        self.rules.is_sound()
            && self.left_to_right.is_sound(&self.rules)
            && self.right_to_left.is_sound(&self.rules)
    }

    /// The best paths with their spellings, or the best of those that spell `only`.
    fn paths(&self, word: &str, beam: usize, only: Option<&str>) -> Vec<(String, Features)> {
        let rules = &self.rules;
        let mut word = rules.source().encode(word);
        let constraint = match only.map(|spelling| Constraint::new(rules, &word, spelling)) {
            Some(None) => return Vec::new(),
            constraint => constraint.flatten(),
        };
        let paths = self
            .left_to_right
            .reading(rules, &word)
            .search(beam, constraint.as_ref());
        word.reverse();
        let mut mirror = self.right_to_left.reading(rules, &word);
        let rescore = |(path, forward): (Vec<RuleId>, [f32; 2])| {
            let backward = mirror.score(path.iter().rev().copied());
            let characters = path
                .iter()
                .flat_map(|&rule| self.left_to_right.label(rules, rule));
            let length = characters.clone().count() as f32;
            let fluency = self.spellings.score(characters.copied());
            (
                rules.spell(&path),
                [
                    forward[0],
                    forward[1],
                    backward[0],
                    backward[1],
                    fluency,
                    length,
                ],
            )
        };
        paths.into_iter().map(rescore).collect()
    }

    /// Sums the paths of each spelling.
    fn rank(&self, paths: Vec<(String, Features)>, n: usize) -> Vec<Candidate> {
        let mut scores: HashMap<String, f64> = HashMap::default();
        for (spelling, features) in paths {
            let score = f64::from(weigh(&self.weights, &features));
            let add = |sum: &mut f64| *sum = sum.max(score) + (-(*sum - score).abs()).exp().ln_1p();
            scores.entry(spelling).and_modify(add).or_insert(score);
        }
        Candidate::best(
            scores
                .into_iter()
                .map(|(text, score)| Candidate::new(text, score))
                .collect(),
            n,
        )
    }
}

/// Lists of up to ten share one beam, so that each is the head of the longer ones.
fn beam(n: usize) -> usize {
    n.clamp(10, MAX_CANDIDATES) * 7 / 5
}

impl Engine for EnsembleEngine {
    fn candidates(&self, word: &str, n: usize) -> Vec<Candidate> {
        self.rank(self.paths(word, beam(n), None), n)
    }

    fn score(&self, word: &str, spelling: &str) -> Option<f64> {
        self.rank(self.paths(word, beam(1), Some(spelling)), 1)
            .first()
            .map(|best| best.score)
    }
}
