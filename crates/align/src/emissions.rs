//! The translation probabilities of one sentence pair, in both directions.
//!
//! An emission is t(f|e) / p(f), where p(f) is the generated word's share of the corpus. Dividing
//! by it changes no posterior, keeps `f32` well inside its range, and makes back-off simple:
//!
//! r(level) = (count(e, f) / p(f) + β · r(next level)) / (count(e) + β), and r(last level + 1) = 1.

mod repeats;

use fearless_simd::{f32x8, prelude::*};
use translign_corpus::Link;

use self::repeats::Repeats;
use crate::evidence::Recalled;
use crate::grid::{Blocks, Grid, LANES, load};
use crate::settings::LexicalSettings;
use crate::t_table::{Level, TTable};
use crate::table::{Finder, PairTable, Query};
use crate::words::Word;
use crate::{Direction, Error};

/// No translation is less probable than this.
const FLOOR: f32 = 1e-7;
/// Less than this is what rounding leaves of a word's counts when its only sentence is left out.
const LEAST_TOTAL: f32 = 1e-4;

/// A sentence pair, as the models see it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pair<'a> {
    pub words: [&'a [Word]; 2],
    /// What the pair added to the counts that the t-table was made from.
    pub recalled: &'a [Recalled],
    pub weight: f32,
    pub hints: &'a [Hint],
}

impl Pair<'_> {
    /// The number of word pairs, once it is sure that every position is inside the sentences.
    pub fn checked_cells(&self) -> Result<usize, Error> {
        let lengths = self.words.map(<[Word]>::len);
        if let Some(&length) = lengths.iter().find(|&&length| length > u16::MAX.into()) {
            return Err(Error::TooLong(length));
        }
        let recalled = self.recalled.iter().map(|own| own.positions.map(u32::from));
        let mut links = recalled.chain(
            self.hints
                .iter()
                .map(|hint| [hint.link.source, hint.link.target]),
        );
        if links
            .any(|[source, target]| source as usize >= lengths[0] || target as usize >= lengths[1])
        {
            return Err(Error::Mismatch("sentences"));
        }
        Ok(lengths[0] * lengths[1])
    }
}

/// Knowledge about two tokens of one sentence pair that the t-table lacks.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hint {
    /// The two tokens.
    pub link: Link,
    /// What is added to t(target | source), and to t(source | target).
    pub probabilities: [f32; 2],
}

/// One sentence. Only the first occurrence of a word is worked out, and then copied.
#[derive(Default)]
struct Side {
    same_word: Repeats,
    /// Among the first occurrences, by their key at the current level.
    same_key: Repeats,
    /// The first occurrences, with their key at the current level.
    queries: Vec<Query>,
    /// The other occurrences, each with its first.
    copies: Vec<[usize; 2]>,
    /// By position: the counts that the sentence itself gave the key, by direction.
    own: Vec<[f32; 2]>,
    /// By position: what a count of the current level is multiplied by, in each direction.
    factors: Vec<[f32; 2]>,
    /// A row of the grid: the weight that is left for coarser levels.
    remaining: Blocks,
}

impl Side {
    fn reset(&mut self, words: &[Word], keep: &[f32]) {
        let query = |(word, position): (&Word, u16)| Query {
            key: word.keys[0],
            position,
        };
        self.queries.clear();
        self.queries
            .extend(words.iter().zip(0..u16::MAX).map(query));
        self.same_word.find(words.len(), &self.queries);
        self.copies.clear();
        self.queries.retain(|query| {
            let position = usize::from(query.position);
            let first = self.same_word.first(position);
            if first != position {
                self.copies.push([position, first]);
            }
            first == position
        });
        self.factors.resize(words.len(), [0.0; 2]);
        self.own.clear();
        self.own.resize(words.len(), [0.0; 2]);
        self.remaining.reset((words.len() + 1).div_ceil(LANES));
        for (remaining, word) in self.remaining.as_flattened_mut()[1..].iter_mut().zip(words) {
            *remaining = keep.get(word.id()).copied().unwrap_or(1.0);
        }
    }

