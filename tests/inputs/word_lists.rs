//! Lists of word pairs, in every command that reads one.

use crate::common::Scratch;
use crate::fixture::{fixture, saved_otherwise};

const COMMANDS: &[&str] = &[
    "mine list",
    "mine pairs --seed-pairs list",
    "translit eval --gold list -m speller",
    "align -s en -t hi --dictionary list --probabilities",
    "eval -s en -t hi --gold links links --mined list",
];

fn results(scratch: &Scratch) -> Vec<Vec<u8>> {
    scratch
        .run("translit train list --engine units -o trained --strict")
        .ok();
    let outputs = COMMANDS.iter().map(|command| {
        scratch
            .run(&format!("{command} --strict"))
            .ok()
            .into_bytes()
    });
    outputs
        .chain([std::fs::read(scratch.path("trained")).unwrap()])
        .collect()
}

#[test]
fn every_layout_and_encoding_gives_the_same_pairs() {
    let scratch = fixture();
    let mined = scratch.read("pairs");
    let pairs: Vec<Vec<_>> = mined
        .lines()
        .map(|line| line.split('\t').collect())
        .collect();
    let rows = |row: &str| -> String {
        pairs
            .iter()
            .map(|pair| row.replace("{0}", pair[0]).replace("{1}", pair[1]))
            .collect()
    };
    let plain = rows("{0}\t{1}\n");
    let clean = results(scratch.write("list", &plain));

    let names =
        rows("<Name><SourceName>{0}</SourceName><TargetName ID=\"1\">{1}</TargetName></Name>\n");
    let layouts = [
        (
            "quoted CSV with a header",
            format!("\"English\",\"Hindi\"\n{}", rows("\"{0}\",\"{1}\"\n")),
        ),
        (
            "semicolons with a title and blank rows",
            format!("Names;\n\n{}", rows("{0};{1}\n;\n")),
        ),
        (
            "a count column",
            format!("a\tb\tcount\n{}", rows("{0}\t{1}\t1\n")),
        ),
        (
            "NEWS XML",
            format!(
                "<?xml version=\"1.0\"?>\n<TransliterationCorpus>\n{names}</TransliterationCorpus>\n"
            ),
        ),
    ];
    let layouts = layouts.map(|(name, text)| (name, text.into_bytes()));
    for (name, bytes) in layouts.into_iter().chain(saved_otherwise(&plain)) {
        assert!(results(scratch.write("list", bytes)) == clean, "{name}");
    }
}
