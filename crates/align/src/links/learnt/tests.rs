use fearless_simd::Level;
use translign_corpus::Link;

use super::descent::{Descent, Lesson, Random, Rows, Schedule};
use super::network::{Habits, Layout, Network, Row};
use super::{calibration, selector, weights};
use crate::links::sheet::{Shape, Sheet, scaled_log};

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
        traits: [vec![0, 1, 1, 0, 2, 0], vec![1, 1, 0, 2, 0, 0]],
    };
    Lesson {
        sheet,
        labels: vec![1.0, 0.0, 0.0, 1.0, 1.0, 0.0],
    }
}

fn probabilities(rows: &[Row<H>], habits: &[Habits<H>; 2], sheet: &Sheet) -> Vec<f32> {
    let mut probabilities = Vec::new();
    Network {
        layout: LAYOUT,
        rows,
        habits,
    }
    .predict(sheet, &mut Default::default(), &mut probabilities);
    probabilities
}

fn loss(rows: &[Row<H>], habits: &[Habits<H>; 2], lesson: &Lesson) -> f32 {
    let cells = probabilities(rows, habits, &lesson.sheet)
        .into_iter()
        .zip(&lesson.labels);
    cells
        .map(|(p, label)| -label * p.ln() - (1.0 - label) * (1.0 - p).ln())
        .sum()
}

fn descend(simd: Level, steps: usize) -> (Descent<H>, [Habits<H>; 2], Lesson) {
    let mut random = Random(7);
    let (lesson, mut habits) = (
        lesson(&mut random),
        [(); 2].map(|()| Habits {
            embeddings: random.rows(KEYS),
            traits: vec![random.unit(), -random.unit()],
        }),
    );
    let schedule = Schedule {
        steps: 300,
        rate: 0.05,
        embedding_rate: 1.0,
        trait_rate: 1.0,
        decay: 0.0,
    };
    let mut descent = Descent::new(simd, LAYOUT, random.rows(LAYOUT.rows), schedule);
    (0..steps).for_each(|_| descent.step(&lesson, &mut habits));
    (descent, habits, lesson)
}

#[test]
fn the_gradient_is_the_slope_of_the_loss() {
    const STEP: f32 = 1e-3;
    let ((Descent { rows, .. }, habits, lesson), (after, moved, _)) =
        (descend(Level::new(), 0), descend(Level::new(), 1));
    let assert_slope = |gradient: f32, loss_at: &dyn Fn(f32) -> f32| {
        // A unit may switch on within the step, but not on both sides.
        let slopes = [STEP, -STEP].map(|step| (loss_at(step) - loss_at(0.0)) / step);
        let is_near = slopes.iter().any(|slope| (slope - gradient).abs() < 2e-3);
        assert!(is_near, "{gradient} is not among {slopes:?}");
    };
    let nudged = |rows: &Rows<H>, at: usize, step: f32| {
        let mut rows = rows.clone();
        rows.as_flattened_mut()[at] += step;
        rows
    };
    for (at, &gradient) in after.gradient.as_flattened().iter().enumerate() {
        assert_slope(gradient, &|step| {
            loss(&nudged(&rows, at, step), &habits, &lesson)
        });
    }
    for (side, at) in (0..2 * KEYS * H).map(|at| (at % 2, at / 2)) {
        let [from, to] = [&habits, &moved].map(|it| it[side].embeddings.as_flattened()[at]);
        assert_slope(from - to, &|step| {
            let mut habits = habits.clone();
            habits[side].embeddings = nudged(&habits[side].embeddings, at, step);
            loss(&rows, &habits, &lesson)
        });
    }
    for (side, at) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        assert_slope(habits[side].traits[at] - moved[side].traits[at], &|step| {
            let mut habits = habits.clone();
            habits[side].traits[at] += step;
            loss(&rows, &habits, &lesson)
        });
    }
}

#[test]
fn descent_learns_a_lesson_with_the_same_bits_on_any_processor() {
    let [(best, habits, lesson), (plain, ..)] =
        [Level::new(), Level::baseline()].map(|simd| descend(simd, 300));
    assert!(loss(&best.rows, &habits, &lesson) < 0.05);
    assert_eq!(best.rows, plain.rows);
}

#[test]
fn a_swapped_sheet_looks_the_same_to_a_swapped_network() {
    let (Descent { mut rows, .. }, mut habits, Lesson { sheet, .. }) = descend(Level::new(), 0);
    let expected = probabilities(&rows, &habits, &sheet);
    rows[..2 * SHAPE.sided].rotate_left(SHAPE.sided);
    rows[LAYOUT.words[0]..LAYOUT.output].rotate_left(SHAPE.word);
    habits.reverse();
    for (found, expected) in probabilities(&rows, &habits, &sheet.swapped(SHAPE))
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
