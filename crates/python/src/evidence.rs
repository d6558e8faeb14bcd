//! Outside evidence from Python: lists of links, a file, or an encoder.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyString;
use translign_corpus::storage::Storage;
use translign_corpus::{Alignment, Link, Mark, ReadOptions, SentencePair, Warnings};
use translign_encoder::Download;
use translign_pipeline::{EncodedEvidence, EncoderRecord, Evidence, EvidenceFile, EvidenceSource};

use crate::error::{Error, Result};
use crate::files::messages;
use crate::job::{self, Caller};

/// Pairs that are encoded between two looks for Ctrl-C, for each thread.
const BATCH: usize = 32;

/// One pair's links with their probabilities, as Python has them.
type Triples = Vec<(u32, u32, f32)>;

/// The evidence for each pair of a corpus. Clones share it.
#[derive(Clone)]
pub(crate) struct Lines {
    pub links: Arc<Vec<Alignment>>,
    pub encoder: Option<EncoderRecord>,
}

impl Lines {
    /// Each pair's line is a Pharaoh string or [`Triples`], and numbers the pair's tokens.
    pub fn given(lines: &[Bound<'_, PyAny>], pairs: &[SentencePair]) -> Result<Self> {
        let read = |(index, (line, pair))| {
            word_links(line, pair)
                .map_err(|cause| Error::value(format!("the evidence at index {index}: {cause}")))
        };
        let links = lines.iter().zip(pairs).enumerate().map(read);
        Ok(Self {
            links: Arc::new(links.collect::<Result<_>>()?),
            encoder: None,
        })
    }

    /// A file's lines, and the reader's warnings.
    pub fn read(
        path: PathBuf,
        pairs: &[SentencePair],
        caller: &Caller,
    ) -> Result<(Self, Vec<String>)> {
        let warnings = Warnings::default();
        let file = EvidenceFile::open(&path, &ReadOptions::default(), &warnings)?;
        Ok((Self::of(file, pairs, caller)?, messages(&warnings)))
    }

    pub fn of(
        mut source: impl EvidenceSource,
        pairs: &[SentencePair],
        caller: &Caller,
    ) -> Result<Self> {
        let mut links = Vec::with_capacity(pairs.len());
        for batch in pairs.chunks(BATCH * rayon::current_num_threads()) {
            caller.check()?;
            links.extend(source.links(links.len(), batch)?);
        }
        source.finish(pairs.len())?;
        Ok(Self {
            links: Arc::new(links),
            encoder: source.encoder(),
        })
    }

    /// The evidence as training takes it.
    pub fn collect(mut self, pairs: &[SentencePair], storage: &Storage) -> Result<Evidence> {
        let go_on = |_| ControlFlow::Continue(());
        Ok(Evidence::collect(
            &mut self,
            pairs.iter().cloned(),
            storage,
            go_on,
        )?)
    }
}

fn word_links(
    line: &Bound<'_, PyAny>,
    pair: &SentencePair,
) -> std::result::Result<Alignment, String> {
    let links: Alignment = if let Ok(text) = line.cast::<PyString>() {
        let parsed = text.to_string_lossy().parse::<Alignment>();
        parsed.map_err(|error| error.to_string())?
    } else {
        let triples = line.extract::<Triples>();
        let triples =
            triples.map_err(|_| "a link is not two positions from 0 and a probability")?;
        let marked = |(i, j, probability)| (Link::new(i, j), Mark::with_confidence(probability));
        triples.into_iter().map(marked).collect()
    };
    match links.first_outside(pair.source.len(), pair.target.len()) {
        Some(Link { source, target }) => Err(format!(
            "the link `{source}-{target}` lies outside its sentence pair"
        )),
        None if pair.is_renumbered() => Ok(pair.word_links(&links)),
        None => Ok(links),
    }
}

impl EvidenceSource for Lines {
    fn links(
        &mut self,
        first: usize,
        pairs: &[SentencePair],
    ) -> std::result::Result<Vec<Alignment>, translign_corpus::Error> {
        Ok(self
            .links
            .iter()
            .skip(first)
            .take(pairs.len())
            .cloned()
            .collect())
    }

    fn encoder(&self) -> Option<EncoderRecord> {
        self.encoder.clone()
    }
}

#[pyclass(frozen, module = "translign._native")]
pub(crate) struct Encoder(Arc<translign_encoder::Encoder>);

#[pymethods]
impl Encoder {
    /// `watcher` gets the name of a file that is being downloaded, its bytes so far, and its size.
    #[new]
    fn new(
        py: Python<'_>,
        model: String,
        layer: Option<usize>,
        watcher: Py<PyAny>,
    ) -> Result<Self> {
        let watcher = Arc::new(watcher);
        job::run(py, 1, move |caller| {
            let watch = |download: Download<'_>| {
                let watcher = Arc::clone(&watcher);
                let arguments = (download.file.to_owned(), download.done, download.total);
                match caller.ask(move |py| watcher.bind(py).call1(arguments).map(drop)) {
                    Ok(()) => ControlFlow::Continue(()),
                    Err(_) => ControlFlow::Break(()),
                }
            };
            Ok(Self(Arc::new(translign_encoder::Encoder::open(
                &model, layer, &watch,
            )?)))
        })
    }

    /// What opens the model from anywhere.
    #[staticmethod]
    fn full_name(model: &str) -> String {
        translign_encoder::Encoder::full_name(model)
    }

    fn layer(&self) -> usize {
        self.0.layer()
    }
}

impl Encoder {
    pub fn source(&self, max_length: usize) -> EncodedEvidence {
        EncodedEvidence::new(Arc::clone(&self.0), max_length)
    }
}
