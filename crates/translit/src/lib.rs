//! Character alignment, n-gram models and transliterators.

mod alphabet;
mod engine;
mod error;
mod joint;
mod ngram;
mod phrase;
mod romanize;

pub use alphabet::{Alphabet, Symbol};
pub use engine::{Candidate, Engine, MAX_WORD_LENGTH};
pub use error::Error;
pub use joint::{CharacterAligner, GAP, Lattice, Unit, UnitTable};
pub use ngram::{NgramModel, NgramSettings, NgramState};
pub use phrase::{LanguageModel, PhraseEngine, PhraseSettings, SpellingProbabilities};
pub use romanize::{romanize, romanize_char};
