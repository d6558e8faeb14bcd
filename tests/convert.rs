//! `translign convert`

mod common;

use common::{Scratch, data};

const A3: &str = "\
# Sentence pair (1) source length 2 target length 3 alignment score : 1
le chat gris \nNULL ({ 1 }) Grey ({ 3 }) cat ({ 2 }) \n\
# Sentence pair (2) source length 1 target length 1 alignment score : 1
({ \nNULL ({ 1 }) NULL ({ }) \n";

fn files() -> Scratch {
    let scratch = Scratch::new();
    scratch
        .write("corpus", "Grey cat ||| le chat gris\nNULL ||| ({\n")
        .write("links", "0-2 1-1\n\n");
    scratch
}

#[test]
fn every_format_turns_into_every_other() {
    let scratch = files();
    let formats = [
        ("pharaoh", "0-2 1-1\n\n"),
        ("a3", A3),
        ("wpt", "1 1 3 S\n1 2 2 S\n"),
    ];
    for (from, input) in formats {
        for (to, output) in formats {
            assert_eq!(
                scratch
                    .pipe(&format!("convert - --to {to} -i corpus"), input)
                    .ok(),
                output,
                "{from} to {to}"
            );
        }
    }
}

#[test]
fn a3_needs_words_from_a_corpus_or_another_a3_file() {
    let scratch = files();
    scratch
        .run("convert links --to a3")
        .fails(&["pass the corpus"]);
    assert_eq!(scratch.pipe("convert - --to a3", A3).ok(), A3);
    assert!(
        scratch
            .pipe("convert - --to a3 --swap", A3)
            .ok()
            .contains("NULL ({ }) le ({ }) chat ({ 2 }) gris ({ 1 })")
    );
}

#[test]
fn base_sides_and_marks_can_be_changed() {
    let scratch = Scratch::new();
    let links = "1-2:0.5 3p1 ||| -2\n";
    assert_eq!(
        scratch.pipe("convert - --base 1 --swap", links).ok(),
        "0?2 1-0:0.5 ||| -2\n"
    );
    assert_eq!(scratch.pipe("convert - --plain", links).ok(), "1-2\n");
    assert_eq!(
        scratch.pipe("convert - --to wpt", links).ok(),
        "1 2 3 S 0.5\n1 4 2 P\n"
    );
    assert_eq!(
        scratch.pipe("convert - --to wpt", "0026 1 2\n").ok(),
        "0026 1 2 S\n"
    );
}

#[test]
fn links_and_corpus_must_have_one_length() {
    let scratch = files();
    scratch
        .pipe("convert - -i corpus", "0-0\n")
        .fails(&["it has 1 lines of links", "has 2"]);
    scratch
        .pipe("convert - -i corpus", "0-0\n\n\n\n")
        .fails(&["it has 4 lines of links", "has 2"]);
}

#[test]
fn a_real_a3_file_is_written_again_byte_for_byte() {
    let Some(path) = data("reference/giza/out.A3.final") else {
        return;
    };
    let scratch = Scratch::new();
    scratch.copy(path, "a3");
    assert!(scratch.run("convert a3 --to a3").ok() == scratch.read("a3"));
}
