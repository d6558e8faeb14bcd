//! A trained alignment model.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyList;
use rayon::prelude::*;
use translign_corpus::{Link, SentencePair, ranked_score};
use translign_pipeline::{Aligned, Aligner, Direction};

use crate::corpus::{Corpus, sides};
use crate::error::Result;
use crate::links::positions;
use crate::{job, stored};

/// Pairs that are aligned before they are turned into Python objects.
const BATCH: usize = 16_384;

#[pyclass(frozen, module = "translign._native")]
pub(crate) struct Model(pub Arc<translign_pipeline::Model>);

impl From<translign_pipeline::Model> for Model {
    fn from(model: translign_pipeline::Model) -> Self {
        Self(Arc::new(model))
    }
}

#[pymethods]
impl Model {
    #[new]
    fn new(py: Python<'_>, bytes: PyBackedBytes) -> Result<Self> {
        job::run(py, 1, move |_| {
            Ok(translign_pipeline::Model::from_bytes(&bytes)?.into())
        })
    }

    #[staticmethod]
    fn open(py: Python<'_>, path: PathBuf) -> Result<Self> {
        job::run(py, 0, move |_| {
            Ok(translign_pipeline::Model::open(&path)?.into())
        })
    }

    fn __getnewargs__(&self, py: Python<'_>) -> Result<(Vec<u8>,)> {
        stored::pickle(py, &self.0)
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> Result<()> {
        stored::save(py, &self.0, path)
    }

    /// The configuration as TOML.
    fn config(&self) -> String {
        self.0.config().to_string()
    }

    fn translations(&self, py: Python<'_>, word: &str, reverse: bool) -> Vec<(String, f32)> {
        let direction = if reverse {
            Direction::Reverse
        } else {
            Direction::Forward
        };
        let found = py.detach(|| self.0.translations(word, direction));
        let found = found.into_iter().flatten();
        found
            .map(|entry| (entry.word.to_owned(), entry.probability))
            .collect()
    }

    /// For each pair: its links, its score, and, packed because few callers read them, the links'
    /// probabilities and the forward and reverse links.
    fn align<'py>(
        &self,
        py: Python<'py>,
        corpus: Corpus,
        threads: usize,
    ) -> Result<Bound<'py, PyList>> {
        let results = PyList::empty(py);
        for start in (0..corpus.pairs.len()).step_by(BATCH) {
            let (model, corpus) = (Arc::clone(&self.0), corpus.clone());
            let batch: Vec<Aligned> = job::run(py, threads, move |caller| {
                let align = |aligner: &mut Aligner<'_>, pair: &SentencePair| -> Result<Aligned> {
                    caller.check()?;
                    if !pair.is_alignable(corpus.max_length) {
                        return Ok(Aligned::default());
                    }
                    let [source, target] = sides(pair);
                    Ok(aligner.align(&source, &target)?)
                };
                let pairs = corpus.pairs[start..].par_iter().take(BATCH);
                pairs.map_init(|| model.aligner(), align).collect()
            })?;
            for aligned in batch {
                let probabilities = aligned.probabilities.iter();
                results.append((
                    positions(&aligned.links),
                    ranked_score(aligned.score, &aligned.links),
                    Vec::from_iter(probabilities.flat_map(|value| value.to_le_bytes())),
                    packed(&aligned.directed[0]),
                    packed(&aligned.directed[1]),
                ))?;
            }
            py.check_signals()?;
        }
        Ok(results)
    }
}

fn packed(links: &[Link]) -> Vec<u8> {
    let positions = links.iter().flat_map(|link| [link.source, link.target]);
    positions.flat_map(u32::to_le_bytes).collect()
}
