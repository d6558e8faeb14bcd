//! `fast_align`, alone and as `force_align.py` drives it.
#![cfg(unix)]

mod common;

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Stdio};

use common::{Scratch, data};

fn sample() -> Scratch {
    let scratch = Scratch::with_sample();
    let (en, hi) = (scratch.read("sample.en"), scratch.read("sample.hi"));
    scratch.write(
        "corpus",
        String::from_iter(
            en.lines()
                .zip(hi.lines())
                .map(|(en, hi)| format!("{en} ||| {hi}\n")),
        ),
    );
    scratch.run("install-compat .").ok();
    scratch
}

/// A program that has to answer each request before it gets the next.
struct Dialogue(Child);

impl Dialogue {
    fn start(scratch: &Scratch, arguments: &str) -> Self {
        let mut command = scratch.command(arguments);
        Self(
            command
                .stdin(Stdio::piped())
                .stdout(Stdio::piped())
                .stderr(Stdio::null())
                .spawn()
                .unwrap(),
        )
    }

    fn ask(&mut self, request: &str) -> String {
        writeln!(self.0.stdin.as_mut().unwrap(), "{request}").unwrap();
        let mut answer = String::new();
        BufReader::new(self.0.stdout.as_mut().unwrap())
            .read_line(&mut answer)
            .unwrap();
        answer
    }

    fn finish(mut self) {
        assert!(self.0.wait().unwrap().success());
    }
}

#[test]
fn both_directions_join_into_the_links_of_align() {
    let scratch = sample();
    let script = "./fast_align -i corpus -d -o -v > forward; ./fast_align -i corpus -dovr > reverse
                  ./atools -i forward -j reverse -c grow-diag-final-and";
    let links = scratch
        .shell(script)
        .says(&["-d is not honoured", "-o -v is not honoured"])
        .ok();
    scratch.run("align -i corpus --forward f --reverse r").ok();
    assert_eq!(links, scratch.run("symmetrize f r --order atools").ok());
}

#[test]
fn iterations_and_scores_are_honoured() {
    let scratch = sample();
    let run = scratch.pipe("compat fast_align -i - -I 4 -s", "a b ||| x y\n\na ||| x\n");
    assert_eq!(run.stderr.matches("perplexity").count(), 3, "{run:?}");
    let output = run.ok();
    let lines = Vec::from_iter(output.lines().map(|line| line.split_once(" ||| ").unwrap()));
    assert_eq!(
        Vec::from_iter(lines.iter().map(|line| line.0)),
        ["0-0 1-1", "", "0-0"]
    );
    assert!(lines[0].1.parse::<f64>().unwrap() < 0.0);
    scratch
        .run("compat fast_align -i corpus -c x")
        .fails(&["-c"]);
    scratch
        .run("compat fast_align -i corpus -p corpus")
        .fails(&["overwrite an input"]);
}

#[test]
fn force_align_gets_an_answer_to_each_line() {
    let scratch = sample();
    let (corpus, gold) = (scratch.read("corpus"), scratch.read("sample.gold"));
    let flags = [("forward", ""), ("reverse", "-r")].map(|(name, flag)| {
        let run = scratch.run(&format!(
            "compat fast_align -i corpus -d -o -v -p {name} {flag}"
        ));
        let number = |label| -> f64 {
            let line = run
                .stderr
                .lines()
                .find(|line| line.contains(label))
                .unwrap();
            line.rsplit(' ').next().unwrap().parse().unwrap()
        };
        format!(
            "-T {} -m {} -f {name} {flag}",
            number("final tension"),
            number("expected target length")
        )
    });
    let links = scratch.run("align -i corpus").ok();
    let trained = scratch
        .pipe("eval --json --gold sample.gold -", links)
        .json()["aer"]
        .as_f64()
        .unwrap();
    // First with translign's model, and then with the bare tables.
    for _ in 0..2 {
        let mut aligners = flags
            .each_ref()
            .map(|flags| Dialogue::start(&scratch, &format!("compat fast_align -i - -d {flags}")));
        let mut atools =
            Dialogue::start(&scratch, "compat atools -i - -j - -c grow-diag-final-and");
        let mut links = String::new();
        for line in [" ||| "]
            .into_iter()
            .chain(corpus.lines().take(gold.lines().count()))
        {
            let [forward, reverse] = aligners.each_mut().map(|aligner| {
                let answer = aligner.ask(line);
                assert!(answer.starts_with(line), "{answer}");
                answer.split("|||").nth(2).unwrap().trim().to_owned()
            });
            links += &atools.ask(&format!("{forward}\n{reverse}"));
        }
        aligners
            .into_iter()
            .chain([atools])
            .for_each(Dialogue::finish);
        let scores = scratch
            .pipe(
                "eval --json --gold sample.gold -",
                links.strip_prefix('\n').unwrap(),
            )
            .json();
        assert!(scores["aer"].as_f64().unwrap() < trained + 0.03, "{scores}");
        scratch
            .shell("rm -f forward.translign reverse.translign")
            .ok();
    }
}

