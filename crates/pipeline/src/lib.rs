//! Word alignment from text to links: configuration, training and saved models.
//!
//! ```
//! use translign_corpus::{BitextBuilder, Link, ReadOptions, storage::Storage};
//! use translign_pipeline::{Config, Trainer};
//!
//! let mut bitext = BitextBuilder::new(&ReadOptions::default(), &Storage::default());
//! bitext.push(&["anna", "sleeps"], &["анна", "спит"])?;
//! bitext.push(&["boris", "sleeps"], &["борис", "спит"])?;
//! bitext.push(&["anna", "reads"], &["анна", "читает"])?;
//! let trained = Trainer::new(Config::default()).train(&bitext.finish())?;
//!
//! let aligned = trained.model().aligner().align(&["marina", "reads"], &["марина", "читает"])?;
//! assert_eq!(aligned.links, [Link::new(0, 0), Link::new(1, 1)]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod aligner;
mod budget;
mod checkpoint;
mod config;
mod config_file;
mod error;
mod executor;
mod flow;
mod gate;
mod knowledge;
mod model;
#[cfg(test)]
mod model_tests;
mod observer;
mod prior;
mod spellings;
mod trained;
mod trainer;
mod tune;

pub use aligner::Aligner;
pub use budget::Budget;
pub use config::{Config, Preset, TranslitConfig, TranslitMethod};
pub use error::Error;
pub use knowledge::Knowledge;
pub use model::{Model, Translation};
pub use observer::{Event, IterationSummary, MiningSummary, Observer, Summary};
pub use trained::Trained;
pub use trainer::Trainer;
pub use translign_align::{Aligned, Decoding, Direction, Heuristic, Iteration, Order, Stage};
