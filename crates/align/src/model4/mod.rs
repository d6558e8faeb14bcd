//! IBM Model 4 (Brown et al. 1993, section 4.5): fertility, NULL insertion and relative distortion.
//!
//! `i` counts given words from 1, with 0 for NULL, and `j` counts generated words from 0. The
//! generated words of one given word are its *cept*, and their number is its *fertility*.

mod alignment;
mod search;
mod tables;

pub(crate) use search::Search;
pub use tables::FERTILITIES;
pub(crate) use tables::{Model4Layout, Model4Tables, Scorer};
