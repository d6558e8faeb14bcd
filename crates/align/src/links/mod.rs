//! From a sentence pair's posteriors to its links.

mod decode;
mod symmetrize;

pub(crate) use decode::Decoder;
pub use decode::{Aligned, Decoding};
pub use symmetrize::{Heuristic, Order, Symmetrizer, UnknownName};
