//! The kernel against a plain definition of the HMM, summed over all alignments.

use fearless_simd::{Level, dispatch};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use translign_store::vector_level;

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
            jumps: Jumps::new(layout, values),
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

    fn run_in_beam(&self, level: Level, least: f32) -> (Grid, f64) {
        let (mut hmm, mut posteriors) = (Hmm::default(), Grid::default());
        let (jumps, paths) = ((&self.jumps, &self.settings.hmm), Paths::Probable(least));
        let words = [self.given.as_slice(), &self.generated];
        let log = dispatch!(level, simd => hmm.posteriors(simd, jumps, words, paths, &self.emissions, &mut posteriors));
        (posteriors, log)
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
        let run = case.run(vector_level(), false);
        assert_twins((&run.posteriors, run.log), case.plain().posteriors(0.0));
    }
}

#[test]
fn the_beam_equals_its_plain_twin() {
    let longer = [
        (8, 9, 7, true),
        (23, 21, 7, true),
        (40, 12, 4, false),
        (75, 4, 7, true),
    ];
    let shapes = SHAPES.into_iter().filter(|shape| shape.2 < LANES);
    for case in shapes.chain(longer).map(Case::new) {
        for least in [1e-9, 0.002, 0.3] {
            let (posteriors, log) = case.run_in_beam(vector_level(), least);
            let least = beam::least_probability(least, case.given.len() + 1);
            assert_twins((&posteriors, log), case.plain().posteriors(least.into()));
        }
    }
}

#[test]
fn a_narrow_beam_loses_alignments_and_a_wide_one_has_those_of_enumeration() {
    let case = Case::new((18, 3, 7, true));
    let [wide, narrow] = [1e-12, 0.02].map(|least| case.run_in_beam(vector_level(), least));
    assert_enumerated(&wide.0, wide.1, |links| case.probability(links));
    assert!(narrow.1 < wide.1 - 0.01);
}

#[test]
fn posteriors_are_those_of_enumeration() {
    for case in SHAPES.map(Case::new) {
        let Run {
            posteriors, log, ..
        } = case.run(vector_level(), false);
        assert_enumerated(&posteriors, log, |links| case.probability(links));
    }
}

#[test]
fn jump_counts_are_those_of_enumeration() {
    for case in SHAPES.map(Case::new) {
        let (layout, length) = (case.jumps.layout, case.given.len());
        let run = case.run(vector_level(), true);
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
            [vector_level(), Level::fallback()].map(|level| case.run(level, false));
        assert_eq!(vector.log, scalar.log);
        assert_eq!(vector.posteriors.flat(), scalar.posteriors.flat());
        let [vector, scalar] =
            [vector_level(), Level::fallback()].map(|level| case.run_in_beam(level, 0.01));
        assert_eq!((vector.0.flat(), vector.1), (scalar.0.flat(), scalar.1));
    }
}
