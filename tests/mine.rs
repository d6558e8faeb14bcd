//! `translign mine`, end to end.

mod common;

use common::{Scratch, data};

const PAIRS: &str = "London\tЛондон\nhouse\tдом\nBerlin\tБерлин\ndog\tсобака\nMadrid\tМадрид\n";

fn without_scores(output: &str) -> Vec<&str> {
    let pair = |line| {
        let (pair, score) = str::rsplit_once(line, '\t').unwrap();
        assert!((0.0..=1.0).contains(&score.parse::<f64>().unwrap()));
        pair
    };
    output.lines().map(pair).collect()
}

#[test]
fn prints_the_transliterations_as_typed_from_any_kind_of_list() {
    let scratch = Scratch::new();
    let output = scratch.pipe("mine -", PAIRS).says(&["3 of 5"]).ok();
    assert_eq!(
        without_scores(&output),
        ["London\tЛондон", "Berlin\tБерлин", "Madrid\tМадрид"]
    );
    let sheet = format!("\u{feff}source;target\n{PAIRS}")
        .replace('\t', ";")
        .replace('\n', "\r\n");
    assert_eq!(scratch.pipe("mine -", sheet).ok(), output);
}

#[test]
fn pairs_up_the_words_of_titles() {
    let titles = "Boris Pasternak\tПастернак, Борис\nBattle of Borodino\tСражение при Бородино\n";
    let output = Scratch::new().pipe("mine -", titles).ok();
    assert_eq!(
        without_scores(&output),
        ["Boris\tБорис", "Pasternak\tПастернак", "Borodino\tБородино"]
    );
}

#[test]
fn mines_the_names_of_a_corpus() {
    let scratch = Scratch::new();
    let corpus = "Marina sleeps ||| Марина спит\nBoris sleeps ||| Борис спит\nMarina reads ||| Марина читает\n";
    let output = scratch.pipe("mine -i -", corpus).ok();
    assert_eq!(without_scores(&output), ["Marina\tМарина", "Boris\tБорис"]);
}

#[test]
fn scores_against_labelled_pairs() {
    let scratch = Scratch::new();
    scratch.write(
        "gold",
        "london\tлондон\t1\nberlin\tберлин\t0\nrome\tрим\t1\nparis\tпариж\t1\n",
    );
    let output = scratch.pipe("mine - --gold gold", PAIRS).ok();
    assert_eq!(output, "precision 50.00  recall 33.33  F1 40.00\n");
}

#[test]
fn refuses_what_makes_no_sense() {
    let scratch = Scratch::new();
    scratch.write("pairs", PAIRS).write("empty", "");
    scratch.run("mine").fails(&["nothing to mine"]);
    scratch
        .run("mine pairs -i pairs")
        .fails(&["cannot be used with"]);
    scratch.run("mine empty").fails(&["empty"]);
    scratch.run("mine pairs --method graf").fails(&["graph"]);
    scratch
        .run("mine pairs --threshold 2")
        .fails(&["threshold", "0 to 1"]);
    scratch
        .run("mine pairs --method filter --seed-pairs pairs")
        .fails(&["--seed-pairs"]);
    scratch.run("mine pairs -o pairs").fails(&["pairs"]);
    assert_eq!(scratch.read("pairs"), PAIRS);
}

/// Recall and F1 on one of the labelled lists, in percent.
fn scores(language: &str, flags: &str) -> Option<[f64; 2]> {
    let (folder, scratch) = (data(&format!("mine/en-{language}"))?, Scratch::new());
    for name in ["pairs.tsv", "gold.tsv", "seed.tsv"] {
        scratch.copy(folder.join(name), name);
    }
    let json = scratch
        .run(&format!("mine pairs.tsv --gold gold.tsv --json {flags}"))
        .json();
    Some(["recall", "f1"].map(|key| 100.0 * json[key].as_f64().unwrap()))
}

#[test]
fn the_default_keeps_its_f_on_the_labelled_lists() {
    for (language, floor) in [
        ("ar", 95.0),
        ("ru", 95.5),
        ("hi", 85.0),
        ("ta", 96.5),
        ("zh", 96.0),
    ] {
        let Some([_, f1]) = scores(language, "") else {
            return;
        };
        assert!(f1 >= floor, "{language}: {f1}");
    }
}

#[test]
fn reinforcement_beats_the_baseline_on_the_labelled_lists() {
    let mut gain = 0.0;
    for language in ["ar", "ru", "hi", "ta", "zh"] {
        let graph = |flags| {
            scores(
                language,
                &format!("--method graph --seed-pairs seed.tsv {flags}"),
            )
        };
        let Some([base_recall, base_f1]) = graph("--reinforcements 0") else {
            return;
        };
        let [recall, f1] = graph("").unwrap();
        assert!(recall > base_recall, "{language}");
        gain += f1 - base_f1;
    }
    assert!(gain > 0.0);
}
