//! The miners on generated lists, in which it is known which pairs are transliterations.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use translign_mine::{Matcher, Method, MineSettings, Mined, mine};

type Pair = (String, String);

const NO_SEEDS: [(&str, &str); 0] = [];

const CONSONANTS: [(&str, &str); 14] = [
    ("b", "б"),
    ("d", "д"),
    ("g", "г"),
    ("k", "к"),
    ("l", "л"),
    ("m", "м"),
    ("n", "н"),
    ("p", "п"),
    ("r", "р"),
    ("s", "с"),
    ("t", "т"),
    ("v", "в"),
    ("sh", "ш"),
    ("kh", "х"),
];
const VOWELS: [(&str, &str); 5] = [("a", "а"), ("e", "е"), ("i", "и"), ("o", "о"), ("u", "у")];

fn spell(units: impl IntoIterator<Item = (&'static str, &'static str)>) -> Pair {
    units.into_iter().unzip()
}

fn name(random: &mut ChaCha8Rng) -> Pair {
    spell((0..random.random_range(6..10)).map(|position| {
        let choices = if position % 2 == 0 {
            &CONSONANTS[..]
        } else {
            &VOWELS
        };
        *choices.choose(random).unwrap()
    }))
}

fn names(count: usize, seed: u64) -> Vec<Pair> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    (0..count).map(|_| name(&mut random)).collect()
}

/// `pairs` shuffled among pairs of unrelated words.
fn among_noise(pairs: &[Pair], count: usize) -> Vec<Pair> {
    let mut random = ChaCha8Rng::seed_from_u64(99);
    let mut list = pairs.to_vec();
    list.extend((0..count).map(|_| (name(&mut random).0, name(&mut random).1)));
    list.shuffle(&mut random);
    list
}

fn settings(method: Method) -> MineSettings {
    let mut settings = MineSettings::default();
    settings.method = method;
    settings.rounds = 50;
    settings
}

fn count_among(mined: &Mined, pairs: &[Pair]) -> usize {
    let listed = |source, target| {
        pairs
            .iter()
            .any(|pair| (&pair.0, &pair.1) == (source, target))
    };
    mined
        .pairs
        .iter()
        .filter(|pair| listed(&pair.source, &pair.target))
        .count()
}

fn f1(mined: &Mined, right: &[Pair]) -> f64 {
    2.0 * count_among(mined, right) as f64 / (mined.pairs.len() + right.len()) as f64
}

#[test]
fn every_method_finds_the_names_and_the_same_on_any_number_of_threads() {
    let right = names(400, 1);
    let list = among_noise(&right, 1800);
    // With spelling this regular the filter's held-out curve has no clear peak to stop at.
    for (method, floor) in [
        (Method::Mixture, 0.98),
        (Method::Filter, 0.75),
        (Method::Graph, 0.95),
    ] {
        let run = |threads| {
            let pool = rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap();
            pool.install(|| mine(&list, &NO_SEEDS, &settings(method)).unwrap())
        };
        let (one, three) = (run(1), run(3));
        assert!(f1(&one, &right) > floor, "{method:?}: {}", f1(&one, &right));
        assert_eq!((one.pairs, one.curve), (three.pairs, three.curve));
    }
}

#[test]
fn finds_two_names_in_a_hundred_from_a_sample_of_the_list() {
    let right = names(100, 2);
    let mut settings = MineSettings::default();
    settings.sample_size = 2000;
    let mined = mine(&among_noise(&right, 4900), &NO_SEEDS, &settings).unwrap();
    assert!(f1(&mined, &right) > 0.95, "{}", f1(&mined, &right));
}

#[test]
fn finds_next_to_nothing_where_there_is_nothing() {
    for &method in Method::ALL {
        for size in [0, 1, 1000] {
            let mined = mine(&among_noise(&[], size), &NO_SEEDS, &settings(method)).unwrap();
            assert!(
                mined.pairs.len() <= size / 200,
                "{method:?}: {:?}",
                mined.pairs
            );
        }
    }
}

#[test]
fn the_second_pass_rejects_near_misses() {
    let diverge = |(stem, end): (Pair, Pair)| (stem.0 + &end.0[..4], stem.1 + &end.1[..8]);
    let near: Vec<Pair> = names(100, 3)
        .into_iter()
        .zip(among_noise(&[], 100))
        .map(diverge)
        .collect();
    let list = among_noise(&[names(1000, 5), near.clone()].concat(), 1000);
    let accepted = |context| {
        let mut settings = MineSettings::default();
        settings.context = context;
        count_among(&mine(&list, &NO_SEEDS, &settings).unwrap(), &near)
    };
    assert!(
        2 * accepted(true) < accepted(false),
        "{} {}",
        accepted(true),
        accepted(false)
    );
}

