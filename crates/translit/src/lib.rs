//! Transliteration: spelling a word in another script.
//!
//! Start from [`Transliterator`], which trains any [`EngineKind`] and reads and writes its file.
//! A [`Lexicon`] reranks its spellings, a [`NameFinder`] finds them in sentences, and an
//! [`OovSpeller`] puts them into machine translation.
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

pub use case::{capitals_are_letters, match_case};
pub use engine::{Candidate, Engine, MAX_CANDIDATES, MAX_WORD_LENGTH};
pub use error::Error;
pub use find::{Found, NameFinder};
pub use lexicon::Lexicon;
pub use oov::{ArpaModel, ContextWeights, OovSpeller};
pub use transliterator::{EngineKind, Transliterator};

// Shared with the miners and the pipeline, but no part of the API: these trust their arguments.
#[doc(hidden)]
pub use {
    alphabet::{Alphabet, Symbol},
    joint::{CharacterAligner, GAP, Lattice, Unit, UnitTable},
    ngram::{NgramModel, NgramSettings, NgramState},
    phrase::{LanguageModel, PhraseEngine, PhraseSettings, SpellingProbabilities},
    romanize::romanize_char,
};
