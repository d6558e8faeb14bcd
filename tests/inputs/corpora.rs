//! Corpora that are broken, odd or extreme.

use crate::common::Scratch;
use crate::fixture::{
    ALIGNERS, LINES, append, assert_all_refuse, assert_counters_say, fixture, results, run,
};

fn words(stem: &str, count: usize) -> String {
    (0..count)
        .map(|index| format!("{stem}{} ", index % 97))
        .collect()
}

#[test]
fn an_empty_line_or_side_gets_an_empty_line_of_links() {
    let scratch = fixture();
    let clean = ALIGNERS.map(|command| run(&scratch, command).ok());
    let insert = |text: &str, lines: &str| text.replacen('\n', &format!("\n{lines}"), 1);
    for (name, lines) in [("en", "\nalone\n"), ("hi", "\n \n"), ("links", "\n\n")] {
        scratch.write(name, insert(&scratch.read(name), lines));
    }
    assert_counters_say(
        &scratch,
        "",
        &[
            "en, line 2: the source side is empty",
            "hi, line 3: the target side is empty",
        ],
    );
    for (command, clean) in ALIGNERS.iter().zip(clean) {
        assert_eq!(
            run(&scratch, command).ok(),
            insert(&clean, "\n\n"),
            "{command}"
        );
    }
}

#[test]
fn sides_of_different_lengths_are_refused_before_training() {
    let scratch = fixture();
    let hindi = scratch.read("hi");
    scratch.write("hi", format!("{hindi}a\nb\n"));
    assert_all_refuse(
        &scratch,
        "-s en -t hi",
        &["en: it has 30 lines, but hi has 32"],
    );
    assert!(!run(&scratch, "align").stderr.contains("Model 1"));
    scratch.write("hi", format!("{hindi}\n"));
    run(&scratch, "align").fails(&["hi has 31", "blank lines at the end of hi"]);
}

#[test]
fn a_missing_separator_is_named_with_its_line() {
    let scratch = fixture();
    scratch.write("links", "0-0\n0-0\n");
    for line in ["red door||| porte", "red door porte"] {
        scratch.write("joint", format!("a ||| b\n{line}\n"));
        assert_all_refuse(&scratch, "-i joint", &["joint, line 2", "` ||| `"]);
    }
}

#[test]
fn a_missing_or_empty_file_or_a_folder_is_refused() {
    let scratch = fixture();
    scratch.write("empty", "");
    std::fs::create_dir(scratch.path("folder")).unwrap();
    for (name, cause) in [
        ("missing", "missing: cannot open"),
        ("empty", "empty: it is empty"),
        ("folder", "folder: it is a folder"),
    ] {
        assert_all_refuse(&scratch, &format!("-s en -t {name}"), &[cause]);
        for command in [
            "symmetrize links",
            "convert",
            "eval links --gold",
            "mine",
            "translit train -o out",
        ] {
            scratch.run(&format!("{command} {name}")).fails(&[cause]);
        }
    }
    scratch.run("align -s - -t -").fails(&["standard input"]);
}

#[test]
fn untokenised_text_is_noticed_and_can_be_split() {
    let scratch = fixture();
    scratch
        .write("en", "Hello, Anna.\nAnna lives in Beijing.\n")
        .write("hi", "你好，安娜。\n安娜住在北京。\n")
        .write("links", "0-0\n0-0\n");
    assert_counters_say(
        &scratch,
        "",
        &[
            "en: the text looks untokenised",
            "hi: the text looks unsegmented",
            "--tokenize",
        ],
    );
    assert_counters_say(&scratch, "--tokenize --strict", &[]);
    for command in ALIGNERS {
        run(&scratch, &format!("{command} --tokenize --tokens tokens")).ok();
        assert_eq!(
            scratch.read("tokens"),
            "Hello , Anna . ||| 你 好 ， 安 娜 。\nAnna lives in Beijing . ||| 安 娜 住 在 北 京 。\n"
        );
    }
    scratch
        .pipe("align -i -", "\"red door\"\t\"porte rouge\"\n")
        .says(&["in quotes"])
        .ok();
}

