//! IBM Model 1, the HMM, Model 4, word classes and symmetrisation.

mod classes;
mod symmetrize;

pub use classes::{Bigram, cluster_words};
pub use symmetrize::{Heuristic, Order, Symmetrizer, UnknownName};
