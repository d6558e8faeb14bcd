//! `translign install-compat`, and the stand-ins that do not align.
#![cfg(unix)]

mod common;

use std::fs;

use common::{Scratch, data};

#[test]
fn other_programs_are_replaced_only_by_force() {
    let scratch = Scratch::new();
    scratch.write("real", "the real mkcls");
    std::os::unix::fs::symlink("real", scratch.path("mkcls")).unwrap();
    scratch.run("install-compat .").fails(&["mkcls", "--force"]);
    assert_eq!(scratch.files(), ["mkcls", "real"]);
    scratch.run("install-compat . --force").ok();
    scratch.run("install-compat .").ok();
    assert_eq!(scratch.read("real"), "the real mkcls");
    assert!(scratch.shell("./mkcls --help").ok().contains("classes"));
}

#[test]
fn every_stand_in_prints_its_usage_when_asked() {
    let scratch = Scratch::new();
    scratch.run("install-compat .").ok();
    let mut programs = scratch.files();
    programs.retain(|name| name != "eflomal.py");
    assert!(programs.len() > 10, "{programs:?}");
    for name in programs {
        let run = scratch.shell(&format!("./{name} --help"));
        assert!(run.ok().to_lowercase().contains("usage"), "{name}");
    }
}

#[test]
fn any_path_to_translign_and_any_link_to_it_work() {
    let scratch = Scratch::new();
    let script = format!(
        r#"mkdir "it's \$here" && cp '{}' "it's \$here/" && "it's \$here/translign" install-compat a/b &&
           ln -s "it's \$here/translign" atools && echo 0-1 | a/b/atools -i - -c invert | ./atools -i -"#,
        env!("CARGO_BIN_EXE_translign")
    );
    assert_eq!(scratch.shell(&script).ok(), "1-0\n");
}

#[test]
fn plain2snt_and_snt2cooc_number_a_small_text() {
    let scratch = Scratch::new();
    scratch
        .write("a.txt", "x X x\n\nz\n")
        .write("b.txt", "p\nq\nr p\n");
    scratch
        .run("compat plain2snt.out a.txt b.txt -weight 0.5")
        .says(&["a.txt, line 2"])
        .ok();
    assert_eq!(scratch.read("a.vcb"), "2 x 2\n3 X 1\n4 z 1\n");
    assert_eq!(scratch.read("b_a.snt"), "0.5\n2 \n2 3 2 \n0.5\n4 2 \n4 \n");
    scratch.run("compat snt2cooc out a.vcb b.vcb a_b.snt").ok();
    assert_eq!(scratch.read("out"), "0 2\n0 4\n2 2\n3 2\n4 2\n4 4\n");

    scratch.write("bad.snt", "1\n2\n9\n");
    scratch
        .run("compat snt2cooc.out a.vcb b.vcb bad.snt")
        .fails(&["bad.snt, line 3", "`9`", "target"]);
    scratch
        .run("compat plain2snt.out a.txt b.txt -x")
        .fails(&["-x"]);
}

#[test]
fn mkcls_puts_like_words_together() {
    let scratch = Scratch::new();
    scratch.write("text", "a cat\nthe cat\na dog\n\nthe dog\nthe cat\n");
    scratch
        .run("compat mkcls -c2 -n2 -m1 -ptext -Vclasses opt")
        .says(&["-m1"])
        .ok();
    assert_eq!(scratch.read("classes"), "a\t2\ncat\t3\ndog\t3\nthe\t2\n");
    assert_eq!(
        scratch.read("classes.cats"),
        "0:$,\n1:\n2:a,the,\n3:cat,dog,\n"
    );
}

#[test]
fn parts_are_merged_in_order_and_gaps_are_refused() {
    let record = |number| format!("# Sentence pair ({number}) x\n(9) \nNULL ({{ 1 }}) \n");
    let scratch = Scratch::new();
    scratch
        .write("a", record(1) + &record(3))
        .write("b", record(2))
        .write("c", "");
    assert_eq!(
        scratch.run("compat merge_alignment.py a b c").ok(),
        record(1) + &record(2) + &record(3)
    );
    scratch
        .run("compat merge_alignment.py a")
        .fails(&["a, line 4", "pair 2"]);
    scratch
        .run("compat merge_alignment.py a b b")
        .fails(&["pair 2", "pair 3"]);
}

#[test]
fn symal_and_atools_keep_their_own_orders() {
    let scratch = Scratch::new();
    let symal = |flags| {
        scratch.pipe(
            &format!("compat symal {flags}"),
            "1\n2 # e # 2 2\n2 f g # 1 2\n1\n0 #\n1 f # 0\n",
        )
    };
    assert_eq!(
        symal("-alignment=grow -diagonal=yes -final=yes -both=no").ok(),
        "0-0 1-0 1-1\n\n"
    );
    assert_eq!(symal("-a=srctotgt").ok(), "0-0 1-1\n\n");
    assert_eq!(symal("-a=tgttosrc").ok(), "1-0 1-1\n\n");
    symal("-a=grow -x=1").fails(&["-x"]);

    let atools = |command| {
        scratch.pipe(
            &format!("compat atools -i - -j - -c {command}"),
            "1-0 1-1\n0-0 1-1\n",
        )
    };
    assert_eq!(atools("grow-diag-final-and").ok(), "0-0 1-1\n");
    assert_eq!(atools("fmeasure").ok(), "P: 0.5\nR: 0.5\nF: 0.5\n");
    scratch.write("one", "0-0\n").write("two", "0-0\n0-0\n");
    scratch
        .run("compat atools -i two -j one -c union")
        .fails(&["one: pair 2"]);
}

