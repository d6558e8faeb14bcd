//! What links number, and where that stands in the text.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::common::Scratch;
use crate::fixture::{ALIGNERS, fixture, run};

type Links = Vec<BTreeSet<(usize, usize)>>;

fn parse(text: &str) -> Links {
    let link = |link: &str| {
        let (source, target) = link.split_once('-').unwrap();
        (source.parse().unwrap(), target.parse().unwrap())
    };
    let links = |line: &str| line.split_whitespace().map(link).collect();
    text.lines().map(links).collect()
}

/// Cuts each word of a file after its second letter. Returns each word's positions, by line.
fn cut(scratch: &Scratch, name: &str, marks: [&str; 2]) -> Vec<Vec<Vec<usize>>> {
    let (mut text, mut places) = (String::new(), Vec::new());
    for line in scratch.read(name).lines() {
        let (mut words, mut next) = (Vec::new(), 0);
        for word in line.split(' ') {
            let pieces = match word.char_indices().nth(2) {
                Some((at, _)) => {
                    format!("{}{}{} {} ", marks[0], &word[..at], marks[1], &word[at..])
                }
                None if marks[0].is_empty() => format!("{word} "),
                None => format!("{} {word} ", marks[0]),
            };
            let count = pieces.split_whitespace().count();
            words.push(Vec::from_iter(next..next + count));
            next += count;
            text.push_str(&pieces);
        }
        text.push('\n');
        places.push(words);
    }
    scratch.write(name, text);
    places
}

#[test]
fn links_between_pieces_are_those_of_their_words() {
    for (kind, marks) in [("sentencepiece", ["▁", ""]), ("bpe", ["", "@@"])] {
        let scratch = fixture();
        let both = |command: &str| {
            let links = run(&scratch, &format!("{command} --strict --forward forward")).ok();
            [parse(&links), parse(&scratch.read("forward"))]
        };
        let plain = ALIGNERS.map(both);
        let [sources, targets] = ["en", "hi"].map(|name| cut(&scratch, name, marks));
        for (command, plain) in ALIGNERS.iter().zip(plain) {
            let spread = |(line, links): (usize, &BTreeSet<(usize, usize)>)| {
                let mut pieces = BTreeSet::new();
                for &(source, target) in links {
                    for &piece in &sources[line][source] {
                        pieces.extend(targets[line][target].iter().map(|&other| (piece, other)));
                    }
                }
                pieces
            };
            let expected =
                plain.map(|links| Links::from_iter(links.iter().enumerate().map(spread)));
            assert_eq!(both(&format!("{command} --subwords {kind}")), expected);
        }
        run(&scratch, &format!("align --subwords {kind} -o links")).ok();
        let table = run(
            &scratch,
            &format!("lexicon --strict --subwords {kind} --links links -o tables"),
        );
        assert!(table.ok().contains(&marks.concat()));
        run(
            &scratch,
            &format!("align --strict --subwords {kind} --tune-on links"),
        )
        .ok();
    }
    run(&fixture(), "align --strict --subwords sentencepiece").fails(&["no token has"]);
}

#[test]
fn positions_can_number_the_raw_text() {
    let scratch = fixture();
    scratch.write("en", scratch.read("en").replace('\'', ""));
    let split = ALIGNERS.map(|command| parse(&run(&scratch, command).ok()));
    let texts = ["en", "hi"].map(|name| scratch.read(name));
    let is_mark = |token: &str| [".", ",", "।", "?"].contains(&token);
    scratch.write(
        "en",
        texts[0]
            .replace(" .", ".")
            .replace(" ,", ",")
            .replace(" ?", "?"),
    );
    scratch.write(
        "hi",
        texts[1]
            .replace(" ।", "।")
            .replace(" ,", ",")
            .replace(" ?", "?"),
    );
    let raw = |side: usize, line: usize, position: usize| {
        let tokens = texts[side].lines().nth(line).unwrap().split(' ');
        tokens
            .take(position + 1)
            .filter(|token| !is_mark(token))
            .count()
            - 1
    };
    for (command, split) in ALIGNERS.iter().zip(split) {
        let expected = split.iter().enumerate().map(|(line, links)| {
            links
                .iter()
                .map(|&(i, j)| (raw(0, line, i), raw(1, line, j)))
                .collect()
        });
        let flags = "--strict --tokenize --positions spaces";
        let links = run(&scratch, &format!("{command} {flags}")).ok();
        assert_eq!(parse(&links), Links::from_iter(expected));
        scratch.write("links", links);
        run(&scratch, &format!("show --links links {flags}")).ok();
    }
}

#[test]
fn json_has_what_the_other_outputs_have_and_is_read_back() {
    let scratch = fixture();
    for command in ALIGNERS {
        let records = run(&scratch, &format!("{command} --format json")).ok();
        let scored = run(&scratch, &format!("{command} --probabilities --scores")).ok();
        for (record, line) in records.lines().zip(scored.lines()) {
            let record: Value = serde_json::from_str(record).unwrap();
            assert_eq!(
                record["score"],
                line.split(" ||| ").nth(1).unwrap().parse::<f64>().unwrap()
            );
        }
        let read = scratch.pipe("convert - --strict", &records).ok();
        assert!(
            read.lines().eq(scored
                .lines()
                .map(|line| line.split(" ||| ").next().unwrap()))
        );
    }
}

#[test]
fn offsets_count_the_characters_of_the_line_as_typed() {
    let scratch = Scratch::new();
    let run = scratch.pipe(
        "align -i - --tokenize --format json",
        " E\u{301}h,  👍🏽! ||| да\n",
    );
    let record = run.json();
    assert_eq!(record["source"], json!(["E\u{301}h", ",", "👍🏽", "!"]));
    assert_eq!(
        record["source_offsets"],
        json!([[1, 4], [4, 5], [7, 9], [9, 10]])
    );
    assert_eq!(record["target_offsets"], json!([[15, 17]]));
    let run = scratch.pipe(
        "align -i - --format json",
        r#"{"en": "\u00e9 b", "fr": "c"}"#,
    );
    assert_eq!(run.json()["source_offsets"], json!([[0, 1], [2, 3]]));
}

#[test]
fn scripts_without_spaces_can_be_split_into_words() {
    let scratch = Scratch::new();
    let corpus =
        "Beijing's well-known. ||| 我们喜欢北京。\nTokyo ||| 東京に行きます\nThai ||| ภาษาไทย\n";
    scratch
        .pipe("align -i - --strict --segment --tokens tokens", corpus)
        .ok();
    let tokens = scratch.read("tokens");
    for words in [
        "Beijing's well - known . ||| 我们 喜欢 北京 。\n",
        "東京 に ",
        "ภาษา ไทย\n",
    ] {
        assert!(tokens.contains(words), "{tokens}");
    }
}
