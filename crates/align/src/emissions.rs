//! The translation probabilities of one sentence pair, in both directions.
//!
//! An emission is t(f|e) / p(f), where p(f) is the generated word's share of the corpus. Dividing
//! by it changes no posterior, keeps `f32` well inside its range, and makes back-off simple:
//!
//! r(level) = (count(e, f) / p(f) + β · r(next level)) / (count(e) + β), and r(last level + 1) = 1.

use translign_corpus::Link;

use crate::evidence::Recalled;
use crate::grid::Grid;
use crate::settings::LexicalSettings;
use crate::t_table::{Level, TTable};
use crate::words::{LEVELS, Word};
use crate::{Direction, Error};

/// No translation is less probable than this.
const FLOOR: f32 = 1e-7;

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

/// The distinct keys of a sentence at one level.
#[derive(Default)]
struct Distinct {
    /// In rising order.
    keys: Vec<u32>,
    /// For each key, a position that has it.
    positions: Vec<usize>,
    /// For each position, the index of its key.
    indices: Vec<usize>,
    /// For each key, the counts that the sentence itself gave it, by direction.
    own: Vec<[f32; 2]>,
    sorted: Vec<u64>,
}

impl Distinct {
    fn find(&mut self, words: &[Word], level: usize) {
        self.sorted.clear();
        self.sorted.extend(
            words
                .iter()
                .zip(0..)
                .map(|(word, at)| u64::from(word.keys[level]) << 32 | at),
        );
        self.sorted.sort_unstable();
        self.keys.clear();
        self.positions.clear();
        self.indices.resize(words.len(), 0);
        for &packed in &self.sorted {
            let (key, position) = ((packed >> 32) as u32, packed as u32 as usize);
            if self.keys.last() != Some(&key) {
                self.keys.push(key);
                self.positions.push(position);
            }
            self.indices[position] = self.keys.len() - 1;
        }
        self.own.clear();
        self.own.resize(self.keys.len(), [0.0; 2]);
    }
}

/// Reusable buffers, and the result in `grids`.
#[derive(Default)]
pub(crate) struct Emissions {
    pub grids: [Grid; 2],
    distinct: [[Distinct; 2]; LEVELS],
    /// One level's counts, by distinct source and target key.
    counts: Vec<[f32; 2]>,
    /// The sum over the levels, by distinct source and target word.
    sums: Vec<[f32; 2]>,
    /// For each side's distinct words: the weight that is left for coarser levels.
    remaining: [Vec<f32>; 2],
    /// For each side's distinct words: the index of their key, and their factor in each direction.
    factors: [Vec<(usize, [f32; 2])>; 2],
}

impl Emissions {
    pub fn compute(&mut self, table: &TTable, settings: &LexicalSettings, pair: &Pair<'_>) {
        for side in 0..2 {
            for level in 0..table.levels.len().max(1) {
                self.distinct[level][side].find(pair.words[side], level);
            }
            let given = self.distinct[0][side].keys.iter();
            self.remaining[side].clear();
            self.remaining[side]
                .extend(given.map(|&id| table.smoothing.keep(Direction::BOTH[side], id as usize)));
        }
        self.sums.clear();
        self.sums
            .resize(self.remaining[0].len() * self.remaining[1].len(), [0.0; 2]);

        for (index, level) in table.levels.iter().enumerate() {
            self.look_up(level, index, pair.recalled, pair.weight);
            self.add_level(level, index, pair, settings.back_off as f32);
        }
        self.add_smoothing(table, pair);
        self.spread(pair);
        for direction in Direction::BOTH {
            self.add_null(table, settings, pair, direction);
        }
    }

    fn look_up(&mut self, level: &Level, index: usize, recalled: &[Recalled], left_out: f32) {
        let [sources, targets] = &mut self.distinct[index];
        let width = targets.keys.len();
        self.counts.clear();
        self.counts.resize(sources.keys.len() * width, [0.0; 2]);
        level
            .pairs
            .gather(&sources.keys, &targets.keys, &mut self.counts);
        for own in recalled {
            let source = sources.indices[own.positions[0] as usize];
            let target = targets.indices[own.positions[1] as usize];
            let cell = &mut self.counts[source * width + target];
            for (direction, count) in own.counts().into_iter().enumerate() {
                cell[direction] = (cell[direction] - count * left_out).max(0.0);
                sources.own[source][direction] += count * left_out;
                targets.own[target][direction] += count * left_out;
            }
        }
    }

