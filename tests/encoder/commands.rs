//! The commands with a model in a folder, and with pretrained ones.

use std::fs;

use crate::common::{Scratch, left_out, testdata};

pub const FILES: [&str; 3] = ["config.json", "tokenizer.json", "model.safetensors"];
const SAMPLE: &str = "-s sample.en -t sample.hi";

/// The sample, and a model with random weights in the folder `tiny`.
fn with_model() -> Scratch {
    let scratch = Scratch::with_sample();
    fs::create_dir(scratch.path("tiny")).unwrap();
    for file in FILES {
        scratch.copy(
            testdata("encoder/tiny-bert").join(file),
            &format!("tiny/{file}"),
        );
    }
    scratch
}

fn pretrained() -> Vec<String> {
    let models = std::env::var("TRANSLIGN_ENCODERS").unwrap_or_default();
    if models.is_empty() {
        left_out("TRANSLIGN_ENCODERS is not set");
    }
    models.split_whitespace().map(str::to_owned).collect()
}

/// The target of a source position's most probable link.
fn partner(line: &str, source: usize) -> Option<usize> {
    let prefix = format!("{source}-");
    let links = line
        .split(' ')
        .filter_map(|link| link.strip_prefix(&prefix)?.split_once(':'));
    let probability = |text: &str| text.parse::<f32>().unwrap();
    let best = links.max_by(|a, b| probability(a.1).total_cmp(&probability(b.1)))?;
    best.0.parse().ok()
}

#[test]
fn encode_prints_a_line_for_each_pair_whatever_the_threads() {
    let scratch = with_model();
    let encode = |threads| {
        scratch
            .run(&format!(
                "encode {SAMPLE} --encoder tiny --threads {threads}"
            ))
            .ok()
    };
    assert_eq!(encode(1), encode(3));
    let text = "red door ||| door red\n\nalone |||\na b c ||| a\n";
    let lines = scratch
        .pipe("encode -i - --encoder tiny --max-length 2", text)
        .ok();
    let filled: Vec<_> = lines.lines().map(|line| !line.is_empty()).collect();
    assert_eq!(filled, [true, false, false, false]);
}

/// Random weights know no Hindi, but they do see that a word equals itself.
#[test]
fn an_encoder_gives_the_links_that_its_printed_evidence_does() {
    let scratch = with_model();
    let same = "-s sample.en -t sample.en --probabilities";
    let plain = scratch
        .run(&format!("align {same} --save-model model"))
        .ok();
    for encoder in ["--encoder tiny", "--encoder tiny --encoder-sample 0.25"] {
        scratch
            .run(&format!(
                "encode -s sample.en -t sample.en {encoder} -o evidence"
            ))
            .ok();
        for command in ["align", "apply -m model"] {
            let links = scratch.run(&format!("{command} {same} {encoder}")).ok();
            assert!(links != plain);
            assert!(
                links
                    == scratch
                        .run(&format!("{command} {same} --evidence evidence"))
                        .ok()
            );
        }
    }
    let sampled = scratch
        .read("evidence")
        .lines()
        .filter(|line| !line.is_empty())
        .count();
    assert!((110..190).contains(&sampled), "{sampled}");
}

#[test]
fn printed_evidence_numbers_the_pieces_of_subwords_as_links_do() {
    let scratch = with_model();
    scratch
        .shell(r"sed -E 's/([a-z]{3})([a-z]{2})/\1@@ \2/g' sample.en >pieces")
        .ok();
    let corpus = "-s pieces -t sample.en --subwords bpe";
    scratch
        .run(&format!("encode {corpus} --encoder tiny -o evidence"))
        .ok();
    let align = |flags| {
        scratch
            .run(&format!("align {corpus} --probabilities {flags}"))
            .ok()
    };
    let links = align("--encoder tiny");
    assert!(links == align("--evidence evidence") && links != align(""));
}

#[test]
fn a_model_records_its_encoder_and_apply_misses_it() {
    let scratch = with_model();
    scratch
        .run(&format!(
            "align {SAMPLE} --encoder tiny --encoder-layer 1 --save-model model"
        ))
        .ok();
    assert!(scratch.run("inspect model").ok().contains("tiny, layer 1"));
    let apply = |flags| scratch.run(&format!("apply -m model {SAMPLE} {flags}"));
    apply("")
        .says(&["warning", "tiny (layer 1)", "missing", "--encoder"])
        .ok();
    apply("--strict").fails(&["tiny (layer 1)"]);
    apply("--strict --encoder tiny --encoder-layer 2").fails(&["tiny (layer 1)"]);
    apply("--strict --encoder ./tiny/").ok();
    scratch
        .run(&format!(
            "align {SAMPLE} --encoder ./absent --save-model other"
        ))
        .fails(&["no such folder"]);
    assert!(!scratch.path("other").exists());
}

#[test]
fn an_unusable_model_is_an_error_that_says_why() {
    let scratch = with_model();
    let encode = |flags: &str| scratch.run(&format!("encode {SAMPLE} --encoder {flags}"));
    encode("./absent").fails(&["./absent", "no such folder"]);
    encode("tiny --encoder-layer 4").fails(&["layers 1 to 3"]);
    let config = scratch.read("tiny/config.json");
    for (from, to, says) in [
        ("\"bert\"", "\"gpt2\"", "\"gpt2\" are not supported"),
        ("\"gelu\"", "\"relu\"", "activation"),
        (
            "\"hidden_size\": 36",
            "\"hidden_size\": 39",
            "has the shape",
        ),
        (
            "\"num_attention_heads\": 3",
            "\"num_attention_heads\": 0",
            "do not fit",
        ),
        ("\"vocab_size\": 220", "\"vocab_size\": 20", "do not fit"),
        ("{", "", "not the configuration"),
    ] {
        scratch.write("tiny/config.json", config.replace(from, to));
        encode("tiny").fails(&[says]);
    }
    scratch.write("tiny/config.json", config);
    let weights = fs::read(scratch.path("tiny/model.safetensors")).unwrap();
    scratch.write("tiny/model.safetensors", &weights[..weights.len() / 2]);
    encode("tiny").fails(&["model.safetensors", "cut short"]);
    fs::remove_file(scratch.path("tiny/model.safetensors")).unwrap();
    encode("tiny").fails(&["no model.safetensors", "save_pretrained"]);
}

#[test]
fn pretrained_models_link_translations_even_beyond_their_window() {
    let numbers: Vec<_> = (1000..1400).map(|number| format!("{number} ,")).collect();
    let text = format!(
        "the black cat sleeps ||| le chat noir dort\n{0} the house ||| {0} la maison\n",
        numbers.join(" ")
    );
    for model in pretrained() {
        let evidence = Scratch::new()
            .pipe(&format!("encode -i - --encoder {model}"), &text)
            .ok();
        let (short, long) = evidence.trim_end().split_once('\n').unwrap();
        assert_eq!(
            [0, 1, 2, 3].map(|source| partner(short, source)),
            [0, 2, 1, 3].map(Some)
        );
        assert_eq!(partner(long, 801), Some(801), "{model}");
    }
}