#[test]
fn seeds_teach_a_spelling_that_romanisation_gets_wrong() {
    let encipher = |mut pairs: Vec<Pair>| {
        let shift = |letter| char::from_u32(u32::from(letter) + 3).unwrap();
        pairs
            .iter_mut()
            .for_each(|pair| pair.1 = pair.1.chars().map(shift).collect());
        pairs
    };
    let (seeds, right) = (encipher(names(200, 6)), encipher(names(30, 7)));
    let list = encipher(among_noise(&names(30, 7), 500));
    for method in [Method::Mixture, Method::Graph] {
        let mined = mine(&list, &seeds, &settings(method)).unwrap();
        assert!(
            f1(&mined, &right) > 0.85,
            "{method:?}: {}",
            f1(&mined, &right)
        );
    }
    let log_odds = |matcher: Matcher| {
        matcher.log_odds(
            &matcher.prepare_source(&right[0].0),
            &matcher.prepare_target(&right[0].1),
        )
    };
    assert!(log_odds(Matcher::default()) < 0.0 && log_odds(Matcher::from_seeds(&seeds)) > 5.0);
}

#[test]
fn learns_the_japanese_readings_of_characters() {
    let units = [
        ("yama", "山"),
        ("kawa", "川"),
        ("naka", "中"),
        ("mura", "村"),
        ("shima", "島"),
        ("moto", "本"),
    ];
    let mut seeds: Vec<Pair> = units
        .iter()
        .flat_map(|&a| units.map(|b| spell([a, b])))
        .collect();
    seeds.retain(|pair| pair.0 != "nakamura");
    let mined = mine(
        &[("nakamura", "中村"), ("mountain", "山村")],
        &seeds,
        &MineSettings::default(),
    )
    .unwrap();
    assert_eq!(
        mined
            .pairs
            .iter()
            .map(|pair| &pair.source)
            .collect::<Vec<_>>(),
        ["nakamura"]
    );
    let matcher = mined.matcher;
    let log_odds = |word| {
        matcher.log_odds(
            &matcher.prepare_source(word),
            &matcher.prepare_target("中島川"),
        )
    };
    assert!(log_odds("nakashimakawa") > 15.0 && log_odds("nakedness") < 0.0);
}

#[test]
fn cleaning_leaves_out_what_teaches_nothing() {
    let long = ("a".repeat(1001), "а".repeat(1001));
    let pairs = [
        ("on", "он"),
        ("boeing747", "боинг747"),
        ("NATO", "nato"),
        (&long.0, &long.1),
        ("Moskva", "Москва"),
        ("Moskva", "Москва"),
    ];
    let mined = mine(&pairs, &NO_SEEDS, &MineSettings::default()).unwrap();
    assert_eq!((mined.candidates, mined.pairs.len()), (1, 1));
    assert_eq!(mined.pairs[0].target, "Москва");
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_text_gets_scores_in_range(
        pairs in prop::collection::vec((".{0,12}|[a-z]{1,70}", ".{0,12}|[а-я]{1,70}|[一-万]{1,5}"), 0..30),
    ) {
        for &method in Method::ALL {
            let Mined { pairs: accepted, matcher, .. } = mine(&pairs, &pairs[..pairs.len() / 3], &settings(method))?;
            prop_assert!(accepted.iter().all(|pair| (0.0..=1.0).contains(&pair.score)));
            for (source, target) in &pairs {
                let (source, target) = (matcher.prepare_source(source), matcher.prepare_target(target));
                prop_assert!(matcher.log_odds(&source, &target) < f32::INFINITY);
            }
        }
    }

    #[test]
    fn a_stored_matcher_survives_and_a_damaged_one_never_panics(
        edits in prop::collection::vec((any::<prop::sample::Index>(), "[0-9,a-]?"), 0..4),
    ) {
        let log_odds = |matcher: &Matcher| {
            matcher.log_odds(&matcher.prepare_source("zhivago"), &matcher.prepare_target("живаго"))
        };
        let matcher = Matcher::default();
        let mut text = serde_json::to_string(&matcher)?;
        prop_assert!((log_odds(&serde_json::from_str(&text)?) - log_odds(&matcher)).abs() < 1e-4);
        for (index, replacement) in edits {
            let at = index.index(text.len());
            text.replace_range(at..=at, &replacement);
        }
        if let Ok(damaged) = serde_json::from_str::<Matcher>(&text) {
            prop_assert!(log_odds(&damaged) < f32::INFINITY);
        }
    }
}
