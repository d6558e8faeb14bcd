//! `translign translit`

mod common;

use std::fs;

use common::{Scratch, data, testdata};

const PAIRS: &str = "mira\tмира\nnina\tнина\nanna\tанна\nrim\tрим\nmarina\tмарина\nirina\tирина\n\
    karina\tкарина\ncarina\tкарина\nkira\tкира\nnika\tника\nmarc\tмарк\ncamin\tкамин\n";

/// A folder with `pairs`, and the models `en-ru` and `ru-en`.
fn trained() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("pairs", PAIRS);
    scratch.run("translit train pairs -o en-ru").ok();
    scratch.run("translit train pairs --reverse -o ru-en").ok();
    scratch
}

fn column(text: &str, index: usize) -> Vec<&str> {
    text.lines()
        .map(|line| line.split('\t').nth(index).unwrap_or_default())
        .collect()
}

#[test]
fn apply_keeps_order_and_case() {
    let scratch = trained();
    let output = scratch
        .pipe("translit apply -m en-ru", "Karim\n\nmina\tignored\r\n")
        .ok();
    assert_eq!(column(&output, 0), ["Karim", "", "mina"]);
    assert_eq!(column(&output, 1), ["Карим", "", "мина"]);
    let output = scratch
        .pipe("translit apply -m ru-en --nbest 2", "карим")
        .ok();
    let mut spellings = column(&output, 1);
    spellings.sort();
    assert_eq!(spellings, ["carim", "karim"]);
    let long = scratch.pipe("translit apply -m en-ru", "a".repeat(1001));
    assert_eq!(long.says(&["line 1", "1000 characters"]).ok(), "");
}

#[test]
fn a_model_opens_whatever_its_name() {
    let scratch = Scratch::new();
    scratch.write("pairs", PAIRS);
    scratch.run("translit train pairs -o model.gz").ok();
    let output = scratch.pipe("translit apply -m model.gz", "mina").ok();
    assert_eq!(column(&output, 1), ["мина"]);
}

#[test]
fn a_lexicon_reranks_or_restricts() {
    let scratch = trained();
    for listed in ["carim", "karim"] {
        scratch.write("words", format!("{listed}\t90\nother\t1\n"));
        let output = scratch
            .pipe("translit apply -m ru-en --lexicon words", "карим\nмина")
            .ok();
        assert_eq!(column(&output, 1), [listed, "mina"]);
        let output = scratch
            .pipe(
                "translit apply -m ru-en --lexicon words --restrict --nbest 5",
                "карим\nмина",
            )
            .ok();
        assert_eq!(column(&output, 1), [listed]);
    }
}

#[test]
fn a_model_its_lists_and_its_news_results_score_the_same() {
    let scratch = trained();
    scratch.write("gold", "karim\tкарим\nmina\tмайна\n").write(
        "test.xml",
        "<?xml version=\"1.0\"?><TransliterationCorpus><Name ID=\"1\"><SourceName>karim</SourceName></Name>\
         <Name ID=\"2\"><SourceName>mina</SourceName></Name><Name><SourceName>&lt;a&amp;</SourceName></Name>\
         </TransliterationCorpus>",
    );
    let scores = scratch
        .run("translit eval --gold gold -m en-ru --json")
        .json();
    assert_eq!(
        (&scores["acc"], &scores["top10"]),
        (&0.5.into(), &0.5.into())
    );
    scratch
        .run("translit apply -m en-ru --nbest 10 gold -o lists")
        .ok();
    scratch
        .run("translit apply -m en-ru --nbest 10 --xml test.xml -o results.xml")
        .ok();
    assert!(
        scratch
            .read("results.xml")
            .contains("<SourceName>&lt;a&amp;</SourceName>")
    );
    for results in ["lists", "results.xml"] {
        assert_eq!(
            scratch
                .run(&format!("translit eval --gold gold {results} --json"))
                .json(),
            scores
        );
    }
    assert!(
        scratch
            .run("translit eval --gold gold lists")
            .ok()
            .starts_with("ACC 50.00  mean F ")
    );
}

#[test]
fn find_answers_each_line_or_lists_a_corpus() {
    let scratch = trained();
    let questions = "Karim\tВчера Карим пришёл.\n\nKarim\t123\nМарина\tI saw Marina there\n";
    assert_eq!(
        scratch.pipe("translit find -m en-ru", questions).ok(),
        "Карим\n\n\nMarina\n"
    );
    scratch.write(
        "corpus",
        "no one ||| никто\nThen Marina Karina came. ||| Пришла Марина Карина.\n",
    );
    let output = scratch
        .run("translit find -m en-ru -i corpus --strict")
        .ok();
    assert!(
        output.starts_with("Marina Karina\tМарина Карина\t") && output.ends_with("\t2\n"),
        "{output}"
    );
    scratch
        .pipe("translit find -m en-ru", "a\tb\nno tab")
        .fails(&["line 2", "name<TAB>sentence"]);
}

