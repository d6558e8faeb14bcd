//! `translign align`, from files to links.

mod common;

use common::{Scratch, testdata};

const SAMPLE: &str = "align -s sample.en -t sample.hi";
/// Makes the sample count as a large corpus.
const AS_IF_LARGE: &str = "lexical.sample = 1500";

/// The error rate, in percent, of a run on the sample.
fn sample_aer(scratch: &Scratch, flags: &str) -> f64 {
    scratch.run(&format!("{SAMPLE} {flags} -o links")).ok();
    100.0
        * scratch.run("eval --gold sample.gold links --json").json()["aer"]
            .as_f64()
            .unwrap()
}

fn sample_and(scratch: &Scratch, source: &str, target: &str) {
    scratch.write("more.en", scratch.read("sample.en") + source + "\n");
    scratch.write("more.hi", scratch.read("sample.hi") + target + "\n");
}

#[test]
fn the_sample_is_aligned_and_its_names_are_mined() {
    let scratch = Scratch::with_sample();
    let run = scratch.run(&format!("{SAMPLE} --mined mined"));
    let links = run
        .says(&[
            "Model 1",
            "HMM",
            "Model 4",
            "Aligned",
            "Perplexity",
            "Mined",
        ])
        .ok();
    assert_eq!(
        links.lines().count(),
        scratch.read("sample.en").lines().count()
    );
    let mined = scratch.read("mined");
    assert!(
        mined.lines().count() > 100 && mined.contains("London\tलंदन\t"),
        "{mined}"
    );
}

#[test]
fn every_preset_learns_the_sample() {
    let scratch = Scratch::with_sample();
    for (preset, most) in [
        ("default", 12.0),
        ("fast", 12.0),
        ("giza", 30.0),
        ("paper", 30.0),
    ] {
        let aer = sample_aer(&scratch, &format!("--preset {preset}"));
        assert!(aer < most, "{preset}: {aer}");
    }
}

#[test]
fn a_large_corpus_is_still_learnt_and_its_model_repeats_its_links() {
    let scratch = Scratch::with_sample();
    scratch.write("large.toml", AS_IF_LARGE);
    let aer = sample_aer(&scratch, "--config large.toml --save-model model");
    assert!(aer < 15.0, "{aer}");
    let links = scratch.read("links");
    assert_ne!(scratch.run(SAMPLE).ok(), links);
    assert_eq!(
        scratch.run("apply -m model -s sample.en -t sample.hi").ok(),
        links
    );
}

#[test]
fn links_are_the_same_with_and_without_their_probabilities() {
    let scratch = Scratch::with_sample();
    for flags in ["", "--preset fast", "--threshold 0.1", "--threshold 0.8"] {
        let links = |more: &str| -> Vec<Vec<String>> {
            let text = scratch.run(&format!("{SAMPLE} {flags} {more}")).ok();
            let bare = |link: &str| link.split(':').next().unwrap().to_owned();
            text.lines()
                .map(|line| line.split_whitespace().map(bare).collect())
                .collect()
        };
        assert_eq!(links(""), links("--probabilities"), "{flags}");
    }
}

#[test]
fn threads_memory_and_instructions_do_not_change_a_byte() {
    let scratch = Scratch::with_sample();
    scratch.write("large.toml", AS_IF_LARGE);
    for settings in ["--preset default", "--preset paper", "--config large.toml"] {
        let command = format!("{SAMPLE} {settings} --probabilities --scores");
        let expected = scratch.run(&format!("{command} --threads 1")).ok();
        assert_eq!(
            scratch
                .run(&format!("{command} --threads 5 --memory 200M"))
                .ok(),
            expected
        );
        let baseline = scratch
            .command(&command)
            .env("TRANSLIGN_SIMD", "baseline")
            .output()
            .unwrap();
        assert_eq!(String::from_utf8(baseline.stdout).unwrap(), expected);
    }
    let three = "a b ||| x y\nb c ||| y z\na ||| x\n";
    assert_eq!(
        scratch.pipe("align -i - --threads 64", three).ok(),
        "0-0 1-1\n0-0 1-1\n0-0\n"
    );
}

