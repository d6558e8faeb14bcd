//! A parallel corpus as word ids.

mod blocks;

use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;
use translign_store::storage::{Allocate, Array, Buffer, RowsBuilder};

use self::blocks::Numbers;
use crate::forms::Forms;
use crate::storage::{Rows, Storage, StorageError};
use crate::{
    CorpusSource, Error, PairReader, ReadOptions, Sentence, SentencePair, Vocabulary, Warnings,
    WordId,
};

/// Tokens that one thread counts or renumbers at a time.
const CHUNK_TOKENS: usize = 1 << 20;
/// The forms that came first hold the common ones, which each thread counts by itself.
const EARLY_FORMS: usize = 1 << 16;
/// Ends each kept token. UTF-8 never has this byte.
const TOKEN_END: u8 = 0xFF;

/// Sentence pairs as word ids, one for every input line. Clones share the data.
///
/// A pair with an empty or overlong side is empty on both sides, and its words are not counted.
#[derive(Clone, Debug, Default)]
pub struct Bitext {
    source: Side,
    target: Side,
    numbers: Arc<Numbers>,
    /// How the kept text is split, if it was read from files. Otherwise tokens were kept.
    options: Option<ReadOptions>,
}

#[derive(Clone, Debug, Default)]
struct Side {
    vocabulary: Vocabulary,
    sentences: Rows<WordId>,
    /// Each sentence's tokens, or its indent and its text.
    typed: Option<Rows<u8>>,
    /// The sentences' lengths between ASCII spaces, if they were split further.
    plain_lengths: Option<Array<u32>>,
}

impl Bitext {
    /// Reads a whole corpus.
    pub fn read(
        corpus: &CorpusSource,
        options: &ReadOptions,
        storage: &Storage,
        warnings: &Warnings,
    ) -> Result<Self, Error> {
        let mut reader = PairReader::open(corpus, options, warnings)?;
        let mut builder = BitextBuilder::new(options, storage);
        let numbers = builder.read(&mut reader, options, warnings)?;
        let bitext = Self {
            numbers: numbers.into(),
            options: Some(options.clone()),
            ..builder.finish()
        };
        if bitext.source().values().is_empty() {
            return Err(
                Error::new(corpus, "no line has a sentence pair that can be aligned").with_remedy(
                    format!(
                        "each side needs between 1 and {} tokens (--max-length)",
                        options.max_length
                    ),
                ),
            );
        }
        Ok(bitext)
    }

    /// The number of pairs, empty ones included.
    pub fn len(&self) -> usize {
        self.source.sentences.len()
    }

    /// Whether there are no pairs.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The source and the target sentence of a pair.
    pub fn pair(&self, index: usize) -> (&[WordId], &[WordId]) {
        (
            self.source.sentences.row(index),
            self.target.sentences.row(index),
        )
    }

    /// A pair's tokens as typed, also for pairs that are not aligned. `None` unless
    /// [`ReadOptions::keep_tokens`] was set, or the options [renumber](ReadOptions::renumbers).
    pub fn typed_pair(&self, index: usize) -> Option<SentencePair> {
        let typed = |side: &Side| -> Option<Sentence> {
            let row = side.typed.as_ref()?.row(index);
            let Some((options, (indent, text))) =
                self.options.as_ref().zip(row.split_first_chunk())
            else {
                let tokens = row.split_inclusive(|&byte| byte == TOKEN_END);
                let text = |token| String::from_utf8_lossy(token);
                return Some(
                    tokens
                        .map(|token| text(&token[..token.len() - 1]))
                        .collect(),
                );
            };
            let (mut sentence, indent) = (Sentence::default(), u32::from_le_bytes(*indent));
            sentence.set(&String::from_utf8_lossy(text), indent as usize, options);
            Some(sentence)
        };
        let mut pair = SentencePair::new(typed(&self.source)?, typed(&self.target)?);
        if let Some(&(number, width)) = self.numbers.get(&index) {
            (pair.number, pair.number_width) = (Some(number), width);
        }
        Some(pair)
    }

    /// A pair's lengths between ASCII spaces, if its text was split further.
    pub(crate) fn plain_lengths(&self, index: usize) -> Option<[usize; 2]> {
        let length = |side: &Side| Some(*side.plain_lengths.as_ref()?.get(index)? as usize);
        Some([length(&self.source)?, length(&self.target)?])
    }

    /// The source sentences.
    pub fn source(&self) -> &Rows<WordId> {
        &self.source.sentences
    }

    /// The target sentences.
    pub fn target(&self) -> &Rows<WordId> {
        &self.target.sentences
    }

    /// The words of the source side.
    pub fn source_vocabulary(&self) -> &Vocabulary {
        &self.source.vocabulary
    }

    /// The words of the target side.
    pub fn target_vocabulary(&self) -> &Vocabulary {
        &self.target.vocabulary
    }
}

