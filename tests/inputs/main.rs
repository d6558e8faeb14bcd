//! What every command does with files as people have them. docs/input.md states these rules.

#[path = "../common/mod.rs"]
mod common;
mod corpora;
mod encodings;
mod fixture;
mod outputs;
mod word_lists;
