//! Readers over bytes in memory.

// Each test file uses a part of this module.
#![allow(dead_code)]

use std::io::Cursor;

use proptest::test_runner::{Config, RngSeed};
use translign_corpus::{Alignment, Error, LineReader, LinkReader, ReadOptions, Warnings};

pub fn reader(bytes: impl AsRef<[u8]>, options: &ReadOptions, warnings: &Warnings) -> LineReader {
    LineReader::new(
        "file",
        Cursor::new(bytes.as_ref().to_vec()),
        options,
        warnings,
    )
    .unwrap()
}

pub fn plain_reader(bytes: impl AsRef<[u8]>) -> LineReader {
    reader(bytes, &ReadOptions::default(), &Warnings::default())
}

pub fn said(warnings: &Warnings) -> String {
    warnings
        .take()
        .iter()
        .map(|warning| format!("{warning}\n"))
        .collect()
}

pub fn alignments(mut reader: LinkReader) -> Result<Vec<Alignment>, Error> {
    let (mut all, mut alignment) = (Vec::new(), Alignment::default());
    while reader.read(&mut alignment)? {
        all.push(alignment.clone());
    }
    Ok(all)
}

pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}
