//! Large arrays that live on the heap while an allowance lasts, and in mapped files after that.

pub use translign_store::storage::{MemoryLimit, Rows, Storage, StorageError};
