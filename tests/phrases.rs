//! `translign lexicon` and `translign phrases`

mod common;

use std::fs::{self, File};
use std::path::Path;

use common::{Scratch, data};

/// Decodes the first gzip member only, as the simplest readers do.
fn unzip(path: &Path) -> String {
    std::io::read_to_string(flate2::read::GzDecoder::new(File::open(path).unwrap())).unwrap()
}

fn sorted_lines(text: &str) -> Vec<&str> {
    let mut lines: Vec<_> = text.lines().collect();
    lines.sort_unstable();
    lines
}

fn corpus(text: &str, links: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("corpus", text).write("links", links);
    scratch
}

fn doors() -> Scratch {
    corpus(
        "porte rouge ||| red door\n\nporte ||| the gate\n",
        "0-1 1-0\n\n0-1\n",
    )
}

#[test]
fn a_small_corpus_gives_the_tables_worked_out_on_paper() {
    let scratch = doors();
    scratch
        .run("phrases -i corpus --links links -o model --reordering")
        .ok();
    assert_eq!(
        unzip(&scratch.path("model/phrase-table.gz")),
        "porte rouge ||| red door ||| 1 1 1 0.5 ||| 1-0 0-1 ||| 1 1 1 ||| |||\n\
         porte ||| door ||| 1 1 0.333333 0.5 ||| 0-0 ||| 1 3 1 ||| |||\n\
         porte ||| gate ||| 1 1 0.333333 0.5 ||| 0-0 ||| 1 3 1 ||| |||\n\
         porte ||| the gate ||| 1 1 0.333333 0.5 ||| 0-1 ||| 1 3 1 ||| |||\n\
         rouge ||| red ||| 1 1 1 1 ||| 0-0 ||| 1 1 1 ||| |||\n"
    );
    let reordering = unzip(&scratch.path("model/reordering-table.wbe-msd-bidirectional-fe.gz"));
    assert_eq!(
        reordering.lines().nth(1),
        Some("porte ||| door ||| 0.2 0.6 0.2 0.2 0.2 0.6")
    );

    scratch.run("lexicon -i corpus --links links -o model").ok();
    assert_eq!(
        scratch.read("model/lex.f2e"),
        "the NULL 1.0000000\ndoor porte 0.5000000\ngate porte 0.5000000\nred rouge 1.0000000\n"
    );
    assert_eq!(
        scratch.read("model/dictionary.tsv").lines().nth(1),
        Some("porte\tdoor\t1\t0.5000000\t1.0000000")
    );
}

#[test]
fn options_choose_the_files_and_the_length() {
    let scratch = doors();
    scratch
        .run("phrases -i corpus --links links -o model --no-extract --max-phrase-length 1")
        .ok();
    assert_eq!(fs::read_dir(scratch.path("model")).unwrap().count(), 1);
    assert_eq!(
        unzip(&scratch.path("model/phrase-table.gz"))
            .lines()
            .count(),
        3
    );
}

#[test]
fn files_of_an_earlier_run_are_named_and_kept() {
    let scratch = doors();
    let command = "phrases -i corpus --links links -o model";
    scratch.run(&format!("{command} --reordering")).ok();
    let again = scratch.run(&format!("{command} --reordering"));
    assert!(!again.stderr.contains("earlier run"), "{}", again.stderr);
    scratch
        .run(&format!("{command} --no-extract"))
        .says(&["earlier run", "reordering-table", "extract.inv.sorted.gz"])
        .ok();
    assert_eq!(fs::read_dir(scratch.path("model")).unwrap().count(), 5);
}

/// Has `gzip` check the files in `model`, and count their lines against the summary.
fn assert_whole_tables(scratch: &Scratch, corpus: &str) {
    let run = scratch.run(&format!(
        "phrases {corpus} --links links --reordering -o model"
    ));
    let summary = run.stderr.lines().last().unwrap().to_owned();
    run.ok();
    let counts = scratch.shell(
        "cd model; gzip -t *.gz; for file in phrase* reord* extract*; do gzip -dc $file | wc -l; done",
    );
    let counts = counts.ok();
    let counts = Vec::from_iter(counts.split_whitespace());
    let (pairs, occurrences) = (counts[0], counts[2]);
    assert_eq!(
        counts,
        [pairs, pairs, occurrences, occurrences, occurrences]
    );
    assert_eq!(
        summary,
        format!("Wrote {pairs} phrase pairs, from {occurrences} occurrences, to model")
    );
}

/// 200,000 phrase pairs, enough that a compressor's buffers fill at every kind of place.
#[test]
fn large_tables_are_whole() {
    let mut state = 1_u64;
    let mut sentence = || {
        let word = |_| {
            state = state
                .wrapping_mul(6_364_136_223_846_793_005)
                .wrapping_add(1);
            let rank = (state >> 40) % (1 << (1 + (state >> 33) % 5));
            format!("{:x}", rank.pow(2) * 40_503)
        };
        Vec::from_iter((0..20).map(word)).join(" ")
    };
    let text: String = (0..500)
        .map(|_| format!("{} ||| {}\n", sentence(), sentence()))
        .collect();
    let links = Vec::from_iter((0..20).step_by(2).map(|at| format!("{at}-{at}"))).join(" ") + "\n";
    assert_whole_tables(&corpus(&text, &links.repeat(500)), "-i corpus");
}

#[test]
fn no_links_give_an_empty_table() {
    let scratch = corpus("a ||| b\n", "\n");
    scratch.run("phrases -i corpus --links links -o .").ok();
    assert_eq!(unzip(&scratch.path("phrase-table.gz")), "");
}

