//! Storage without linguistics: the matrices of a sentence pair, tables indexed by word pairs, and
//! the counters that fill them.

mod coarsen;
mod dense_tally;
pub(crate) mod grid;
mod outbox;
mod pair_table;
mod pair_tally;
mod prefetch;
mod units;

pub(crate) use dense_tally::{DenseTally, DenseWriter};
pub(crate) use grid::Grid;
pub(crate) use pair_table::{Admitted, PairTable, Query, TableView};
pub(crate) use pair_tally::{PairCount, PairCounts, PairTally, PairWriter};
pub(crate) use prefetch::prefetch;
pub(crate) use units::{from_units, scaled, to_units, unpoisoned};
