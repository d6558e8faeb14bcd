//! Lists of word pairs.

mod common;

use common::{plain_reader, reader, said};
use translign_corpus::{ReadOptions, Warnings, word_pairs_from};

fn listed(text: &str) -> String {
    let pairs = word_pairs_from(plain_reader(text)).unwrap();
    let rows: Vec<_> = pairs
        .iter()
        .map(|pair| {
            let count = pair
                .value
                .filter(|value| *value >= 1.0 && value.fract() == 0.0);
            format!("{}={}*{}", pair.source, pair.target, count.unwrap_or(1.0))
        })
        .collect();
    rows.join(" ")
}

#[test]
fn every_layout_gives_the_same_pairs() {
    for text in [
        "mira\tмира\nivan\tиван\noleg\tолег\n",
        "mira,мира\r\nivan,иван\r\noleg,олег",
        "sep=;\nmira; мира\n;\nivan ;иван;\n\noleg;олег\n",
        "mira  мира\nivan иван\noleg олег\n",
        "mira ||| мира\nivan ||| иван\noleg ||| олег\n",
        "\"source\",\"target\"\n\"mira\",\"мира\"\n\"ivan\",\"иван\"\n\"oleg\",\"олег\"\n",
        "target\tsource\nмира\tmira\nиван\tivan\nолег\toleg\n",
        "Given names\n\nspelling\tcyrillic\nmira\tмира\nivan\tиван\noleg\tолег\n",
        "Given names, as of May\nEnglish,Russian\nmira,мира\nivan,иван\noleg,олег\n",
        "Given names, as of May\nmira,мира\nivan,иван\noleg,олег\n",
        ",en,ru\n0,mira,мира\n1,ivan,иван\n2,oleg,олег\n",
        "mira\tмира\t0.93\nivan\tиван\t0,5\noleg\tолег\t1\n",
    ] {
        assert_eq!(
            listed(text),
            "mira=мира*1 ivan=иван*1 oleg=олег*1",
            "{text}"
        );
    }
}

#[test]
fn counts_may_stand_before_or_after_the_words() {
    for text in [
        "Words\t\tValues\na\tb\tn\nmira\tмира\t12\nivan\tиван\t3\n",
        "a\tb\tn\nmira\tмира\t12\nivan\tиван\t3\n",
        "     12 mira\tмира\n      3 ivan\tиван\n",
        "12,mira,мира\n3,ivan,иван\n",
    ] {
        assert_eq!(listed(text), "mira=мира*12 ivan=иван*3", "{text}");
    }
}

#[test]
fn rows_of_data_are_not_taken_for_markup() {
    assert_eq!(listed("to\tde\nname\tnom\n"), "to=de*1 name=nom*1");
    assert_eq!(
        listed("new york\tнью-йорк\nabc\tabc\nrome\tрим\noslo\tосло\n")
            .split('*')
            .count(),
        5
    );
    assert_eq!(listed("\"\t«\n,\t,\nnan\tнан\n"), "\"=«*1 ,=,*1 nan=нан*1");
    assert_eq!(
        listed("\"a, b\",\"в \"\"г\"\"\"\nd,д\n"),
        "a, b=в \"г\"*1 d=д*1"
    );
}

#[test]
fn a_row_with_one_word_is_reported_and_spoils_no_other() {
    let warnings = Warnings::default();
    let lines = reader(
        "mira,мира\n\"ivan,иван\noleg,олег\n",
        &ReadOptions::default(),
        &warnings,
    );
    assert_eq!(word_pairs_from(lines).unwrap().len(), 2);
    assert!(said(&warnings).starts_with("file, line 2: the row does not have two words"));
    assert!(
        word_pairs_from(plain_reader("one\t3\nword\t5\n"))
            .unwrap_err()
            .to_string()
            .contains("no word pairs")
    );
}

#[test]
fn news_targets_come_by_rank() {
    let text = r#"<?xml version="1.0" encoding="UTF-8"?>
<TransliterationCorpus CorpusID="example">
  <Name ID="1"><SourceName> "o&apos;neil" </SourceName>
    <TargetName ID="2">он&#1080;л</TargetName><TargetName ID="1"><![CDATA[о'нил]]></TargetName></Name>
</TransliterationCorpus>"#;
    assert_eq!(listed(text), "o'neil=о'нил*1 o'neil=онил*1");
    let error = word_pairs_from(plain_reader(text.replace("</Name>", "</Nome>"))).unwrap_err();
    assert_eq!(error.line(), Some(4));
    assert!(word_pairs_from(plain_reader(text.replace("</TransliterationCorpus>", ""))).is_err());
}

#[test]
fn labels_that_are_not_understood_get_a_warning() {
    let warnings = Warnings::default();
    let list = "mira,мира,same\ndog,пёс,other\nivan,иван,same\ncat,кот,other\noleg,олег,same\n";
    let pairs = word_pairs_from(reader(list, &ReadOptions::default(), &warnings)).unwrap();
    assert_eq!((&*pairs[1].source, &*pairs[1].target), ("dog", "пёс"));
    assert!(said(&warnings).contains("column 3 holds text too"));
}
