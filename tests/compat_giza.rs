//! `GIZA++` and `mgiza`, called as Moses' `train-model.perl` calls them.
#![cfg(unix)]

mod common;

use std::collections::BTreeMap;
use std::fs;

use common::{Scratch, data};

/// The flags that `train-model.perl` passes for target `$x` and source `$y`.
const MOSES_FLAGS: &str = "-CoocurrenceFile $p.cooc -c $snt -m1 5 -m2 0 -m3 3 -m4 3 \
    -model1dumpfrequency 1 -model4smoothfactor 0.4 -nodumps 1 -nsmooth 4 \
    -o $p -onlyaldumps 1 -p0 0.999 -s corpus/$y.vcb -t corpus/$x.vcb";
const GIZA: &str = "bin/snt2cooc.out corpus/$y.vcb corpus/$x.vcb $snt > $p.cooc; bin/GIZA++";
const MGIZA: &str = "bin/snt2cooc $p.cooc corpus/$y.vcb corpus/$x.vcb $snt; bin/mgiza -ncpus 4";
/// An error rate that links with their sides or pairs mixed up do not reach.
const FAR_ABOVE_CHANCE: f64 = 0.5;
const FILES: &str = "-s en.vcb -t hi.vcb -c en_hi.snt";

/// Does step 1 on the files `f` and `e`. Moses numbers words by frequency, after `UNK`.
fn prepare(scratch: &Scratch) {
    scratch.run("install-compat bin").ok();
    scratch.shell("mkdir corpus giza.f-e giza.e-f; for x in f e; do bin/mkcls -c50 -n2 -p$x -Vcorpus/$x.vcb.classes opt; done").ok();
    let [f, e] = ["f", "e"].map(|side| {
        let text = scratch.read(side);
        let mut counts = BTreeMap::new();
        text.split_ascii_whitespace()
            .for_each(|word| *counts.entry(word).or_insert(0) += 1);
        assert_eq!(
            scratch
                .read(&format!("corpus/{side}.vcb.classes"))
                .lines()
                .count(),
            counts.len()
        );
        let mut words = Vec::from_iter(counts);
        words.sort_by_key(|&(_, count)| -count);
        let entries = (2..)
            .zip(&words)
            .map(|(id, (word, count))| format!("{id}\t{word}\t{count}\n"));
        scratch.write(
            &format!("corpus/{side}.vcb"),
            "1\tUNK\t0\n".to_owned() + &String::from_iter(entries),
        );
        let ids = BTreeMap::from_iter(
            words
                .iter()
                .zip(2..)
                .map(|((word, _), id)| (*word, format!("{id}"))),
        );
        let number = |line: &str| {
            Vec::from_iter(line.split_ascii_whitespace().map(|word| &*ids[word])).join(" ")
        };
        Vec::from_iter(text.lines().map(number))
    });
    for (name, sources, targets) in [("f-e", &e, &f), ("e-f", &f, &e)] {
        let pairs = sources
            .iter()
            .zip(targets)
            .map(|(source, target)| format!("1\n{source}\n{target}\n"));
        scratch.write(
            &format!("corpus/{name}-int-train.snt"),
            String::from_iter(pairs),
        );
    }
}

/// Does step 2 with both directions at once, as `-parallel` does. Returns standard error.
fn align(scratch: &Scratch, program: &str, more: &str) -> String {
    let script = format!(
        "run() {{ x=$1 y=$2 p=giza.$1-$2/$1-$2 snt=corpus/$1-$2-int-train.snt; {program} {MOSES_FLAGS} {more}; }}
         run f e & first=$!; run e f; wait $first"
    );
    let run = scratch.shell(&script);
    let log = run.stderr.clone();
    run.ok();
    log
}

