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

#[doc(hidden)]
pub mod archive;
mod bitext;
mod destination;
mod error;
mod forms;
mod link;
mod links;
mod machine;
mod normalize;
mod number;
mod options;
mod output;
mod outputs;
mod pairs;
mod rows;
mod sentence;
pub mod storage;
mod text;
mod token_check;
mod vocabulary;
mod warnings;
mod word_pairs;

pub use archive::ArchiveError;
pub use bitext::{Bitext, BitextBuilder};
pub use error::Error;
pub use link::{Link, ranked_score};
pub use links::{Alignment, LinkFormat, LinkReader, Mark, write_links};
pub use normalize::normalize;
pub use options::{ReadOptions, Split};
pub use output::Output;
pub use outputs::Outputs;
pub use pairs::{CorpusSource, PairReader};
pub use sentence::{Sentence, SentencePair};
pub use text::LineReader;
pub use vocabulary::Vocabulary;
pub use warnings::{Warning, Warnings};
pub use word_pairs::{
    WordPair, read_news_names, read_word_pairs, word_pairs_from, write_news_results,
};

// Shared with the other crates, as `archive` and the maps are, but no part of the API.
#[doc(hidden)]
pub use {error::excerpt, number::SixDigits};

/// A word's rank in its vocabulary: 0 is the most frequent word.
pub type WordId = u32;

/// The hasher of every map. Its low bits ignore a key's high bits, so hash two ids as a tuple,
/// never packed into one `u64`.
#[doc(hidden)]
pub type Hasher = fxhash::FxBuildHasher;

/// A hash map with the project's hasher.
#[doc(hidden)]
pub type HashMap<K, V> = std::collections::HashMap<K, V, Hasher>;

/// A hash set with the project's hasher.
#[doc(hidden)]
pub type HashSet<K> = std::collections::HashSet<K, Hasher>;
