//! What holds for every engine, on a made-up spelling system with digraphs and a context rule.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use translign_store::archive::{ArchiveReader, ArchiveWriter, Format};
use translign_translit::{Engine, EngineKind, Error, Transliterator};

fn names(count: usize, seed: u64) -> Vec<(String, String)> {
    let consonants = [
        ("m", "м"),
        ("r", "р"),
        ("t", "т"),
        ("sh", "ш"),
        ("n", "н"),
        ("c", "к"),
    ];
    let vowels = [("a", "а"), ("i", "и"), ("o", "о")];
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let name = |_| {
        let sounds = (0..2 * random.random_range(2..5)).map(|at| {
            if at % 2 == 0 {
                &consonants[..]
            } else {
                &vowels
            }
        });
        let (latin, cyrillic): (String, String) = sounds
            .map(|sounds| *sounds.choose(&mut random).unwrap())
            .unzip();
        (latin, cyrillic.replace("ки", "си"))
    };
    (0..count).map(name).collect()
}

fn bytes_of(model: &Transliterator) -> Vec<u8> {
    let mut bytes = Vec::new();
    model.save(&mut bytes).unwrap();
    bytes
}

#[test]
fn every_engine_learns_both_directions() {
    for &kind in EngineKind::ALL {
        for reverse in [false, true] {
            let turn = |(a, b)| if reverse { (b, a) } else { (a, b) };
            let [train, test] = [names(300, 1), names(50, 2)]
                .map(|pairs| Vec::from_iter(pairs.into_iter().map(turn)));
            let model = Transliterator::train(&train, &[], kind).unwrap();
            let mut right = 0;
            for (word, spelling) in &test {
                let candidates = model.candidates(word, 5);
                assert!(candidates.is_sorted_by(|a, b| a.score >= b.score));
                let best = &candidates[0];
                let score = model.score(word, &best.spelling).unwrap();
                assert!(
                    (score - best.score).abs() < 0.01,
                    "{kind:?} {word}: {score} {best:?}"
                );
                right += usize::from(best.spelling == *spelling);
            }
            // Units see no context, so they cannot know how to spell `c`.
            let least = if kind == EngineKind::Units { 38 } else { 48 };
            assert!(right >= least, "{kind:?}, reverse {reverse}: {right}");
        }
    }
}

#[test]
fn the_file_is_the_same_on_any_number_of_threads() {
    for &kind in EngineKind::ALL {
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap();
            pool.install(|| Transliterator::train(&names(60, 1), &names(20, 2), kind).unwrap())
        });
        let bytes = bytes_of(&one);
        assert!(bytes == bytes_of(&three), "{kind:?}");
        let loaded = Transliterator::from_bytes(&bytes).unwrap();
        assert_eq!(loaded.candidates("shanti", 5), one.candidates("shanti", 5));
    }
}

#[test]
fn any_text_is_taken() {
    for &kind in EngineKind::ALL {
        assert!(matches!(
            Transliterator::train(&[("", "м")], &[], kind),
            Err(Error::NoPairs)
        ));
        let single = Transliterator::train(&[("mira", "мира")], &[], kind).unwrap();
        assert_eq!(single.candidates("mira", 1)[0].spelling, "мира", "{kind:?}");

        let model = Transliterator::train(&names(200, 1), &[], kind).unwrap();
        let best = model.candidates("Marïna-Rosha 2", 3).remove(0);
        assert_eq!(best.spelling, "марина-роша 2", "{kind:?}");
        assert!(
            (model.score("Marïna-Rosha 2", "Марина-Роша 2").unwrap() - best.score).abs() < 0.01
        );
        assert_eq!(model.score("marina-rosha", "марина"), None);
        for word in ["", &"ma".repeat(501)] {
            assert_eq!(model.candidates(word, 3), []);
        }
        assert_eq!(model.candidates("mama", 0), []);
    }
}

/// The checksum is made to fit, so that the loader's own checks are what is tested.
#[test]
fn damaged_models_are_refused_or_usable() {
    let format = Format {
        kind: "transliterator",
        version: 1,
    };
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for &kind in EngineKind::ALL {
        let model =
            Transliterator::train(&[("ma", "ма"), ("am", "ам"), ("mma", "ма")], &[], kind).unwrap();
        let sound = ArchiveReader::from_bytes(&bytes_of(&model), format)
            .unwrap()
            .array::<u8>()
            .unwrap();
        let mut refused = 0;
        for _ in 0..1500 {
            let mut contents = sound.to_vec();
            // Weights fill the middle of a large model, and its structure is near the ends.
            let offset = random.random_range(0..contents.len().min(1500));
            contents[if random.random() {
                offset
            } else {
                sound.len() - 1 - offset
            }] = random.random();
            let mut bytes = Vec::new();
            let mut archive = ArchiveWriter::new(&mut bytes, format).unwrap();
            archive.array(&contents).unwrap();
            archive.finish().unwrap();
            match Transliterator::from_bytes(&bytes) {
                Ok(model) => {
                    assert!(model.candidates("mamma", 3).len() <= 3);
                    model.score("mamma", "мама");
                    model.finder().find("mamma", "а мама");
                }
                Err(_) => refused += 1,
            }
        }
        assert!(refused > 0, "{kind:?}");
    }
}

#[test]
fn names_are_found_in_unsegmented_and_traditional_text() {
    let syllables = [
        ("ma", "马"),
        ("lo", "罗"),
        ("vi", "维"),
        ("na", "纳"),
        ("ke", "克"),
        ("s", "斯"),
        ("be", "贝"),
    ];
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let name = |_| {
        (0..3)
            .map(|_| *syllables.choose(&mut random).unwrap())
            .unzip()
    };
    let pairs: Vec<(String, String)> = (0..200).map(name).collect();
    let model = Transliterator::train(&pairs, &[], EngineKind::Units).unwrap();
    let finder = model.finder();
    let cases = [
        ("Malovi", "昨天马罗维说了话。", "马罗维"),
        ("Malovi", "昨天馬羅維（Malovi）說了話。", "馬羅維"),
        ("Malovi", "昨天Malovi說了話。", "Malovi"),
        ("Bena Malovis", "昨天貝納·馬羅維斯說了話。", "貝納·馬羅維斯"),
        ("Bena Malovis", "昨天馬羅維斯說了話。", "馬羅維斯"),
        ("馬羅維", "Bena met Malovi today.", "Malovi"),
    ];
    for (name, sentence, span) in cases {
        assert_eq!(&sentence[finder.find(name, sentence).unwrap().span], span);
    }
    assert_eq!(finder.find("Malovi", "…"), None);

    let (text, translation) = (
        "Yesterday Malovis met Kebena Loma.",
        "克貝納·羅馬昨天見了馬羅維斯。",
    );
    let found = finder.find_all(text, translation, 5.0).into_iter();
    let found = Vec::from_iter(found.map(|one| (&text[one.name], &translation[one.span])));
    assert_eq!(
        found,
        [("Malovis", "馬羅維斯"), ("Kebena Loma", "克貝納·羅馬")]
    );
}
