//! The weights that ship: how they are fitted to several corpora, and their text.

use std::fmt;

use translign_store::vector_level;

use super::network::{Embeddings, Layout, Row};
use super::optimiser::{Hyperparameters, Labelled, Optimiser, Random, Weights};

/// The share of the steps that go without embeddings, as a new corpus starts.
const WITHOUT_EMBEDDINGS: f32 = 0.3;

/// The rows that serve all corpora, with either side first. Each corpus weighs the same, and has
/// embeddings of its own that are then dropped. That leaves rows which know nothing of any word,
/// but in which a few changes to a word's embedding say how that word is linked.
pub(super) fn fit<'a, const H: usize>(
    layout: Layout,
    sizes: [usize; 2],
    corpora: impl Iterator<Item = Vec<&'a Labelled>>,
    hyperparameters: Hyperparameters,
) -> Weights<H> {
    let mut corpora: Vec<(_, [Embeddings<H>; 2])> = corpora
        .filter(|examples| !examples.is_empty())
        .map(|examples| (examples, Embeddings::zeros(sizes)))
        .collect();
    let (mut random, mut none, count) = (Random(1), Embeddings::NONE, corpora.len());
    let mut optimiser = Optimiser::new(
        vector_level(),
        layout,
        random.rows(layout.rows),
        hyperparameters,
    );
    optimiser.anchor.fill([0.0; H]);
    for _ in (0..hyperparameters.steps).take_while(|_| count > 0) {
        let (examples, own) = &mut corpora[random.below(count)];
        let example = examples[random.below(examples.len())];
        let embeddings = if random.unit() < WITHOUT_EMBEDDINGS {
            &mut none
        } else {
            own
        };
        if random.unit() < 0.5 {
            optimiser.step(example, embeddings);
        } else {
            let swapped = Labelled {
                features: example.features.swapped(layout.shape),
                labels: example.labels.clone(),
            };
            embeddings.reverse();
            optimiser.step(&swapped, embeddings);
            embeddings.reverse();
        }
    }
    optimiser.rows
}

/// A line for each row.
pub(super) fn write<const H: usize>(
    rows: &[Row<H>],
    output: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    rows.iter().try_for_each(|row| {
        writeln!(
            output,
            "{}",
            row.map(|weight| format!("{weight:.4}")).join(" ")
        )
    })
}

/// Reads what [`write`] wrote. Missing weights are 0, so that new features can be fitted.
pub(super) fn read<const H: usize>(text: &str, layout: Layout) -> Weights<H> {
    let mut weights = text
        .split_ascii_whitespace()
        .map_while(|weight| weight.parse().ok());
    (0..layout.rows)
        .map(|_| [(); H].map(|()| weights.next().unwrap_or(0.0)))
        .collect()
}
