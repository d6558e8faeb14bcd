use fearless_simd::Level;
use translign_corpus::Link;
use translign_store::vector_level;

use super::network::{Embeddings, Layout, Network, Row};
use super::optimiser::{Hyperparameters, Labelled, Optimiser, Random, Weights};
use super::{calibration, selector, weights};
use crate::decode::features::{Features, Shape, scaled_log};

const H: usize = 8;
const SHAPE: Shape = Shape {
    sided: 2,
    shared: 1,
    word: 2,
    keys: 1,
    traits: 1,
};
const LAYOUT: Layout = Layout::new(SHAPE);
const KEYS: usize = 2;

/// All cells of two source and three target words.
fn example(random: &mut Random) -> Labelled {
    let mut numbers = |count| {
        (0..count)
            .map(|_| random.unit() * 2.0 - 1.0)
            .collect::<Vec<_>>()
    };
    let features = Features {
        links: (0..6).map(|cell| Link::new(cell / 3, cell % 3)).collect(),
        cells: numbers(6 * SHAPE.cell()),
        words: [2, 3].map(|words| numbers(words * SHAPE.word)),
        keys: [vec![0, 1], vec![1, KEYS as u16, 1]],
        traits: [vec![0, 1, 1, 0, 2, 0], vec![1, 1, 0, 2, 0, 0]],
    };
    Labelled {
        features,
        labels: vec![1.0, 0.0, 0.0, 1.0, 1.0, 0.0],
    }
}

fn probabilities(
    rows: &[Row<H>],
    embeddings: &[Embeddings<H>; 2],
    features: &Features,
) -> Vec<f32> {
    let mut probabilities = Vec::new();
    Network {
        layout: LAYOUT,
        rows,
        embeddings,
    }
    .predict(features, &mut Default::default(), &mut probabilities);
    probabilities
}

fn loss(rows: &[Row<H>], embeddings: &[Embeddings<H>; 2], example: &Labelled) -> f32 {
    let cells = probabilities(rows, embeddings, &example.features)
        .into_iter()
        .zip(&example.labels);
    cells
        .map(|(p, label)| -label * p.ln() - (1.0 - label) * (1.0 - p).ln())
        .sum()
}

fn descend(simd: Level, steps: usize) -> (Optimiser<H>, [Embeddings<H>; 2], Labelled) {
    let mut random = Random(7);
    let (example, mut embeddings) = (
        example(&mut random),
        [(); 2].map(|()| Embeddings {
            vectors: random.rows(KEYS),
            traits: vec![random.unit(), -random.unit()],
        }),
    );
    let hyperparameters = Hyperparameters {
        steps: 300,
        rate: 0.05,
        embedding_rate: 1.0,
        trait_rate: 1.0,
        decay: 0.0,
    };
    let mut optimiser = Optimiser::new(simd, LAYOUT, random.rows(LAYOUT.rows), hyperparameters);
    (0..steps).for_each(|_| optimiser.step(&example, &mut embeddings));
    (optimiser, embeddings, example)
}

#[test]
fn the_gradient_is_the_slope_of_the_loss() {
    const STEP: f32 = 1e-3;
    let ((Optimiser { rows, .. }, embeddings, example), (after, moved, _)) =
        (descend(vector_level(), 0), descend(vector_level(), 1));
    let assert_slope = |gradient: f32, loss_at: &dyn Fn(f32) -> f32| {
        // A unit may switch on within the step, but not on both sides.
        let slopes = [STEP, -STEP].map(|step| (loss_at(step) - loss_at(0.0)) / step);
        let is_near = slopes.iter().any(|slope| (slope - gradient).abs() < 2e-3);
        assert!(is_near, "{gradient} is not among {slopes:?}");
    };
    let nudged = |rows: &Weights<H>, at: usize, step: f32| {
        let mut rows = rows.clone();
        rows.as_flattened_mut()[at] += step;
        rows
    };
    for (at, &gradient) in after.gradient.as_flattened().iter().enumerate() {
        assert_slope(gradient, &|step| {
            loss(&nudged(&rows, at, step), &embeddings, &example)
        });
    }
    for (side, at) in (0..2 * KEYS * H).map(|at| (at % 2, at / 2)) {
        let [from, to] = [&embeddings, &moved].map(|it| it[side].vectors.as_flattened()[at]);
        assert_slope(from - to, &|step| {
            let mut embeddings = embeddings.clone();
            embeddings[side].vectors = nudged(&embeddings[side].vectors, at, step);
            loss(&rows, &embeddings, &example)
        });
    }
    for (side, at) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        assert_slope(
            embeddings[side].traits[at] - moved[side].traits[at],
            &|step| {
                let mut embeddings = embeddings.clone();
                embeddings[side].traits[at] += step;
                loss(&rows, &embeddings, &example)
            },
        );
    }
}

#[test]
fn the_optimiser_learns_an_example_with_the_same_bits_on_any_processor() {
    let [(best, embeddings, example), (plain, ..)] =
        [vector_level(), Level::baseline()].map(|simd| descend(simd, 300));
    assert!(loss(&best.rows, &embeddings, &example) < 0.05);
    assert_eq!(best.rows, plain.rows);
}

#[test]
fn swapped_features_look_the_same_to_a_swapped_network() {
    let (Optimiser { mut rows, .. }, mut embeddings, Labelled { features, .. }) =
        descend(vector_level(), 0);
    let expected = probabilities(&rows, &embeddings, &features);
    rows[..2 * SHAPE.sided].rotate_left(SHAPE.sided);
    rows[LAYOUT.words[0]..LAYOUT.output].rotate_left(SHAPE.word);
    embeddings.reverse();
    for (found, expected) in probabilities(&rows, &embeddings, &features.swapped(SHAPE))
        .iter()
        .zip(expected)
    {
        assert!((found - expected).abs() < 1e-6);
    }
}

#[test]
fn the_quick_logarithm_is_near_the_true_one() {
    for value in [1e-30_f32, 0.003, 0.5, 1.0, 1.4, 3.0, 1e9] {
        assert!((scaled_log(value) * 8.0 - value.log2()).abs() < 0.09);
    }
    assert!(scaled_log(0.0).is_finite());
}

#[test]
fn the_shipped_weights_are_for_these_features() {
    for (text, layout) in [
        (calibration::SHIPPED, calibration::LAYOUT),
        (selector::SHIPPED, selector::LAYOUT),
    ] {
        assert_eq!(
            text.lines().count(),
            layout.rows,
            "run scripts/fit-networks"
        );
    }
    let rows = weights::read::<{ selector::HIDDEN }>(selector::SHIPPED, selector::LAYOUT);
    assert!(rows.last().unwrap()[0] != 0.0);
    assert_eq!(super::Selector::shipped().to_string(), selector::SHIPPED);
}