#[test]
fn oov_has_three_methods() {
    let scratch = trained();
    let oov = |flags: &str, text: &str| {
        scratch
            .pipe(&format!("translit oov -m ru-en {flags}"), text)
            .ok()
    };
    assert_eq!(
        oov("", "I met Мина|UNK|UNK|UNK and Рина .\n\n"),
        "I met Mina and Rina .\n\n"
    );

    let arpa = "\\data\\\n\\1-grams:\n-6 carim\n-6 karim\n-1 mr\n-1 dr\n\\2-grams:\n0 mr carim\n0 dr karim\n\\end\\\n";
    scratch.write("lm", arpa).write("unknown", "мина\n");
    assert_eq!(
        oov("--method 2 --lm lm", "Mr Карим Dr Карим\n"),
        "Mr Carim Dr Karim\n"
    );

    let table = oov("--method 3 --nbest 1", "мина and мина\n");
    assert_eq!(
        table,
        "мина ||| mina ||| 1.0000000 1.0000000 1.0000000 1.0000000 ||| 0-0 ||| 0 0 0\n"
    );
    let markup = oov(
        "--method 3 --nbest 1 --xml --unknown unknown",
        "это < мина\n",
    );
    assert_eq!(
        markup,
        "это &lt; <x translation=\"mina\" prob=\"1.0000000\">мина</x>\n"
    );
}

#[test]
fn oov_knows_moses_escapes_and_marks() {
    let scratch = trained();
    let oov = |flags: &str, text: &str| scratch.pipe(&format!("translit oov {flags}"), text).ok();
    let kept = "&quot; &amp; &apos; <i> </i> http://nina.ru II";
    assert_eq!(
        oov(
            "-m en-ru",
            &format!("{kept} Mina&apos;Rina <i>Nika</i> UNKKira\n")
        ),
        format!("{kept} Мина&apos;Рина <i>Ника</i> Кира\n")
    );
    assert_eq!(oov("-m en-ru --method 3", kept), "");
    assert!(!oov("-m en-ru", "II|UNK").contains('I'));
    assert_eq!(
        oov("-m ru-en", "UNK UNKNOWN UNKМина\n"),
        "UNK UNKNOWN Mina\n"
    );
}

/// The NEWS scorer refuses a whole file in which one name has no answer.
#[test]
fn news_results_answer_every_name() {
    let words = format!("mina\n{}\n", "a".repeat(1001));
    let results = trained().pipe("translit apply -m en-ru --xml", words).ok();
    assert_eq!(results.matches("</TargetName></Name>").count(), 2);
}

#[test]
fn mistakes_are_named_and_leave_no_file() {
    let scratch = trained();
    scratch
        .write("cut", &fs::read(scratch.path("en-ru")).unwrap()[..500])
        .write("empty", "");
    let before = scratch.files();
    scratch
        .run("translit train empty -o model")
        .fails(&["empty"]);
    scratch
        .run("translit train pairs -o pairs")
        .fails(&["pairs"]);
    scratch
        .run("translit train pairs -o model --engine maxnet")
        .fails(&["maxent"]);
    scratch
        .run("translit apply -m cut pairs -o out")
        .fails(&["cut short"]);
    scratch
        .run("translit apply -m pairs empty")
        .fails(&["not a translign file"]);
    scratch
        .run("translit apply -m en-ru --nbest 0")
        .fails(&["--nbest"]);
    scratch
        .run("translit oov -m ru-en --method 2 pairs")
        .fails(&["--lm"]);
    scratch
        .run("translit oov -m ru-en --lm pairs empty")
        .fails(&["ARPA"]);
    assert_eq!(scratch.files(), before);
    assert_eq!(scratch.read("pairs"), PAIRS);
}

#[test]
fn stored_models_of_version_1_still_open() {
    let scratch = Scratch::new();
    for engine in ["ensemble", "phrase", "maxent", "units"] {
        scratch.copy(
            testdata(&format!("transliterator-v1/{engine}.model")),
            "model",
        );
        let output = scratch.pipe("translit apply -m model", "mami").ok();
        assert_eq!(column(&output, 1), ["мами"], "{engine}");
    }
}

/// The floors are a point or two under the figures in docs/transliteration.md.
#[test]
fn accuracy_holds_on_arabic_to_english() {
    let Some(folder) = data("translit") else {
        return;
    };
    let scratch = Scratch::new();
    for name in [
        "google-en-ar/train.tsv",
        "google-en-ar/test.tsv",
        "en-wordfreq/subtitles50k.tsv",
    ] {
        scratch.copy(folder.join(name), name.rsplit('/').next().unwrap());
    }
    scratch
        .run("translit train train.tsv --reverse -o model")
        .ok();
    let accuracy = |flags: &str| {
        let command = format!("translit eval --gold test.tsv --reverse -m model --json {flags}");
        scratch.run(&command).json()["acc"].as_f64().unwrap()
    };
    let (plain, reranked) = (accuracy(""), accuracy("--lexicon subtitles50k.tsv"));
    assert!(
        plain > 0.26 && reranked > plain + 0.05,
        "{plain} {reranked}"
    );
}

#[test]
fn accuracy_holds_on_names_in_chinese_sentences() {
    let Some(folder) = data("translit") else {
        return;
    };
    let scratch = Scratch::new();
    scratch
        .copy(folder.join("dict-en-zh/train.tsv"), "train")
        .copy(folder.join("pud-en-zh/names.tsv"), "names");
    scratch
        .run("translit train train --engine units -o model")
        .ok();
    let (spans, names) = (
        scratch.run("translit find -m model names").ok(),
        scratch.read("names"),
    );
    let exact = spans
        .lines()
        .zip(column(&names, 2))
        .filter(|(span, gold)| span == gold)
        .count();
    assert!(exact * 100 >= names.lines().count() * 74, "{exact}");
}