#[test]
fn fast_aligns_own_table_gives_its_own_links() {
    let Some(reference) = data("reference/fast_align") else {
        return;
    };
    let scratch = Scratch::new();
    scratch
        .copy(reference.join("corpus"), "corpus")
        .copy(reference.join("forward.params"), "table");
    let ours = scratch
        .run("compat fast_align -i corpus -d -T 14 -m 0.756507 -f table")
        .ok();
    let (table, theirs) = (
        scratch.read("table"),
        fs::read_to_string(reference.join("forward.scored")).unwrap(),
    );
    let (mut compared, mut equal_scores) = (0, 0);
    for lines in ours.lines().zip(theirs.lines()) {
        let [ours, theirs] = [lines.0, lines.1].map(|line| {
            Vec::from_iter(
                line.split("|||")
                    .map(|field| Vec::from_iter(field.split_whitespace())),
            )
        });
        // The table was pruned after these links were made, so some of their words are missing.
        for link in &theirs[0] {
            let positions = link
                .split('-')
                .map(|position| position.parse::<usize>().unwrap());
            let words = Vec::from_iter(
                positions
                    .zip(&ours)
                    .map(|(position, words)| words[position]),
            );
            if table.contains(&format!("\n{}\t", words.join("\t"))) {
                assert!(ours[2].contains(link), "{link}: {lines:?}");
                compared += 1;
            }
        }
        equal_scores += usize::from(ours[3] == theirs[1]);
    }
    assert!(
        compared > 500 && equal_scores > 0,
        "{compared}, {equal_scores}"
    );
}

#[test]
fn a_second_separator_costs_only_its_own_line() {
    let scratch = sample();
    let odd = "home ||| घर ||| समाचार";
    scratch.write("more", format!("{odd}\n{}", scratch.read("corpus")));
    let run = scratch.run("compat fast_align -i more -p table");
    let links = run.says(&["more, line 1", "more than one separator"]).ok();
    assert!(links.starts_with('\n') && links.lines().count() == 601);

    let mut aligner = Dialogue::start(&scratch, "compat fast_align -i - -f table");
    assert_eq!(aligner.ask(odd), " |||  |||  ||| -1e+06\n");
    assert!(aligner.ask("Delhi ||| दिल्ली").contains("||| 0-0 |||"));
    aligner.finish();
    let run = scratch.pipe(
        "apply -m table.translign -i -",
        format!("{odd}\nDelhi ||| दिल्ली\n"),
    );
    assert_eq!(run.says(&["line 1", "separator"]).ok(), "\n0-0\n");
}

#[test]
fn a_tension_implies_the_diagonal() {
    let scratch = Scratch::new();
    scratch
        .write("table", "a\tx\t-0.1\n")
        .write("new", "a a ||| x x\n");
    let answer = |flags| {
        scratch
            .run(&format!("compat fast_align -i new -f table {flags}"))
            .ok()
    };
    assert_eq!(answer("-T 6"), answer("-d -T 6"));
    assert_ne!(answer("-T 6"), answer(""));
}

/// force_align.py would hide a warning that the model is passed over.
#[test]
fn a_table_finds_its_model_by_contents_and_not_by_date() {
    let scratch = sample();
    for flag in ["", "-r"] {
        let train = format!("compat fast_align -i corpus -p table {flag}");
        scratch.run(&train).says(&["keep table.translign"]).ok();
        let force = || scratch.run(&format!("compat fast_align -i corpus -f table {flag}"));
        scratch.shell("touch -t 200001010000 table.translign").ok();
        assert_eq!(force().stderr, "");
        scratch
            .write("table", "the\tघर\t-0.1\n")
            .shell("touch table.translign")
            .ok();
        force().says(&["fast_align's own model"]).ok();
    }
}

#[cfg(target_os = "linux")]
#[test]
fn openmps_variable_sets_the_threads() {
    let scratch = sample();
    let mut command = scratch.command("compat fast_align -i -");
    let command = command.env("OMP_NUM_THREADS", "1").stdin(Stdio::piped());
    let mut child = command
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    // More than a pipe holds, so the pool has started to read by the time that this returns.
    let corpus = scratch.read("corpus").repeat(3);
    child
        .stdin
        .as_ref()
        .unwrap()
        .write_all(corpus.as_bytes())
        .unwrap();
    let threads = fs::read_dir(format!("/proc/{}/task", child.id()))
        .unwrap()
        .count();
    assert!(child.wait().unwrap().success());
    assert_eq!(threads, 2, "the main thread and one worker");
}
