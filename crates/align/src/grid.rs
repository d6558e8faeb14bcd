//! The matrices of one sentence pair, and the vectors that they are read in.

use fearless_simd::{f32x8, prelude::*};

/// Fixed, so that sums are taken in the same order, and give the same bits, on every processor.
pub(crate) const LANES: usize = 8;

/// A reusable matrix whose rows are padded with zeros to whole vectors.
///
/// Emissions and posteriors have a row for each generated word. Column 0 is NULL, and column `i`
/// is the `i`th given word, counted from 1.
#[derive(Clone, Debug, Default)]
pub(crate) struct Grid {
    values: Vec<f32>,
    rows: usize,
    columns: usize,
    width: usize,
}

impl Grid {
    /// Changes the shape and sets every value to zero.
    pub fn reset(&mut self, rows: usize, columns: usize) {
        (self.rows, self.columns, self.width) = (rows, columns, columns.next_multiple_of(LANES));
        self.values.clear();
        self.values.resize(rows * self.width, 0.0);
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn columns(&self) -> usize {
        self.columns
    }

    /// The length of a row, padding included.
    pub fn width(&self) -> usize {
        self.width
    }

    #[inline(always)]
    pub fn row(&self, row: usize) -> &[f32] {
        &self.values[row * self.width..][..self.width]
    }

    #[inline(always)]
    pub fn row_mut(&mut self, row: usize) -> &mut [f32] {
        &mut self.values[row * self.width..][..self.width]
    }

    #[inline(always)]
    pub fn at(&self, row: usize, column: usize) -> f32 {
        self.values[row * self.width + column]
    }

    #[inline(always)]
    pub fn values(&self) -> &[f32] {
        &self.values
    }

    #[inline(always)]
    pub fn values_mut(&mut self) -> &mut [f32] {
        &mut self.values
    }
}

#[inline(always)]
pub(crate) fn load<S: Simd>(simd: S, values: &[f32], start: usize) -> f32x8<S> {
    f32x8::from_slice(simd, &values[start..start + LANES])
}

#[inline(always)]
pub(crate) fn store<S: Simd>(vector: f32x8<S>, values: &mut [f32], start: usize) {
    vector.store_slice(&mut values[start..start + LANES]);
}

/// The sum of the lanes, in an order that does not depend on the processor.
#[inline(always)]
pub(crate) fn sum_lanes<S: Simd>(vector: f32x8<S>) -> f32 {
    let [a, b, c, d, e, f, g, h] = vector.to_array();
    ((a + e) + (c + g)) + ((b + f) + (d + h))
}

/// The sum of a padded row.
#[inline(always)]
pub(crate) fn sum_row<S: Simd>(simd: S, row: &[f32]) -> f32 {
    let mut total = f32x8::splat(simd, 0.0);
    for block in row.chunks_exact(LANES) {
        total += f32x8::from_slice(simd, block);
    }
    sum_lanes(total)
}
