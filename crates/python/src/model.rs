//! A trained alignment model.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyList;
use rayon::prelude::*;
use translign_corpus::{Link, Mark, ModelCheck, SentencePair, Warnings, ranked_score};
use translign_pipeline::{Aligned, Aligner, Direction, EncoderRecord, Weighed, Weigher};

use crate::corpus::{Corpus, sides};
use crate::error::Result;
use crate::files::messages;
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

    /// The name and the layer of the encoder that it was trained with.
    fn encoder(&self) -> Option<(&str, usize)> {
        let encoder = self.0.encoder()?;
        Some((&encoder.name, encoder.layer))
    }

    /// What to warn of if new text gets this encoder, or none.
    fn missing_encoder(&self, given: Option<(String, usize)>) -> Option<String> {
        let given = given.map(|(name, layer)| EncoderRecord::new(name, layer));
        Some(self.0.missing_encoder(given.as_ref())?.to_string())
    }

    /// The weight that training fitted to its evidence.
    fn evidence_weight(&self) -> Option<f32> {
        self.0.evidence_weight()
    }

    /// The weight that a corpus's evidence ends up with.
    fn weigh(&self, py: Python<'_>, corpus: Corpus, threads: usize) -> Result<f32> {
        let mut weigher = Weigher::new(&self.0, corpus.max_length);
        job::run(py, threads, move |_| {
            if let Some(mut lines) = corpus.evidence {
                weigher.next(&mut lines, &corpus.pairs)?;
            }
            Ok(weigher.weight())
        })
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

    /// Warnings about a corpus that is not read as the training text was.
    fn faults(&self, corpus: Corpus) -> Result<Vec<String>> {
        let mut check = ModelCheck::new(self.0.vocabularies(), &corpus.options);
        corpus.pairs.iter().for_each(|pair| check.observe(pair));
        let warnings = Warnings::default();
        check.finish("the sentences", &warnings)?;
        Ok(messages(&warnings))
    }

    /// For each pair: its links, its score, and, packed because few callers read them, the links'
    /// probabilities and the forward and reverse links. Without a `weight`, that of the evidence
    /// is fitted on the way.
    fn align<'py>(
        &self,
        py: Python<'py>,
        corpus: Corpus,
        weight: Option<f32>,
        threads: usize,
    ) -> Result<Bound<'py, PyList>> {
        let results = PyList::empty(py);
        let mut weigher = Weigher::new(&self.0, corpus.max_length);
        if let Some(weight) = weight {
            weigher = weigher.fixed(weight);
        }
        for start in (0..corpus.pairs.len()).step_by(BATCH) {
            let (model, corpus) = (Arc::clone(&self.0), corpus.clone());
            let batch: Vec<Aligned>;
            (batch, weigher) = job::run(py, threads, move |caller| {
                let pairs = &corpus.pairs[start..corpus.pairs.len().min(start + BATCH)];
                let weighed = match corpus.evidence {
                    Some(mut lines) => weigher.next(&mut lines, pairs)?,
                    None => vec![Weighed::default(); pairs.len()],
                };
                let align = |aligner: &mut Aligner<'_>,
                             (pair, evidence): (&SentencePair, &Weighed)|
                 -> Result<Aligned> {
                    caller.check()?;
                    if !pair.is_alignable(corpus.max_length) {
                        return Ok(Aligned::default());
                    }
                    let [source, target] = sides(pair);
                    Ok(renumbered(
                        aligner.align_with(&source, &target, evidence)?,
                        pair,
                    ))
                };
                let batch = pairs
                    .par_iter()
                    .zip(&weighed)
                    .map_init(|| model.aligner(), align);
                Ok((batch.collect::<Result<_>>()?, weigher))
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

/// Turns the links between words into links between the tokens as typed.
fn renumbered(mut aligned: Aligned, pair: &SentencePair) -> Aligned {
    if pair.is_renumbered() {
        let marks = aligned.probabilities.drain(..).map(Mark::with_confidence);
        let links = pair.token_links(&aligned.links.drain(..).zip(marks).collect());
        let probabilities = links.iter().filter_map(|(_, mark)| mark.confidence);
        aligned.probabilities.extend(probabilities);
        aligned.links.extend(links.links());
        for links in &mut aligned.directed {
            *links = pair
                .token_links(&links.drain(..).collect())
                .links()
                .to_vec();
        }
    }
    aligned
}

fn packed(links: &[Link]) -> Vec<u8> {
    let positions = links.iter().flat_map(|link| [link.source, link.target]);
    positions.flat_map(u32::to_le_bytes).collect()
}
