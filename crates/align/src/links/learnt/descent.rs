//! Fits a network by stochastic gradient descent on the cross-entropy, a sentence pair at a time.
//!
//! The rows follow Adam (Kingma and Ba 2015). Habits follow the plain gradient, so that a word
//! moves only as far as its occurrences push it.

use fearless_simd::{Level, dispatch};

use super::network::{Activity, Habits, Layout, Network, Row, add, logistic};
use crate::links::sheet::{Shape, Sheet};

/// How slowly Adam forgets the gradient, and its square.
const MEMORY: [f32; 2] = [0.9, 0.995];

/// Most cells are nearly right already. A random few of them stand in for all, which keeps the
/// gradient's expectation and saves most of the work.
const SMALL_ERROR: f32 = 0.05;

/// A sheet, and how right each of its cells is, from 0 to 1.
#[derive(Clone, Debug, Default)]
pub(super) struct Lesson {
    pub sheet: Sheet,
    pub labels: Vec<f32>,
}

/// How long and how fast to descend. The rates fall to 0 in a straight line.
#[derive(Clone, Copy, Debug)]
pub(super) struct Schedule {
    pub steps: usize,
    pub rate: f32,
    pub embedding_rate: f32,
    pub trait_rate: f32,
    /// The share of its way back to its home that a row goes in a step, as a multiple of `rate`.
    pub decay: f32,
}

/// The weights that all corpora share.
pub(super) type Rows<const H: usize> = Vec<Row<H>>;

pub(super) struct Descent<const H: usize> {
    pub rows: Rows<H>,
    simd: Level,
    layout: Layout,
    schedule: Schedule,
    /// What the rows are drawn towards; at first, where they start.
    pub home: Rows<H>,
    /// Of the last step.
    pub gradient: Rows<H>,
    moments: [Rows<H>; 2],
    /// `MEMORY` to the power of the steps taken.
    remembered: [f32; 2],
    steps: usize,
    words: [Rows<H>; 2],
    word_gradients: [Rows<H>; 2],
    /// The cells of the last step that had an error, with it.
    errors: Vec<(usize, f32)>,
    random: Random,
}

impl<const H: usize> Descent<H> {
    pub fn new(simd: Level, layout: Layout, rows: Rows<H>, schedule: Schedule) -> Self {
        let zeros = vec![[0.0; H]; rows.len()];
        Self {
            home: rows.clone(),
            rows,
            simd,
            layout,
            schedule,
            moments: [zeros.clone(), zeros.clone()],
            gradient: zeros,
            remembered: [1.0; 2],
            steps: 0,
            words: Default::default(),
            word_gradients: Default::default(),
            errors: Vec::new(),
            random: Random(1),
        }
    }

    /// Learns from one sentence pair.
    pub fn step(&mut self, lesson: &Lesson, habits: &mut [Habits<H>; 2]) {
        dispatch!(self.simd, _simd => {
            self.find_gradient(lesson, habits);
            self.update(&lesson.sheet, habits);
        });
    }

    #[inline(always)]
    fn find_gradient(&mut self, Lesson { sheet, labels }: &Lesson, habits: &[Habits<H>; 2]) {
        let (Layout { shape, output, .. }, rows) = (self.layout, &self.rows);
        let network = Network {
            layout: self.layout,
            rows,
            habits,
        };
        network.read_words(sheet, &mut self.words);
        let gradient = &mut self.gradient;
        gradient.fill([0.0; H]);
        self.errors.clear();
        for (gradients, words) in self.word_gradients.iter_mut().zip(&self.words) {
            gradients.clear();
            gradients.resize(words.len(), [0.0; H]);
        }
        for (cell, (link, label)) in sheet.links.iter().zip(labels).enumerate() {
            let Activity { h, log_odds } = network.read_cell(sheet, &self.words, cell);
            let mut error = logistic(log_odds) - label;
            if error.abs() < SMALL_ERROR {
                if self.random.unit() * SMALL_ERROR >= error.abs() {
                    continue;
                }
                error = SMALL_ERROR.copysign(error);
            }
            self.errors.push((cell, error));
            gradient[output + 2][0] += error;
            add(&mut gradient[output + 1], error, &h);
            let back = where_active(rows[output + 1].map(|weight| weight * error), &h);
            add(&mut gradient[output], 1.0, &back);
            add_outer(
                gradient,
                &sheet.cells[cell * shape.cell()..][..shape.cell()],
                &back,
            );
            if shape.word > 0 {
                add(
                    &mut self.word_gradients[0][link.source as usize],
                    1.0,
                    &back,
                );
                add(
                    &mut self.word_gradients[1][link.target as usize],
                    1.0,
                    &back,
                );
            }
        }
        for side in 0..2 {
            for (word, back) in self.word_gradients[side].iter().enumerate() {
                let features = &sheet.words[side][word * shape.word..][..shape.word];
                add_outer(&mut gradient[self.layout.words[side]..], features, back);
            }
        }
    }

