//! Why training or aligning stopped.

/// Why training or aligning stopped.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A table did not fit on the heap, and its temporary file could not be written.
    #[error(transparent)]
    Storage(#[from] translign_corpus::storage::StorageError),
    /// A setting is out of its range.
    #[error("`{key}` is {found}, but must be from {least} to {most}; the nearest valid value is {}", found.max(*least).min(*most))]
    Setting {
        /// The setting's name.
        key: &'static str,
        /// Its value.
        found: f64,
        /// The least value that it may have.
        least: f64,
        /// The greatest value that it may have.
        most: f64,
    },
    /// Counts or sentences were given to a model that they were not made for.
    #[error("the {0} do not belong to this model")]
    Mismatch(&'static str),
    /// A sentence has more tokens than a position can number.
    #[error("a sentence has {0} tokens; at most 65535 can be aligned")]
    TooLong(usize),
    /// A table has more word pairs than it can number.
    #[error("the t-table would have more than 4 billion word pairs; raise `lexical.least_count`")]
    TooManyPairs,
    /// An [`Executor`](crate::Executor) outside this crate failed.
    #[error(transparent)]
    Executor(Box<dyn std::error::Error + Send + Sync>),
    /// The progress callback asked to stop.
    #[error("interrupted")]
    Interrupted,
}

impl Error {
    /// The error for a setting, unless its value is in the range.
    pub(crate) fn unless_within(
        key: &'static str,
        found: f64,
        range: std::ops::RangeInclusive<f64>,
    ) -> Result<(), Self> {
        if range.contains(&found) {
            return Ok(());
        }
        Err(Self::Setting {
            key,
            found,
            least: *range.start(),
            most: *range.end(),
        })
    }
}
