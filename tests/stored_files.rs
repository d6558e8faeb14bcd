//! Files that earlier releases stored give the results that they gave then.

mod common;

use std::fs;

use common::{Scratch, testdata};

fn stored() -> Scratch {
    let scratch = Scratch::with_sample();
    for name in [
        "tiny.en-ru",
        "tiny-v1.model",
        "tiny-v1.checkpoint",
        "config-v1.toml",
        "results-v1/new.en-ru",
        "results-v1/words.txt",
    ] {
        scratch.copy(testdata(name), name.trim_start_matches("results-v1/"));
    }
    scratch
}

#[track_caller]
fn assert_released(name: &str, results: &str) {
    let released = fs::read_to_string(testdata(&format!("results-v1/{name}.tsv"))).unwrap();
    for (line, (now, then)) in (1..).zip(results.lines().zip(released.lines())) {
        assert_eq!(now, then, "{name}.tsv, line {line}");
    }
    assert_eq!(results.lines().count(), released.lines().count(), "{name}");
}

/// The joined, the forward and the reverse links, in three columns.
fn links(command: &str, says: &[&str]) -> String {
    let scratch = stored();
    scratch
        .run(&format!("{command} -o joined --forward fwd --reverse rev"))
        .says(says)
        .ok();
    scratch.shell("paste joined fwd rev").ok()
}

#[test]
fn the_model_gives_its_links() {
    assert_released("model", &links("apply -m tiny-v1.model -i new.en-ru", &[]));
}

#[test]
fn the_model_trains_on_to_its_links() {
    let command = "align --from-model tiny-v1.model -i new.en-ru";
    assert_released("from-model", &links(command, &[]));
}

#[test]
fn the_checkpoint_resumes_to_its_links() {
    let command =
        "align --config config-v1.toml --checkpoint tiny-v1.checkpoint --resume -i tiny.en-ru";
    assert_released("checkpoint", &links(command, &["resuming"]));
}

#[test]
fn the_configuration_trains_to_its_links() {
    let command = "align --config config-v1.toml -s sample.en -t sample.hi";
    assert_released("config", &links(command, &[]));
}

#[test]
fn the_transliterators_give_their_spellings_and_scores() {
    let scratch = stored();
    for engine in ["ensemble", "maxent", "phrase", "units"] {
        let model = testdata(&format!("transliterator-v1/{engine}.model"));
        scratch.copy(model, "model");
        let run = scratch.run("translit apply -m model --nbest 3 words.txt");
        assert_released(engine, &run.ok());
    }
}

#[test]
fn the_files_of_version_2_give_what_they_gave() {
    assert_version("version-2");
}

#[test]
fn a_checkpoint_of_text_with_soft_hyphens_resumes_to_its_links() {
    let scratch = Scratch::new();
    for name in ["checkpoint", "corpus", "changes.toml"] {
        scratch.copy(testdata(&format!("soft-hyphens/{name}")), name);
    }
    let command = "align --tokenize --config changes.toml --checkpoint checkpoint --resume -i corpus --scores";
    let then = fs::read_to_string(testdata("soft-hyphens/checkpoint.results")).unwrap();
    assert_eq!(scratch.run(command).says(&["resuming"]).ok(), then);
}

#[test]
fn the_files_of_version_3_give_what_they_gave() {
    assert_version("version-3");
}

#[test]
fn a_model_with_the_shortcuts_of_a_large_corpus_gives_its_links() {
    let scratch = Scratch::with_sample();
    scratch.copy(testdata("version-3/pruned"), "model");
    let first = scratch.shell("paste sample.en sample.hi | head -n 60").ok();
    scratch.write("first", first);
    let then = fs::read_to_string(testdata("version-3/pruned.results")).unwrap();
    let now = scratch.run("apply -m model -i first --probabilities");
    assert_eq!(now.ok(), then);
}

fn assert_version(folder: &str) {
    let scratch = stored();
    for name in ["model", "checkpoint", "config.toml", "transliterator"] {
        scratch.copy(testdata(&format!("{folder}/{name}")), name);
    }
    for (name, command, says) in [
        (
            "model",
            "apply -m model -i new.en-ru --probabilities",
            &[][..],
        ),
        (
            "checkpoint",
            "align --config config.toml --checkpoint checkpoint --resume -i tiny.en-ru",
            &["resuming"],
        ),
        (
            "transliterator",
            "translit apply -m transliterator --nbest 3 words.txt",
            &[],
        ),
    ] {
        let then = fs::read_to_string(testdata(&format!("{folder}/{name}.results"))).unwrap();
        assert_eq!(scratch.run(command).says(says).ok(), then, "{name}");
    }
}
