//! `translign._native`: what the Python package in `python/translign` is built on. Defaults and
//! conveniences are there, and `_native.pyi` has the types.

mod cluster;
mod corpus;
mod error;
mod evidence;
mod files;
mod filter;
mod job;
mod links;
mod model;
mod project;
mod results;
mod spelling;
mod stored;
mod tables;
mod terms;
mod trainer;

#[global_allocator]
static ALLOCATOR: translign_cli::Allocator = translign_cli::Allocator;

#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::cluster::{
        count_shard, draft_shard, join_shards, make_shard, make_vocabularies, merge_counts,
        screen_shard, split_shard,
    };
    #[pymodule_export]
    use crate::corpus::{Corpus, offsets, tokens};
    #[pymodule_export]
    use crate::evidence::Encoder;
    #[pymodule_export]
    use crate::files::{read_corpus, read_word_pairs};
    #[pymodule_export]
    use crate::filter::filter;
    #[pymodule_export]
    use crate::links::{evaluate, mismatch, read_gold, symmetrize};
    #[pymodule_export]
    use crate::model::Model;
    #[pymodule_export]
    use crate::project::project;
    #[pymodule_export]
    use crate::spelling::{Transliterator, has_cased_letters, mine};
    #[pymodule_export]
    use crate::tables::{lexicon, phrases, report};
    #[pymodule_export]
    use crate::terms::terms;
    #[pymodule_export]
    use crate::trainer::Trainer;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const DEFAULT_MAX_LENGTH: usize = translign_corpus::ReadOptions::DEFAULT_MAX_LENGTH;

    /// Runs a command line, program name first, and returns its exit code.
    #[pyfunction]
    fn run_command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| translign_cli::run(arguments))
    }
}