#[test]
fn lopsided_and_long_pairs_are_aligned_whole() {
    let scratch = fixture();
    append(
        &scratch,
        "Delhi",
        &format!("{} दिल्ली", words("t", 39)),
        "0-39",
    );
    append(
        &scratch,
        &format!("{} Madrid", words("s", 1099)),
        &format!("{} मैड्रिड", words("t", 1099)),
        "1099-1099",
    );
    for command in ALIGNERS {
        let links = run(&scratch, &format!("{command} --scores --strict")).ok();
        let lines: Vec<_> = links
            .lines()
            .map(|line| line.split_once(" ||| ").unwrap())
            .collect();
        assert!(
            lines
                .iter()
                .all(|(_, score)| score.parse::<f64>().unwrap().is_finite()),
            "{command}"
        );
        assert!(
            lines[LINES].0.contains("0-39"),
            "{command}: {}",
            lines[LINES].0
        );
        assert!(lines[LINES + 1].0.ends_with("1099-1099"), "{command}");
    }
}

#[test]
fn a_pair_above_the_length_limit_gets_an_empty_line() {
    let scratch = fixture();
    append(&scratch, "a", &words("t", 4097), "");
    assert_counters_say(
        &scratch,
        "",
        &["hi, line 31", "4097 tokens", "--max-length"],
    );
    for command in ALIGNERS {
        assert_eq!(run(&scratch, command).ok().lines().nth(LINES), Some(""));
    }
}

#[test]
fn a_line_above_16_mib_is_refused() {
    let scratch = fixture();
    append(&scratch, &"a ".repeat((8 << 20) + 1), "x", "");
    assert_all_refuse(&scratch, "-s en -t hi", &["en, line 31", "16 MiB"]);
}

#[test]
fn a_word_above_1000_characters_is_aligned_but_not_mined() {
    let scratch = fixture();
    append(&scratch, &"Mana".repeat(251), &"माना".repeat(251), "0-0");
    results(&scratch, "--strict", &[]);
    assert_eq!(
        run(&scratch, "align --mined mined").ok().lines().last(),
        Some("0-0")
    );
    let mined = scratch.read("mined");
    assert!(mined.lines().count() > 10 && !mined.contains("ManaMana"));
}

#[test]
fn words_that_other_tools_reserve_are_ordinary() {
    let scratch = fixture();
    let english = scratch.read("en");
    let rename = |names: [&str; 4]| {
        let pairs = [" is ", " a ", " in ", " ."].into_iter().zip(names);
        scratch.write(
            "en",
            pairs.fold(english.clone(), |text, (old, new)| {
                text.replace(old, &old.replace(old.trim(), new))
            }),
        );
        results(&scratch, "", &[]);
        run(&scratch, "align --no-translit").ok()
    };
    // Each stand-in sorts where its word does, so that ties fall the same way.
    assert_eq!(
        rename(["NULL", "UNK", "<eps>", "({"]),
        rename(["NULK", "UNJ", "<epr>", "(}"])
    );
}

#[test]
fn corpora_with_nothing_to_mine_are_aligned_all_the_same() {
    for corpus in [
        "house ||| дом\n",
        "red house ||| красный дом\nred ||| красный\n",
        "red house ||| maison rouge\nred ||| rouge\n",
    ] {
        let run = Scratch::new().pipe("align -i -", corpus).says(&["Min"]);
        let links = run.ok();
        assert_eq!(links.lines().count(), corpus.lines().count());
        assert_eq!(links.lines().last(), Some("0-0"), "{corpus}");
    }
}

#[test]
fn numbered_texts_lose_their_tags_and_lend_wpt_output_their_numbers() {
    let scratch = fixture();
    scratch
        .write("en", "<s snum=0026> Delhi </s>\n")
        .write("hi", "<s snum=26>दिल्ली</s>\n");
    for command in ALIGNERS {
        assert_eq!(
            run(&scratch, &format!("{command} --format wpt")).ok(),
            "0026 1 1 S\n"
        );
    }
}
