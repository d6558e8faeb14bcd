//! The kernel against a plain definition of the HMM, summed over all alignments.

use fearless_simd::{Level, dispatch};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::plain::Plain;
use super::*;
use crate::settings::Settings;
use crate::testing::{
    KINDS, alignments, assert_close, assert_enumerated, assert_twins, emissions, sentence,
};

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

    fn plain(&self) -> Plain<'_> {
        Plain {
            settings: &self.settings.hmm,
            jumps: &self.jumps,
            given: &self.given,
            generated: &self.generated,
            emissions: &self.emissions,
        }
    }

    fn probability(&self, links: &[usize]) -> f64 {
        let (plain, mut probability, mut from) = (self.plain(), 1.0, 0);
        for (j, &to) in links.iter().enumerate() {
            probability *= plain.steps(from, j)[to];
            from = if to == 0 { from } else { to };
        }
        probability * plain.end(from)
    }
}

#[test]
fn the_kernel_equals_its_plain_twin() {
    for case in SHAPES
        .into_iter()
        .chain([(26, 21, 7, true), (17, 30, 15, false)])
        .map(Case::new)
    {
        let run = case.run(Level::new(), false);
        assert_twins((&run.posteriors, run.log), case.plain().posteriors());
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
