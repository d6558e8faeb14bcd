//! The jump probabilities of one sentence pair, laid out for the [beam](super::beam).
//!
//! Positions lie in blocks of eight. A position's *window* is its own block and the one on each
//! side, which holds all of its near jumps. Outside the window, all jumps to one side weigh the same.

use fearless_simd::{f32x8, prelude::*};

use super::jumps::{Factor, Jumps, LONGEST_SPREAD, Spread};
use crate::lexicon::Word;
use crate::settings::HmmSettings;
use crate::tables::grid::{Block, Blocks, LANES, load, sum_lanes, transpose};

/// In blocks.
pub(super) const WINDOW: usize = 3;

/// The jumps out of one position, as far as they depend on the given words.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub(super) struct Departure {
    pub window: [Block; WINDOW],
    /// To the left and to the right of the window: the weight of each position, and of them all.
    pub each_outside: [f32; 2],
    pub all_outside: [f32; 2],
}

/// Reusable buffers.
#[derive(Default)]
pub(super) struct Windows {
    /// By position.
    pub departures: Vec<Departure>,
    /// By generated word: what it and the word before it make of each length of jump.
    pub weights: Vec<Spread>,
    /// 1 at the positions of words and 0 elsewhere, after a block of margin.
    pub is_word: Blocks,
    /// The weight of ending the sentence at each position.
    pub ending: Vec<f32>,
    pub null: f32,
}

impl Spread {
    /// The values for the window of position `from`.
    #[inline(always)]
    pub(super) fn window<S: Simd>(&self, simd: S, from: usize) -> [f32x8<S>; WINDOW] {
        let values = &self.0[LONGEST_SPREAD - LANES - from % LANES..][..WINDOW * LANES];
        let values: &[Block] = values.as_chunks().0;
        [
            load(simd, &values[0]),
            load(simd, &values[1]),
            load(simd, &values[2]),
        ]
    }

    /// The values of the far jumps to the left and to the right.
    #[inline(always)]
    pub(super) fn far(&self) -> [f32; 2] {
        [self.0[0], self.0[2 * LONGEST_SPREAD]]
    }
}

impl Windows {
    #[inline(always)]
    pub fn prepare<S: Simd>(
        &mut self,
        simd: S,
        jumps: &Jumps,
        settings: &HmmSettings,
        [given, generated]: [&[Word]; 2],
    ) {
        let (length, blocks) = (given.len(), (given.len() + 1).div_ceil(LANES));
        self.null = settings.null as f32;
        jumps.endings(length, settings.uniform as f32, &mut self.ending);
        self.is_word.reset(blocks + 2);
        self.is_word.as_flattened_mut()[LANES + 1..][..length].fill(1.0);

        self.departures.resize(length + 1, Departure::default());
        for from in 0..=length {
            self.set_leaving(simd, jumps, given, from, settings.uniform as f32);
        }
        self.weights.clear();
        self.weights.resize(generated.len(), Spread::ONES);
        if jumps.layout.has_context {
            self.weigh_by_entering(simd, jumps, given);
            let (layout, spread) = (jumps.layout, jumps.spread());
            for (j, weights) in self.weights.iter_mut().enumerate() {
                let previous = &spread[layout.row_number(Factor::Previous, generated, j)];
                let current = &spread[layout.row_number(Factor::Current, generated, j + 1)];
                for (at, weight) in weights.0.iter_mut().enumerate() {
                    *weight = previous.0[at] * current.0[at];
                }
            }
        }
    }

    /// The learnt jumps that stay inside the sentence, mixed with the uniform distribution.
    #[inline(always)]
    fn set_leaving<S: Simd>(
        &mut self,
        simd: S,
        jumps: &Jumps,
        given: &[Word],
        from: usize,
        uniform: f32,
    ) {
        let (length, reach, block) = (given.len(), jumps.layout.reach, from / LANES);
        let row = &jumps.spread()[jumps.layout.row_number(Factor::Leaving, given, from)];
        // The far jumps to each side share one probability.
        let far_positions = [
            from.saturating_sub(reach + 1),
            length.saturating_sub(from + reach),
        ];
        let shares = far_positions.map(|positions| 1.0 / positions.max(1) as i32 as f32);
        let outside = [
            (block * LANES).saturating_sub(LANES + 1) as i32 as f32,
            (length + 1).saturating_sub((block + 2) * LANES) as i32 as f32,
        ];
        let each = [row.far()[0] * shares[0], row.far()[1] * shares[1]];

        let (mut learnt, inside) = (row.window(simd, from), &self.is_word[block..][..WINDOW]);
        let mut jump = f32x8::from_fn(simd, |lane| lane as f32) - (LANES + from % LANES) as f32;
        for (learnt, inside) in learnt.iter_mut().zip(inside) {
            let [left, right] = [f32x8::splat(simd, each[0]), f32x8::splat(simd, each[1])];
            let reach = reach as i32 as f32;
            *learnt = jump.simd_lt(-reach).select(left, *learnt);
            *learnt = jump.simd_gt(reach).select(right, *learnt) * load(simd, inside);
            jump += LANES as f32;
        }
        let total = sum_lanes(learnt[0] + learnt[1] + learnt[2])
            + (each[0] * outside[0] + each[1] * outside[1]);
        let (scale, even) = ((1.0 - uniform) / total, uniform / length as i32 as f32);

        let departure = &mut self.departures[from];
        for at in 0..WINDOW {
            departure.window[at] = (learnt[at] * scale + load(simd, &inside[at]) * even).to_array();
        }
        for side in 0..2 {
            departure.each_outside[side] = each[side] * scale + even;
            departure.all_outside[side] = departure.each_outside[side] * outside[side];
        }
    }

    /// A word's row has the jumps that reach it, so eight rows are transposed for eight departures.
    #[inline(always)]
    fn weigh_by_entering<S: Simd>(&mut self, simd: S, jumps: &Jumps, given: &[Word]) {
        let (layout, spread) = (jumps.layout, jumps.spread());
        for reached in 0..self.departures.len().div_ceil(LANES) {
            let mut rows = [&Spread::ONES; LANES];
            for (position, row) in (reached * LANES..=given.len()).zip(&mut rows) {
                *row = &spread[layout.row_number(Factor::Entering, given, position)];
            }
            for at in 0..WINDOW {
                let block = (reached + 1).checked_sub(at);
                let Some(departures) = block.and_then(|it| self.departures.get_mut(it * LANES..))
                else {
                    continue;
                };
                let mut ratios = [f32x8::splat(simd, 0.0); LANES];
                for lane in 0..LANES {
                    let start = LONGEST_SPREAD + LANES - at * LANES - lane;
                    ratios[lane] = f32x8::from_slice(simd, &rows[lane].0[start..][..LANES]);
                }
                for (departure, ratios) in departures.iter_mut().zip(transpose(ratios)) {
                    departure.window[at] = (load(simd, &departure.window[at]) * ratios).to_array();
                }
            }
        }
    }
}