#[test]
fn case_is_kept_unless_folded() {
    let scratch = corpus("Rose ||| x\nrose ||| x\nRose ||| x\n", "0-0\n0-0\n0-0\n");
    scratch.run("lexicon -i corpus --links links -o .").ok();
    assert_eq!(
        scratch.read("lex.e2f"),
        "Rose x 0.6666667\nrose x 0.3333333\n"
    );
    scratch
        .run("lexicon -i corpus --links links -o . --fold-case")
        .ok();
    assert_eq!(scratch.read("lex.e2f"), "Rose x 1.0000000\n");
}

#[test]
fn words_never_become_separators_or_formulas() {
    let scratch = Scratch::new();
    scratch
        .write("f", "|||\n")
        .write("e", "=1+1\n")
        .write("links", "0-0\n");
    scratch.run("phrases -s f -t e --links links -o .").ok();
    assert_eq!(
        unzip(&scratch.path("extract.sorted.gz")),
        "&#124;&#124;&#124; ||| =1+1 ||| 0-0\n"
    );
    scratch.run("lexicon -s f -t e --links links -o .").ok();
    assert!(scratch.read("dictionary.tsv").contains("\t'=1+1\t"));
}

#[test]
fn links_that_do_not_fit_are_refused_and_nothing_is_written() {
    let scratch = doors();
    scratch
        .write("short", "0-0\n")
        .write("outside", "0-0\n\n1-0\n");
    for command in ["lexicon", "phrases"] {
        let run = |rest| scratch.run(&format!("{command} -i corpus {rest}"));
        run("--links short -o model").fails(&["short", "1 pairs", "has 3"]);
        run("--links outside -o model").fails(&["outside, line 3", "1-0"]);
        run("--links links -o no/such").fails(&["no/such"]);
        run("--links links -o corpus").fails(&["corpus"]);
    }
    scratch
        .run("phrases -i corpus --links links -o model --max-phrase-length 0")
        .fails(&["1 to 100"]);
    assert_eq!(fs::read_dir(scratch.path("model")).unwrap().count(), 0);
}

#[test]
fn memory_and_threads_do_not_change_the_bytes() {
    // Words sort on both sides of the separator, and some are prefixes of others.
    let words = ["a", "ab", "a\u{1}", "|", "||", "~", "я", "b", "c", "d", "e"];
    let sentence = |seed: usize| {
        Vec::from_iter(
            (0..14).map(|at| words[(seed * (at + 1) + at * at + seed / 11 * (at % 3)) % 11]),
        )
        .join(" ")
    };
    let text: String = (0..121)
        .map(|n| format!("{} ||| {}\n", sentence(n), sentence(n * 7 + 1)))
        .collect();
    let links: String = (0..121)
        .map(|n| format!("0-0 2-{} 5-4 6-6 9-11 11-10 13-13\n", n % 4))
        .collect();
    let scratch = corpus(&text, &links);
    let command = "phrases -i corpus --links links --reordering --max-phrase-length 12";
    scratch
        .run(&format!("{command} -o small --memory 1M --threads 1"))
        .ok();
    scratch.run(&format!("{command} -o large --threads 3")).ok();
    for entry in fs::read_dir(scratch.path("small"))
        .unwrap()
        .map(Result::unwrap)
    {
        let large = scratch.path("large").join(entry.file_name());
        assert!(
            fs::read(entry.path()).unwrap() == fs::read(&large).unwrap(),
            "{large:?}"
        );
        let text = unzip(&large);
        assert!(
            text.lines().count() > 10_000 && text.lines().is_sorted(),
            "{large:?}"
        );
    }
}

#[test]
fn the_files_equal_those_of_moses() {
    let Some(reference) = data("reference") else {
        return;
    };
    let moses = reference.join("moses");
    let scratch = Scratch::new();
    scratch
        .copy(reference.join("corpus.ru"), "ru")
        .copy(reference.join("corpus.en"), "en");
    scratch.copy(moses.join("aligned.grow-diag-final-and"), "links");
    scratch.run("lexicon -s ru -t en --links links -o .").ok();
    scratch
        .run("phrases -s ru -t en --links links -o . --memory 1M")
        .ok();

    for name in ["lex.f2e", "lex.e2f"] {
        let theirs = fs::read_to_string(moses.join(name)).unwrap();
        assert!(
            sorted_lines(&scratch.read(name)) == sorted_lines(&theirs),
            "{name}"
        );
    }
    for name in [
        "extract.sorted.gz",
        "extract.inv.sorted.gz",
        "extract.o.sorted.gz",
    ] {
        assert!(
            unzip(&scratch.path(name)) == unzip(&moses.join(name)),
            "{name}"
        );
    }
    let [ours, theirs] =
        [scratch.path("."), moses].map(|folder| unzip(&folder.join("phrase-table.gz")));
    assert_eq!(ours.lines().count(), theirs.lines().count());
    for lines in ours.lines().zip(theirs.lines()) {
        let [mut ours, mut theirs] =
            [lines.0, lines.1].map(|line| Vec::from_iter(line.split("|||")));
        let [our_scores, their_scores] = [ours.remove(2), theirs.remove(2)].map(|field| {
            Vec::from_iter(
                field
                    .split_whitespace()
                    .map(|score| score.parse::<f64>().unwrap()),
            )
        });
        assert_eq!(ours, theirs);
        assert!(
            (0..4).all(|at| (our_scores[at] / their_scores[at] - 1.0).abs() < 0.002),
            "{lines:?}"
        );
    }
}
