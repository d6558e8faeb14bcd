//! The few links of a sentence pair that have any weight.

use fearless_simd::prelude::*;

use crate::direction::Direction;
use crate::tables::grid::{Grid, LANES, load};

/// In cells.
const CHUNK: usize = u64::BITS as usize;

/// A possible link with its weight in each direction.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Candidate {
    /// The source and the target position, from 0.
    pub positions: [usize; 2],
    pub weights: [f32; 2],
}

/// Lists the links whose posterior is above `least` in either direction. `plain_collect`, below,
/// is the version to read.
#[inline(always)]
pub(crate) fn collect<S: Simd>(
    simd: S,
    posteriors: &[Grid; 2],
    least: f32,
    candidates: &mut Vec<Candidate>,
) {
    candidates.clear();
    for direction in Direction::BOTH {
        let [own, other] = direction.orient(posteriors.each_ref());
        let ((cells, width), (opposites, other_width)) = (own.flat(), other.flat());
        let reciprocal = 1.0 / width as f64;
        // Many cells at a time, since the end of each loop over the few that are above is a surprise.
        for (start, chunk) in (0..).step_by(CHUNK).zip(cells.chunks(CHUNK)) {
            let mut above = 0;
            for block in chunk.as_chunks().0.iter().rev() {
                above = above << LANES | load(simd, block).simd_gt(least).to_bitmask();
            }
            let mut end = candidates.len();
            candidates.resize(end + above.count_ones() as usize, Candidate::default());
            while above != 0 {
                let cell = start + above.trailing_zeros() as usize;
                above &= above - 1;
                let j = ((cell as i64 as f64 + 0.5) * reciprocal) as i64 as usize;
                let column = cell - j * width;
                let i = column.saturating_sub(1);
                let opposite = opposites[i * other_width + j + 1];
                candidates[end] = Candidate {
                    positions: direction.orient([i, j]),
                    weights: direction.orient([cells[cell], opposite]),
                };
                let is_new = (direction == Direction::Forward) | (opposite <= least);
                end += usize::from((column > 0) & is_new);
            }
            candidates.truncate(end);
        }
    }
}

/// A position that a generated word may link to.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Choice {
    /// Counted from 1; 0 is NULL.
    pub given: usize,
    pub posterior: f32,
}

/// The candidates of one direction, grouped by generated word. Each word's first choice is NULL.
#[derive(Default)]
pub(crate) struct Choices {
    starts: Vec<usize>,
    choices: Vec<Choice>,
    frozen: Vec<bool>,
}

impl Choices {
    pub fn group(
        &mut self,
        candidates: &[Candidate],
        direction: Direction,
        words: usize,
        least: f32,
    ) {
        let kept = || {
            candidates
                .iter()
                .filter(|link| link.weights[direction.index()] > least)
        };
        // A counting sort, in which `starts[j + 1]` moves from the start of word `j` to its end.
        self.starts.clear();
        self.starts.resize(words + 2, 0);
        kept().for_each(|link| self.starts[direction.orient(link.positions)[1] + 2] += 1);
        for j in 0..words {
            self.starts[j + 2] += self.starts[j + 1] + 1;
            self.starts[j + 1] += 1;
        }
        self.choices.clear();
        self.choices
            .resize(self.starts[words + 1], Choice::default());
        for link in kept() {
            let [i, j] = direction.orient(link.positions);
            self.choices[self.starts[j + 1]] = Choice {
                given: i + 1,
                posterior: link.weights[direction.index()],
            };
            self.starts[j + 1] += 1;
        }
        self.starts.pop();
        for j in 0..words {
            let linked: f32 = self.of(j).iter().map(|choice| choice.posterior).sum();
            self.choices[self.starts[j]].posterior = (1.0 - linked).max(least);
        }
    }

    /// Marks the words that have a link above `least` in both directions.
    pub fn freeze(&mut self, candidates: &[Candidate], direction: Direction, least: f32) {
        self.frozen.clear();
        if least.is_infinite() {
            return;
        }
        self.frozen.resize(self.words(), false);
        for link in candidates {
            self.frozen[direction.orient(link.positions)[1]] |=
                link.weights[0].min(link.weights[1]) > least;
        }
    }

    #[inline]
    pub fn is_frozen(&self, word: usize) -> bool {
        self.frozen.get(word) == Some(&true)
    }

    pub fn words(&self) -> usize {
        self.starts.len() - 1
    }

    /// The indices of a word's choices in [`all`](Self::all).
    #[inline]
    pub fn range(&self, word: usize) -> std::ops::Range<usize> {
        self.starts[word]..self.starts[word + 1]
    }

    #[inline]
    pub fn of(&self, word: usize) -> &[Choice] {
        &self.choices[self.range(word)]
    }

    #[inline]
    pub fn all(&self) -> &[Choice] {
        &self.choices
    }
}

#[cfg(test)]
fn plain_collect([forward, reverse]: &[Grid; 2], least: f32) -> Vec<Candidate> {
    let cells = (0..reverse.rows()).flat_map(|i| (0..forward.rows()).map(move |j| [i, j]));
    let candidate = |[i, j]: [usize; 2]| Candidate {
        positions: [i, j],
        weights: [forward.at(j, i + 1), reverse.at(i, j + 1)],
    };
    cells
        .map(candidate)
        .filter(|link| link.weights[0].max(link.weights[1]) > least)
        .collect()
}

#[cfg(test)]
mod tests {
    use fearless_simd::dispatch;
    use rand::SeedableRng;
    use rand_chacha::ChaCha8Rng;
    use translign_store::vector_level;

    use super::*;
    use crate::testing::emissions;

    #[test]
    fn the_kernel_collects_what_its_plain_twin_does() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        for (sources, targets) in [(1, 1), (7, 8), (23, 5), (40, 33)] {
            let grids = [
                emissions(&mut random, sources, targets),
                emissions(&mut random, targets, sources),
            ];
            let mut found = Vec::new();
            dispatch!(vector_level(), simd => collect(simd, &grids, 3.0, &mut found));
            found.sort_by_key(|link| link.positions);
            assert_eq!(found, plain_collect(&grids, 3.0));
        }
    }
}
