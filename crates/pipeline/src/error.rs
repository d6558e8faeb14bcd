//! Why the pipeline stopped.

use translign_corpus::storage::StorageError;
use translign_store::archive::ArchiveError;

/// Why the pipeline stopped.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file could not be read or written.
    #[error(transparent)]
    File(#[from] translign_corpus::Error),
    /// A model or a checkpoint could not be opened.
    #[error(transparent)]
    Archive(#[from] ArchiveError),
    /// The aligner failed, was interrupted, or has a setting out of range.
    #[error(transparent)]
    Align(#[from] translign_align::Error),
    /// The miner failed.
    #[error(transparent)]
    Mine(#[from] translign_mine::Error),
    /// The transliterator could not be trained.
    #[error(transparent)]
    Translit(#[from] translign_translit::Error),
    /// A [`Callback`](crate::Callback) failed.
    #[error(transparent)]
    Callback(Box<dyn std::error::Error + Send + Sync>),
    /// A configuration cannot be understood, or does not suit the run.
    #[error("{0}")]
    Config(String),
    /// The run cannot be done within its memory budget.
    #[error(
        "this run needs a memory budget of about {}M, but has {}M; raise --memory, or lower --threads or --max-length",
        needed.div_ceil(1 << 20),
        budget >> 20
    )]
    #[non_exhaustive]
    Budget {
        /// The estimate, in bytes.
        needed: usize,
        /// The budget, in bytes.
        budget: usize,
    },
}

impl Error {
    /// The error for a setting, unless its value is from `least` to `most`.
    pub(crate) fn unless_within(
        key: &'static str,
        found: f64,
        [least, most]: [f64; 2],
    ) -> Result<(), Self> {
        if (least..=most).contains(&found) {
            return Ok(());
        }
        Err(translign_align::Error::Setting {
            key,
            found,
            least,
            most,
        }
        .into())
    }
}

impl From<StorageError> for Error {
    fn from(error: StorageError) -> Self {
        Self::Align(error.into())
    }
}
