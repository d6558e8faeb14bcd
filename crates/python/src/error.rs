//! The libraries' errors as ordinary Python exceptions.

use std::io;

use pyo3::PyErr;
use pyo3::exceptions::{PyOSError, PyValueError};
use translign_corpus::storage::StorageError;

/// An exception that `?` can make from any library's error.
pub(crate) struct Error(PyErr);

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub fn value(cause: impl ToString) -> Self {
        PyValueError::new_err(cause.to_string()).into()
    }
}

impl From<Error> for PyErr {
    fn from(error: Error) -> Self {
        error.0
    }
}

impl From<PyErr> for Error {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self(error.into())
    }
}

impl From<StorageError> for Error {
    fn from(error: StorageError) -> Self {
        PyOSError::new_err(error.to_string()).into()
    }
}

impl From<translign_corpus::Error> for Error {
    fn from(error: translign_corpus::Error) -> Self {
        match error.io_kind() {
            Some(kind) => io::Error::new(kind, error.to_string()).into(),
            None => Self::value(error),
        }
    }
}

impl From<translign_align::Error> for Error {
    fn from(error: translign_align::Error) -> Self {
        match error {
            translign_align::Error::Storage(error) => error.into(),
            error => Self::value(error),
        }
    }
}

impl From<translign_pipeline::Error> for Error {
    fn from(error: translign_pipeline::Error) -> Self {
        match error {
            translign_pipeline::Error::File(error) => error.into(),
            translign_pipeline::Error::Align(error) => error.into(),
            error => Self::value(error),
        }
    }
}

macro_rules! value_errors {
    ($($error:ty),*) => {$(
        impl From<$error> for Error {
            fn from(error: $error) -> Self {
                Self::value(error)
            }
        }
    )*};
}

value_errors!(
    translign_align::UnknownName,
    translign_store::archive::ArchiveError,
    translign_mine::Error,
    translign_translit::Error
);
