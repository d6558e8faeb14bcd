//! A run removes or replaces only what it was told to write.
#![cfg(unix)]

mod common;

use common::{Scratch, testdata};

const ALIGN: &str = "align -i corpus";

fn tiny() -> Scratch {
    let scratch = Scratch::new();
    scratch.copy(testdata("tiny.en-ru"), "corpus");
    scratch
}

/// Asserts a refusal that comes before the corpus is read, and changes nothing in the folder.
#[track_caller]
fn assert_refused(scratch: &Scratch, flags: &str, cause: &str) {
    let listing = || scratch.shell("ls -liA").ok();
    let before = listing();
    let run = scratch.run(&format!("{ALIGN} {flags}"));
    assert_eq!(run.stderr.lines().count(), 1, "{run:?}");
    run.fails(&[cause]);
    assert_eq!(listing(), before);
}

#[test]
fn a_checkpoint_replaces_no_other_kind_of_file() {
    let scratch = tiny();
    scratch.copy(testdata("tiny-v1.model"), "model");
    scratch
        .shell("echo T > notes; mkfifo fifo; ln -s notes alias; ln -s fifo pipe; ln -s loop loop")
        .ok();
    for resume in ["", "--resume"] {
        for (name, cause) in [
            ("notes", "not a checkpoint"),
            ("alias", "not a checkpoint"),
            ("model", "not a checkpoint"),
            ("fifo", "not a regular file"),
            ("pipe", "not a regular file"),
            ("loop", "form a loop"),
            ("corpus", "overwrite an input"),
            (".", "a folder"),
        ] {
            assert_refused(&scratch, &format!("--checkpoint {name} {resume}"), cause);
        }
    }
}

#[test]
fn a_checkpoint_takes_the_place_of_an_empty_file_or_of_another_checkpoint() {
    let scratch = tiny();
    scratch.write("empty", "");
    scratch.copy(testdata("tiny-v1.checkpoint"), "older");
    for flags in ["empty --resume", "older"] {
        scratch.run(&format!("{ALIGN} --checkpoint {flags}")).ok();
    }
    assert_eq!(scratch.files(), ["corpus"]);
}

#[test]
fn two_outputs_never_share_a_file() {
    let scratch = tiny();
    scratch
        .shell("mkdir sub; ln -s . here; ln -s out alias; : > old; ln old twin")
        .ok();
    for first in ["-o", "--save-model", "--forward", "--log"] {
        for second in ["--checkpoint", "--mined"] {
            for other in ["out", "./out", "sub/../out", "here/out", "alias"] {
                let flags = format!("{first} out {second} {other}");
                assert_refused(&scratch, &flags, "named twice");
            }
        }
    }
    assert_refused(&scratch, "-o old --checkpoint twin", "named twice");
    let program = env!("CARGO_BIN_EXE_translign");
    scratch
        .shell(&format!("'{program}' {ALIGN} --checkpoint out > out"))
        .fails(&["named twice", "standard output"]);
    scratch
        .run("compat plain2snt corpus old -vcb1 words -vcb2 ./words")
        .fails(&["named twice"]);
}

#[test]
fn output_goes_through_dangling_links_and_leaves_them() {
    let scratch = tiny();
    let links = "mkdir sub; ln -s sub/next out; ln -s links sub/next; ln -s sub/state state";
    scratch.shell(links).ok();
    scratch
        .run(&format!("{ALIGN} -o out --checkpoint state"))
        .ok();
    assert_eq!(scratch.read("sub/links"), scratch.run(ALIGN).ok());
    for link in ["out", "sub/next", "state"] {
        assert!(scratch.path(link).is_symlink(), "{link}");
    }
    assert_eq!(scratch.shell("ls -A sub").ok(), "links\nnext\n");
}
