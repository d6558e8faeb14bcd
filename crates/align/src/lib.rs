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
mod tables;

mod pruning;

mod schedule;

// One sentence pair.
mod posteriors;

mod evidence;

mod lexicon;

mod models;

mod counts;
mod decode;

mod parameters;

mod plan;

mod sentence;

mod aligner;

// A corpus.
mod runtime;

mod prepare;

mod train;

mod deprecated;

#[cfg(test)]
mod testing;

pub use aligner::{Aligner, Token};
pub use counts::{Counts, Coverage};
pub use decode::{
    Aligned, Calibration, Decoding, Example, Heuristic, LinkPosterior, Order, Selector,
    Symmetrizer, UnknownName,
};
#[allow(deprecated)]
pub use deprecated::{Clue, Concord, Hint, Model, Words, screen};
pub use direction::Direction;
pub use error::Error;
pub use evidence::{EvidenceAgreement, OutsideLink};
pub use lexicon::{Addition, Smoothing, TokenPrior, WordTable};
// For the stand-in of mkcls, and no part of the API.
#[doc(hidden)]
pub use lexicon::{Bigram, cluster_words};
pub use parameters::Parameters;
pub use prepare::{Finding, Findings, Screening, Statistics, prepare};
pub use runtime::{Runtime, Shard, Verdict};
pub use schedule::{Pass, Sample, Schedule, Workload};
pub use settings::{
    HmmSettings, Iteration, LexicalSettings, Model1Settings, Model4Settings, ScreenSettings,
    Settings, Stage,
};
pub use train::{Callback, Executor, Task};
