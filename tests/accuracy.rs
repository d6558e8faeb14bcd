//! The error rates on the public sets must not slip. The limits are about 0.2 above today's figures,
//! so the default fails them without any one ingredient, be it affixes, the diagonal or Model 4.

mod common;

use std::fs;

use common::{Scratch, data};
use translign_corpus::{LineReader, ReadOptions, Warnings};

/// The text of some sets, at most 100,000 pairs of each, and the test gold of the first.
fn corpus(sets: &[&str]) -> Option<Scratch> {
    let folders = sets.iter().map(|set| data(&format!("align/{set}")));
    let (folders, scratch) = (folders.collect::<Option<Vec<_>>>()?, Scratch::new());
    for side in ["src", "tgt"] {
        let mut text = String::new();
        for folder in &folders {
            let parts = [
                format!("test.{side}"),
                format!("dev.{side}"),
                format!("train.{side}.xz"),
            ];
            let parts = parts.map(|name| {
                let lines = LineReader::open(
                    &folder.join(name),
                    &ReadOptions::default(),
                    &Warnings::new(false),
                );
                lines.unwrap().read_to_string().unwrap()
            });
            text.extend(
                parts
                    .iter()
                    .flat_map(|part| part.split_inclusive('\n'))
                    .take(100_000),
            );
        }
        scratch.write(side, text);
    }
    scratch.write("gold", fs::read(folders[0].join("test.gold")).unwrap());
    Some(scratch)
}

/// Checks the test AER, in percent, of a run with each of the flags.
fn assert_at_most(sets: &[&str], limits: &[(&str, f64)]) {
    let Some(scratch) = corpus(sets) else {
        return;
    };
    for (flags, most) in limits {
        scratch
            .run(&format!("align -s src -t tgt {flags} -o links"))
            .ok();
        let aer = 100.0
            * scratch.run("eval --gold gold links --json").json()["aer"]
                .as_f64()
                .unwrap();
        assert!(
            aer <= *most,
            "{sets:?} {flags}: AER {aer:.2} is above {most}"
        );
    }
}

#[test]
fn english_russian() {
    assert_at_most(
        &["xlwa-en-ru"],
        &[
            ("", 16.75),
            ("--preset fast", 17.1),
            ("--preset paper", 24.7),
            ("--preset giza", 29.9),
        ],
    );
}

#[test]
fn english_hungarian() {
    assert_at_most(&["xlwa-en-hu"], &[("", 28.7), ("--preset giza", 48.5)]);
}

#[test]
fn english_estonian() {
    assert_at_most(&["xlwa-en-et"], &[("", 22.2)]);
}

#[test]
fn greek_arabic() {
    assert_at_most(&["bible-grc-ar"], &[("", 21.85), ("--preset paper", 30.7)]);
}

// Sampling can buy speed unseen on a uniform corpus, but not on these.

#[test]
fn a_small_russian_part_of_a_large_corpus() {
    assert_at_most(&["xlwa-en-ru", "hansards-en-fr"], &[("", 18.2)]);
}

#[test]
fn a_small_hungarian_part_of_a_large_corpus() {
    assert_at_most(&["xlwa-en-hu", "hansards-en-fr"], &[("", 33.2)]);
}
