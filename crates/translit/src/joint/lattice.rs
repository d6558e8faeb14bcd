//! Dynamic programming over all alignments of two words. Cell (i, j) stands for the first i
//! source symbols and the first j target symbols.

use super::{GAP, Unit, UnitTable};
use crate::Symbol;

/// Reusable buffers for aligning one pair at a time. Weights are plain products, which is exact
/// enough for words of up to [`Lattice::MAX_LENGTH`] symbols.
#[derive(Clone, Debug, Default)]
pub struct Lattice {
    cells: Vec<f64>,
    backward: Vec<f64>,
}

impl Lattice {
    /// The weight of longer words may leave the range of `f64`.
    pub const MAX_LENGTH: usize = 64;

    /// The total weight of all alignments of the pair.
    pub fn sum(&mut self, weights: &UnitTable, source: &[Symbol], target: &[Symbol]) -> f64 {
        let width = self.start(weights, target);
        for (i, &symbol) in source.iter().enumerate() {
            self.cells.extend_from_within(i * width..);
            weights.advance(&mut self.cells[(i + 1) * width..], symbol, target);
        }
        self.total(weights)
    }

    /// Adds `share` times the expected number of uses of each unit to `counts`. The last call must
    /// have been [`Lattice::sum`], with the same weights and words.
    pub fn count(
        &mut self,
        weights: &UnitTable,
        source: &[Symbol],
        target: &[Symbol],
        share: f64,
        counts: &mut UnitTable,
    ) {
        let scale = share / self.total(weights);
        if !scale.is_normal() {
            return;
        }
        counts[(GAP, GAP)] += share;
        let (last, backward) = (target.len(), &mut self.backward);
        backward.clear();
        backward.resize(last + 1, 0.0);
        backward[last] = scale * weights[(GAP, GAP)];
        for (i, forward) in self.cells.chunks_exact(last + 1).enumerate().rev() {
            if let Some(&symbol) = source.get(i) {
                let (substitution, mut deletions) = (weights.row(symbol), 0.0);
                for j in 0..=last {
                    backward[j] *= substitution[GAP as usize];
                    deletions += forward[j] * backward[j];
                    if let Some(&partner) = target.get(j) {
                        let onward = substitution[partner as usize] * backward[j + 1];
                        counts[(symbol, partner)] += forward[j] * onward;
                        backward[j] += onward;
                    }
                }
                counts[(symbol, GAP)] += deletions;
            }
            for (j, &inserted) in target.iter().enumerate().rev() {
                let onward = weights[(GAP, inserted)] * backward[j + 1];
                counts[(GAP, inserted)] += forward[j] * onward;
                backward[j] += onward;
            }
        }
    }

    /// The weight of the pair's best alignment.
    pub(crate) fn max(&mut self, weights: &UnitTable, source: &[Symbol], target: &[Symbol]) -> f64 {
        let width = self.start(weights, target);
        self.cells.resize((source.len() + 1) * width, 0.0);
        let insertion = weights.row(GAP);
        for (i, &symbol) in source.iter().enumerate() {
            let substitution = weights.row(symbol);
            let deletion = substitution[GAP as usize];
            let (above, row) = self.cells[i * width..].split_at_mut(width);
            let mut left = above[0] * deletion;
            row[0] = left;
            for ((cell, above), &partner) in row[1..].iter_mut().zip(above.windows(2)).zip(target) {
                let best = larger(
                    above[0] * substitution[partner as usize],
                    above[1] * deletion,
                );
                left = larger(best, left * insertion[partner as usize]);
                *cell = left;
            }
        }
        self.total(weights)
    }