#[test]
fn the_originals_output_is_reproduced_byte_for_byte() {
    let Some(reference) = data("reference") else {
        return;
    };
    let scratch = Scratch::new();
    let theirs = |name: &str| fs::read_to_string(reference.join(name)).unwrap();
    for name in [
        "giza/en",
        "giza/ru",
        "symmetrize/forward",
        "symmetrize/reverse",
    ] {
        scratch.write(name.split_once('/').unwrap().1, theirs(name));
    }
    scratch.run("compat plain2snt.out en ru").ok();
    scratch
        .run("compat snt2cooc en_ru.cooc en.vcb ru.vcb en_ru.snt")
        .ok();
    for name in ["en.vcb", "ru.vcb", "en_ru.snt", "ru_en.snt", "en_ru.cooc"] {
        assert!(
            scratch.read(name) == theirs(&format!("giza/{name}")),
            "{name}"
        );
    }
    for (name, flags) in [
        ("intersection", "intersect"),
        ("union", "union"),
        ("grow", "grow -diagonal=no -final=no -both=no"),
        ("grow-diag", "grow -diagonal=yes -final=no -both=no"),
        ("grow-diag-final", "grow -diagonal=yes -final=yes -both=no"),
        (
            "grow-diag-final-and",
            "grow -diagonal=yes -final=yes -both=yes",
        ),
    ] {
        let ours = scratch.pipe(
            &format!("compat symal -alignment={flags}"),
            theirs("symmetrize/input.bal"),
        );
        assert!(
            ours.ok() == theirs(&format!("symmetrize/symal.{name}")),
            "symal {name}"
        );
    }
    for name in [
        "intersect",
        "union",
        "grow-diag",
        "grow-diag-final",
        "grow-diag-final-and",
    ] {
        let ours = scratch.run(&format!("compat atools -i forward -j reverse -c {name}"));
        assert!(
            ours.ok() == theirs(&format!("symmetrize/atools.{name}")),
            "atools {name}"
        );
    }
}

#[test]
fn plain2snt_has_both_names_and_says_that_it_drops_a_pair() {
    let scratch = Scratch::new();
    scratch
        .write("e", "a b\n\na c\n")
        .write("f", "x y\nq\nx z\n");
    scratch.run("install-compat bin").ok();
    for name in ["plain2snt", "plain2snt.out"] {
        let run = scratch.shell(&format!("bin/{name} e f; wc -l < e_f.snt; rm e_f.snt"));
        assert!(!run.stderr.contains("no links"), "{run:?}");
        let run = run.says(&["e, line 2", "left out", "later pairs"]);
        assert_eq!(run.ok().trim(), "6");
    }
}

#[test]
fn the_merge_script_runs_under_python_too() {
    let scratch = Scratch::new();
    if scratch.shell("python3 -V").code != Some(0) {
        return common::left_out("Python is not installed");
    }
    let record = "# Sentence pair (1)\nx\nNULL ({ 1 })\n";
    scratch.write("part", record).run("install-compat bin").ok();
    for command in ["", "python3"] {
        let run = scratch.shell(&format!("{command} bin/merge_alignment.py part"));
        assert_eq!((run.stderr.as_str(), run.stdout.as_str()), ("", record));
    }
}

#[test]
fn extract_lex_counts_every_spelling_and_every_pair() {
    let scratch = Scratch::new();
    scratch
        .write("source", "▁a b\n▁a\né e\u{301}\n")
        .write("target", "▁x\n\n▁x Y\n")
        .write("links", "0-0 5-0\n\n0-0 1-1\n");
    scratch
        .run("compat extract_lex target source links s2t t2s")
        .says(&["links, line 1", "5-0", "skipped"])
        .ok();
    let sorted = |name: &str| scratch.shell(&format!("LC_ALL=C sort {name}")).ok();
    assert_eq!(
        sorted("s2t"),
        "NULL b 1.0000000\nNULL ▁a 0.5000000\nY e\u{301} 1.0000000\n▁x é 1.0000000\n▁x ▁a 0.5000000\n"
    );
    assert_eq!(
        sorted("t2s"),
        "b NULL 0.5000000\ne\u{301} Y 1.0000000\né ▁x 0.5000000\n▁a NULL 0.5000000\n▁a ▁x 0.5000000\n"
    );
    assert_eq!(
        scratch.run("compat extract_lex target source links").code,
        Some(1)
    );
    scratch.write("links", "0-0\n");
    scratch
        .run("compat extract_lex target source links s2t t2s")
        .fails(&["fewer lines"]);
}

#[test]
fn extract_lex_gives_the_tables_of_lexicon() {
    let scratch = Scratch::with_sample();
    scratch.run("align -s sample.en -t sample.hi -o links").ok();
    scratch
        .run("lexicon -s sample.en -t sample.hi --links links -o .")
        .ok();
    scratch
        .run("compat extract_lex sample.hi sample.en links s2t t2s")
        .ok();
    let sorted = |name: &str| scratch.shell(&format!("sort {name}")).ok();
    assert_eq!(
        [sorted("s2t"), sorted("t2s")],
        [sorted("lex.f2e"), sorted("lex.e2f")]
    );
}
