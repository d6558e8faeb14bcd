//! What is known about words: the t-table, and how a sentence pair reads it.

mod affixes;
mod classes;
mod emissions;
mod evidence;
mod novelty;
mod own_counts;
mod pair;
mod smoothing;
mod stems;
mod t_table;
mod twins;
mod words;

pub use classes::{Bigram, cluster_words};
pub(crate) use emissions::Emissions;
pub use evidence::Clue;
pub(crate) use evidence::Evidence;
pub(crate) use novelty::Novelty;
pub(crate) use own_counts::OwnCount;
pub use pair::Hint;
pub(crate) use pair::Pair;
pub use smoothing::{Addition, Smoothing};
pub(crate) use t_table::TTable;
pub(crate) use twins::{TwinTable, Twins};
#[cfg(test)]
pub(crate) use words::LEVELS;
pub(crate) use words::Word;
pub use words::Words;
