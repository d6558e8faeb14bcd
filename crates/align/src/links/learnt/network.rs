//! A small neural network that gives each cell of a sheet its log odds.
//!
//! ```text
//! word(w) = B · features(w) + Σ embeddings(w)            once for each word
//! h       = relu(A · features(i, j) + word(i) + word(j) + a)
//! odds    = u · h + b + Σ traits(i, j)
//! ```
//!
//! All weights are kept in rows of `H`. Rows are only ever scaled and added, so the result has the
//! same bits with any vector instructions.

use crate::links::sheet::{Shape, Sheet};

pub(super) type Row<const H: usize> = [f32; H];

/// Where each matrix lies among the rows. `A` comes first.
#[derive(Clone, Copy, Debug)]
pub(super) struct Layout {
    pub shape: Shape,
    /// `B` of each side.
    pub words: [usize; 2],
    /// `a`, `u`, and a row that starts with `b`.
    pub output: usize,
    pub rows: usize,
}

impl Layout {
    pub const fn new(shape: Shape) -> Self {
        let output = shape.cell() + 2 * shape.word;
        Self {
            shape,
            words: [shape.cell(), shape.cell() + shape.word],
            output,
            rows: output + 3,
        }
    }
}

/// The weights that belong to the words of one side of one corpus. A key or a trait beyond them adds nothing.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Habits<const H: usize> {
    pub embeddings: Vec<Row<H>>,
    pub traits: Vec<f32>,
}

impl<const H: usize> Habits<H> {
    pub const NONE: [Self; 2] = [const {
        Self {
            embeddings: Vec::new(),
            traits: Vec::new(),
        }
    }; 2];

    /// For both sides, with room for this many keys and traits.
    pub fn zeros([keys, traits]: [usize; 2]) -> [Self; 2] {
        [(); 2].map(|()| Self {
            embeddings: vec![[0.0; H]; keys],
            traits: vec![0.0; traits],
        })
    }
}

/// The weights of a network.
#[derive(Clone, Copy)]
pub(super) struct Network<'a, const H: usize> {
    pub layout: Layout,
    pub rows: &'a [Row<H>],
    pub habits: &'a [Habits<H>; 2],
}

/// What a network makes of one cell.
pub(super) struct Activity<const H: usize> {
    pub h: Row<H>,
    pub log_odds: f32,
}

impl<const H: usize> Network<'_, H> {
    /// Overwrites `probabilities` with those of a sheet's cells. `words` is a buffer.
    #[inline(always)]
    pub fn predict(
        &self,
        sheet: &Sheet,
        words: &mut [Vec<Row<H>>; 2],
        probabilities: &mut Vec<f32>,
    ) {
        self.read_words(sheet, words);
        probabilities.clear();
        for cell in 0..sheet.links.len() {
            probabilities.push(logistic(self.read_cell(sheet, words, cell).log_odds));
        }
    }

    #[inline(always)]
    pub fn read_words(&self, sheet: &Sheet, words: &mut [Vec<Row<H>>; 2]) {
        let Shape { word, keys, .. } = self.layout.shape;
        for side in (0..2).filter(|_| word > 0) {
            words[side].clear();
            let features = sheet.words[side].chunks_exact(word);
            for (features, keys) in features.zip(sheet.keys[side].chunks_exact(keys)) {
                let mut sum =
                    weighted_sum([0.0; H], features, &self.rows[self.layout.words[side]..]);
                for &key in keys {
                    if let Some(embedding) = self.habits[side].embeddings.get(usize::from(key)) {
                        add(&mut sum, 1.0, embedding);
                    }
                }
                words[side].push(sum);
            }
        }
    }

    #[inline(always)]
    pub fn read_cell(&self, sheet: &Sheet, words: &[Vec<Row<H>>; 2], cell: usize) -> Activity<H> {
        let (Layout { shape, output, .. }, rows) = (self.layout, self.rows);
        let (link, mut start) = (sheet.links[cell], rows[output]);
        if shape.word > 0 {
            add(&mut start, 1.0, &words[0][link.source as usize]);
            add(&mut start, 1.0, &words[1][link.target as usize]);
        }
        let features = &sheet.cells[cell * shape.cell()..][..shape.cell()];
        let h = relu(weighted_sum(start, features, rows));
        let mut log_odds = rows[output + 2][0] + dot(&h, &rows[output + 1]);
        for (traits, habits) in sheet.traits.iter().zip(self.habits) {
            for &at in &traits[cell * shape.traits..][..shape.traits] {
                log_odds += habits.traits.get(usize::from(at)).unwrap_or(&0.0);
            }
        }
        Activity { h, log_odds }
    }
}

pub(super) fn logistic(log_odds: f32) -> f32 {
    1.0 / (1.0 + (-log_odds).exp())
}

#[inline(always)]
pub(super) fn add<const H: usize>(sum: &mut Row<H>, factor: f32, row: &Row<H>) {
    for unit in 0..H {
        sum[unit] += factor * row[unit];
    }
}

#[inline(always)]
fn weighted_sum<const H: usize>(mut sum: Row<H>, factors: &[f32], rows: &[Row<H>]) -> Row<H> {
    for (&factor, row) in factors.iter().zip(rows) {
        add(&mut sum, factor, row);
    }
    sum
}

#[inline(always)]
fn relu<const H: usize>(mut row: Row<H>) -> Row<H> {
    for value in &mut row {
        *value = if *value > 0.0 { *value } else { 0.0 };
    }
    row
}

/// In eight running sums, which fixes the order of the additions.
#[inline(always)]
fn dot<const H: usize>(first: &Row<H>, second: &Row<H>) -> f32 {
    let mut sums = [0.0; 8];
    for (first, second) in first
        .as_chunks::<8>()
        .0
        .iter()
        .zip(second.as_chunks::<8>().0)
    {
        for lane in 0..8 {
            sums[lane] += first[lane] * second[lane];
        }
    }
    ((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7]))
}
