//! The translation probabilities of one sentence pair, in both directions.
//!
//! An emission is t(f|e) / p(f), where p(f) is the generated word's share of the corpus. Dividing
//! by it changes no posterior, keeps `f32` well inside its range, and makes back-off simple:
//!
//! r(level) = (count(e, f) / p(f) + β · r(next level)) / (count(e) + β), and r(last level + 1) = 1.
//!
//! That is a sum over the levels, so each pair that a level has is added to the grids on its own, and
//! a count that is left out is subtracted in the same way. `plain.rs` has the formula cell by cell.

#[cfg(test)]
mod plain;
mod repeats;
mod rivals;
mod side;
mod tier;

use fearless_simd::{f32x8, prelude::*};

use self::rivals::Rivals;
use self::side::Side;
use self::tier::Tier;
use super::pair::{Pair, TokenPrior};
use super::t_table::{Level, TTable};
use super::words::LEVELS;
use crate::direction::Direction;
use crate::settings::LexicalSettings;
use crate::tables::grid::{Grid, LANES, load};
use crate::tables::{Admitted, PairTable};

/// No translation is less probable than this.
const FLOOR: f32 = 1e-7;
/// The share of a word's back-off that goes past its stems, straight to its affix.
const AFFIX_SHARE: f32 = 0.3;
/// The share that goes past the affix too. The last letters of a name mean nothing, and must not veto it.
const AFFIX_BYPASS: f32 = 0.2;