#[test]
fn a_budget_that_cannot_work_is_refused_with_an_estimate() {
    let scratch = Scratch::with_sample();
    scratch
        .run(&format!("{SAMPLE} --memory 8M"))
        .fails(&["about", "8M", "--memory"]);
    sample_and(&scratch, &"a ".repeat(3000), &"b ".repeat(3000));
    scratch
        .run("align -s more.en -t more.hi --threads 2 --memory 200M")
        .fails(&["about", "--max-length"]);
}

#[test]
fn the_links_are_the_two_directions_symmetrised() {
    let scratch = Scratch::with_sample();
    for flags in ["--preset giza", "--order moses"] {
        let links = scratch
            .run(&format!("{SAMPLE} {flags} --forward f --reverse r"))
            .ok();
        assert_eq!(scratch.run("symmetrize f r").ok(), links);
    }
    let links = scratch
        .run(&format!(
            "{SAMPLE} --symmetrize intersection --forward f --reverse r"
        ))
        .ok();
    assert_eq!(
        scratch.run("symmetrize f r --heuristic intersection").ok(),
        links
    );
}

#[test]
fn a3_and_wpt_output_hold_the_same_links() {
    let scratch = Scratch::with_sample();
    let links = scratch.run(SAMPLE).ok();
    for format in ["a3", "wpt"] {
        scratch
            .run(&format!("{SAMPLE} --format {format} -o written"))
            .ok();
        assert_eq!(scratch.run("convert written").ok(), links, "{format}");
    }
}

#[test]
fn a_threshold_keeps_only_links_that_reach_it() {
    let scratch = Scratch::with_sample();
    let probabilities = |flags: &str| -> Vec<f64> {
        let links = scratch
            .run(&format!("{SAMPLE} --probabilities {flags}"))
            .ok();
        links
            .split_whitespace()
            .map(|link| link.split_once(':').unwrap().1.parse().unwrap())
            .collect()
    };
    let (all, sure) = (probabilities(""), probabilities("--threshold 0.9"));
    assert!(
        all.iter()
            .all(|probability| (0.0..=1.0).contains(probability))
    );
    assert!(!sure.is_empty() && sure.len() < all.len());
    assert!(sure.iter().all(|probability| *probability >= 0.9));
}

#[test]
fn a_pair_that_was_not_aligned_scores_below_all_others() {
    let scratch = Scratch::new();
    scratch.write("corpus", "a b ||| x y\na ||| x\nb ||| \na b c d ||| x\n");
    for command in ["align --save-model model", "apply -m model"] {
        let lines = scratch
            .run(&format!("{command} -i corpus --scores --max-length 3"))
            .ok();
        let score = |line: &str| line.rsplit(' ').next().unwrap().parse().unwrap();
        let scores: Vec<f64> = lines.lines().map(score).collect();
        assert_eq!(scores[2..], [-1e6; 2]);
        assert!(scores[..2].iter().all(|&score| score > -100.0));
    }
}

#[test]
fn a_pair_that_is_no_translation_scores_lowest() {
    let scratch = Scratch::with_sample();
    sample_and(
        &scratch,
        "purple engines hum beneath frozen lakes",
        "बिल्ली छत पर चुपचाप सोती रही",
    );
    let lines = scratch.run("align -s more.en -t more.hi --scores").ok();
    let mut scores: Vec<f64> = lines
        .lines()
        .map(|line| line.rsplit(' ').next().unwrap().parse().unwrap())
        .collect();
    let last = scores.pop().unwrap();
    assert!(last.is_finite() && scores.iter().all(|score| *score > last));
}

