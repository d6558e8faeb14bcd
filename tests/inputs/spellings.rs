//! Words that a transliterator would spoil.

use crate::cases::{case, column};
use crate::common::Scratch;

#[test]
fn capitals_can_be_letters_of_their_own() {
    let scratch = case("case-significant-letters");
    let train = "translit train --strict buckwalter.tsv -o model";
    scratch
        .run(train)
        .fails(&["capitals inside", "--keep-case"]);
    let test = scratch.read("test.tsv");
    for (flag, from) in [("", 0), ("--reverse", 1)] {
        scratch.run(&format!("{train} --keep-case {flag}")).ok();
        let spelt = scratch.pipe("translit apply -m model", column(&test, from).join("\n"));
        assert_eq!(column(&spelt.ok(), 1), column(&test, 1 - from));
    }
    let eval = "translit eval --reverse --gold test.tsv -m model --json";
    assert_eq!(scratch.run(&format!("{eval} --strict")).json()["acc"], 1.0);
    scratch
        .run("translit train buckwalter.tsv --reverse -o model")
        .ok();
    scratch.run(eval).says(&["--keep-case"]).ok();
    assert_eq!(
        scratch.run(&format!("{eval} --keep-case")).json()["acc"],
        0.0
    );
}

#[test]
fn letters_that_cannot_be_spelt_get_a_warning_and_a_low_score() {
    let scratch = case("unspelled-letters-silent");
    scratch.run("translit train pairs.tsv -o model").ok();
    let run = scratch.run("translit apply -m model words.txt");
    let says = [
        "line 2: `Quito` has letters",
        "(3 times",
        "`Борис` is in the script",
        "--reverse",
    ];
    let spelt = run.says(&says).ok();
    let words = scratch.read("words.txt");
    assert_eq!(column(&spelt, 0), Vec::from_iter(words.lines()));
    for (word, score) in words
        .lines()
        .zip(column(&spelt, 2))
        .filter(|row| !row.0.is_empty())
    {
        let is_low = score.parse::<f64>().unwrap() < -25.0;
        assert_eq!(is_low, !["Boris", "Marina"].contains(&word), "{word}");
    }
    scratch
        .pipe("translit apply --strict -m model", "Boris-2\n")
        .ok();
}

#[test]
fn vowel_points_that_the_model_never_saw_are_dropped() {
    let scratch = case("vowel-points-copied");
    for (list, words, spellings) in [
        (
            "he-en.tsv",
            "he.txt",
            &["barak", "barak", "david", "david"][..],
        ),
        ("ar-en.tsv --reverse", "ar.txt", &["krym", "krym"]),
    ] {
        scratch.run(&format!("translit train {list} -o model")).ok();
        let spelt = scratch.run(&format!("translit apply --strict -m model {words}"));
        assert_eq!(column(&spelt.ok(), 1), spellings);
    }
}

#[test]
fn a_saved_model_knows_its_languages_capitals() {
    let scratch = Scratch::new();
    let pairs = "Иван\tİvan\nЫлан\tIlan\nНил\tNil\nВыл\tVıl\nАни\tAni\nЛына\tLına\n";
    scratch.pipe("translit train - -o model", pairs).ok();
    let spelt = scratch.pipe("translit apply -m model", "Илан-Ыван\nВИЛ\nЛ'Ивна\n");
    assert_eq!(column(&spelt.ok(), 1), ["İlan-Ivan", "VİL", "L'İvna"]);
}
