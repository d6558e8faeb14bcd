//! The error rates on the small public sets must not slip.

mod common;

use std::fs;

use common::{Scratch, data};
use translign_corpus::{LineReader, ReadOptions, Warnings};

/// Checks the test AER, in percent, of a run with each of the flags.
fn assert_at_most(set: &str, limits: &[(&str, f64)]) {
    let Some(folder) = data(&format!("align/{set}")) else {
        return;
    };
    let scratch = Scratch::new();
    for side in ["src", "tgt"] {
        let read = |name: String| {
            let lines = LineReader::open(
                &folder.join(name),
                &ReadOptions::default(),
                &Warnings::new(false),
            );
            lines.unwrap().read_to_string().unwrap()
        };
        scratch.write(
            side,
            [
                format!("test.{side}"),
                format!("dev.{side}"),
                format!("train.{side}.xz"),
            ]
            .map(read)
            .concat(),
        );
    }
    scratch.write("gold", fs::read(folder.join("test.gold")).unwrap());
    for (flags, most) in limits {
        scratch
            .run(&format!("align -s src -t tgt {flags} -o links"))
            .ok();
        let aer = 100.0
            * scratch.run("eval --gold gold links --json").json()["aer"]
                .as_f64()
                .unwrap();
        assert!(aer <= *most, "{set} {flags}: AER {aer:.2} is above {most}");
    }
}

#[test]
fn english_russian() {
    assert_at_most(
        "xlwa-en-ru",
        &[
            ("", 17.2),
            ("--preset fast", 18.5),
            ("--preset paper", 25.5),
            ("--preset giza", 31.0),
        ],
    );
}

#[test]
fn english_hungarian() {
    assert_at_most("xlwa-en-hu", &[("", 29.8), ("--preset giza", 50.0)]);
}

#[test]
fn greek_arabic() {
    assert_at_most("bible-grc-ar", &[("", 22.4), ("--preset paper", 31.2)]);
}
