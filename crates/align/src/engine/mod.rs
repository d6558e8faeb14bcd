//! Runs sentence pairs through the models on many threads. No result depends on their number.

mod continued;
mod inheritance;
mod passes;
mod runtime;
mod sampling;
mod shard;
mod worker;

pub use passes::Task;
pub use runtime::Runtime;
pub use shard::Shard;
