//! From a partition's text to its shard. The text is read once, into a draft that numbers its tokens
//! in the order in which they come; the words get their ids when all drafts have been counted.

use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use translign_align::Shard;
use translign_corpus::storage::{Rows, Storage};
use translign_corpus::{Vocabulary, WordId, excerpt};
use translign_store::HashMap;
use translign_store::archive::{ArchiveReader, Archived};
use translign_store::storage::RowsBuilder;

use super::messages::{FORMAT, pack, packed};
use crate::corpus::{Corpus, sides};
use crate::error::{Error, Result};
use crate::evidence::Lines;
use crate::job;

const NOTHING_TO_ALIGN: &str =
    "no sentence pair can be aligned; each side needs between 1 and max_length tokens";

/// How often each token occurs as typed, on the source and on the target side.
type TokenCounts = [HashMap<String, u64>; 2];

/// One side of a draft.
struct Side {
    /// Each token's number and count.
    tokens: HashMap<String, (WordId, u64)>,
    sentences: RowsBuilder<WordId>,
}

impl Side {
    fn number(&mut self, token: &str) -> WordId {
        if let Some((number, count)) = self.tokens.get_mut(token) {
            *count += 1;
            return *number;
        }
        let number = self.tokens.len() as WordId;
        self.tokens.insert(token.to_owned(), (number, 1));
        number
    }
}

/// Reads an iterable of [`Corpus`] batches. Returns the draft of the pairs that can be aligned, the
/// counts of their tokens, and the number of other pairs.
#[pyfunction]
pub(crate) fn draft_shard(batches: &Bound<'_, PyAny>) -> Result<(Vec<u8>, TokenCounts, usize)> {
    let (py, storage) = (batches.py(), Storage::default());
    let mut drafts = [(); 2].map(|()| Side {
        tokens: HashMap::default(),
        sentences: RowsBuilder::new(&storage),
    });
    let (mut outside_links, mut skipped, mut row) = (RowsBuilder::new(&storage), 0, Vec::new());
    for batch in batches.try_iter()? {
        let corpus: Corpus = batch?.extract().map_err(PyErr::from)?;
        let collect = |lines: Lines| {
            let (pairs, storage) = (Arc::clone(&corpus.pairs), storage.clone());
            job::run(py, 1, move |_| lines.collect(&pairs, &storage))
        };
        let evidence = corpus.evidence.clone().map(collect).transpose()?;
        for (index, pair) in corpus.pairs.iter().enumerate() {
            if !pair.is_alignable(corpus.max_length) {
                skipped += 1;
                continue;
            }
            for (side, tokens) in drafts.iter_mut().zip(sides(pair)) {
                row.clear();
                row.extend(tokens.into_iter().map(|token| side.number(token)));
                side.sentences.push(&row)?;
            }
            if let Some(evidence) = &evidence {
                outside_links.push(evidence.outside_links().row(index))?;
            }
        }
    }

    let mut counts = TokenCounts::default();
    let draft = pack(|archive| {
        for (Side { tokens, sentences }, counts) in drafts.into_iter().zip(&mut counts) {
            let mut tokens = Vec::from_iter(tokens);
            tokens.sort_unstable_by_key(|(_, (number, _))| *number);
            archive.value(&Vec::from_iter(tokens.iter().map(|(token, _)| token)))?;
            sentences.finish().write(archive)?;
            counts.extend(tokens.into_iter().map(|(token, (_, count))| (token, count)));
        }
        outside_links.finish().write(archive)
    })?;
    Ok((draft, counts, skipped))
}

/// Numbers the words of a whole corpus.
#[pyfunction]
pub(crate) fn make_vocabularies(
    py: Python<'_>,
    counts: TokenCounts,
    keep_case: bool,
) -> Result<Vec<u8>> {
    if counts[0].is_empty() {
        return Err(Error::value(NOTHING_TO_ALIGN));
    }
    job::run(py, 1, move |_| {
        let sides = counts.map(|counts| Vocabulary::from_counts(counts, keep_case));
        Ok(pack(|archive| {
            sides.iter().try_for_each(|side| side.write(archive))
        })?)
    })
}

pub(crate) fn read_vocabularies(bytes: &[u8]) -> Result<[Vocabulary; 2]> {
    let archive = &mut ArchiveReader::from_bytes(bytes, FORMAT)?;
    Ok([Vocabulary::read(archive)?, Vocabulary::read(archive)?])
}

/// Gives the tokens of a draft their word ids.
#[pyfunction]
pub(crate) fn make_shard(
    py: Python<'_>,
    draft: PyBackedBytes,
    vocabularies: PyBackedBytes,
) -> Result<Vec<u8>> {
    let uncounted = |token: &str| {
        Error::value(format!(
            "the word {} was not in the corpus when it was first read; save the data before training",
            excerpt(token)
        ))
    };
    job::run(py, 1, move |_| {
        let (draft, storage) = (
            &mut ArchiveReader::from_bytes(&draft, FORMAT)?,
            Storage::default(),
        );
        let mut side = |words: &Vocabulary| -> Result<Rows<WordId>> {
            let tokens: Vec<String> = draft.value()?;
            let id = |token: &String| words.id_of_token(token).ok_or_else(|| uncounted(token));
            let ids = tokens.iter().map(id).collect::<Result<Vec<_>>>()?;
            let mut sentences = RowsBuilder::new(&storage);
            Rows::<WordId>::read(draft)?
                .iter()
                .try_for_each(|row| sentences.push(row))?;
            (sentences.values_mut().iter_mut()).for_each(|token| *token = ids[*token as usize]);
            Ok(sentences.finish())
        };
        let [sources, targets] = read_vocabularies(&vocabularies)?;
        let shard = Shard::new(side(&sources)?, side(&targets)?);
        packed(&shard.with_evidence(Rows::read(draft)?))
    })
}