/// Reusable buffers, and the result in `grids`.
#[derive(Default)]
pub(crate) struct Emissions {
    pub grids: [Grid; 2],
    sides: [Side; 2],
    /// For the smoothing, and then for each level.
    admitted: [Admitted; LEVELS + 1],
    /// What the sentence pair takes back from the table, at the first positions of the words.
    taken: Vec<([usize; 2], [f32; 2])>,
    rivals: Rivals,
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
        let back_off = table.back_off;
        table.expect(pair.words);
        for (side, words) in pair.words.into_iter().enumerate() {
            self.grids[side].reset(pair.words[1 - side].len(), words.len() + 1);
            self.sides[side].reset(words, &table.smoothing.keep[side]);
        }
        let affix_level = (settings.affix_level()).filter(|&level| level < table.levels.len());
        self.admit(simd, table, pair, affix_level);
        self.leave_out(pair);
        self.set_nulls(table, pair, back_off, settings.null_prior as f32);
        self.add_smoothing(simd, &table.smoothing.added, pair);
        for (index, level) in table.levels.iter().enumerate() {
            if index == 1 && affix_level.is_some() {
                self.sides
                    .iter_mut()
                    .for_each(|side| side.set_aside(AFFIX_SHARE));
            }
            let is_affix = affix_level == Some(index);
            for side in self.sides.iter_mut().filter(|_| is_affix) {
                side.take_back();
                side.set_aside(AFFIX_BYPASS);
            }
            self.add_level(simd, level, index, pair, back_off);
            self.take_away_own(index == 0, is_affix);
            self.sides
                .iter_mut()
                .filter(|_| is_affix)
                .for_each(Side::take_back);
        }
        for direction in Direction::BOTH {
            self.complete(simd, pair, direction);
        }
        if table.pruning.discounts_rivals {
            let matches = (table.smoothing.added.view(), &self.admitted[0]);
            self.rivals.discount(matches, &self.sides, &mut self.grids);
        }
    }

    /// Sums what the pair itself gave to each of its words, for the levels to subtract.
    #[inline(always)]
    fn leave_out(&mut self, pair: &Pair<'_>) {
        self.taken.clear();
        self.taken.extend(pair.left_out_counts.iter().map(|own| {
            let positions =
                [0, 1].map(|side| self.sides[side].same_word.first(own.positions[side].into()));
            (positions, own.counts().map(|count| count * pair.weight))
        }));
        for (at, side) in self.sides.iter_mut().enumerate() {
            for (positions, counts) in &self.taken {
                let own = &mut side.own[positions[at]];
                *own = [own[0] + counts[0], own[1] + counts[1]];
            }
        }
    }

    #[inline(always)]
    fn add_smoothing<S: Simd>(&mut self, simd: S, added: &PairTable, pair: &Pair<'_>) {
        for (side, direction) in self.sides.iter_mut().zip(Direction::BOTH) {
            for (factors, word) in side.factors.iter_mut().zip(pair.words[direction.index()]) {
                *factors = direction.orient([1.0, word.inverse_unigrams[0]]);
            }
        }
        self.add_table(simd, added, 0);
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
            if !pair.left_out_counts.is_empty() {
                side.sum_own_by_key(pair, at);
            }
            side.weigh(pair, at, index, &level.totals[at], back_off);
        }
        self.add_table(simd, &level.pairs, index + 1);
    }

    /// Subtracts the pair's own counts at the level that was added last.
    #[inline(always)]
    fn take_away_own(&mut self, are_words: bool, is_affix: bool) {
        let [sources, targets] = &self.sides;
        let mut add = adder(&mut self.grids, &self.sides);
        for &([source, target], counts) in &self.taken {
            if are_words {
                add([source, target], counts.map(|count| -count));
                continue;
            }
            sources.same_key.for_group(source, |source| {
                targets.same_key.for_group(target, |target| {
                    let tiers = [sources.tiers[source], targets.tiers[target]];
                    let share = f32::from(Tier::are_counted(tiers, is_affix));
                    add([source, target], counts.map(|count| -count * share));
                });
            });
        }
    }

    /// Goes through the filters of all tables before it reads any, so as to wait for memory only once.
    #[inline(always)]
    fn admit<S: Simd>(
        &mut self,
        simd: S,
        t_table: &TTable,
        pair: &Pair<'_>,
        affix_level: Option<usize>,
    ) {
        for (level, table) in t_table.pair_tables() {
            let view = table.view();
            for position in self.sides[0].firsts() {
                view.expect_filter(pair.words[0][position].keys[level]);
            }
        }
        for ((level, table), admitted) in t_table.pair_tables().zip(&mut self.admitted) {
            for (side, words) in self.sides.iter_mut().zip(pair.words).filter(|_| level > 0) {
                side.set_level(words, level);
                if level == 1 {
                    side.sort_by_tier(words, t_table);
                }
            }
            let [sources, targets] = &self.sides;
            let ends = [sources, targets].map(|side| match affix_level == Some(level) {
                true => side.queries.len(),
                false => side.content,
            });
            let (rare, common) = sources.queries[..ends[0]].split_at(sources.rare);
            admitted.clear();
            for queries in [
                [rare, &targets.queries[..ends[1]]],
                [common, &targets.queries[..targets.rare]],
            ] {
                simd.vectorize(
                    #[inline(always)]
                    || table.view().admit(queries, admitted),
                );
            }
        }
    }

    #[inline(always)]
    fn add_table<S: Simd>(&mut self, simd: S, table: &PairTable, index: usize) {
        let (admitted, add) = (&self.admitted[index], adder(&mut self.grids, &self.sides));
        simd.vectorize(
            #[inline(always)]
            || table.view().find(admitted, add),
        );
    }

    fn set_nulls(&mut self, table: &TTable, pair: &Pair<'_>, back_off: f32, prior: f32) {
        let left_out = if pair.left_out_counts.is_empty() {
            0.0
        } else {
            pair.weight
        };
        for (given, generated) in [(0, 1), (1, 0)] {
            let (counts, rate) = (&*table.null_counts[given], table.null_rates[given]);
            let (side, occurrences) = (&self.sides[generated], &*table.occurrences[given]);
            for j in side.firsts() {
                let word = &pair.words[generated][j];
                self.grids[given].row_mut(j)[0] = counts.get(word.id()).map_or(1.0, |count| {
                    let own = (left_out - side.own[j][given]).max(0.0);
                    let read = occurrences.get(word.id());
                    let seen = (read.unwrap_or(&word.frequency) - left_out).max(0.0);
                    ((count - own).max(0.0) / rate + back_off * prior)
                        / (seen + back_off).max(FLOOR)
                });
            }
        }
    }

    /// Adds what the levels left over, and fills in the repeated words and the token priors.
    #[inline(always)]
    fn complete<S: Simd>(&mut self, simd: S, pair: &Pair<'_>, direction: Direction) {
        let [given, generated] = direction.orient(self.sides.each_ref());
        let (grid, words) = (
            &mut self.grids[direction.index()],
            direction.orient(pair.words)[1],
        );
        let padding = grid.columns() % LANES;
        let inside = f32x8::from_fn(simd, |lane| f32::from(padding == 0 || lane < padding));
        for j in generated.firsts() {
            let (row, floor) = (grid.blocks_mut(j), FLOOR * words[j].inverse_unigrams[0]);
            for (block, remaining) in row.iter_mut().zip(&*given.remaining) {
                *block = (load(simd, block) + load(simd, remaining))
                    .max(floor)
                    .to_array();
            }
            if let Some(last) = row.last_mut() {
                *last = (load(simd, last) * inside).to_array();
            }
            let row = &mut row.as_flattened_mut()[1..];
            for &[copy, first] in &given.copies {
                row[copy] = row[first];
            }
        }
        for &[copy, first] in &generated.copies {
            grid.copy_row(first, copy);
        }
        for TokenPrior {
            link,
            probabilities,
        } in pair.token_priors
        {
            let [i, j] = direction.orient([link.source as usize, link.target as usize]);
            grid.row_mut(j)[i + 1] +=
                probabilities[direction.index()] * words[j].inverse_unigrams[0];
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
