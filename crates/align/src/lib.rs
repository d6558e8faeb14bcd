//! IBM Model 1, the HMM, Model 4, word classes and symmetrisation.
//!
//! ```
//! use translign_align::{Heuristic, Order, Symmetrizer};
//! use translign_corpus::Link;
//!
//! let forward = [Link::new(0, 0), Link::new(1, 1)];
//! let reverse = [Link::new(0, 0), Link::new(2, 1)];
//! let mut links = Vec::new();
//! Symmetrizer::new(Heuristic::Union, Order::Moses).symmetrize(&forward, &reverse, &mut links);
//! assert_eq!(links, [Link::new(0, 0), Link::new(1, 1), Link::new(2, 1)]);
//! ```

// Each module imports only from those above it.
mod direction;
mod error;
mod settings;
mod shortcuts;

mod tables;

mod lexicon;

mod models;

mod links;

mod counts;

mod model;

mod plan;

mod sentence;

mod aligner;
mod tally;

mod engine;

mod em;

mod screen;

#[cfg(test)]
mod testing;

pub use aligner::{Aligner, Token};
pub use counts::Counts;
pub use direction::Direction;
pub use em::{Callback, Executor};
pub use engine::{Runtime, Screening, Shard, Task};
pub use error::Error;
pub use lexicon::{Addition, Clue, Hint, Smoothing, Words};
// For the stand-in of mkcls, and no part of the API.
#[doc(hidden)]
pub use lexicon::{Bigram, cluster_words};
pub use links::{
    Aligned, Calibration, Decoding, Example, Heuristic, Order, Selector, Symmetrizer, UnknownName,
};
pub use model::Model;
pub use models::Concord;
pub use screen::{Finding, Findings, screen};
pub use settings::{
    HmmSettings, Iteration, LexicalSettings, Model1Settings, Model4Settings, ScreenSettings,
    Settings, Stage,
};
