//! Extraction against enumeration, and scores against values worked out on paper.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use translign_corpus::Link;
use translign_phrase::{AlignedPair, Extractor, Orientation, phrase_table};

fn links(pairs: &[(u32, u32)]) -> Vec<Link> {
    pairs
        .iter()
        .map(|&(source, target)| Link::new(source, target))
        .collect()
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn exactly_the_consistent_boxes_are_extracted(cells in vec((0..6u32, 0..7u32), 0..8), limit in 0..9usize) {
        let links = links(&cells);
        let mut found = Vec::new();
        Extractor::new(limit).extract(AlignedPair::new(&[0; 6], &[0; 7], &links).unwrap(), |pair| {
            found.push((pair.source, pair.target));
        });
        found.sort_by_key(|(source, target)| (source.start, source.end, target.start, target.end));

        let spans = |length| (0..length).flat_map(move |start| (start + 1..=length).take(limit).map(move |end| start..end));
        let boxes = spans(6).flat_map(|source| spans(7).map(move |target| (source.clone(), target)));
        let expected: Vec<_> = boxes
            .filter(|(source, target)| {
                let mut ends = links.iter().map(|link| (source.contains(&(link.source as usize)), target.contains(&(link.target as usize))));
                ends.clone().all(|(a, b)| a == b) && ends.any(|(a, _)| a)
            })
            .collect();
        prop_assert_eq!(found, expected);
    }
}

#[test]
fn orientations_look_at_the_corners() {
    use Orientation::{Discontinuous, Monotone, Swap};
    let links = links(&[(0, 0), (2, 1), (1, 2)]);
    let mut found = Vec::new();
    let pair = AlignedPair::new(&[0; 3], &[0; 3], &links).unwrap();
    Extractor::new(1).extract(pair, |pair| found.push(pair.orientations()));
    assert_eq!(
        found,
        [
            [Monotone, Discontinuous],
            [Discontinuous, Swap],
            [Swap, Discontinuous]
        ]
    );
}

#[test]
fn scores_match_a_worked_example() {
    let (fork, single) = (links(&[(0, 0), (1, 0)]), links(&[(0, 0)]));
    let pairs = [
        AlignedPair::new(&[1, 2], &[7, 8], &fork).unwrap(),
        AlignedPair::new(&[1], &[6, 9], &single).unwrap(),
        AlignedPair::new(&[1], &[7], &single).unwrap(),
    ];
    let table = phrase_table(&pairs, 2);
    let row = table
        .iter()
        .find(|row| row.source == [1, 2] && row.target == [7, 8])
        .unwrap();
    // w(1|7) = 2/3, w(2|7) = 1/3; w(7|1) = 2/3, w(7|2) = 1, w(8|null) = 1/2.
    let expected = [1.0, 2.0 / 9.0, 0.5, 5.0 / 12.0];
    for (found, expected) in row.scores.to_array().into_iter().zip(expected) {
        assert!((found - expected).abs() < 1e-12, "{row:?}");
    }
}

#[test]
fn a_link_outside_the_pair_is_refused() {
    let error = AlignedPair::new(&[1], &[2, 3], &links(&[(1, 0)])).unwrap_err();
    assert_eq!(
        error.to_string(),
        "link 1-0 is outside a pair of 1 and 2 tokens"
    );
}
