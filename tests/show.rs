//! `translign show` and `translign completions`

mod common;

use common::Scratch;

fn files() -> Scratch {
    let scratch = Scratch::new();
    scratch
        .write(
            "corpus",
            "a\u{1B}[2J ||| b\n東京 cafe\u{301} x ||| Tokyo café\n",
        )
        .write("links", "0-0\n0-0:0.9 2-1:0.25\n")
        .write("gold", "0-0\n0-0 1-1\n");
    scratch
}

#[test]
fn wide_and_combining_characters_line_up() {
    let expected = "\
line 2: 1 right ●, 1 wrong ✕, 1 missed ○
  0 東京 ● ·
  1 cafe\u{301} · ○
  2 x    · ✕
         │ └ 1 café
         └ 0 Tokyo

";
    assert_eq!(
        files()
            .run("show -i corpus --links links --gold gold --line 2")
            .ok(),
        expected
    );
}

#[test]
fn links_can_be_listed_as_word_pairs_without_terminal_codes() {
    let expected = "\
line 1
  0-0   a\u{FFFD}[2J ● b

line 2
  0-0   東京 ● Tokyo 0.90
  2-1   x    ● café  0.25

";
    assert_eq!(
        files().run("show -i corpus --links links --words").ok(),
        expected
    );
}

#[test]
fn a_line_that_is_not_there_is_an_error() {
    files()
        .run("show -i corpus --links links --line 1,3")
        .fails(&["no line 3", "have 2"]);
    files()
        .run("show -i corpus --links links --line 0")
        .fails(&["the first line is 1"]);
}

#[test]
fn completions_know_the_commands_and_their_flags() {
    for shell in ["bash", "zsh", "fish"] {
        let script = Scratch::new().run(&format!("completions {shell}")).ok();
        assert!(
            ["symmetrize", "gold-swap", "grow-diag-final"]
                .iter()
                .all(|word| script.contains(word)),
            "{shell}"
        );
    }
}
