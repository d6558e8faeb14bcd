//! A sentence pair to learn from.

use translign_corpus::{Alignment, Link};

use super::descent::Lesson;
use crate::links::decode::Aligned;
use crate::links::sheet::Features;
use crate::links::symmetrize::Heuristic;

/// A sentence pair to learn from: what the models found in it, and its gold links.
#[derive(Clone, Debug)]
pub struct Example {
    pub(super) cells: Lesson,
    pub(super) chosen: Lesson,
    pub(super) basis: (Heuristic, f32),
    gold: Alignment,
}

impl Example {
    /// `None` unless the pair was aligned, with [`keep_features`](crate::Decoding::keep_features).
    pub fn new(aligned: Aligned, gold: &Alignment) -> Option<Self> {
        let Features {
            cells,
            chosen,
            basis,
        } = *aligned.features?;
        // A possible link does half as much for the error rate as a sure one, but it is not wrong.
        let [cells, chosen] = [(cells, 0.5), (chosen, 1.0)].map(|(sheet, possible)| {
            let label = |&link: &Link| match gold.mark(link) {
                Some(mark) if mark.possible => possible,
                Some(_) => 1.0,
                None => 0.0,
            };
            Lesson {
                labels: sheet.links.iter().map(label).collect(),
                sheet,
            }
        });
        Some(Self {
            cells,
            chosen,
            basis,
            gold: gold.clone(),
        })
    }

    /// The links that the heuristic chose.
    pub fn links(&self) -> &[Link] {
        &self.chosen.sheet.links
    }

    /// The gold links.
    pub fn gold(&self) -> &Alignment {
        &self.gold
    }
}
