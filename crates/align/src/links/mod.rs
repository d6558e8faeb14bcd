//! From a sentence pair's posteriors to its links.

mod decode;
mod learnt;
mod sheet;
mod symmetrize;

pub use decode::{Aligned, Decoding};
pub(crate) use learnt::Chooser;
pub use learnt::{Calibration, Example, Selector};
pub use symmetrize::{Heuristic, Order, Symmetrizer, UnknownName};
