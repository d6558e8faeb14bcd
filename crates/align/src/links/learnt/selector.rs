//! Chooses links as the annotators of one corpus do.

use std::fmt;

use fearless_simd::dispatch;
use serde::{Deserialize, Serialize};
use translign_corpus::Link;

use super::cells::{KEYS, SHAPE};
use super::descent::{Descent, Embeddings, Random, Rows, Schedule};
use super::example::Example;
use super::network::{Layout, Network, add};
use super::weights;
use crate::links::symmetrize::Heuristic;

pub(super) const HIDDEN: usize = 32;
pub(super) const LAYOUT: Layout = Layout::new(SHAPE);
pub(super) const SHIPPED: &str = include_str!("selector.weights");
const FITTING: Schedule = Schedule {
    steps: 15_000,
    rate: 0.004,
    embedding_rate: 0.03,
    decay: 0.1,
};
/// Its steps are for each example.
const LEARNING: Schedule = Schedule {
    steps: 8,
    rate: 0.0015,
    embedding_rate: 0.02,
    decay: 1.0,
};

/// A classifier over the cells in and around a heuristic's links. It prints as the weights that
/// do not belong to any word.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored", into = "Stored")]
pub struct Selector {
    /// The heuristic and the threshold whose links it has learnt to correct.
    pub(super) basis: (Heuristic, f32),
    rows: Rows<HIDDEN>,
    embeddings: Embeddings<HIDDEN>,
}

impl Selector {
    /// Where learning starts: a selector fitted to many languages, which knows none of their words.
    pub fn shipped() -> Self {
        Self::with_rows(weights::read(SHIPPED, LAYOUT))
    }

    /// Fits a start to the examples of several corpora, as the shipped one was.
    pub fn fit(corpora: &[&[Example]]) -> Self {
        let lessons = corpora
            .iter()
            .map(|corpus| corpus.iter().map(|it| &it.cells).collect());
        Self::with_rows(weights::fit(LAYOUT, KEYS, lessons, FITTING))
    }

    fn with_rows(rows: Rows<HIDDEN>) -> Self {
        Self {
            basis: Default::default(),
            rows,
            embeddings: [(); 2].map(|()| vec![[0.0; HIDDEN]; KEYS]),
        }
    }

    /// This selector after it has learnt from examples, all of one model and one decoding.
    #[must_use]
    pub fn taught(&self, examples: &[&Example]) -> Self {
        let schedule = Schedule {
            steps: LEARNING.steps * examples.len(),
            ..LEARNING
        };
        let mut descent = Descent::new(
            fearless_simd::Level::new(),
            LAYOUT,
            self.rows.clone(),
            schedule,
        );
        let mut embeddings = self.embeddings.clone();
        for index in Random(1).epochs(examples.len()).take(schedule.steps) {
            descent.step(&examples[index].cells, &mut embeddings);
        }
        let basis = examples.first().map_or(self.basis, |example| example.basis);
        Self {
            basis,
            rows: descent.rows,
            embeddings,
        }
    }

    /// The mean of selectors that were taught from the same start, if there are any.
    pub fn mean(selectors: &[Self]) -> Option<Self> {
        let mut mean = Self::with_rows(vec![[0.0; HIDDEN]; LAYOUT.rows]);
        mean.basis = selectors.first()?.basis;
        for selector in selectors {
            let sums = mean
                .rows
                .iter_mut()
                .chain(mean.embeddings.iter_mut().flatten());
            for (sum, row) in sums.zip(selector.all_rows()) {
                add(sum, 1.0 / selectors.len() as f32, row);
            }
        }
        Some(mean)
    }

    /// An example's candidate links, sorted, with their probabilities.
    pub fn candidates(&self, example: &Example) -> Vec<(Link, f32)> {
        let (sheet, mut probabilities) = (&example.cells.sheet, Vec::new());
        dispatch!(fearless_simd::Level::new(), _simd => {
            self.network().predict(sheet, &mut Default::default(), &mut probabilities);
        });
        sheet.links.iter().copied().zip(probabilities).collect()
    }

    fn all_rows(&self) -> impl Iterator<Item = &[f32; HIDDEN]> {
        self.rows.iter().chain(self.embeddings.iter().flatten())
    }

    pub(super) fn network(&self) -> Network<'_, HIDDEN> {
        Network {
            layout: LAYOUT,
            rows: &self.rows,
            embeddings: self.embeddings.each_ref().map(Vec::as_slice),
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
        Self(
            selector.basis,
            selector.all_rows().flatten().copied().collect(),
        )
    }
}

impl TryFrom<Stored> for Selector {
    type Error = &'static str;

    fn try_from(Stored(basis, weights): Stored) -> Result<Self, Self::Error> {
        if weights.len() != (LAYOUT.rows + 2 * KEYS) * HIDDEN {
            return Err("the selector has the wrong size");
        }
        let (rows, embeddings) = weights.as_chunks().0.split_at(LAYOUT.rows);
        let embeddings = <[_; 2]>::from(embeddings.split_at(KEYS)).map(<[_]>::to_vec);
        Ok(Self {
            basis,
            rows: rows.to_vec(),
            embeddings,
        })
    }
}
