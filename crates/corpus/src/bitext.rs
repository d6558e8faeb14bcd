//! A parallel corpus as word ids.

use std::sync::Arc;

use crate::forms::Forms;
use crate::storage::{Rows, RowsBuilder, Storage, StorageError};
use crate::{
    CorpusSource, Error, HashMap, PairReader, ReadOptions, Sentence, SentencePair, Vocabulary,
    Warnings, WordId,
};

/// Pairs that are read while the ones before them are numbered: few enough to stay in the cache.
const BATCH_PAIRS: usize = 256;
const BATCH_BYTES: usize = 1 << 20;
/// Ends each kept token. UTF-8 never has this byte.
const TOKEN_END: u8 = 0xFF;

/// Sentence pairs as word ids, one for every input line. Clones share the data.
///
/// A pair with an empty or overlong side is empty on both sides, and its words are not counted.
#[derive(Clone, Debug, Default)]
pub struct Bitext {
    source: Side,
    target: Side,
    /// The numbers of `<s snum=…>` tags and their widths, by the index of their pair.
    numbers: Arc<HashMap<usize, (u64, usize)>>,
}

#[derive(Clone, Debug, Default)]
struct Side {
    vocabulary: Vocabulary,
    sentences: Rows<WordId>,
    typed: Option<Rows<u8>>,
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
        let (mut batch, mut next) = (Batch::default(), Batch::default());
        batch.fill(&mut reader)?;
        let (mut numbers, mut first) = (HashMap::default(), 0);
        while batch.len > 0 {
            let indexed = (first..).zip(&batch.pairs[..batch.len]);
            numbers.extend(
                indexed
                    .filter_map(|(index, pair)| Some((index, (pair.number?, pair.number_width)))),
            );
            first += batch.len;
            let (filled, added) = rayon::join(
                || next.fill(&mut reader),
                || builder.extend(&batch.pairs[..batch.len]),
            );
            filled?;
            added?;
            std::mem::swap(&mut batch, &mut next);
        }
        let bitext = Self {
            numbers: numbers.into(),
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
    /// [`ReadOptions::keep_tokens`] was set.
    pub fn typed_pair(&self, index: usize) -> Option<SentencePair> {
        let typed = |side: &Side| -> Option<Sentence> {
            let tokens = side
                .typed
                .as_ref()?
                .row(index)
                .split_inclusive(|&byte| byte == TOKEN_END);
            Some(
                tokens
                    .map(|token| String::from_utf8_lossy(&token[..token.len() - 1]))
                    .collect(),
            )
        };
        let mut pair = SentencePair::new(typed(&self.source)?, typed(&self.target)?);
        if let Some(&(number, width)) = self.numbers.get(&index) {
            (pair.number, pair.number_width) = (Some(number), width);
        }
        Some(pair)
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
        self.source.push(source.iter().map(S::as_ref), alignable)?;
        Ok(self.target.push(target.iter().map(S::as_ref), alignable)?)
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
        }
    }

    fn extend(&mut self, pairs: &[SentencePair]) -> Result<(), StorageError> {
        let max_length = self.max_length;
        let extend = |side: &mut SideBuilder, sentence: fn(&SentencePair) -> &Sentence| {
            pairs.iter().try_for_each(|pair| {
                side.push(sentence(pair).tokens(), pair.is_alignable(max_length))
            })
        };
        let (source, target) = rayon::join(
            || extend(&mut self.source, |pair| &pair.source),
            || extend(&mut self.target, |pair| &pair.target),
        );
        source.and(target)
    }
}

/// Numbers tokens by their typed form, so that each form is normalised only once, at the end.
#[derive(Debug)]
struct SideBuilder {
    forms: Forms,
    sentences: RowsBuilder<WordId>,
    typed: Option<RowsBuilder<u8>>,
    row: Vec<WordId>,
    text: Vec<u8>,
}

impl SideBuilder {
    fn new(options: &ReadOptions, storage: &Storage) -> Self {
        Self {
            forms: Forms::default(),
            sentences: RowsBuilder::new(storage),
            typed: options.keep_tokens.then(|| RowsBuilder::new(storage)),
            row: Vec::new(),
            text: Vec::new(),
        }
    }

    fn push<'a>(
        &mut self,
        tokens: impl Iterator<Item = &'a str> + Clone,
        alignable: bool,
    ) -> Result<(), StorageError> {
        if let Some(typed) = &mut self.typed {
            self.text.clear();
            for token in tokens.clone() {
                self.text.extend_from_slice(token.as_bytes());
                self.text.push(TOKEN_END);
            }
            typed.push(&self.text)?;
        }
        self.row.clear();
        if alignable {
            self.row
                .extend(tokens.map(|token| self.forms.number(token)));
        }
        self.sentences.push(&self.row)
    }

    fn finish(mut self, keep_case: bool) -> Side {
        let forms = self.forms.tokens();
        let mut counts = vec![0; forms.len()];
        for &form in &*self.sentences.values_mut() {
            counts[form as usize] += 1;
        }
        let vocabulary = Vocabulary::from_counts(forms.iter().zip(counts), keep_case);
        let words = forms.iter().map(|form| {
            vocabulary
                .id_of_token(form)
                .expect("every form was counted")
        });
        let words: Vec<WordId> = words.collect();
        for token in self.sentences.values_mut() {
            *token = words[*token as usize];
        }
        Side {
            vocabulary,
            sentences: self.sentences.finish(),
            typed: self.typed.map(RowsBuilder::finish),
        }
    }
}

/// Pairs whose buffers are used again and again.
#[derive(Default)]
struct Batch {
    pairs: Vec<SentencePair>,
    len: usize,
}

impl Batch {
    fn fill(&mut self, reader: &mut PairReader) -> Result<(), Error> {
        self.pairs.resize_with(BATCH_PAIRS, SentencePair::default);
        self.len = 0;
        let mut bytes = 0;
        for pair in &mut self.pairs {
            if bytes < BATCH_BYTES && reader.read(pair)? {
                bytes += pair.source.bytes() + pair.target.bytes();
                self.len += 1;
            } else {
                *pair = SentencePair::default();
            }
        }
        Ok(())
    }
}
