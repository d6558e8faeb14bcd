use fearless_simd::Level;
use translign_corpus::Link;

use super::descent::{Descent, Embeddings, Lesson, Random, Rows, Schedule};
use super::network::{Layout, Network, Row};
use super::{calibration, selector, weights};
use crate::links::sheet::{Shape, Sheet, scaled_log};

const H: usize = 8;
const SHAPE: Shape = Shape {
    sided: 2,
    shared: 1,
    word: 2,
    keys: 1,
};
const LAYOUT: Layout = Layout::new(SHAPE);
const KEYS: usize = 2;

/// All cells of two source and three target words.
fn lesson(random: &mut Random) -> Lesson {
    let mut numbers = |count| {
        (0..count)
            .map(|_| random.unit() * 2.0 - 1.0)
            .collect::<Vec<_>>()
    };
    let sheet = Sheet {
        links: (0..6).map(|cell| Link::new(cell / 3, cell % 3)).collect(),
        cells: numbers(6 * SHAPE.cell()),
        words: [2, 3].map(|words| numbers(words * SHAPE.word)),
        keys: [vec![0, 1], vec![1, KEYS as u16, 1]],
    };
    Lesson {
        sheet,
        labels: vec![1.0, 0.0, 0.0, 1.0, 1.0, 0.0],
    }
}

fn probabilities(rows: &[Row<H>], embeddings: &Embeddings<H>, sheet: &Sheet) -> Vec<f32> {
    let embeddings = embeddings.each_ref().map(Vec::as_slice);
    let mut probabilities = Vec::new();
    Network {
        layout: LAYOUT,
        rows,
        embeddings,
    }
    .predict(sheet, &mut Default::default(), &mut probabilities);
    probabilities
}

fn loss(rows: &[Row<H>], embeddings: &Embeddings<H>, lesson: &Lesson) -> f32 {
    let cells = probabilities(rows, embeddings, &lesson.sheet)
        .into_iter()
        .zip(&lesson.labels);
    cells
        .map(|(p, label)| -label * p.ln() - (1.0 - label) * (1.0 - p).ln())
        .sum()
}

fn descend(simd: Level, steps: usize) -> (Descent<H>, Embeddings<H>, Lesson) {
    let mut random = Random(7);
    let (lesson, mut embeddings) = (lesson(&mut random), [(); 2].map(|()| random.rows(KEYS)));
    let schedule = Schedule {
        steps: 300,
        rate: 0.05,
        embedding_rate: 1.0,
        decay: 0.0,
    };
    let mut descent = Descent::new(simd, LAYOUT, random.rows(LAYOUT.rows), schedule);
    (0..steps).for_each(|_| descent.step(&lesson, &mut embeddings));
    (descent, embeddings, lesson)
}

#[test]
fn the_gradient_is_the_slope_of_the_loss() {
    const STEP: f32 = 1e-3;
    let ((Descent { rows, .. }, embeddings, lesson), (after, moved, _)) =
        (descend(Level::new(), 0), descend(Level::new(), 1));
    let assert_slope = |gradient: f32, loss_at: &dyn Fn(f32) -> f32| {
        let slope = (loss_at(STEP) - loss_at(-STEP)) / (2.0 * STEP);
        assert!((slope - gradient).abs() < 2e-3, "{gradient} is not {slope}");
    };
    let nudged = |rows: &Rows<H>, at: usize, step: f32| {
        let mut rows = rows.clone();
        rows.as_flattened_mut()[at] += step;
        rows
    };
    for (at, &gradient) in after.gradient.as_flattened().iter().enumerate() {
        assert_slope(gradient, &|step| {
            loss(&nudged(&rows, at, step), &embeddings, &lesson)
        });
    }
    for (side, at) in (0..2 * KEYS * H).map(|at| (at % 2, at / 2)) {
        assert_slope(
            embeddings[side].as_flattened()[at] - moved[side].as_flattened()[at],
            &|step| {
                let mut embeddings = embeddings.clone();
                embeddings[side] = nudged(&embeddings[side], at, step);
                loss(&rows, &embeddings, &lesson)
            },
        );
    }
}

#[test]
fn descent_learns_a_lesson_with_the_same_bits_on_any_processor() {
    let [(best, embeddings, lesson), (plain, ..)] =
        [Level::new(), Level::baseline()].map(|simd| descend(simd, 300));
    assert!(loss(&best.rows, &embeddings, &lesson) < 0.05);
    assert_eq!(best.rows, plain.rows);
}

#[test]
fn a_swapped_sheet_looks_the_same_to_a_swapped_network() {
    let (Descent { mut rows, .. }, mut embeddings, Lesson { sheet, .. }) = descend(Level::new(), 0);
    let expected = probabilities(&rows, &embeddings, &sheet);
    rows[..2 * SHAPE.sided].rotate_left(SHAPE.sided);
    rows[LAYOUT.words[0]..LAYOUT.output].rotate_left(SHAPE.word);
    embeddings.reverse();
    for (found, expected) in probabilities(&rows, &embeddings, &sheet.swapped(SHAPE))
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
