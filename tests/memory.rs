//! Running short of memory or temporary space is an error with a remedy.
#![cfg(target_os = "linux")]

mod common;

use common::{Run, Scratch};

/// Runs translign on one thread, after some shell commands.
fn run_after(scratch: &Scratch, setup: &str, arguments: &str) -> Run {
    let program = env!("CARGO_BIN_EXE_translign");
    scratch.shell(&format!("{setup}; '{program}' --threads 1 {arguments}"))
}

fn pair(length: usize, word: impl Fn(usize) -> String) -> String {
    let side = |letter| String::from_iter((0..length).map(|at| format!("{letter}{} ", word(at))));
    format!("{}||| {}\n", side('s'), side('t'))
}

fn with_a_long_pair() -> Scratch {
    let scratch = Scratch::new();
    let word = |at| format!("{}", at % 500);
    scratch.write("corpus", pair(3, word) + &pair(4000, word));
    scratch
}

/// A run that is refused holds under the budget that the refusal names.
fn assert_suggestion_holds(scratch: &Scratch, command: &str) {
    let refusal = run_after(scratch, ":", &format!("{command} --memory 64M")).stderr;
    let (_, rest) = refusal.split_once("about ").unwrap();
    let megabytes: usize = rest.split_once('M').unwrap().0.parse().unwrap();
    let limit = format!("ulimit -d {}", megabytes * 1024);
    run_after(scratch, &limit, &format!("{command} --memory {megabytes}M")).ok();
}

#[test]
fn the_default_budget_follows_ulimit() {
    let scratch = with_a_long_pair();
    for flag in ["-v", "-d"] {
        let limit = format!("ulimit {flag} 500000");
        let parts = [
            &format!("`ulimit {flag}` allows 488M"),
            "line 2",
            "--max-length",
            "--memory",
        ];
        for command in ["align -i corpus", "align -i corpus --memory 8G"] {
            run_after(&scratch, &limit, command).fails(&parts);
        }
        run_after(&scratch, &limit, "align -i corpus --max-length 100").ok();
    }
}

#[test]
fn running_out_where_nothing_is_estimated_is_no_abort() {
    let scratch = with_a_long_pair();
    scratch
        .run("align -i corpus --max-length 100 --save-model model")
        .ok();
    scratch.write("links", "older");
    run_after(
        &scratch,
        "ulimit -d 100000",
        "apply -m model -i corpus -o links",
    )
    .fails(&["out of memory", "ulimit", "--max-length"]);
    assert_eq!(scratch.read("links"), "older");
}

#[test]
fn the_suggested_budget_is_enough() {
    let scratch = Scratch::new();
    let lines = (0..2000).map(|line| pair(10, |at| format!("{line}x{at}")));
    scratch.write("corpus", String::from_iter(lines));
    assert_suggestion_holds(&scratch, "align -i corpus");
}

#[test]
fn the_suggested_budget_is_enough_for_paragraphs() {
    let scratch = Scratch::new();
    // The first iteration has a count for each of these 15 million cells.
    let lines = (0..60).map(|line| pair(500, |at| format!("{}", (at * at + at * line) % 251)));
    scratch.write("corpus", String::from_iter(lines));
    scratch.write(
        "short.toml",
        "model1.iterations = 2\nhmm.iterations = 1\nmodel4.iterations = 0",
    );
    assert_suggestion_holds(&scratch, "align -i corpus --config short.toml");
}

#[test]
fn a_tmpdir_without_room_is_refused_before_training() {
    let scratch = Scratch::new();
    scratch.write("corpus", pair(5, |at| at.to_string()).repeat(500_000));
    scratch.write("whole.toml", "lexical.sample = 0");
    let run = run_after(
        &scratch,
        "export TMPDIR=missing",
        "align -i corpus --config whole.toml --memory 150M",
    );
    assert!(!run.stderr.contains("Model 1"), "{run:?}");
    run.fails(&["needs about", "missing", "TMPDIR"]);
}
