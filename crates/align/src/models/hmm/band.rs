//! The shapes that the HMM's vectors are kept in.

use fearless_simd::{f32x8, prelude::*};

use crate::tables::grid::{Block, Blocks, LANES};

/// Eight kinds of jump at eight positions.
pub(super) type Tile = [Block; LANES];

/// A value for each kind of jump at each position. A block of positions has its near jumps
/// together in tiles, then all longer jumps to the left and to the right.
#[derive(Default)]
pub(crate) struct Band {
    tiles: usize,
    near: Blocks,
    far: Blocks,
}

impl Band {
    /// Changes the shape, for a caller that will overwrite every value.
    #[inline(always)]
    pub(super) fn reshape(&mut self, tiles: usize, blocks: usize) {
        self.tiles = tiles;
        self.near.reshape(blocks * tiles * LANES);
        self.far.reshape(blocks * 2);
    }

    /// Changes the shape and sets every value to zero.
    pub(super) fn reset(&mut self, tiles: usize, blocks: usize) {
        self.tiles = tiles;
        self.near.reset(blocks * tiles * LANES);
        self.far.reset(blocks * 2);
    }

    #[inline(always)]
    pub(super) fn near(&self, block: usize) -> &[Tile] {
        &self.near.as_chunks().0[block * self.tiles..][..self.tiles]
    }

    #[inline(always)]
    pub(super) fn near_mut(&mut self, block: usize) -> &mut [Tile] {
        &mut self.near.as_chunks_mut().0[block * self.tiles..][..self.tiles]
    }

    #[inline(always)]
    pub(super) fn far(&self, block: usize) -> &[Block; 2] {
        &self.far.as_chunks().0[block]
    }

    #[inline(always)]
    pub(super) fn far_mut(&mut self, block: usize) -> &mut [Block; 2] {
        &mut self.far.as_chunks_mut().0[block]
    }
}

/// A row with zeros on both sides, so that it can be read shifted.
#[derive(Default)]
pub(super) struct Margined {
    values: Blocks,
    /// In blocks.
    margin: usize,
}

/// The values that eight vectors cover when each starts one place after the last.
#[derive(Clone, Copy)]
pub(super) struct Window<'a>(&'a [f32; 2 * LANES - 1]);

impl Margined {
    /// All zeros, with margins for jumps of as many tiles.
    #[inline(always)]
    pub fn reset(&mut self, tiles: usize, blocks: usize) {
        self.margin = tiles + 1;
        self.values.reset(blocks + 2 * self.margin);
    }

    #[inline(always)]
    pub fn blocks(&self) -> &[Block] {
        &self.values[self.margin..]
    }

    #[inline(always)]
    pub fn blocks_mut(&mut self) -> &mut [Block] {
        &mut self.values[self.margin..]
    }

    /// The window that starts `back` places before `position`.
    #[inline(always)]
    pub fn window(&self, position: usize, back: usize) -> Window<'_> {
        let start = self.margin * LANES + position - back;
        Window(
            &self.values.as_flattened()[start..start + 2 * LANES - 1]
                .as_chunks()
                .0[0],
        )
    }
}

impl Window<'_> {
    #[inline(always)]
    pub fn at<S: Simd>(self, simd: S, shift: usize) -> f32x8<S> {
        f32x8::from_slice(simd, &self.0[shift..shift + LANES])
    }

    /// For each of the first eight places, the sum of the eight values from there on.
    #[inline(always)]
    pub fn sums<S: Simd>(self, simd: S) -> f32x8<S> {
        sum_of(
            #[inline(always)]
            |shift| self.at(simd, shift),
        )
    }
}

/// The sum of eight terms, in pairs, so that the additions need not wait for each other.
#[inline(always)]
pub(super) fn sum_of<S: Simd>(mut term: impl FnMut(usize) -> f32x8<S>) -> f32x8<S> {
    ((term(0) + term(1)) + (term(2) + term(3))) + ((term(4) + term(5)) + (term(6) + term(7)))
}