/// An A3 file as `giza2bal.pl` sees it: each target line, and the source position of its words.
fn partners(a3: &str) -> Vec<(&str, Vec<usize>)> {
    let lines = Vec::from_iter(a3.lines());
    let records = (1..).zip(lines.chunks(3)).map(|(number, record)| {
        let mut partners = vec![None; record[1].split_ascii_whitespace().count()];
        let sources = Vec::from_iter(record[2].split_terminator("}) "));
        let lengths = (sources.len() - 1, partners.len());
        let header = format!(
            "# Sentence pair ({number}) source length {} target length {} alignment score : ",
            lengths.0, lengths.1
        );
        let score: f64 = record[0].strip_prefix(&header).unwrap().parse().unwrap();
        assert!(
            score >= 0.0 && record[2].starts_with("NULL ({"),
            "{record:?}"
        );
        for (source, entry) in sources.iter().enumerate() {
            for target in entry.rsplit_once("({").unwrap().1.split_whitespace() {
                assert_eq!(
                    partners[target.parse::<usize>().unwrap() - 1].replace(source),
                    None
                );
            }
        }
        (
            record[1],
            partners.into_iter().map(Option::unwrap).collect(),
        )
    });
    records.collect()
}

/// Does step 3, and returns the error rate of its links.
fn error_rate(scratch: &Scratch, ending: &str) -> f64 {
    let [e, f] = ["e-f", "f-e"].map(|name| scratch.read(&format!("giza.{name}/{name}.{ending}")));
    let line = |(words, partners): &(&str, Vec<usize>)| {
        format!(
            "{} {words} #{}\n",
            partners.len(),
            String::from_iter(partners.iter().map(|partner| format!(" {partner}")))
        )
    };
    let pairs = partners(&e).into_iter().zip(partners(&f));
    // What Moses' own two programs demand of every pair.
    for ((_, e), (_, f)) in pairs.clone() {
        for (own, other) in [(&e, &f), (&f, &e)] {
            assert!((1..400).contains(&own.len()));
            assert!(own.iter().all(|&partner| partner <= other.len()));
        }
    }
    scratch.write(
        "bal",
        String::from_iter(pairs.map(|(e, f)| format!("1\n{}{}", line(&e), line(&f)))),
    );
    scratch
        .shell("bin/symal -alignment=grow -diagonal=yes -final=yes -both=yes < bal > links")
        .ok();
    assert_eq!(
        scratch.read("links").lines().count(),
        scratch.read("f").lines().count()
    );
    aer(scratch, "links")
}

fn aer(scratch: &Scratch, links: &str) -> f64 {
    scratch
        .run(&format!("eval --json --gold gold {links}"))
        .json()["aer"]
        .as_f64()
        .unwrap()
}

/// The sample as `f` and `e`, prepared for Moses.
fn moses() -> Scratch {
    let scratch = Scratch::with_sample();
    scratch
        .shell("mv sample.en f; mv sample.hi e; mv sample.gold gold")
        .ok();
    prepare(&scratch);
    scratch
}

/// The start of the sample, numbered by plain2snt.
fn numbered() -> Scratch {
    let scratch = Scratch::with_sample();
    scratch
        .shell("head -n 60 sample.en > en; head -n 60 sample.hi > hi")
        .ok();
    scratch.run("compat plain2snt.out en hi").ok();
    scratch
}

#[test]
fn moses_recipe_is_as_good_as_align_with_giza_and_with_mgiza() {
    let scratch = moses();
    let log = align(&scratch, GIZA, "");
    for part in [
        "Model 1 5/5",
        "Model 4 6/6",
        "mined",
        "-m3 3 is not honoured",
        "-p0 0.999 is not honoured",
    ] {
        assert!(log.contains(part), "{part}: {log}");
    }
    assert_eq!(
        scratch.shell("ls giza.f-e").ok(),
        "f-e.A3.final\nf-e.cooc\nf-e.gizacfg\n"
    );
    scratch.run("align -s f -t e -o plain").ok();
    assert!(error_rate(&scratch, "A3.final") < aer(&scratch, "plain") + 0.015);

    align(
        &scratch,
        MGIZA,
        "; bin/merge_alignment.py $p.A3.final.part*>$p.merged; cmp $p.merged $p.A3.final",
    );
    assert!(scratch.path("giza.e-f/e-f.A3.final.part003").exists());
}

