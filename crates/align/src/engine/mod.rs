//! Runs sentence pairs through the models on many threads. No result depends on their number.

mod continued;
mod copies;
mod inheritance;
mod mark;
mod passes;
mod runtime;
mod sampling;
mod screening;
mod shard;
mod trial;
mod worker;

pub(crate) use mark::Kind;
pub use passes::Task;
pub use runtime::Runtime;
pub use screening::Screening;
pub(crate) use screening::{Census, EXAMPLES, FirstRare, ROUNDS, Step};
pub use shard::Shard;