    /// The units of the pair's best alignment, in order.
    pub fn viterbi(
        &mut self,
        weights: &UnitTable,
        source: &[Symbol],
        target: &[Symbol],
    ) -> Vec<Unit> {
        self.max(weights, source, target);
        let cell = |i: usize, j: usize| self.cells[i * (target.len() + 1) + j];
        let (mut i, mut j) = (source.len(), target.len());
        let mut units = Vec::with_capacity(i + j);
        while i + j > 0 {
            let from = i.checked_sub(1).map_or(GAP, |i| source[i]);
            let to = j.checked_sub(1).map_or(GAP, |j| target[j]);
            // Rounding must not decide between "ll" as (l, gap) and as (gap, l): gaps go last.
            let best = cell(i, j) * (1.0 - 1e-9);
            if j == 0 || (i > 0 && cell(i - 1, j) * weights[(from, GAP)] >= best) {
                units.push((from, GAP));
                i -= 1;
            } else if i == 0 || cell(i, j - 1) * weights[(GAP, to)] >= best {
                units.push((GAP, to));
                j -= 1;
            } else {
                units.push((from, to));
                (i, j) = (i - 1, j - 1);
            }
        }
        units.reverse();
        units
    }

    /// Fills the first row, and returns its length.
    fn start(&mut self, weights: &UnitTable, target: &[Symbol]) -> usize {
        self.cells.clear();
        self.cells.push(1.0);
        self.cells
            .extend(target.iter().scan(1.0, |product, &symbol| {
                *product *= weights[(GAP, symbol)];
                Some(*product)
            }));
        self.cells.len()
    }

    fn total(&self, weights: &UnitTable) -> f64 {
        self.cells
            .last()
            .map_or(0.0, |cell| cell * weights[(GAP, GAP)])
    }
}

/// One instruction, where `f64::max` needs several to handle NaN.
#[inline]
fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    fn alignments(source: &[Symbol], target: &[Symbol]) -> Vec<Vec<Unit>> {
        if source.is_empty() && target.is_empty() {
            return vec![vec![(GAP, GAP)]];
        }
        let mut all = Vec::new();
        for (i, j) in [(1, 1), (1, 0), (0, 1)] {
            if i <= source.len() && j <= target.len() {
                let unit = (source[..i].iter().sum(), target[..j].iter().sum());
                let rests = alignments(&source[i..], &target[j..]);
                all.extend(rests.into_iter().map(|rest| [vec![unit], rest].concat()));
            }
        }
        all
    }

    #[test]
    fn agrees_with_enumeration() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        let mut lattice = Lattice::default();
        let close = |a: f64, b: f64| (a - b).abs() <= 1e-8 * a.abs();
        for case in 0..100 {
            let weights = UnitTable::from_fn((4, 3), |_| random.random()).normalized();
            let source: Vec<Symbol> = (0..case % 5).map(|_| random.random_range(1..4)).collect();
            let target: Vec<Symbol> = (0..case % 4).map(|_| random.random_range(1..3)).collect();
            let weight = |units: &[Unit]| units.iter().map(|&unit| weights[unit]).product::<f64>();
            let all = alignments(&source, &target);
            let total: f64 = all.iter().map(|units| weight(units)).sum();
            assert!(close(lattice.sum(&weights, &source, &target), total));

            let mut counts = UnitTable::from_fn(weights.shape(), |_| 0.0);
            let mut expected = counts.clone();
            lattice.count(&weights, &source, &target, 0.5, &mut counts);
            for units in &all {
                units
                    .iter()
                    .for_each(|&unit| expected[unit] += 0.5 * weight(units) / total);
            }
            assert!(
                counts
                    .values
                    .iter()
                    .zip(&expected.values)
                    .all(|(&a, &b)| close(a, b))
            );

            let best = all.iter().map(|units| weight(units)).fold(0.0, f64::max);
            assert!(close(lattice.max(&weights, &source, &target), best));
            let path = [
                lattice.viterbi(&weights, &source, &target),
                vec![(GAP, GAP)],
            ]
            .concat();
            assert!(all.contains(&path) && close(weight(&path), best));
        }
    }
}
