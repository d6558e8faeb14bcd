//! Transliteration: spelling a word in another script.
//!
//! Start from [`Transliterator`], which trains any [`EngineKind`] and reads and writes its file.
//! A [`Lexicon`] reranks its spellings, a [`NameFinder`] finds them in sentences, and an
//! [`OovSpeller`] puts them into machine translation. The alphabets, character aligner and n-gram
//! model underneath also serve the miners.
//!
//! ```
//! use translign_translit::{Engine, EngineKind, Transliterator, match_case};
//!
//! let pairs = [("mira", "мира"), ("nina", "нина"), ("rim", "рим"), ("anna", "анна")];
//! let model = Transliterator::train(&pairs, &[], EngineKind::default())?;
//! let best = &model.candidates("Marina", 1)[0];
//! assert_eq!(match_case("Marina", &best.spelling), "Марина");
//! # Ok::<(), translign_translit::Error>(())
//! ```

mod alphabet;
mod case;
mod engine;
mod ensemble;
mod error;
mod find;
mod inventory;
mod joint;
mod lexicon;
mod maxent;
mod ngram;
mod oov;
mod phrase;
mod plain;
mod romanize;
mod tagging;
mod transliterator;
mod units;

pub use alphabet::{Alphabet, Symbol};
pub use case::match_case;
pub use engine::{Candidate, Engine, MAX_CANDIDATES, MAX_WORD_LENGTH};
pub use error::Error;
pub use find::{Found, NameFinder};
pub use joint::{CharacterAligner, GAP, Lattice, Unit, UnitTable};
pub use lexicon::Lexicon;
pub use ngram::{NgramModel, NgramSettings, NgramState};
pub use oov::{ArpaModel, ContextWeights, OovSpeller};
pub use phrase::{LanguageModel, PhraseEngine, PhraseSettings, SpellingProbabilities};
pub use romanize::{romanize, romanize_char};
pub use transliterator::{EngineKind, Transliterator};
