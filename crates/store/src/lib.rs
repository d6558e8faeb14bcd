//! The plumbing that translign's crates share: arrays that move to mapped files, the container of
//! stored files, hash maps, and the choice of vector instructions.
//!
//! This crate is no part of translign's API, and may change in any release. What programs need of
//! it, `translign_corpus` exports.
//!
//! ```
//! use translign_store::storage::{Allocate, Storage};
//!
//! // Without any heap to give out, a large array goes to a mapped file.
//! let storage = Storage::with_heap_allowance(0);
//! let counts = storage.zeroed::<u64>(100_000)?;
//! assert_eq!((counts.len(), storage.heap_in_use()), (100_000, 0));
//! # Ok::<(), translign_store::storage::StorageError>(())
//! ```

pub mod archive;
mod machine;
mod rows;
mod simd;
pub mod storage;

pub use simd::vector_level;

/// The hasher of every map. Its low bits ignore a key's high bits, so hash two ids as a tuple,
/// never packed into one `u64`.
pub type Hasher = fxhash::FxBuildHasher;

/// A hash map with the project's hasher.
pub type HashMap<K, V> = std::collections::HashMap<K, V, Hasher>;

/// A hash set with the project's hasher.
pub type HashSet<K> = std::collections::HashSet<K, Hasher>;
