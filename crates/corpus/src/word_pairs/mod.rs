//! Lists of word pairs: tables with any common separator, and the NEWS shared tasks' XML.

mod news;
mod table;

use std::path::Path;

pub use self::news::{read_news_names, write_news_results};
use crate::{Error, LineReader, ReadOptions, Warnings};

/// One row of a word-pair list, as typed.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct WordPair {
    /// The first word.
    pub source: String,
    /// The second word.
    pub target: String,
    /// The row's number, if the list has a column of them: a count, a score or a label.
    pub value: Option<f64>,
}

impl WordPair {
    /// A pair without a value.
    pub fn new(source: impl Into<String>, target: impl Into<String>) -> Self {
        Self {
            source: source.into(),
            target: target.into(),
            value: None,
        }
    }
}

/// Reads a list in file order, repeats included. NEWS targets come in the order of their ranks.
pub fn read_word_pairs(
    path: &Path,
    options: &ReadOptions,
    warnings: &Warnings,
) -> Result<Vec<WordPair>, Error> {
    word_pairs_from(LineReader::open(path, options, warnings)?)
}

/// The same as [`read_word_pairs`], from an open file. One that is [allowed](LineReader::allow_empty) to be
/// empty may give no pairs.
pub fn word_pairs_from(mut lines: LineReader) -> Result<Vec<WordPair>, Error> {
    let text = lines.read_to_string()?;
    let is_xml = ["<?xml", "<Transliteration", "<!--"]
        .iter()
        .any(|start| text.trim_start().starts_with(start));
    let pairs = if is_xml {
        news::parse(&text, lines.name())?
    } else {
        table::parse(&text, lines.name(), lines.warnings())?
    };
    if pairs.is_empty() && !text.is_empty() {
        return Err(Error::new(lines.name(), "it has no word pairs")
            .with_remedy("write two words a line, with a tab, comma or semicolon between them"));
    }
    Ok(pairs)
}
