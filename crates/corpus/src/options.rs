//! How text is read.

use serde::{Deserialize, Serialize};

/// Settings of all readers. Whether warnings are errors is a setting of [`Warnings`](crate::Warnings).
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The encoding of files that are not plainly Unicode, such as `windows-1251`. `None` detects it.
    pub encoding: Option<String>,
    /// Which white space separates tokens.
    pub split: Split,
    /// Also split off punctuation, and split scripts without spaces into characters.
    pub tokenize: bool,
    /// Keep words apart that differ in letter case.
    pub keep_case: bool,
    /// Pairs with more tokens than this on a side are not aligned.
    pub max_length: usize,
    /// Have a [`Bitext`](crate::Bitext) keep its tokens as typed.
    pub keep_tokens: bool,
    /// Return each line of a pipe as it arrives. Encodings are then detected from less text.
    pub interactive: bool,
}

impl ReadOptions {
    /// The default of [`max_length`](Self::max_length).
    pub const DEFAULT_MAX_LENGTH: usize = 4096;
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self {
            encoding: None,
            split: Split::default(),
            tokenize: false,
            keep_case: false,
            max_length: Self::DEFAULT_MAX_LENGTH,
            keep_tokens: false,
            interactive: false,
        }
    }
}

/// Which white space separates tokens.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Split {
    /// ASCII white space, as in Moses.
    #[default]
    Ascii,
    /// All Unicode white space, no-break and ideographic spaces included.
    Unicode,
}
