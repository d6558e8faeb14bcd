//! The weights that ship: how they are fitted to several corpora, and their text.

use std::fmt;

use fearless_simd::Level;

use super::descent::{Descent, Lesson, Random, Rows, Schedule};
use super::network::{Habits, Layout, Row};

/// The share of the steps that go without habits, as a new corpus starts.
const WITHOUT_HABITS: f32 = 0.3;

/// The rows that serve all corpora, with either side first. Each corpus weighs the same, and has
/// habits of its own that are then dropped. That leaves rows which know nothing of any word,
/// but in which a few changes to a word's embedding say how that word is linked.
pub(super) fn fit<'a, const H: usize>(
    layout: Layout,
    sizes: [usize; 2],
    corpora: impl Iterator<Item = Vec<&'a Lesson>>,
    schedule: Schedule,
) -> Rows<H> {
    let mut corpora: Vec<(_, [Habits<H>; 2])> = corpora
        .filter(|lessons| !lessons.is_empty())
        .map(|lessons| (lessons, Habits::zeros(sizes)))
        .collect();
    let (mut random, mut none, count) = (Random(1), Habits::NONE, corpora.len());
    let mut descent = Descent::new(Level::new(), layout, random.rows(layout.rows), schedule);
    descent.home.fill([0.0; H]);
    for _ in (0..schedule.steps).take_while(|_| count > 0) {
        let (lessons, own) = &mut corpora[random.below(count)];
        let lesson = lessons[random.below(lessons.len())];
        let habits = if random.unit() < WITHOUT_HABITS {
            &mut none
        } else {
            own
        };
        if random.unit() < 0.5 {
            descent.step(lesson, habits);
        } else {
            let swapped = Lesson {
                sheet: lesson.sheet.swapped(layout.shape),
                labels: lesson.labels.clone(),
            };
            habits.reverse();
            descent.step(&swapped, habits);
            habits.reverse();
        }
    }
    descent.rows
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
pub(super) fn read<const H: usize>(text: &str, layout: Layout) -> Rows<H> {
    let mut weights = text
        .split_ascii_whitespace()
        .map_while(|weight| weight.parse().ok());
    (0..layout.rows)
        .map(|_| [(); H].map(|()| weights.next().unwrap_or(0.0)))
        .collect()
}
