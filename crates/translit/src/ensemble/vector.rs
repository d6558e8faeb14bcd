//! The networks' arithmetic. Sums run over a fixed number of lanes, so the compiler can use any
//! vector instructions and the result stays the same.

use std::ops::{Index, IndexMut};

use rand::Rng;
use serde::{Deserialize, Serialize};

/// The size of the hidden layer.
pub(super) const WIDTH: usize = 128;
const LANES: usize = 16;

pub(super) type Vector = [f32; WIDTH];

/// Rows of weights.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Matrix(#[serde(with = "crate::plain")] Vec<f32>);

impl Matrix {
    pub fn random(rows: usize, random: &mut impl Rng) -> Self {
        Self(
            (0..rows * WIDTH)
                .map(|_| random.random_range(-0.1..0.1))
                .collect(),
        )
    }

    pub fn rows(&self) -> usize {
        self.0.len() / WIDTH
    }
}

impl Index<usize> for Matrix {
    type Output = Vector;

    #[inline(always)]
    fn index(&self, row: usize) -> &Vector {
        &self.0.as_chunks().0[row]
    }
}

impl IndexMut<usize> for Matrix {
    #[inline(always)]
    fn index_mut(&mut self, row: usize) -> &mut Vector {
        &mut self.0.as_chunks_mut().0[row]
    }
}

#[inline(always)]
pub(super) fn add_scaled(sum: &mut Vector, scale: f32, term: &Vector) {
    for (sum, term) in sum.iter_mut().zip(term) {
        *sum += scale * term;
    }
}

#[inline(always)]
pub(super) fn dot(a: &Vector, b: &Vector) -> f32 {
    let mut sums = [0.0; LANES];
    for (a, b) in a
        .as_chunks::<LANES>()
        .0
        .iter()
        .zip(b.as_chunks::<LANES>().0)
    {
        for lane in 0..LANES {
            sums[lane] += a[lane] * b[lane];
        }
    }
    let eight: [f32; 8] = std::array::from_fn(|lane| sums[lane] + sums[lane + 8]);
    let four: [f32; 4] = std::array::from_fn(|lane| eight[lane] + eight[lane + 4]);
    (four[0] + four[2]) + (four[1] + four[3])
}

#[inline(always)]
pub(super) fn rectified(mut vector: Vector) -> Vector {
    for value in &mut vector {
        *value = if *value > 0.0 { *value } else { 0.0 };
    }
    vector
}
