//! The matrices of one sentence pair, and the vectors that they are read in.

use std::ops::{Deref, DerefMut};

use bytemuck::{Pod, Zeroable};
use fearless_simd::{f32x8, prelude::*};

/// Fixed, so that sums are taken in the same order, and give the same bits, on every processor.
pub(crate) const LANES: usize = 8;

/// The values of one vector.
pub(crate) type Block = [f32; LANES];

/// A reusable array of blocks, none of which straddles two cache lines.
#[derive(Clone, Debug, Default)]
pub(crate) struct Blocks(Vec<AlignedBlock>);

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C, align(32))]
struct AlignedBlock(Block);

impl Blocks {
    /// Changes the length and sets every value to zero.
    #[inline(always)]
    pub fn reset(&mut self, len: usize) {
        self.0.clear();
        self.0.resize(len, AlignedBlock::zeroed());
    }

    /// Makes room for at least `len` blocks, for a caller that will overwrite them.
    #[inline(always)]
    pub fn reshape(&mut self, len: usize) {
        if self.0.len() < len {
            self.0.resize(len, AlignedBlock::zeroed());
        }
    }
}

impl Deref for Blocks {
    type Target = [Block];

    #[inline(always)]
    fn deref(&self) -> &[Block] {
        bytemuck::cast_slice(&self.0)
    }
}

impl DerefMut for Blocks {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [Block] {
        bytemuck::cast_slice_mut(&mut self.0)
    }
}

/// A reusable matrix whose rows are padded with zeros to whole blocks.
///
/// Emissions and posteriors have a row for each generated word. Column 0 is NULL, and column `i`
/// is the `i`th given word, counted from 1.
#[derive(Clone, Debug, Default)]
pub(crate) struct Grid {
    blocks: Blocks,
    rows: usize,
    columns: usize,
    /// In blocks.
    width: usize,
}

impl Grid {
    /// Changes the shape and sets every value to zero.
    pub fn reset(&mut self, rows: usize, columns: usize) {
        self.reshape(rows, columns);
        self.flat_mut().0.fill(0.0);
    }

    /// Changes the shape, for a caller that will overwrite every value, the padding too.
    pub fn reshape(&mut self, rows: usize, columns: usize) {
        (self.rows, self.columns, self.width) = (rows, columns, columns.div_ceil(LANES));
        self.blocks.reshape(rows * self.width);
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn columns(&self) -> usize {
        self.columns
    }

    #[inline(always)]
    pub fn blocks(&self, row: usize) -> &[Block] {
        &self.blocks[row * self.width..][..self.width]
    }

    #[inline(always)]
    pub fn blocks_mut(&mut self, row: usize) -> &mut [Block] {
        &mut self.blocks[row * self.width..][..self.width]
    }

    /// A row and the next.
    #[inline(always)]
    pub fn two_rows_mut(&mut self, row: usize) -> [&mut [Block]; 2] {
        self.blocks[row * self.width..][..2 * self.width]
            .split_at_mut(self.width)
            .into()
    }

    #[inline(always)]
    pub fn row(&self, row: usize) -> &[f32] {
        self.blocks(row).as_flattened()
    }

    #[inline(always)]
    pub fn row_mut(&mut self, row: usize) -> &mut [f32] {
        self.blocks_mut(row).as_flattened_mut()
    }

    #[inline(always)]
    pub fn at(&self, row: usize, column: usize) -> f32 {
        self.blocks.as_flattened()[row * self.width * LANES + column]
    }

    /// All values, and the distance from one row to the next.
    #[inline(always)]
    pub fn flat(&self) -> (&[f32], usize) {
        let values = self.blocks[..self.rows * self.width].as_flattened();
        (values, self.width * LANES)
    }

    /// The same as [`flat`](Self::flat).
    #[inline(always)]
    pub fn flat_mut(&mut self) -> (&mut [f32], usize) {
        (
            self.blocks[..self.rows * self.width].as_flattened_mut(),
            self.width * LANES,
        )
    }

    #[inline(always)]
    pub fn copy_row(&mut self, from: usize, to: usize) {
        self.blocks
            .copy_within(from * self.width..(from + 1) * self.width, to * self.width);
    }

    pub fn scale(&mut self, factor: f32) {
        self.flat_mut()
            .0
            .iter_mut()
            .for_each(|value| *value *= factor);
    }
}

#[inline(always)]
pub(crate) fn load<S: Simd>(simd: S, block: &Block) -> f32x8<S> {
    f32x8::load_array_ref(simd, block)
}

/// Exchanges the rows and the columns of a square.
#[inline(always)]
pub(crate) fn transpose<S: Simd>(mut rows: [f32x8<S>; LANES]) -> [f32x8<S>; LANES] {
    for _ in 0..LANES.ilog2() {
        let before = rows;
        for row in 0..LANES / 2 {
            (rows[2 * row], rows[2 * row + 1]) = before[row].interleave(before[row + LANES / 2]);
        }
    }
    rows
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
    for block in row.as_chunks().0 {
        total += load(simd, block);
    }
    sum_lanes(total)
}
