//! Saving and pickling either kind of model.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;

use pyo3::Python;
use translign_corpus::Output;

use crate::error::Result;
use crate::job;

/// A model that has a file.
pub(crate) trait Stored: Send + Sync + 'static {
    fn store(&self, output: &mut dyn Write) -> io::Result<()>;
}

impl Stored for translign_pipeline::Model {
    fn store(&self, output: &mut dyn Write) -> io::Result<()> {
        self.save(output)
    }
}

impl Stored for translign_translit::Transliterator {
    fn store(&self, output: &mut dyn Write) -> io::Result<()> {
        self.save(output)
    }
}

/// The arguments that `pickle` passes to the model's constructor.
pub(crate) fn pickle(py: Python<'_>, model: &Arc<impl Stored>) -> Result<(Vec<u8>,)> {
    let (model, mut bytes) = (Arc::clone(model), Vec::new());
    job::run(py, 1, move |_| {
        model.store(&mut bytes)?;
        Ok((bytes,))
    })
}

/// Writes the file atomically. Whatever goes wrong is an `OSError`.
pub(crate) fn save(py: Python<'_>, model: &Arc<impl Stored>, path: PathBuf) -> Result<()> {
    let model = Arc::clone(model);
    job::run(py, 1, move |_| {
        let mut output = Output::create_verbatim(&path, &[]).map_err(|error| {
            io::Error::new(error.io_kind().unwrap_or(io::ErrorKind::Other), error)
        })?;
        model.store(&mut output)?;
        Ok(output.finish()?)
    })
}