/// Builds a [`Bitext`] from tokens in memory.
///
/// ```
/// use translign_corpus::{BitextBuilder, ReadOptions, storage::Storage};
///
/// let mut builder = BitextBuilder::new(&ReadOptions::default(), &Storage::default());
/// builder.push(&["red", "door"], &["porte", "rouge"])?;
/// builder.push(&["Red"], &["rouge"])?;
/// assert_eq!(builder.finish().pair(0), (&[0, 1][..], &[1, 0][..]));
/// # Ok::<(), translign_corpus::Error>(())
/// ```
#[derive(Debug)]
pub struct BitextBuilder {
    source: SideBuilder,
    target: SideBuilder,
    keep_case: bool,
    max_length: usize,
}

impl BitextBuilder {
    /// No pairs yet. Of the options, `keep_case`, `max_length` and `keep_tokens` apply.
    pub fn new(options: &ReadOptions, storage: &Storage) -> Self {
        Self {
            source: SideBuilder::new(options, storage),
            target: SideBuilder::new(options, storage),
            keep_case: options.keep_case,
            max_length: options.max_length,
        }
    }

    /// Appends a pair of tokens as typed.
    pub fn push<S: AsRef<str>>(&mut self, source: &[S], target: &[S]) -> Result<(), Error> {
        let alignable = [source, target]
            .iter()
            .all(|side| (1..=self.max_length).contains(&side.len()));
        for (side, tokens) in [(&mut self.source, source), (&mut self.target, target)] {
            side.keep_tokens(tokens.iter().map(S::as_ref))?;
            side.push(tokens.iter().map(S::as_ref), alignable)?;
        }
        Ok(())
    }

    /// Numbers the words by frequency.
    pub fn finish(self) -> Bitext {
        let Self {
            source,
            target,
            keep_case,
            ..
        } = self;
        let (source, target) =
            rayon::join(|| source.finish(keep_case), || target.finish(keep_case));
        Bitext {
            source,
            target,
            numbers: Arc::default(),
            options: None,
        }
    }
}

/// Numbers tokens by their typed form, so that each form is normalised only once, at the end.
#[derive(Debug)]
struct SideBuilder {
    forms: Forms,
    sentences: RowsBuilder<WordId>,
    typed: Option<RowsBuilder<u8>>,
    plain_lengths: Option<Buffer<u32>>,
    row: Vec<WordId>,
    text: Vec<u8>,
}

impl SideBuilder {
    fn new(options: &ReadOptions, storage: &Storage) -> Self {
        Self {
            forms: Forms::default(),
            sentences: RowsBuilder::new(storage),
            typed: (options.keep_tokens || options.renumbers()).then(|| RowsBuilder::new(storage)),
            plain_lengths: options.splits_further().then(|| storage.buffer()),
            row: Vec::new(),
            text: Vec::new(),
        }
    }

    fn keep_tokens<'a>(
        &mut self,
        tokens: impl Iterator<Item = &'a str>,
    ) -> Result<(), StorageError> {
        let Some(typed) = &mut self.typed else {
            return Ok(());
        };
        self.text.clear();
        for token in tokens {
            self.text.extend_from_slice(token.as_bytes());
            self.text.push(TOKEN_END);
        }
        typed.push(&self.text)
    }

    fn push<'a>(
        &mut self,
        tokens: impl Iterator<Item = &'a str>,
        alignable: bool,
    ) -> Result<(), StorageError> {
        self.row.clear();
        if alignable {
            self.row
                .extend(tokens.map(|token| self.forms.number(token)));
        }
        self.sentences.push(&self.row)
    }

    fn finish(mut self, keep_case: bool) -> Side {
        let forms = self.forms.tokens();
        let counts = count(self.sentences.values_mut(), forms.len());
        let vocabulary = Vocabulary::from_counts(forms.iter().zip(counts), keep_case);
        let words = forms.par_iter().map(|form| {
            vocabulary
                .id_of_token(form)
                .expect("every form was counted")
        });
        let words: Vec<WordId> = words.collect();
        let chunks = self.sentences.values_mut().par_chunks_mut(CHUNK_TOKENS);
        chunks.for_each(|chunk| {
            chunk
                .iter_mut()
                .for_each(|token| *token = words[*token as usize])
        });
        Side {
            vocabulary,
            sentences: self.sentences.finish(),
            typed: self.typed.map(RowsBuilder::finish),
            plain_lengths: self.plain_lengths.map(Buffer::freeze),
        }
    }
}

/// How often each of `forms` forms occurs.
fn count(tokens: &[WordId], forms: usize) -> Vec<u64> {
    let totals = Vec::from_iter((0..forms).map(|_| AtomicU64::new(0)));
    tokens.par_chunks(CHUNK_TOKENS).for_each(|chunk| {
        let mut early = vec![0_u32; forms.min(EARLY_FORMS)];
        for &form in chunk {
            match early.get_mut(form as usize) {
                Some(count) => *count += 1,
                None => _ = totals[form as usize].fetch_add(1, Relaxed),
            }
        }
        for (total, count) in totals.iter().zip(early).filter(|(_, count)| *count > 0) {
            total.fetch_add(count.into(), Relaxed);
        }
    });
    totals.into_iter().map(AtomicU64::into_inner).collect()
}