#[test]
fn empty_and_long_pairs_neither_stop_moses_nor_shift_a_line() {
    let scratch = Scratch::with_sample();
    let long = |word: &str| format!("{word} ").repeat(400);
    let odd = [
        ("", "x"),
        ("a", ""),
        ("", ""),
        (&long("a"), "x"),
        (&long("a"), &long("x")),
    ];
    let (f, e): (String, String) = odd
        .iter()
        .map(|(f, e)| (format!("{f}\n"), format!("{e}\n")))
        .unzip();
    scratch
        .write("f", f + &scratch.read("sample.en"))
        .write("e", e + &scratch.read("sample.hi"))
        .write(
            "gold",
            "\n".repeat(odd.len()) + &scratch.read("sample.gold"),
        );
    prepare(&scratch);
    let log = align(&scratch, GIZA, "-m3 0 -m4 1");
    assert!(
        log.contains("<empty>") && log.contains("first 399 words"),
        "{log}"
    );
    assert!(error_rate(&scratch, "A3.final") < 0.25);
}

#[test]
fn an_earlier_last_model_names_the_file() {
    let scratch = moses();
    let hmm = "-m3 0 -m4 0 -hmmiterations 5 -hmmdumpfrequency 5 -nodumps 0";
    let log = align(
        &scratch,
        MGIZA,
        &format!("{hmm}; bin/merge_alignment.py $p.Ahmm.5.part*>$p.Ahmm.5"),
    );
    assert!(
        log.contains("HMM 5/5") && !log.contains("Model 4") && !log.contains("-hmmdump"),
        "{log}"
    );
    assert!(
        log.contains("-model1dumpfrequency 1 is not honoured"),
        "{log}"
    );
    assert!(error_rate(&scratch, "Ahmm.5") < FAR_ABOVE_CHANCE);

    align(&scratch, GIZA, "-m3 0 -m4 0 -hmmiterations 0");
    assert!(error_rate(&scratch, "A1.5") < FAR_ABOVE_CHANCE);
    align(&scratch, MGIZA, "-m2 5 -m3 0 -m4 0 -hmmiterations 0");
    assert!(error_rate(&scratch, "A2.5") < FAR_ABOVE_CHANCE);
}

#[test]
fn the_switch_selects_the_classic_models_and_a_gizacfg_repeats_the_run() {
    let scratch = numbered();
    scratch.run("install-compat bin").ok();
    let run = scratch.shell(&format!(
        "TRANSLIGN_PRESET=giza bin/GIZA++ {FILES} -o a -p0 0.98 -Model4-It 2"
    ));
    assert!(
        !run.stderr.contains("mined") && !run.stderr.contains("not honoured"),
        "{run:?}"
    );
    run.says(&["Model 4 2/2"]).ok();
    scratch.run("compat GIZA++ a.gizacfg -o b").ok();
    assert_eq!(scratch.read("a.A3.final"), scratch.read("b.A3.final"));
    scratch.run("compat GIZA++ a.gizacfg -o c -p0 0.5").ok();
    assert_ne!(scratch.read("a.A3.final"), scratch.read("c.A3.final"));
}

#[test]
fn tables_are_distributions_over_the_callers_own_words() {
    let scratch = Scratch::new();
    scratch
        .write("en", "The door\nthe gate\nthe door\nNULL ({\n")
        .write("hi", "La porte\nla grille\nla porte\nUNK\n");
    scratch.run("compat plain2snt.out en hi").ok();
    scratch.run(&format!("compat GIZA++ {FILES} -o out")).ok();
    assert!(
        scratch
            .read("out.A3.final")
            .contains("La porte \nNULL ({ }) The ({ 1 }) door ({ 2 }) \n")
    );
    for (name, rows) in [
        ("t3.final", 7),
        ("ti.final", 5),
        ("actual.ti.final", 5),
        ("n3.final", 6),
    ] {
        let mut sums = BTreeMap::new();
        let table = scratch.read(&format!("out.{name}"));
        for fields in table
            .lines()
            .map(|line| Vec::from_iter(line.split_whitespace()))
        {
            let values = if name == "n3.final" {
                &fields[1..11]
            } else {
                &fields[2..]
            };
            *sums.entry(fields[0]).or_insert(0.0) += values
                .iter()
                .map(|value| value.parse::<f64>().unwrap())
                .sum::<f64>();
        }
        assert!(
            sums.len() == rows && sums.values().all(|sum| (sum - 1.0).abs() < 0.01),
            "{name}: {sums:?}"
        );
    }

    let entry = |name: &str, key: &str| -> Option<f64> {
        let table = scratch.read(name);
        let value = table.lines().find_map(|line| line.strip_prefix(key));
        value?.parse().ok()
    };
    // `door` and `porte` both have the id 3. `door` occurs twice, and NULL once in each pair.
    let door = 2.0 * entry("out.t3.final", "3 3 ").unwrap();
    let null = 4.0 * entry("out.t3.final", "0 3 ").unwrap_or(0.0);
    let inverse = entry("out.actual.ti.final", "porte door ").unwrap();
    assert!((inverse - door / (door + null)).abs() < 0.02);
}

