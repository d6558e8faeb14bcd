//! Chooses links as the annotators of one corpus do.

use std::fmt;

use fearless_simd::dispatch;
use serde::{Deserialize, Serialize};
use translign_corpus::Link;
use translign_store::vector_level;

use super::cells::SHAPE;
use super::example::Example;
use super::identities::EMBEDDING_SIZES;
use super::network::{Embeddings, Layout, Network};
use super::optimiser::{Hyperparameters, Optimiser, Random, Weights};
use super::weights;
use crate::decode::symmetrize::Heuristic;

pub(super) const HIDDEN: usize = 32;
pub(super) const LAYOUT: Layout = Layout::new(SHAPE);
pub(super) const SHIPPED: &str = include_str!("selector.weights");
const FITTING: Hyperparameters = Hyperparameters {
    steps: 20_000,
    rate: 0.004,
    embedding_rate: 0.025,
    trait_rate: 0.025,
    decay: 0.08,
};
/// Its steps are for each example.
const LEARNING: Hyperparameters = Hyperparameters {
    steps: 8,
    rate: 0.0012,
    embedding_rate: 0.012,
    trait_rate: 0.025,
    decay: 1.0,
};

/// A classifier over the cells in and around a heuristic's links. It prints as the weights that
/// do not belong to any word.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored", into = "Stored")]
pub struct Selector {
    /// The heuristic and the threshold whose links it has learnt to correct.
    pub(super) basis: (Heuristic, f32),
    rows: Weights<HIDDEN>,
    embeddings: [Embeddings<HIDDEN>; 2],
}

impl Selector {
    /// Where learning starts: a selector fitted to many languages, which knows none of their words.
    pub fn shipped() -> Self {
        Self::with_rows(weights::read(SHIPPED, LAYOUT))
    }

    /// Fits a start to the examples of several corpora, as the shipped one was.
    pub fn fit(corpora: &[&[Example]]) -> Self {
        let examples = corpora
            .iter()
            .map(|corpus| corpus.iter().map(|it| &it.cells).collect());
        Self::with_rows(weights::fit(LAYOUT, EMBEDDING_SIZES, examples, FITTING))
    }

    fn with_rows(rows: Weights<HIDDEN>) -> Self {
        Self {
            basis: Default::default(),
            rows,
            embeddings: Embeddings::zeros(EMBEDDING_SIZES),
        }
    }

    /// This selector after it has learnt from examples, all of one model and one decoding.
    #[must_use]
    pub fn taught(&self, examples: &[&Example]) -> Self {
        let hyperparameters = Hyperparameters {
            steps: LEARNING.steps * examples.len(),
            ..LEARNING
        };
        let mut optimiser =
            Optimiser::new(vector_level(), LAYOUT, self.rows.clone(), hyperparameters);
        let mut embeddings = self.embeddings.clone();
        for index in Random(1).epochs(examples.len()).take(hyperparameters.steps) {
            optimiser.step(&examples[index].cells, &mut embeddings);
        }
        let basis = examples.first().map_or(self.basis, |example| example.basis);
        Self {
            basis,
            rows: optimiser.rows,
            embeddings,
        }
    }

    /// The heuristic and the threshold whose links it has learnt to correct.
    pub fn basis(&self) -> (Heuristic, f32) {
        self.basis
    }

    /// The mean of selectors that were taught from the same start, if there are any.
    pub fn mean(selectors: &[Self]) -> Option<Self> {
        let mut mean = Self::with_rows(vec![[0.0; HIDDEN]; LAYOUT.rows]);
        mean.basis = selectors.first()?.basis;
        for selector in selectors {
            for (sum, weight) in mean.weights_mut().zip(selector.weights()) {
                *sum += weight / selectors.len() as f32;
            }
        }
        Some(mean)
    }

    /// An example's candidate links, sorted, with their probabilities.
    pub fn candidates(&self, example: &Example) -> Vec<(Link, f32)> {
        let (features, mut probabilities) = (&example.cells.features, Vec::new());
        dispatch!(vector_level(), _simd => {
            self.network().predict(features, &mut Default::default(), &mut probabilities);
        });
        features.links.iter().copied().zip(probabilities).collect()
    }

    fn weights(&self) -> impl Iterator<Item = &f32> {
        let embeddings = self
            .embeddings
            .iter()
            .flat_map(|it| it.vectors.iter().flatten().chain(&it.traits));
        self.rows.iter().flatten().chain(embeddings)
    }

    fn weights_mut(&mut self) -> impl Iterator<Item = &mut f32> {
        let embeddings = self
            .embeddings
            .iter_mut()
            .flat_map(|it| it.vectors.iter_mut().flatten().chain(&mut it.traits));
        self.rows.iter_mut().flatten().chain(embeddings)
    }

    pub(super) fn network(&self) -> Network<'_, HIDDEN> {
        Network {
            layout: LAYOUT,
            rows: &self.rows,
            embeddings: &self.embeddings,
        }
    }
}

impl fmt::Display for Selector {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        weights::write(&self.rows, formatter)
    }
}

/// The heuristic, the threshold, and all weights.
#[derive(Serialize, Deserialize)]
struct Stored((Heuristic, f32), Vec<f32>);

impl From<Selector> for Stored {
    fn from(selector: Selector) -> Self {
        Self(selector.basis, selector.weights().copied().collect())
    }
}

impl TryFrom<Stored> for Selector {
    type Error = &'static str;

    fn try_from(Stored(basis, weights): Stored) -> Result<Self, Self::Error> {
        let mut selector = Self::with_rows(vec![[0.0; HIDDEN]; LAYOUT.rows]);
        if weights.len() != selector.weights().count() {
            return Err("the selector has the wrong size");
        }
        selector
            .weights_mut()
            .zip(weights)
            .for_each(|(own, stored)| *own = stored);
        Ok(Self { basis, ..selector })
    }
}
