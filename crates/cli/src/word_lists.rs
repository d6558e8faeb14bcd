//! What the commands that read lists of word pairs share.

use translign_corpus::{Scripts, WordPair, excerpt};

use crate::context::Context;

pub(crate) const SWAP_COLUMNS: &str = "swap its columns";

pub(crate) fn sides(pairs: &[WordPair]) -> Vec<(&str, &str)> {
    pairs
        .iter()
        .map(|pair| (&*pair.source, &*pair.target))
        .collect()
}

/// The scripts of the source and of the target words.
pub(crate) fn scripts_of<S: AsRef<str>>(pairs: &[(S, S)]) -> [Scripts; 2] {
    [
        Scripts::of(pairs.iter().map(|pair| &pair.0)),
        Scripts::of(pairs.iter().map(|pair| &pair.1)),
    ]
}

/// Shows how a list was read, which is the quickest check of its columns.
pub(crate) fn note_first_pair<S: AsRef<str>>(pairs: &[(S, S)], context: &Context) {
    if let Some((source, target)) = pairs.first() {
        let [source, target] = [source, target].map(|word| excerpt(word.as_ref()));
        context.note(format_args!("the first pair is {source} and {target}"));
    }
}