    fn add_level(&mut self, level: &Level, index: usize, pair: &Pair<'_>, back_off: f32) {
        for (side, direction) in Direction::BOTH.into_iter().enumerate() {
            let (keys, totals) = (&self.distinct[index][side], &*level.totals[side]);
            let words = self.distinct[0][side]
                .positions
                .iter()
                .zip(&mut self.remaining[side]);
            self.factors[side].clear();
            self.factors[side].extend(words.map(|(&position, remaining)| {
                let (word, key) = (&pair.words[side][position], keys.indices[position]);
                let total = totals
                    .get(word.keys[index] as usize)
                    .copied()
                    .unwrap_or(0.0);
                let weight =
                    *remaining / ((total - keys.own[key][side]).max(0.0) + back_off).max(FLOOR);
                *remaining = weight * back_off;
                (key, direction.orient([weight, word.rarities[index]]))
            }));
        }
        let [sources, targets] = &self.factors;
        let width = self.distinct[index][1].keys.len();
        for (&(source, row_factor), sums) in sources
            .iter()
            .zip(self.sums.chunks_exact_mut(targets.len()))
        {
            let counts = &self.counts[source * width..][..width];
            for (&(target, column_factor), sum) in targets.iter().zip(sums) {
                let count = counts[target];
                sum[0] += count[0] * row_factor[0] * column_factor[0];
                sum[1] += count[1] * row_factor[1] * column_factor[1];
            }
        }
    }

    fn add_smoothing(&mut self, table: &TTable, pair: &Pair<'_>) {
        let [sources, targets] = &self.distinct[0];
        let width = targets.keys.len();
        let rarity = |side: usize, position: usize| pair.words[side][position].rarities[0];
        for (&position, sums) in sources
            .positions
            .iter()
            .zip(self.sums.chunks_exact_mut(width))
        {
            let row = table.smoothing.added.row(pair.words[0][position].keys[0]);
            if row.is_empty() {
                continue;
            }
            self.counts.clear();
            self.counts.resize(width, [0.0; 2]);
            row.gather(&targets.keys, &mut self.counts);
            for ((sum, added), &target) in sums.iter_mut().zip(&self.counts).zip(&targets.positions)
            {
                sum[0] += added[0] * rarity(1, target);
                sum[1] += added[1] * rarity(0, position);
            }
        }
    }

    /// Copies the sums of distinct words to every position, in both orientations.
    fn spread(&mut self, pair: &Pair<'_>) {
        let steps = [self.remaining[1].len(), 1];
        for direction in Direction::BOTH {
            let [given, generated] = direction.orient([0, 1]);
            let grid = &mut self.grids[given];
            grid.reset(pair.words[generated].len(), pair.words[given].len() + 1);
            let columns = &mut self.factors[given];
            columns.clear();
            let indices = self.distinct[0][given].indices.iter();
            columns.extend(
                indices.map(|&index| (index * steps[given], [self.remaining[given][index]; 2])),
            );
            for (j, &index) in self.distinct[0][generated].indices.iter().enumerate() {
                let floor = FLOOR * pair.words[generated][j].rarities[0];
                let sums = &self.sums[index * steps[generated]..];
                for (emission, &(offset, remaining)) in
                    grid.row_mut(j)[1..].iter_mut().zip(&*columns)
                {
                    let sum = sums[offset][given] + remaining[0];
                    *emission = if sum > floor { sum } else { floor };
                }
            }
            for Hint {
                link,
                probabilities,
            } in pair.hints
            {
                let [i, j] = direction.orient([link.source as usize, link.target as usize]);
                grid.row_mut(j)[i + 1] +=
                    probabilities[given] * pair.words[generated][j].rarities[0];
            }
        }
    }

    fn add_null(
        &mut self,
        table: &TTable,
        settings: &LexicalSettings,
        pair: &Pair<'_>,
        direction: Direction,
    ) {
        let [given, generated] = direction.orient([0, 1]);
        let (counts, rate) = (&*table.null_counts[given], table.null_rates[given]);
        let distinct = &self.distinct[0][generated];
        let left_out = if pair.recalled.is_empty() {
            0.0
        } else {
            pair.weight
        };
        let prior = settings.back_off as f32;
        for (j, word) in pair.words[generated].iter().enumerate() {
            let emission = counts.get(word.id()).map_or(1.0, |count| {
                let own = (left_out - distinct.own[distinct.indices[j]][given]).max(0.0);
                let seen = (word.frequency - left_out).max(0.0);
                ((count - own).max(0.0) / rate + prior) / (seen + prior).max(FLOOR)
            });
            self.grids[given].row_mut(j)[0] = emission.max(FLOOR * word.rarities[0]);
        }
    }
}

#[cfg(test)]
mod tests;