    #[inline(always)]
    fn set_level(&mut self, words: &[Word], level: usize) {
        for query in &mut self.queries {
            query.key = words[usize::from(query.position)].keys[level];
        }
    }

    /// Sums the sentence's own counts by key, for the first position that has the key.
    #[inline(always)]
    fn sum_own(&mut self, pair: &Pair<'_>, side: usize) {
        self.same_key.find(pair.words[side].len(), &self.queries);
        self.own.fill([0.0; 2]);
        for own in pair.recalled {
            let word = self.same_word.first(own.positions[side].into());
            let (sums, counts) = (&mut self.own[self.same_key.first(word)], own.counts());
            *sums = [sums[0] + counts[0], sums[1] + counts[1]];
        }
    }

    /// Gives a level its share of each word's remaining weight.
    #[inline(always)]
    fn weigh(&mut self, pair: &Pair<'_>, side: usize, level: usize, totals: &[f32], back_off: f32) {
        let remaining = &mut self.remaining.as_flattened_mut()[1..];
        for query in &self.queries {
            let position = usize::from(query.position);
            let mut total = totals.get(query.key as usize).copied().unwrap_or(0.0);
            if !pair.recalled.is_empty() {
                total -= self.own[self.same_key.first(position)][side] * pair.weight;
            }
            let total = total.max(0.0) + back_off;
            let weight = if total > LEAST_TOTAL {
                remaining[position] / total
            } else {
                0.0
            };
            remaining[position] = weight * back_off;
            let rarity = pair.words[side][position].rarities[level];
            self.factors[position] = Direction::BOTH[side].orient([weight, rarity]);
        }
    }
}

/// Reusable buffers, and the result in `grids`.
#[derive(Default)]
pub(crate) struct Emissions {
    pub grids: [Grid; 2],
    sides: [Side; 2],
    finder: Finder,
}

impl Emissions {
    #[inline(always)]
    pub fn compute<S: Simd>(
        &mut self,
        simd: S,
        table: &TTable,
        settings: &LexicalSettings,
        pair: &Pair<'_>,
    ) {
        let back_off = settings.back_off as f32;
        for (side, words) in pair.words.into_iter().enumerate() {
            self.sides[side].reset(words, &table.smoothing.keep[side]);
            self.grids[side].reset(pair.words[1 - side].len(), words.len() + 1);
        }
        self.add_smoothing(simd, &table.smoothing.added, pair);
        for (index, level) in table.levels.iter().enumerate() {
            self.add_level(simd, level, index, pair, back_off);
            if index == 0 {
                self.set_nulls(table, pair, back_off);
            }
        }
        if table.levels.is_empty() {
            self.set_nulls(table, pair, back_off);
        }
        for direction in Direction::BOTH {
            self.complete(simd, pair, direction);
        }
    }

    #[inline(always)]
    fn add_smoothing<S: Simd>(&mut self, simd: S, added: &PairTable, pair: &Pair<'_>) {
        for (side, direction) in self.sides.iter_mut().zip(Direction::BOTH) {
            for (factors, word) in side.factors.iter_mut().zip(pair.words[direction.index()]) {
                *factors = direction.orient([1.0, word.rarities[0]]);
            }
        }
        self.add_table(simd, added);
    }

    #[inline(always)]
    fn add_level<S: Simd>(
        &mut self,
        simd: S,
        level: &Level,
        index: usize,
        pair: &Pair<'_>,
        back_off: f32,
    ) {
        for (at, side) in self.sides.iter_mut().enumerate() {
            side.set_level(pair.words[at], index);
            if !pair.recalled.is_empty() {
                side.sum_own(pair, at);
            }
            side.weigh(pair, at, index, &level.totals[at], back_off);
        }
        self.add_table(simd, &level.pairs);

        let [sources, targets] = &self.sides;
        let mut add = adder(&mut self.grids, &self.sides);
        for own in pair.recalled {
            let taken = own.counts().map(|count| -count * pair.weight);
            let [source, target] = own.positions.map(usize::from);
            let target = targets.same_word.first(target);
            sources
                .same_key
                .for_group(sources.same_word.first(source), |source| {
                    targets
                        .same_key
                        .for_group(target, |target| add([source, target], taken));
                });
        }
    }