#[test]
fn a_surplus_clause_stays_unlinked() {
    let scratch = Scratch::with_sample();
    let [source, target] = ["sample.en", "sample.hi"]
        .map(|side| scratch.read(side).lines().next().unwrap().to_owned());
    sample_and(
        &scratch,
        &format!("{source} although nobody expected such stormy weather yesterday evening"),
        &target,
    );
    let links = scratch.run("align -s more.en -t more.hi").ok();
    let sources = links
        .lines()
        .last()
        .unwrap()
        .split(' ')
        .map(|link| link.split_once('-').unwrap().0.parse::<usize>().unwrap());
    assert!(
        sources.max().unwrap() < source.split(' ').count(),
        "{}",
        links.lines().last().unwrap()
    );
}

#[test]
fn spelling_dictionaries_and_seeds_overrule_word_order() {
    let scratch = Scratch::new();
    let last_links = |pair: &str, flags: &str| {
        scratch.write(
            "corpus",
            "a b c ||| x y z\nb c ||| y z\na c ||| x z\na b ||| x y\n".repeat(3) + pair,
        );
        scratch
            .run(&format!(
                "align -i corpus --symmetrize intersection {flags}"
            ))
            .ok()
            .lines()
            .last()
            .unwrap()
            .to_owned()
    };
    let (straight, crossed) = ("0-0 1-1 2-2", "0-0 1-2 2-1");
    for pair in [
        "a Obama Merkel ||| x Меркель Обамы",
        "a 1947 250 ||| x २५० १९४७",
        "a Oslo Lima ||| x Lima Oslo",
    ] {
        assert_eq!(last_links(pair, "--no-translit"), straight, "{pair}");
        assert_eq!(last_links(pair, ""), crossed, "{pair}");
    }
    let pair = "a red door ||| x porte rouge";
    scratch.write("known.tsv", "Red\trouge\ndoor\tporte\n");
    assert_eq!(last_links(pair, ""), straight);
    assert_eq!(
        last_links(pair, "--dictionary known.tsv --no-translit"),
        crossed
    );
    assert_eq!(last_links(pair, "--seed-pairs known.tsv"), crossed);
    scratch.run("translit train known.tsv -o speller").ok();
    assert_eq!(last_links(pair, "--transliterator speller"), crossed);
}

#[test]
fn tuning_prints_settings_that_repeat_its_links() {
    let scratch = Scratch::with_sample();
    let untuned = sample_aer(&scratch, "--threshold 0.99");
    let run = scratch.run(&format!(
        "{SAMPLE} --threshold 0.99 --tune-on sample.gold -q"
    ));
    scratch.write("tuned.toml", &run.stderr);
    assert!(sample_aer(&scratch, "--config tuned.toml") < untuned);
    assert_eq!(scratch.read("links"), run.ok());
}

#[test]
fn bad_settings_are_named_before_training() {
    let scratch = Scratch::with_sample();
    let refused = |config: &str, parts: &[&str]| {
        scratch
            .write("my.toml", config)
            .run(&format!("{SAMPLE} --config my.toml"))
            .fails(parts);
    };
    refused(
        "[translit]\nlamda = 3\n",
        &["my.toml", "lamda", "translit.lambda"],
    );
    refused(
        "\u{feff}[hmm]\r\nnull = 7\r\n",
        &["my.toml", "hmm.null", "0.999"],
    );
    refused("[hmm\n", &["my.toml", "line 1"]);
    scratch
        .run(&format!("{SAMPLE} --lambda=-1"))
        .fails(&["translit.lambda"]);
    scratch
        .run(&format!("{SAMPLE} -o out --mined out"))
        .fails(&["out", "twice"]);
}

#[test]
fn the_configuration_goes_to_the_output_file() {
    let scratch = Scratch::new();
    assert_eq!(scratch.run("align --print-config -o own.toml").ok(), "");
    let printed = scratch.run("align --print-config").ok();
    assert_eq!(scratch.read("own.toml"), printed);
}

#[test]
fn the_stored_configuration_still_opens() {
    let scratch = Scratch::new();
    scratch.copy(testdata("config-v1.toml"), "old.toml");
    let printed = scratch.run("align --config old.toml --print-config").ok();
    for line in scratch.read("old.toml").lines() {
        assert!(printed.lines().any(|kept| kept == line), "{line}");
    }
}
