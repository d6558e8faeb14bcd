//! Lists and models that are laid out in other ways, or do not fit what they are used on.

use crate::cases::{case, column};
use crate::common::Scratch;

#[test]
fn resources_of_the_other_direction_get_a_warning() {
    let scratch = case("swapped-resources");
    scratch
        .run("translit train en-ru.tsv --engine units -o forth")
        .ok();
    scratch
        .run("translit train ru-en.tsv --engine units -o back")
        .ok();
    scratch.write("en-ru.dict", "house\tдом\nred\tкрасный\nyak\tяк\n");
    scratch.write("greek", "σπίτι\tσπίτια\n");
    let align = "align --strict -i corpus.txt";
    let flags = "--dictionary en-ru.dict --seed-pairs en-ru.tsv --transliterator forth";
    let run = scratch.run(&format!("{align} {flags} --save-model model"));
    run.says(&["used 2 of 3 dictionary entries", "used 8 of 8 seed pairs"])
        .ok();
    scratch.run("apply --strict -m model -i corpus.txt").ok();
    scratch
        .run("translit apply -m forth en-ru.tsv -o results")
        .ok();
    for (command, says) in [
        (
            "align -i corpus.txt --dictionary ru-en.dict",
            "ru-en.dict: 0 of 4 pairs fit",
        ),
        (
            "align -i corpus.txt --dictionary greek",
            "greek: none of its 1 pairs",
        ),
        (
            "align -i corpus.txt --seed-pairs ru-en.tsv",
            "would with their sides swapped",
        ),
        ("align -i corpus.txt --transliterator back", "--reverse"),
        ("apply -m model -i swapped.txt", "with the sides swapped"),
        ("mine en-ru.tsv --gold ru-en.tsv", "ru-en.tsv: 0 of 8"),
        ("mine en-ru.tsv --seed-pairs ru-en.tsv", "ru-en.tsv: 0 of 8"),
        (
            "translit train en-ru.tsv --dev ru-en.tsv -o out",
            "ru-en.tsv: 0 of 8",
        ),
        ("translit eval -m forth --gold ru-en.tsv", "pass --reverse"),
        ("translit eval results --gold ru-en.tsv", "pass --reverse"),
        (
            "translit apply -m forth en-ru.tsv --lexicon greek",
            "greek: no word is in the script",
        ),
    ] {
        scratch.run(&format!("{command} --strict")).fails(&[says]);
    }
}

#[test]
fn a_lexicon_may_have_its_counts_anywhere() {
    let scratch = case("lexicon-counts");
    scratch.run("translit train pairs.tsv -o model").ok();
    let spell = |file: &str| {
        let command = format!("translit apply --strict -m model --restrict --lexicon {file}");
        scratch.pipe(&command, "Boris\n").ok()
    };
    let plain = spell("plain.tsv");
    assert_eq!(column(&plain, 1), ["Борис"]);
    for file in [
        "thousands.tsv",
        "uniq-c.txt",
        "ranked.tsv",
        "tagged.txt",
        "logprob.tsv",
    ] {
        assert_eq!(spell(file), plain, "{file}");
    }
    let counted = |list: &str| {
        scratch.write("list", list);
        spell("list")
    };
    let frequent = counted("борис\t1200\nанна\t3\n");
    assert_ne!(frequent, plain);
    for list in [
        "word,count\nборис,\"1,200\"\nанна,3\n",
        "борис;1.200\nанна;3\n",
        "борис 1 200\nанна 3\n",
        "борис 1,200 nr\nанна 3 nr\n",
        "   1200 борис\n      3 анна\n",
        "1\tборис\tNOUN\t1.2E+03\n2\tанна\tNOUN\t3\n",
        "борис\t-1\nанна\t-6.991464547\n",
    ] {
        assert_eq!(counted(list), frequent, "{list}");
    }
}

#[test]
fn the_words_are_found_among_other_columns_and_in_other_formats() {
    let scratch = case("pairs-wrong-columns");
    scratch.write("three", "Boris\tБорис\tΜπόρις\nMarina\tМарина\tΜαρίνα\n");
    for (list, first) in [
        ("ids.csv", "`Boris` and `Борис`"),
        ("ids.csv --columns ru,en", "`Борис` and `Boris`"),
        ("dash.txt", "`Boris` and `Борис`"),
        ("rows.jsonl", "`Борис` and `Boris`"),
        ("rows.jsonl --columns latin,native", "`Boris` and `Борис`"),
        ("ui.po", "`Printer` and `Принтер`"),
        ("three --columns 1,3", "`Boris` and `Μπόρις`"),
    ] {
        for command in ["mine", "translit train --engine units -o model"] {
            scratch
                .run(&format!("{command} --strict {list}"))
                .says(&[first])
                .ok();
        }
    }
    scratch
        .run("mine --strict three")
        .fails(&["column 3 holds text too", "--columns"]);
    scratch
        .run("mine ids.csv --columns en,de")
        .fails(&["no header names", "`de`"]);
}

#[test]
fn spaced_letters_are_joined_and_a_list_without_candidates_is_explained() {
    let scratch = case("spaced-letters");
    let mined = scratch
        .run("mine --strict pairs.tsv")
        .says(&["of 3 candidate"])
        .ok();
    assert_eq!(column(&mined, 1)[..2], ["борис", "марина"]);
    for (list, cause) in [("n1\tm1\nn2\tm2\n", "digits"), ("abc\tabc\n", "the same")] {
        scratch
            .pipe("mine --strict -", list)
            .fails(&["no pair is a candidate", cause]);
    }
}

#[test]
fn labels_are_read_as_spreadsheets_write_them() {
    let scratch = Scratch::new();
    let rows = [
        "london\tлондон\tYES",
        "house\tдом\tNO",
        "berlin\tберлин\tNO",
        "dog\tсобака\tYES",
    ];
    scratch.write(
        "pairs",
        rows.map(|row| row.rsplit_once('\t').unwrap().0).join("\n"),
    );
    for (yes, no) in [
        ("1", "0"),
        ("TRUE", "FALSE"),
        ("yes", "no"),
        ("Y", "N"),
        ("1,0", "0,0"),
        ("+1", "-1"),
        ("WAHR", "FALSCH"),
        ("12\t1", "7\t0"),
    ] {
        let gold = rows.join("\n").replace("NO", no).replace("YES", yes);
        let scores = scratch.pipe("mine --strict pairs --gold -", gold).ok();
        assert_eq!(scores, "precision 50.00  recall 50.00  F1 50.00\n", "{yes}");
    }
    let blank = rows.join("\n").replacen("NO", "", 1);
    scratch
        .pipe("mine pairs --gold -", blank)
        .says(&["1 rows have no label"])
        .ok();
}

#[test]
fn an_odd_start_does_not_decide_the_layout_of_a_list() {
    let scratch = Scratch::new();
    let rows = "london,лондон\nberlin,берлин\nhouse,дом\ndog,собака\n".repeat(1000);
    let clean = scratch.pipe("mine -", &rows).ok();
    for start in [
        "\n".repeat(5000),
        ",,\n".repeat(5000),
        "a\tb\n".repeat(1200),
    ] {
        assert_eq!(scratch.pipe("mine -", start + &rows).ok(), clean);
    }
}
