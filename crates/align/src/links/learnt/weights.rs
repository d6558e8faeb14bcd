//! The weights that ship: how they are fitted to several corpora, and their text.

use std::fmt;

use fearless_simd::Level;

use super::descent::{Descent, Embeddings, Lesson, Random, Rows, Schedule};
use super::network::{Layout, Row};

/// The share of the steps that go without embeddings, as a new corpus starts.
const WITHOUT_EMBEDDINGS: f32 = 0.3;

/// The rows that serve all corpora, with either side first. Each corpus weighs the same, and has
/// embeddings of its own that are then dropped. That leaves rows which know nothing of any word,
/// but in which a few changes to a word's embedding say how that word is linked.
pub(super) fn fit<'a, const H: usize>(
    layout: Layout,
    keys: usize,
    corpora: impl Iterator<Item = Vec<&'a Lesson>>,
    schedule: Schedule,
) -> Rows<H> {
    let mut corpora: Vec<(_, Embeddings<H>)> = corpora
        .filter(|lessons| !lessons.is_empty())
        .map(|lessons| (lessons, [(); 2].map(|()| vec![[0.0; H]; keys])))
        .collect();
    let (mut random, mut none, count) = (Random(1), Embeddings::default(), corpora.len());
    let mut descent = Descent::new(Level::new(), layout, random.rows(layout.rows), schedule);
    for _ in (0..schedule.steps).take_while(|_| count > 0) {
        let (lessons, own) = &mut corpora[random.below(count)];
        let lesson = lessons[random.below(lessons.len())];
        let embeddings = if random.unit() < WITHOUT_EMBEDDINGS {
            &mut none
        } else {
            own
        };
        if random.unit() < 0.5 {
            descent.step(lesson, embeddings);
        } else {
            let swapped = Lesson {
                sheet: lesson.sheet.swapped(layout.shape),
                labels: lesson.labels.clone(),
            };
            embeddings.reverse();
            descent.step(&swapped, embeddings);
            embeddings.reverse();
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