/// Which source word does the last target word of the last pair come from?
fn last_link(scratch: &Scratch, flags: &str, file: &str) -> usize {
    scratch
        .run(&format!(
            "compat GIZA++ -s s -t t -o out -preset giza -mh 0 -m3 0 -m4 0 {flags}"
        ))
        .ok();
    *partners(&scratch.read(file))
        .last()
        .unwrap()
        .1
        .last()
        .unwrap()
}

#[test]
fn weights_a_dictionary_and_a_test_corpus_are_used() {
    let scratch = Scratch::new();
    scratch
        .write("s", "2 a 1\n3 b 1\n4 c 1\n")
        .write("t", "5 x 1\n6 y 1\n7 z 1\n");
    let rivals = |a, b| format!("9\n4\n7\n{a}\n2\n5\n{b}\n3\n5\n1\n2\n6\n1\n3\n6\n1\n2 3\n5\n");
    scratch
        .write("a", rivals(4.5, 0.5))
        .write("b", rivals(0.5, 4.5));
    assert_eq!(last_link(&scratch, "-c a", "out.A1.5"), 1);
    assert_eq!(last_link(&scratch, "-c b", "out.A1.5"), 2);
    scratch.write("dictionary", "5 3\n6 2\n");
    assert_eq!(last_link(&scratch, "-c a -d dictionary", "out.A1.5"), 2);

    let untested = (
        last_link(&scratch, "-c a", "out.A1.5"),
        scratch.read("out.t1.5"),
    );
    scratch.write("test", "1\n3 4 2\n7\n");
    assert_eq!(last_link(&scratch, "-c a -tc test", "out.tst.A1.5"), 2);
    assert_eq!(scratch.read("out.t1.5"), untested.1);
}

#[test]
fn every_pair_is_written_whole() {
    let scratch = Scratch::new();
    let pairs = format!(
        "1\n2\n{}\n1\n\n2\n0\n2\n2\n-1\n2\n2\n1e30\n2\n2\n1\n{}\n2\n",
        "2 ".repeat(150),
        "2 ".repeat(5000)
    );
    scratch.write("v", "2 a 1\n").write("c", pairs);
    scratch
        .run("compat GIZA++ -s v -t v -c c -tc c -o out")
        .says(&["c, line 5"])
        .ok();
    for name in ["out.A3.final", "out.tst.A3.final"] {
        let lengths = Vec::from_iter(
            partners(&scratch.read(name))
                .iter()
                .map(|record| record.1.len()),
        );
        assert_eq!(lengths, [150, 1, 1, 1, 1, 1]);
    }
}

#[test]
fn flags_are_reported_or_refused_by_name() {
    let scratch = numbered();
    let run = |flags| scratch.run(&format!("compat GIZA++ {FILES} -o out {flags}"));
    run("-m1 many").fails(&["-m1", "`many`"]);
    run("-restart 11").fails(&["-restart", "translign apply"]);
    run("-preset best").fails(&["best", "giza"]);
    run("-m1").fails(&["-m1 needs a value"]);
    run("-s hi.vcb -t missing").fails(&["missing"]);
    run("-o no/such").fails(&["does not exist"]);
    scratch.run("compat mgiza -o out").fails(&["-s is missing"]);
    assert!(!scratch.files().iter().any(|name| name.starts_with("out")));
    run("--pegging -frobnicate 3 -model 1 -ML 50 -m5 1")
        .says(&["--pegging", "-frobnicate", "`-model`", "-ML 50", "-m5 1"])
        .ok();
}

