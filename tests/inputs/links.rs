//! Files of links: their dialects, and conventions that they do not declare.

use crate::cases::case;
use crate::common::Scratch;
use crate::fixture::{fixture, run};

#[test]
fn the_dialects_of_other_aligners_are_read() {
    let scratch = case("link-dialects");
    for (file, read) in [
        ("dash-prob", "0-0:0.9 1-1:0.8\n"),
        ("dash-p", "0?0 1-1\n"),
        ("two-scores", "0-0:0.9\n"),
    ] {
        assert_eq!(scratch.run(&format!("convert --strict {file}")).ok(), read);
    }
    scratch.run("install-compat bin").ok();
    let script =
        "bin/fast_align -i corpus.txt -p params >/dev/null; bin/fast_align -i corpus.txt -f params";
    let forced = scratch.shell(script).ok();
    let read = scratch.pipe("convert - --strict", &forced).ok();
    assert_eq!(read.lines().count(), 5);
    for (read, forced) in read.lines().zip(forced.lines()) {
        let mut links = Vec::from_iter(forced.split("|||").nth(2).unwrap().split_whitespace());
        links.sort_unstable();
        assert!(
            read.starts_with(&format!("{} ||| -", links.join(" "))),
            "{read}"
        );
    }
}

#[test]
fn links_to_position_zero_are_no_links_in_one_based_gold() {
    let scratch = case("gold-null-links");
    let run = scratch.run("eval --strict --gold gold links");
    run.fails(&["gold: the gold looks 1-based", "--gold-base 1"]);
    let run = scratch.run("eval --strict --json --gold gold --gold-base 1 links");
    let scores = run.says(&["gold, line 4: a link to position 0"]).json();
    assert_eq!(scores["systems"][0]["aer"], 0.0, "{scores}");
}

#[test]
fn a_transposed_direction_gets_a_warning() {
    let scratch = case("symmetrize-transposed");
    let run = scratch.run("symmetrize --strict forward reverse-run");
    run.fails(&["reverse-run: ", "sides swapped", "convert --swap"]);
    scratch.run("convert reverse-run --swap -o reverse").ok();
    scratch.run("symmetrize --strict forward reverse").ok();
}

#[test]
fn every_file_of_links_is_checked_for_its_base_and_side_order() {
    let scratch = fixture();
    let raise = |link: &str| {
        let positions = link
            .split(['-', '?'])
            .map(|at| at.parse::<u32>().unwrap() + 1);
        Vec::from_iter(positions.map(|at| at.to_string())).join("-") + " "
    };
    let links = scratch.read("links");
    let raised = links
        .lines()
        .map(|line| line.split(' ').map(raise).collect::<String>() + "\n");
    scratch.write("raised", raised.collect::<String>());
    scratch.run("convert links --swap -o swapped").ok();
    for command in [
        "convert raised",
        "eval --gold links raised",
        "eval --gold links links raised",
        "symmetrize raised links",
        "symmetrize links raised",
    ] {
        scratch
            .run(&format!("{command} --strict"))
            .fails(&["raised: ", "--base 1"]);
    }
    let second = scratch.run("eval --strict --gold links links swapped");
    second.fails(&["swapped: ", "convert --swap"]);
    for command in [
        "lexicon -o tables --links",
        "show --links",
        "align --tune-on",
    ] {
        for file in ["raised", "swapped"] {
            run(&scratch, &format!("{command} {file}")).fails(&[file, "--base 1", "--swap"]);
        }
    }
}

#[test]
fn tokenising_in_one_step_only_gets_a_warning() {
    let scratch = case("tokenize-mismatch");
    let run = |command: &str| scratch.run(&format!("{command} --strict -i corpus.txt"));
    for command in ["lexicon -o tables --links links", "show --links links"] {
        run(command).ok();
        run(&format!("{command} --tokenize")).fails(&["links: ", "as typed", "--tokenize"]);
    }
    run("align --tokenize --save-model split -o split-links").ok();
    run("align --save-model whole").ok();
    for command in ["apply -m split --tokenize", "apply -m whole"] {
        run(command).ok();
    }
    for command in ["apply -m split", "apply -m whole --tokenize"] {
        run(command).fails(&["corpus.txt: the model", "--tokenize"]);
    }
    run("lexicon -o tables --links split-links --tokenize").ok();
    run("lexicon -o tables --links split-links").fails(&["lies outside", "--tokenize"]);
}

#[test]
fn wpt_output_keeps_the_zeros_that_the_scorer_compares() {
    let scratch = Scratch::new();
    scratch
        .write("en", "<s snum=0001> a </s>\n")
        .write("fr", "<s snum=0001> b </s>\n");
    for (links, command) in [
        ("0001 1 1 S\n", "convert - --to wpt"),
        ("0-0\n", "convert - --to wpt -s en -t fr"),
    ] {
        assert_eq!(scratch.pipe(command, links).ok(), "0001 1 1 S\n");
    }
}
