//! Models from damaged bytes whose checksum has been made to match again.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use translign_corpus::storage::Storage;
use translign_corpus::{BitextBuilder, ReadOptions};

use crate::{Config, Direction, Model, Trainer};

fn small_model() -> Vec<u8> {
    let mut bitext = BitextBuilder::new(&ReadOptions::default(), &Storage::default());
    for (source, target) in [
        ("anna sleeps", "анна спит"),
        ("boris sleeps", "борис спит"),
        ("anna reads", "анна читает"),
    ] {
        let [source, target] = [source, target].map(|side| side.split(' ').collect::<Vec<_>>());
        bitext.push(&source, &target).unwrap();
    }
    let config = Config::default()
        .merged("lexical.classes = 2\nhmm.frequent_words = 1")
        .unwrap();
    let mut bytes = Vec::new();
    Trainer::new(config)
        .train(&bitext.finish())
        .unwrap()
        .model()
        .save(&mut bytes)
        .unwrap();
    bytes
}

#[test]
fn a_forged_model_is_refused_or_used_without_a_panic() {
    let (model, mut random) = (small_model(), ChaCha8Rng::seed_from_u64(1));
    let (body, mut opened) = (model.len() - 12, 0);
    for _ in 0..1500 {
        let mut bytes = model.clone();
        for _ in 0..random.random_range(1..4) {
            bytes[random.random_range(32..body)] =
                [0, 1, 0x7f, 0xff, random.random()][random.random_range(0..5)];
        }
        let checksum = crc32fast::hash(&bytes[..body]);
        bytes[body + 8..].copy_from_slice(&checksum.to_le_bytes());
        if let Ok(model) = Model::from_bytes(&bytes) {
            opened += 1;
            model
                .aligner()
                .align(&["anna", "reads", "marina"], &["марина", "спит", "анна"])
                .unwrap();
            model.translations("спит", Direction::Reverse);
        }
    }
    assert!((1..1500).contains(&opened), "{opened}");
}

#[test]
fn arbitrary_changes_to_a_configuration_do_not_panic() {
    let (text, mut random) = (Config::default().to_string(), ChaCha8Rng::seed_from_u64(2));
    let mut refused = 0;
    for _ in 0..300 {
        let mut bytes = text.clone().into_bytes();
        let at = random.random_range(0..bytes.len());
        bytes[at] = b"[]=\"'.-9e\n\0\xff"[random.random_range(0..12)];
        refused += usize::from(
            Config::default()
                .merged(&String::from_utf8_lossy(&bytes))
                .is_err(),
        );
    }
    assert!(refused > 150, "{refused}");
}
