//! Bytes, letters and spaces that differ from the clean file's.

use encoding_rs::{GBK, WINDOWS_1251, WINDOWS_1252, WINDOWS_1256};

use crate::common::Scratch;
use crate::fixture::{
    ALIGNERS, COMMANDS, LINES, append, assert_all_refuse, assert_counters_say, assert_same,
    fixture, results, run, run_with, saved_otherwise,
};

#[test]
fn marks_utf16_line_ends_and_compression_change_nothing() {
    let scratch = fixture();
    let clean = results(&scratch, "--strict", &[]);
    let forms = ["en", "hi", "links"].map(|name| (name, saved_otherwise(&scratch.read(name))));
    for index in 0..forms[0].1.len() {
        for (name, forms) in &forms {
            scratch.write(name, &forms[index].1);
        }
        assert_same(
            &results(&scratch, "--strict", &[]),
            &clean,
            forms[0].1[index].0,
        );
    }
}

#[test]
fn one_file_or_a_pipe_gives_what_two_files_give() {
    let scratch = fixture();
    let clean = results(&scratch, "", &[]);
    let (english, hindi) = (scratch.read("en"), scratch.read("hi"));
    for separator in [" ||| ", "\t"] {
        let joint: String = english
            .lines()
            .zip(hindi.lines())
            .map(|(en, hi)| format!("{en}{separator}{hi}\n"))
            .collect();
        let piped = COMMANDS
            .iter()
            .map(|command| run_with(&scratch, &format!("{command} -i -"), joint.as_bytes()).ok());
        // The report names its corpus.
        let piped: Vec<_> = piped
            .map(|result| result.replace("alignment of -", "alignment of en and hi"))
            .collect();
        assert_same(&piped, &clean, separator);
    }
}

#[test]
fn a_legacy_code_page_is_detected_and_said_and_can_be_named() {
    let scratch = fixture();
    scratch.write("en", "Anna is a student in Moscow\nthe old city is on the river\nAnna went to the market today\n");
    scratch.write("links", "0-0 1-1\n1-1\n0-0 2-2\n");
    for (encoding, text) in [
        (
            WINDOWS_1252,
            "Anna est étudiante à Moscou\nla vieille cité est sur la rivière\nAnna est allée au marché\n",
        ),
        (
            WINDOWS_1251,
            "Анна учится в Москве\nстарый город стоит на реке\nАнна сегодня ходила на рынок\n",
        ),
        (
            WINDOWS_1256,
            "آنا طالبة في موسكو\nتقع المدينة القديمة على النهر\nذهبت آنا إلى السوق اليوم\n",
        ),
        (
            GBK,
            "安娜 是 莫斯科 的 学生\n老 城 在 河 边\n安娜 今天 去 了 市场\n",
        ),
    ] {
        let clean = results(scratch.write("hi", text), "", &[]);
        scratch.write("hi", encoding.encode(text).0);
        let name = encoding.name();
        assert_same(
            &results(&scratch, "", &["warning: hi", name, "--encoding"]),
            &clean,
            name,
        );
        assert_same(
            &results(&scratch, &format!("--encoding {name} --strict"), &[]),
            &clean,
            name,
        );
    }
}

#[test]
fn an_invalid_byte_or_a_control_character_stays_in_its_token() {
    for (byte, shown) in [(0xFF, "a\u{FFFD}b ({"), (0, "a\0b ({")] {
        let scratch = fixture();
        append(&scratch, "é a#b", "x", "1-0");
        scratch.write(
            "en",
            scratch
                .read("en")
                .bytes()
                .map(|old| if old == b'#' { byte } else { old })
                .collect::<Vec<_>>(),
        );
        results(&scratch, "", &["warning: en, line 31"]);
        assert!(run(&scratch, "align --format a3").ok().contains(shown));
        assert_all_refuse(&scratch, "-s en -t hi --strict", &["error: en, line 31"]);
    }
}

#[test]
fn case_accents_and_presentation_forms_make_one_word_that_is_printed_as_typed() {
    let scratch = Scratch::new();
    scratch.write(
        "corpus",
        "Café ||| مصر\ncafe\u{301} ||| \u{FEE3}\u{FEBC}\u{FEAE}\nCAFÉ ||| مصر\n",
    );
    let a3 = scratch
        .run("align -i corpus --format a3")
        .says(&["1 source and 1 target words"])
        .ok();
    assert!(
        ["Café (", "cafe\u{301} (", "CAFÉ (", "\u{FEE3}"]
            .iter()
            .all(|typed| a3.contains(typed)),
        "{a3}"
    );
    scratch
        .run("align -i corpus --keep-case")
        .says(&["3 source and 1 target words"])
        .ok();

    let scratch = fixture();
    let links = || ALIGNERS.map(|command| run(&scratch, command).ok());
    let clean = links();
    scratch.write("en", scratch.read("en").to_uppercase());
    assert_eq!(links(), clean);
}

#[test]
fn extra_spaces_change_nothing() {
    let scratch = fixture();
    let clean = results(&scratch, "", &[]);
    for name in ["en", "hi", "links"] {
        scratch.write(
            name,
            scratch
                .read(name)
                .lines()
                .map(|line| format!(" {}\t \n", line.replace(' ', "  ")))
                .collect::<String>(),
        );
    }
    assert_same(&results(&scratch, "--strict", &[]), &clean, "spaces");
}

#[test]
fn unicode_spaces_split_tokens_only_on_request() {
    let scratch = fixture();
    append(&scratch, "10\u{A0}km", "x", "0-0");
    append(&scratch, "a\u{3000}b", "x", "0-0");
    assert_counters_say(
        &scratch,
        "",
        &[
            "en, line 31: the space U+00A0 does not separate tokens; pass `--split unicode` if it should (2 times",
        ],
    );
    assert!(
        run(&scratch, "align --format a3")
            .ok()
            .contains("(31) source length 1 ")
    );
    assert!(
        run(&scratch, "align --format a3 --split unicode --strict")
            .ok()
            .contains("(31) source length 2 ")
    );
}

#[test]
fn only_a_line_feed_breaks_a_line() {
    let scratch = fixture();
    append(&scratch, "a\u{2028}b\u{85}c\u{C}d\re", "x", "2-0");
    results(&scratch, "", &[]);
    for command in ALIGNERS {
        assert_eq!(run(&scratch, command).ok().lines().count(), LINES + 1);
    }
}
