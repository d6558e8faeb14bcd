//! Matrix products, where nearly all the time goes.
//!
//! General routines rearrange both factors at every call, and may sum in an order that depends on
//! the sizes. Here the weights are arranged once, and each sum runs in one order, so a sentence
//! gets the same bits in any batch.

use fearless_simd::{dispatch, f32x16, prelude::*};
use translign_store::vector_level;

/// A tile of the product stays in registers: twelve of AVX2's sixteen.
const TILE_ROWS: usize = 6;
const TILE_COLUMNS: usize = 16;
/// StridedRows of the left factor that stay in the second-level cache while the right one goes by.
const BLOCK_ROWS: usize = 12 * TILE_ROWS;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Strip([f32; TILE_COLUMNS]);

/// The right factor of products, in panels that are one tile wide.
pub(super) struct Matrix {
    rows: usize,
    columns: usize,
    panels: Vec<Strip>,
}

/// The left factor: `count` rows that start `stride` values apart.
#[derive(Clone, Copy)]
pub(super) struct StridedRows<'a> {
    pub values: &'a [f32],
    pub count: usize,
    pub stride: usize,
}

impl<'a> StridedRows<'a> {
    /// StridedRows that follow each other without gaps.
    pub fn dense(values: &'a [f32], width: usize) -> Self {
        Self {
            values,
            count: values.len() / width,
            stride: width,
        }
    }
}

impl Matrix {
    /// A matrix with at least one row, from the value at each row and column.
    pub fn new(rows: usize, columns: usize, value: impl Fn(usize, usize) -> f32) -> Self {
        let mut panels = vec![Strip([0.0; TILE_COLUMNS]); rows * columns.div_ceil(TILE_COLUMNS)];
        for column in 0..columns {
            let panel = &mut panels[column / TILE_COLUMNS * rows..][..rows];
            for (row, strip) in panel.iter_mut().enumerate() {
                strip.0[column % TILE_COLUMNS] = value(row, column);
            }
        }
        Self {
            rows,
            columns,
            panels,
        }
    }

    /// Makes `product` the product of `left` and this matrix, row after row.
    pub fn multiply(&self, left: StridedRows<'_>, product: &mut Vec<f32>) {
        product.resize(left.count * self.columns, 0.0);
        dispatch!(vector_level(), simd => self.multiply_with(simd, left, product));
    }

    #[inline(always)]
    fn multiply_with<S: Simd>(&self, simd: S, left: StridedRows<'_>, product: &mut [f32]) {
        for block in (0..left.count).step_by(BLOCK_ROWS) {
            let end = left.count.min(block + BLOCK_ROWS);
            for (index, panel) in self.panels.chunks_exact(self.rows).enumerate() {
                let column = index * TILE_COLUMNS;
                let width = TILE_COLUMNS.min(self.columns - column);
                for first in (block..end).step_by(TILE_ROWS) {
                    let sums = tile(simd, left, first, panel);
                    for (row, sums) in (first..end).zip(&sums) {
                        let place = &mut product[row * self.columns + column..][..width];
                        match <&mut [f32; TILE_COLUMNS]>::try_from(&mut *place) {
                            Ok(whole) => *whole = *sums,
                            Err(_) => place.copy_from_slice(&sums[..width]),
                        }
                    }
                }
            }
        }
    }
}

/// The products of the rows from `first` on with one panel. The last row stands in for missing ones.
#[inline(always)]
fn tile<S: Simd>(
    simd: S,
    left: StridedRows<'_>,
    first: usize,
    panel: &[Strip],
) -> [[f32; TILE_COLUMNS]; TILE_ROWS] {
    let row = |offset: usize| {
        &left.values[(first + offset).min(left.count - 1) * left.stride..][..panel.len()]
    };
    let rows = [row(0), row(1), row(2), row(3), row(4), row(5)];
    let mut sums = [f32x16::splat(simd, 0.0); TILE_ROWS];
    for (step, strip) in panel.iter().enumerate() {
        let strip = f32x16::load_array_ref(simd, &strip.0);
        for offset in 0..TILE_ROWS {
            sums[offset] = strip.mul_add(rows[offset][step], sums[offset]);
        }
    }
    let mut values = [[0.0; TILE_COLUMNS]; TILE_ROWS];
    for offset in 0..TILE_ROWS {
        sums[offset].store_array(&mut values[offset]);
    }
    values
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn products_of_any_size_equal_the_plain_sums() {
        // Small whole numbers, whose sums are exact.
        let value = |row: usize, column: usize| ((row * 7 + column * 13) % 11) as f32 - 5.0;
        for (count, inner, columns) in [(0, 3, 2), (1, 1, 1), (7, 5, 17), (6, 32, 16), (151, 9, 50)]
        {
            let stride = inner + 2;
            let values: Vec<f32> = (0..count * stride).map(|at| value(at, at / 3)).collect();
            let left = StridedRows {
                values: &values,
                count,
                stride,
            };
            let mut product = vec![f32::NAN; 40];
            Matrix::new(inner, columns, value).multiply(left, &mut product);
            let plain = (0..count * columns).map(|at| {
                let (row, column) = (&values[at / columns * stride..], at % columns);
                (0..inner).map(|step| row[step] * value(step, column)).sum()
            });
            assert_eq!(product, plain.collect::<Vec<f32>>());
        }
    }
}
