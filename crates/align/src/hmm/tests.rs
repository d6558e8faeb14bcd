//! The kernel against a plain definition of the HMM, summed over all alignments.

use fearless_simd::{Level, dispatch};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::jumps::Factor;
use super::*;
use crate::grid::Grid;
use crate::testing::{KINDS, alignments, assert_close, assert_enumerated, emissions, sentence};
use crate::{Settings, Word};

struct Case {
    settings: Settings,
    jumps: Jumps,
    given: Vec<Word>,
    generated: Vec<Word>,
    emissions: Grid,
}

#[derive(Default)]
struct Run {
    transitions: Transitions,
    lattice: Lattice,
    posteriors: Grid,
    log: f64,
}

/// Given words, generated words, reach, and whether jumps depend on all four words.
const SHAPES: [(usize, usize, usize, bool); 6] = [
    (1, 1, 7, true),
    (2, 6, 1, false),
    (4, 5, 100, false),
    (7, 4, 2, true),
    (10, 4, 3, true),
    (19, 3, 9, true),
];

impl Case {
    fn new((given, generated, reach, context): (usize, usize, usize, bool)) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(given as u64);
        let mut settings = Settings::default();
        (
            settings.hmm.reach,
            settings.hmm.context,
            settings.lexical.classes,
        ) = (reach, context, KINDS);
        let layout = JumpLayout::new(&settings);
        let values = (0..layout.len())
            .map(|_| random.random_range(0.05..1.0))
            .collect();
        Self {
            settings,
            jumps: Jumps { layout, values },
            emissions: emissions(&mut random, given, generated),
            given: sentence(&mut random, given),
            generated: sentence(&mut random, generated),
        }
    }

    fn run(&self, level: Level, counts_jumps: bool) -> Run {
        let mut run = Run::default();
        dispatch!(level, simd => {
            run.transitions.prepare(simd, &self.jumps, &self.settings.hmm, [&self.given, &self.generated]);
            run.log = run.lattice.posteriors(simd, &run.transitions, &self.emissions, &mut run.posteriors, counts_jumps);
        });
        run
    }

    /// The weight of the jump from `from` to `to` before word `j`, up to a constant.
    fn weight(&self, j: usize, from: usize, to: usize) -> f64 {
        let (layout, uniform, length) = (
            &self.jumps.layout,
            self.settings.hmm.uniform,
            self.given.len(),
        );
        let bucket = layout.bucket(from, to);
        let value = |factor, words, at, bucket| {
            f64::from(self.jumps.values[layout.row(factor, words, at) + bucket])
        };
        let learnt = |to| {
            let bucket = layout.bucket(from, to);
            let sharing = (1..=length)
                .filter(|&other| layout.bucket(from, other) == bucket)
                .count();
            value(Factor::Leaving, &self.given, from, bucket) / sharing as f64
        };
        let base = (1.0 - uniform) * learnt(to) / (1..=length).map(learnt).sum::<f64>()
            + uniform / length as f64;
        if !layout.has_context {
            return base;
        }
        let entering = if from.abs_diff(to) <= layout.reach {
            value(Factor::Entering, &self.given, to, bucket)
        } else {
            1.0
        };
        base * entering
            * value(Factor::Previous, &self.generated, j, bucket)
            * value(Factor::Current, &self.generated, j + 1, bucket)
    }

    fn probability(&self, links: &[usize]) -> f64 {
        let (layout, hmm, length) = (&self.jumps.layout, &self.settings.hmm, self.given.len());
        let (mut probability, mut from) = (1.0, 0);
        for (j, &to) in links.iter().enumerate() {
            probability *= f64::from(self.emissions.at(j, to));
            if to == 0 {
                probability *= hmm.null;
            } else {
                let total: f64 = (1..=length).map(|to| self.weight(j, from, to)).sum();
                probability *= (1.0 - hmm.null) * self.weight(j, from, to) / total;
                from = to;
            }
        }
        let bucket = layout.bucket(from, length + 1);
        let sharing = (0..=length)
            .filter(|&other| layout.bucket(other, length + 1) == bucket)
            .count();
        let ending = f64::from(self.jumps.values[layout.ending() + bucket]) / sharing as f64;
        probability * ((1.0 - hmm.uniform) * ending + hmm.uniform / length as f64)
    }
}

#[test]
fn posteriors_are_those_of_enumeration() {
    for case in SHAPES.map(Case::new) {
        let Run {
            posteriors, log, ..
        } = case.run(Level::new(), false);
        assert_enumerated(&posteriors, log, |links| case.probability(links));
    }
}

#[test]
fn jump_counts_are_those_of_enumeration() {
    for case in SHAPES.map(Case::new) {
        let (layout, length) = (case.jumps.layout, case.given.len());
        let run = case.run(Level::new(), true);
        let total = run.log.exp();

        let mut expected = vec![vec![0.0; layout.buckets()]; length + 1];
        for links in alignments(length, case.generated.len()) {
            let (share, mut from) = (case.probability(&links) / total, 0);
            for to in links.into_iter().filter(|&to| to > 0) {
                expected[from][layout.bucket(from, to)] += share;
                from = to;
            }
        }
        for (from, expected) in expected.iter().enumerate() {
            for (bucket, count) in run.lattice.jumps_from(from, &run.transitions, &layout) {
                assert_close(count.into(), expected[bucket]);
            }
        }
    }
}

#[test]
fn vector_and_scalar_instructions_give_the_same_bits() {
    for case in [(5, 9, 7, true), (40, 33, 7, true), (70, 20, 100, false)].map(Case::new) {
        let [vector, scalar] =
            [Level::new(), Level::fallback()].map(|level| case.run(level, false));
        assert_eq!(vector.log, scalar.log);
        (0..case.generated.len())
            .for_each(|j| assert_eq!(vector.posteriors.row(j), scalar.posteriors.row(j)));
    }
}