#[test]
fn gizas_own_configuration_file_is_read() {
    let Some(giza) = data("reference/giza") else {
        return;
    };
    let scratch = Scratch::new();
    for name in ["out.gizacfg", "en.vcb", "ru.vcb", "en_ru.snt"] {
        scratch.copy(giza.join(name), name);
    }
    let run = scratch.run("compat GIZA++ out.gizacfg");
    assert!(!run.stderr.contains("no flag has this name"), "{run:?}");
    run.ok();
    let words = |a3: &str| {
        a3.lines()
            .filter(|line| !line.starts_with('#'))
            .flat_map(str::chars)
            .filter(|c| c.is_alphabetic())
            .collect::<String>()
    };
    assert_eq!(
        words(&scratch.read("out.A3.final")),
        words(&fs::read_to_string(giza.join("out.A3.final")).unwrap())
    );
}

#[test]
#[ignore = "a measurement: trains three times on 11,000 pairs"]
fn moses_recipe_is_as_good_as_align_on_english_and_hindi() {
    let Some(set) = data("align/wpt05-en-hi") else {
        return;
    };
    let scratch = Scratch::new();
    let script = format!(
        "d='{}'; cp \"$d/test.gold\" gold
         side() {{ cat \"$d/test.$1\" \"$d/dev.$1\"; xz -dc \"$d/train.$1.xz\"; }}; side src > f; side tgt > e",
        set.display()
    );
    scratch.shell(&script).ok();
    prepare(&scratch);
    align(&scratch, GIZA, "");
    scratch.run("align -s f -t e -o plain").ok();
    let (moses, plain) = (error_rate(&scratch, "A3.final"), aer(&scratch, "plain"));
    println!(
        "AER {:.1} by Moses' recipe, {:.1} by align",
        100.0 * moses,
        100.0 * plain
    );
    assert!(moses < plain + 0.015);
}

#[test]
fn forced_alignment_uses_the_model_of_a_training_run() {
    let scratch = Scratch::with_sample();
    scratch.run("install-compat bin").ok();
    // The training text lacks this name in both scripts, and has `saw` only in lower case.
    let (en, hi) = (
        "Ramani Saw Delhi .\n\nDelhi\n",
        "दिल्ली रमानी देखा ।\nघर\nदिल्ली\n",
    );
    scratch.write("new.en", en).write("new.hi", hi);
    let force = "bin/mgiza old.gizacfg -c new.snt -o new -s en.new -t hi.new -coocurrence new.cooc \
        -m1 0 -m2 0 -mh 0 -m3 0 -m4 1 -restart 11 -previoust old.t3.final -previousa old.a3.final \
        -previousd old.d3.final -previousn old.n3.final -previousd4 old.d4.final -previousd42 old.D4.final";
    let script = format!(
        "bin/plain2snt sample.en sample.hi -vcb1 en -vcb2 hi -snt1 snt
         bin/mgiza -s en -t hi -c snt -o old -ncpus 2 2> /dev/null
         bin/plain2snt-hasvcb.py en hi new.en new.hi new.snt wen.snt en.new hi.new
         bin/snt2cooc new.cooc en.new hi.new new.snt
         {force}; bin/merge_alignment.py new.A3.final.part*"
    );
    let run = scratch.shell(&script);
    assert!(
        !run.stderr.contains("HMM") && !run.stderr.contains("-previous"),
        "{run:?}"
    );
    let a3 = run.ok();
    let records = partners(&a3);
    assert_eq!(records.len(), 3);
    assert_eq!(
        (&records[0].1[..2], &records[2].1[..]),
        (&[3, 1][..], &[1][..]),
        "{a3}"
    );

    let (old, new) = (scratch.read("en"), scratch.read("en.new"));
    assert_eq!(new, format!("{old}{} Ramani 1\n", old.lines().count() + 2));
    scratch
        .shell(&format!("rm old.t3.final.translign; {force}"))
        .fails(&["old.t3.final.translign", "-onlyaldumps 0"]);
}