    #[inline(always)]
    fn update(&mut self, sheet: &Sheet, habits: &mut [Habits<H>; 2]) {
        let Schedule {
            steps,
            rate,
            embedding_rate,
            trait_rate,
            decay,
        } = self.schedule;
        let left = 1.0 - self.steps as f32 / steps as f32;
        self.steps += 1;
        // Below the bound, the powers would become subnormal, which is slow.
        self.remembered = [0, 1].map(|at| (self.remembered[at] * MEMORY[at]).max(1e-20));
        let size = left * rate * (1.0 - self.remembered[1]).sqrt() / (1.0 - self.remembered[0]);
        let [means, squares] = self.moments.each_mut().map(|rows| rows.as_flattened_mut());
        let weights = self
            .rows
            .as_flattened_mut()
            .iter_mut()
            .zip(self.home.as_flattened());
        let gradients = self
            .gradient
            .as_flattened()
            .iter()
            .zip(means.iter_mut().zip(squares));
        for ((weight, home), (gradient, (mean, square))) in weights.zip(gradients) {
            // The constants keep the moments of an idle weight from becoming subnormal.
            *mean = MEMORY[0] * *mean + (1.0 - MEMORY[0]) * gradient + 1e-20;
            *square = MEMORY[1] * *square + (1.0 - MEMORY[1]) * (gradient * gradient + 1e-4);
            *weight -= size * *mean / square.sqrt() + left * rate * decay * (*weight - home);
        }
        let Shape { keys, traits, .. } = self.layout.shape;
        for (side, habits) in habits.iter_mut().enumerate() {
            for &(cell, error) in &self.errors {
                for &at in &sheet.traits[side][cell * traits..][..traits] {
                    if let Some(weight) = habits.traits.get_mut(usize::from(at)) {
                        *weight -= left * trait_rate * error;
                    }
                }
            }
            for (word, back) in self.word_gradients[side].iter().enumerate() {
                for &key in &sheet.keys[side][word * keys..][..keys] {
                    if let Some(embedding) = habits.embeddings.get_mut(usize::from(key)) {
                        add(embedding, -left * embedding_rate, back);
                    }
                }
            }
        }
    }
}

#[inline(always)]
fn where_active<const H: usize>(mut gradient: Row<H>, activity: &Row<H>) -> Row<H> {
    for unit in 0..H {
        gradient[unit] = if activity[unit] > 0.0 {
            gradient[unit]
        } else {
            0.0
        };
    }
    gradient
}

#[inline(always)]
fn add_outer<const H: usize>(rows: &mut [Row<H>], factors: &[f32], back: &Row<H>) {
    for (row, &factor) in rows.iter_mut().zip(factors) {
        add(row, factor, back);
    }
}

/// SplitMix64 (Steele, Lea and Flood 2014), whose numbers no release of a library can change.
pub(super) struct Random(pub u64);

impl Random {
    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let bits = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let bits = (bits ^ (bits >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        bits ^ (bits >> 31)
    }

    /// From 0 up to 1.
    pub fn unit(&mut self) -> f32 {
        (self.next() >> 40) as f32 / (1 << 24) as f32
    }

    pub fn below(&mut self, bound: usize) -> usize {
        (self.next() % bound as u64) as usize
    }

    /// Small weights to start from.
    pub fn rows<const H: usize>(&mut self, count: usize) -> Rows<H> {
        let mut row = |_| [(); H].map(|()| (self.unit() - 0.5) * 0.3);
        (0..count).map(&mut row).collect()
    }

    /// The numbers below `count`, shuffled anew each time that they run out.
    pub fn epochs(mut self, count: usize) -> impl Iterator<Item = usize> {
        let mut order: Vec<usize> = (0..count).collect();
        (0..count).cycle().map(move |at| {
            order.swap(at, at + self.below(count - at));
            order[at]
        })
    }
}
