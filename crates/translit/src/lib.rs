//! Character alignment, n-gram models and transliterators.

mod alphabet;
mod engine;
mod error;
mod joint;
mod ngram;
mod romanize;

pub use alphabet::{Alphabet, Symbol};
pub use engine::{Candidate, Engine, MAX_WORD_LENGTH};
pub use error::Error;
pub use joint::{GAP, Lattice, Unit, UnitTable};
pub use ngram::{NgramModel, NgramSettings, NgramState};
pub use romanize::{romanize, romanize_char};
