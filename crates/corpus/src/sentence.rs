//! Sentences as tokens.

use std::fmt;

use unicode_segmentation::UnicodeSegmentation;

use crate::{ReadOptions, Split};

/// A buffer above this size is not kept for the next sentence.
const KEPT_BYTES: usize = 16 << 10;

/// A sentence's tokens as typed. It prints with one space between them.
#[derive(Clone, Debug, Default)]
pub struct Sentence {
    text: String,
    spans: Vec<(usize, usize)>,
}

impl Sentence {
    /// Splits a line as the options say.
    pub fn new(line: &str, options: &ReadOptions) -> Self {
        let mut sentence = Self::default();
        sentence.set(line, options);
        sentence
    }

    /// The number of tokens.
    pub fn len(&self) -> usize {
        self.spans.len()
    }

    /// Whether there are no tokens.
    pub fn is_empty(&self) -> bool {
        self.spans.is_empty()
    }

    /// The token at a 0-based position.
    pub fn get(&self, position: usize) -> Option<&str> {
        self.spans
            .get(position)
            .map(|&(start, end)| &self.text[start..end])
    }

    /// The tokens in order.
    pub fn tokens(&self) -> impl ExactSizeIterator<Item = &str> + DoubleEndedIterator + Clone {
        self.spans
            .iter()
            .map(|&(start, end)| &self.text[start..end])
    }

    pub(crate) fn bytes(&self) -> usize {
        self.text.len()
    }

    pub(crate) fn set(&mut self, line: &str, options: &ReadOptions) {
        if self.text.capacity() > KEPT_BYTES {
            *self = Self::default();
        }
        line.clone_into(&mut self.text);
        self.spans.clear();
        if options.split == Split::Ascii && !options.tokenize {
            return self.split_at_ascii_spaces();
        }
        for word in line.split_whitespace() {
            let start = word.as_ptr().addr() - line.as_ptr().addr();
            if options.tokenize {
                let parts = word.split_word_bound_indices();
                self.spans.extend(
                    parts.map(|(offset, part)| (start + offset, start + offset + part.len())),
                );
            } else {
                self.spans.push((start, start + word.len()));
            }
        }
    }

    /// Finds the spaces of 64 bytes at a time as a bit mask, which spares a branch for each byte.
    fn split_at_ascii_spaces(&mut self) {
        let mut start = 0;
        for (index, block) in self.text.as_bytes().chunks(64).enumerate() {
            let mut spaces = space_mask(block);
            while spaces != 0 {
                let end = index * 64 + spaces.trailing_zeros() as usize;
                if end > start {
                    self.spans.push((start, end));
                }
                start = end + 1;
                spaces &= spaces - 1;
            }
        }
        if start < self.text.len() {
            self.spans.push((start, self.text.len()));
        }
    }
}

/// Bit i is set if byte i, of at most 64, is a space.
fn space_mask(block: &[u8]) -> u64 {
    /// Multiplying by this gathers the lowest bits of eight bytes in the highest byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let mut padded = [0; 64];
    padded[..block.len()].copy_from_slice(block);
    let flags = padded.map(|byte| u8::from(is_ascii_space(byte)));
    let eights = flags
        .as_chunks()
        .0
        .iter()
        .map(|&eight| u64::from_le_bytes(eight).wrapping_mul(GATHER) >> 56);
    eights.rfold(0, |mask, eight| mask << 8 | eight)
}

/// Unlike [`u8::is_ascii_whitespace`], and like Perl and C, this counts the vertical tab.
pub(crate) fn is_ascii_space(byte: u8) -> bool {
    (byte == b' ') | (b'\t'..=b'\r').contains(&byte)
}

impl<S: AsRef<str>> FromIterator<S> for Sentence {
    fn from_iter<I: IntoIterator<Item = S>>(tokens: I) -> Self {
        let mut sentence = Self::default();
        for token in tokens {
            let start = sentence.text.len();
            sentence.text.push_str(token.as_ref());
            sentence.spans.push((start, sentence.text.len()));
        }
        sentence
    }
}

impl PartialEq for Sentence {
    fn eq(&self, other: &Self) -> bool {
        self.tokens().eq(other.tokens())
    }
}

impl fmt::Display for Sentence {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (position, token) in self.tokens().enumerate() {
            formatter.write_str(if position == 0 { "" } else { " " })?;
            formatter.write_str(token)?;
        }
        Ok(())
    }
}

/// A sentence and its translation.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct SentencePair {
    /// The source side.
    pub source: Sentence,
    /// The target side.
    pub target: Sentence,
    /// The number in `<s snum=…>`, where the text has such tags.
    pub number: Option<u64>,
    /// How many digits it was written with. The WPT scorer compares the numbers as strings.
    pub(crate) number_width: usize,
}

impl SentencePair {
    /// Pairs two sentences.
    pub fn new(source: Sentence, target: Sentence) -> Self {
        Self {
            source,
            target,
            number: None,
            number_width: 0,
        }
    }

    /// Whether each side has between one and `max_length` tokens.
    pub fn is_alignable(&self, max_length: usize) -> bool {
        [&self.source, &self.target]
            .iter()
            .all(|side| (1..=max_length).contains(&side.len()))
    }
}
