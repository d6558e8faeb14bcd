//! What is guessed about a corpus, and what in it is not words.

use crate::cases::case;
use crate::common::Scratch;
use crate::fixture::{assert_counters_say, assert_same, fixture, results, run};

fn rewrite(scratch: &Scratch, name: &str, line: impl Fn(usize, &str) -> String) {
    let text = scratch.read(name);
    let lines = text
        .lines()
        .enumerate()
        .map(|(at, old)| line(at, old) + "\n");
    scratch.write(name, lines.collect::<String>());
}

#[test]
fn ids_before_a_tab_are_left_out_of_sides_and_gold() {
    let scratch = case("id-tab-sides");
    let links = scratch.run("align --strict -s en.txt -t ru.txt");
    let links = links.says(&["en.txt: the ids"]).ok();
    scratch
        .shell("cut -f2 en.txt > en; cut -f2 ru.txt > ru; cut -f2 gold > plain")
        .ok();
    assert_eq!(links, scratch.run("align -s en -t ru").ok());
    assert_eq!(
        scratch.run("convert gold --strict").ok(),
        scratch.read("plain")
    );
    scratch
        .write("links", links)
        .run("eval --strict --gold gold links")
        .ok();
    let gaps = scratch.pipe("convert -", "0\t0-0\n5\t0-0\n");
    gaps.says(&["line 2: the id 5 follows 0"]).ok();

    let scratch = fixture();
    let clean = results(&scratch, "", &[]);
    rewrite(&scratch, "en", |at, line| format!("{:6}\t{line}", at + 1));
    rewrite(&scratch, "hi", |at, line| format!("doc-{at}\t{line}"));
    assert_same(&results(&scratch, "--strict", &[]), &clean, "ids");
    assert_same(
        &results(&scratch, "--strict --columns 2,2", &[]),
        &clean,
        "columns",
    );
}

#[test]
fn markup_ids_and_columns_are_not_aligned_without_a_warning() {
    for (shape, says) in [
        ("<seg id=\"N\">TEXT</seg>", "markup"),
        ("<s> TEXT </s>", "markup"),
        ("<2hi> TEXT", "markup"),
        ("__en__ TEXT", "markup"),
        ("uttN TEXT", "an id"),
        ("N:TEXT", "an id"),
        ("TEXT (utt_N)", "an id"),
        ("news\tTEXT", "a tab"),
    ] {
        let scratch = fixture();
        rewrite(&scratch, "en", |at, line| {
            shape.replace('N', &at.to_string()).replace("TEXT", line)
        });
        run(&scratch, "align --strict").fails(&["en: ", says]);
    }
}

#[test]
fn factors_get_a_warning() {
    let scratch = case("factored-mining");
    scratch.run("mine --strict -i plain.txt").ok();
    for command in ["mine --strict -i", "align --strict -i"] {
        let run = scratch.run(&format!("{command} factored.txt"));
        run.fails(&["factored.txt: the tokens carry factors"]);
    }
    let list = scratch.pipe("mine -", "red|ADJ\tкрасный|ADJ\ndog|NOUN\tсобака|NOUN\n");
    list.says(&["factors"]).ok();
}

#[test]
fn the_same_text_on_both_sides_gets_a_warning() {
    let scratch = case("same-file-both-sides");
    let run = scratch.run("align --strict -s corpus.en -t ./corpus.en");
    run.fails(&["the same file is both sides"]);
    let scratch = fixture();
    scratch.write("hi", scratch.read("en").replacen('\n', " more\n", 1));
    scratch.write("links", "0-0\n".repeat(30));
    let run = crate::fixture::run(&scratch, "align");
    run.says(&["hi: nearly all pairs have the same text"]).ok();
}

#[test]
fn tokenisation_is_judged_by_the_whole_file() {
    let scratch = Scratch::new();
    let convert = |lines: &[(&str, usize)]| {
        let text: String = lines
            .iter()
            .map(|(line, times)| line.repeat(*times))
            .collect();
        scratch.write("links", "\n".repeat(text.lines().count()));
        scratch
            .write("corpus", text)
            .run("convert links -i corpus")
            .stderr
    };
    let (raw, split) = ("Yes, sir. ||| Oui.\n", "Yes , sir . ||| Oui .\n");
    assert!(convert(&[("\n", 3000), (raw, 50)]).contains("untokenised"));
    assert!(convert(&[(split, 1500), (raw, 9000)]).contains("untokenised"));
    assert_eq!(convert(&[(raw, 1500), (split, 9000)]), "");
}

#[test]
fn an_odd_start_does_not_decide_the_separator() {
    let scratch = Scratch::new();
    let tokens = |text: String| {
        scratch.write("links", "\n".repeat(text.lines().count()));
        let records = scratch
            .write("corpus", text)
            .run("convert links -i corpus --to json");
        records.ok().lines().last().unwrap().to_owned()
    };
    let expected = r#"{"source":["a","|||","b"],"target":["c"]"#;
    let tabbed = "one two\tun deux\n".repeat(20_000) + "a ||| b\tc\n";
    for start in [
        "x ||| y\n".to_owned(),
        "\n".repeat(50_000),
        "x ||| y\n".repeat(3000),
    ] {
        assert!(tokens(start + &tabbed).starts_with(expected));
    }
    let barred = format!("x\ty\n{}a\tb ||| c\n", "one ||| un\n".repeat(5));
    assert!(tokens(barred).starts_with(r#"{"source":["a","b"],"target":["c"]"#));
}

#[test]
fn clean_text_gets_no_warning() {
    assert_counters_say(&fixture(), "--strict", &[]);
}
