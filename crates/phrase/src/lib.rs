//! Lexical tables, phrase extraction and phrase scoring (Koehn, Och and Marcu 2003).
//!
//! Symbols are `u32`s: word ids for a translation model, characters for a transliterator.
//! [`phrase_table`] works in memory; [`PhraseFiles`] writes Moses' files for a corpus of any size.
//!
//! ```
//! use translign_corpus::Link;
//! use translign_phrase::{AlignedPair, phrase_table};
//!
//! let crossed = [Link::new(0, 1), Link::new(1, 0)];
//! let pairs = [
//!     AlignedPair::new(&[1, 2], &[20, 10], &crossed)?,
//!     AlignedPair::new(&[1], &[11], &[Link { source: 0, target: 0 }])?,
//! ];
//! let table = phrase_table(&pairs, 7);
//! assert_eq!(table.len(), 4);
//! assert_eq!((table[0].source, table[0].target), (&[1][..], &[10][..]));
//! assert_eq!(table[0].scores.target_given_source, 0.5);
//! # Ok::<(), translign_phrase::LinkOutside>(())
//! ```

mod corpus;
mod extract;
mod lexicon;
mod lexicon_files;
mod moses;
mod pair;
mod score;
mod table;

pub use corpus::AlignedCorpus;
pub use extract::{Extractor, Occurrence, Orientation};
pub use lexicon_files::{LexiconFiles, write_lexical_tables};
pub use moses::{PhraseFiles, PhraseOptions, PhraseSummary, Stage};
pub use pair::{AlignedPair, LinkOutside};
pub use score::{Counts, Scores};
pub use table::{PhraseEntry, phrase_table};

use lexicon::{Lexicon, LexiconEntry};
