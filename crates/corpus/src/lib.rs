//! Text decoding, vocabularies, bitexts, links and their file formats.

pub mod archive;
mod link;
mod rows;
pub mod storage;

pub use link::Link;

/// A word's rank in its vocabulary: 0 is the most frequent word.
pub type WordId = u32;

/// The hasher of every map. Its low bits ignore a key's high bits, so hash two ids as a tuple,
/// never packed into one `u64`.
pub type Hasher = fxhash::FxBuildHasher;

/// A hash map with the project's hasher.
pub type HashMap<K, V> = std::collections::HashMap<K, V, Hasher>;

/// A hash set with the project's hasher.
pub type HashSet<K> = std::collections::HashSet<K, Hasher>;