    #[inline(always)]
    fn add_table<S: Simd>(&mut self, simd: S, table: &PairTable) {
        let queries = self.sides.each_ref().map(|side| side.queries.as_slice());
        simd.vectorize(
            #[inline(always)]
            || {
                table.view().find_all(
                    queries,
                    &mut self.finder,
                    adder(&mut self.grids, &self.sides),
                )
            },
        );
    }

    /// Needs the sentence's own counts by word.
    fn set_nulls(&mut self, table: &TTable, pair: &Pair<'_>, prior: f32) {
        let left_out = if pair.recalled.is_empty() {
            0.0
        } else {
            pair.weight
        };
        for (given, generated) in [(0, 1), (1, 0)] {
            let (counts, rate) = (&*table.null_counts[given], table.null_rates[given]);
            let side = &self.sides[generated];
            for j in side.queries.iter().map(|query| usize::from(query.position)) {
                let word = &pair.words[generated][j];
                self.grids[given].row_mut(j)[0] = counts.get(word.id()).map_or(1.0, |count| {
                    let own = (left_out - side.own[j][given] * left_out).max(0.0);
                    let seen = (word.frequency - left_out).max(0.0);
                    ((count - own).max(0.0) / rate + prior) / (seen + prior).max(FLOOR)
                });
            }
        }
    }

    /// Adds what the levels left over, and fills in the repeated words and the hints.
    #[inline(always)]
    fn complete<S: Simd>(&mut self, simd: S, pair: &Pair<'_>, direction: Direction) {
        let [given, generated] = direction.orient(self.sides.each_ref());
        let (grid, words) = (
            &mut self.grids[direction.index()],
            direction.orient(pair.words)[1],
        );
        let padding = grid.columns() % LANES;
        let inside = f32x8::from_fn(simd, |lane| f32::from(padding == 0 || lane < padding));
        for j in generated
            .queries
            .iter()
            .map(|query| usize::from(query.position))
        {
            let (row, floor) = (grid.blocks_mut(j), FLOOR * words[j].rarities[0]);
            for (index, (block, remaining)) in (1..).zip(row.iter_mut().zip(&*given.remaining)) {
                let emissions = (load(simd, block) + load(simd, remaining)).max(floor);
                let is_last = index == given.remaining.len();
                *block = if is_last {
                    emissions * inside
                } else {
                    emissions
                }
                .to_array();
            }
            let row = &mut row.as_flattened_mut()[1..];
            given
                .copies
                .iter()
                .for_each(|&[copy, first]| row[copy] = row[first]);
        }
        generated
            .copies
            .iter()
            .for_each(|&[copy, first]| grid.copy_row(first, copy));
        for Hint {
            link,
            probabilities,
        } in pair.hints
        {
            let [i, j] = direction.orient([link.source as usize, link.target as usize]);
            grid.row_mut(j)[i + 1] += probabilities[direction.index()] * words[j].rarities[0];
        }
    }
}

/// A function that adds the counts of a source and a target position to both grids.
#[inline(always)]
fn adder<'a>(
    grids: &'a mut [Grid; 2],
    sides: &'a [Side; 2],
) -> impl FnMut([usize; 2], [f32; 2]) + 'a {
    let [(forward, forward_width), (reverse, reverse_width)] = grids.each_mut().map(Grid::flat_mut);
    let [sources, targets] = sides.each_ref().map(|side| side.factors.as_slice());
    #[inline(always)]
    move |[i, j], counts| {
        let (source, target) = (sources[i], targets[j]);
        forward[j * forward_width + i + 1] += counts[0] * source[0] * target[0];
        reverse[i * reverse_width + j + 1] += counts[1] * source[1] * target[1];
    }
}

#[cfg(test)]
mod tests;
