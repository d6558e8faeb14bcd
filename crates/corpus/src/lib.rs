//! Text decoding, vocabularies, bitexts, links and their file formats.
//!
//! ```
//! use translign_corpus::{ReadOptions, Sentence, Vocabulary};
//!
//! let sentence = Sentence::new("The door ,  the red door", &ReadOptions::default());
//! let words = Vocabulary::from_counts(sentence.tokens().map(|token| (token, 1)), false);
//! assert_eq!((sentence.len(), words.len()), (6, 4));
//! assert_eq!(words.id_of_token("DOOR"), Some(0));
//! ```

mod bitext;
mod destination;
mod error;
mod forms;
mod headings;
mod link;
mod links;
mod model_check;
mod normalize;
mod number;
mod numerals;
mod options;
mod output;
mod outputs;
mod pairs;
mod replaceable;
mod sentence;
mod sentence_pair;
pub mod storage;
mod text;
mod tokenize;
mod units;
mod usage;
mod vocabulary;
mod warnings;
mod word_pairs;
mod words;

pub use bitext::{Bitext, BitextBuilder};
pub use error::Error;
pub use link::{Link, ranked_score};
pub use links::{Alignment, LinkComparison, LinkFormat, LinkReader, Mark, Mismatch, write_links};
pub use model_check::ModelCheck;
pub use normalize::normalize;
pub use options::{Positions, ReadOptions, Split, Subwords};
pub use output::Output;
pub use outputs::Outputs;
pub use pairs::{CorpusSource, Fields, PairReader, TextCheck};
pub use sentence::Sentence;
pub use sentence_pair::SentencePair;
pub use text::LineReader;
pub use translign_store::archive::ArchiveError;
pub use usage::{Scripts, Usage};
pub use vocabulary::Vocabulary;
pub use warnings::{Warning, Warnings};
pub use word_pairs::{
    WordPair, read_news_names, read_word_pairs, word_counts_from, word_pairs_from, word_pairs_in,
    write_news_results,
};

// Shared with the other crates, but no part of the API.
#[doc(hidden)]
pub use {error::excerpt, number::SixDigits, replaceable::replaceable};

/// A word's rank in its vocabulary: 0 is the most frequent word.
pub type WordId = u32;
