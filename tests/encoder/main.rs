//! `encode` and `--encoder`. scripts/test-encoder runs them with the feature.

#[cfg(feature = "encoder")]
mod commands;
#[path = "../common/mod.rs"]
mod common;
#[cfg(feature = "encoder")]
mod hub;

#[cfg(not(feature = "encoder"))]
#[test]
fn a_build_without_the_feature_says_how_to_get_it() {
    let scratch = common::Scratch::with_sample();
    for command in ["encode", "align"] {
        let line = &format!("{command} -s sample.en -t sample.hi --encoder some/model -o out");
        scratch
            .run(line)
            .fails(&["cargo install", "pip install", "--features encoder"]);
        assert!(!scratch.path("out").exists());
    }
}
