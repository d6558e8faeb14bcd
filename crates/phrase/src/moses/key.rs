//! Phrase pairs as short byte strings that sort as their lines of text do.
//!
//! A key is two phrases, each ended by the separator, then a byte for each orientation and two for
//! each link. A word is its big-endian rank among the words and the separator, in byte order.

use translign_corpus::{Link, WordId};

use crate::Occurrence;

pub(super) const SEPARATOR: &str = "||| ";

/// The ranks of one side's words.
pub(super) struct Code {
    /// By rank: the word's id, and its text with a space after it.
    words: Vec<(WordId, String)>,
    /// By word id, with the separator's last.
    ranks: Vec<u32>,
    /// Bytes in a rank.
    width: usize,
}

impl Code {
    pub fn new<'a>(words: impl Iterator<Item = &'a str>) -> Self {
        // Moses would take these bars for the end of a field, so they get its escape.
        let texts = words.map(|word| word.replace("|||", "&#124;&#124;&#124;") + " ");
        let mut words: Vec<(WordId, String)> =
            (0..).zip(texts.chain([SEPARATOR.to_owned()])).collect();
        words.sort_by(|a, b| a.1.cmp(&b.1));
        let mut ranks = vec![0; words.len()];
        (0..)
            .zip(&words)
            .for_each(|(rank, &(id, _))| ranks[id as usize] = rank);
        let width = words.len().ilog(256) as usize + 1;
        Self {
            words,
            ranks,
            width,
        }
    }

    pub fn encode(&self, phrase: &[WordId], key: &mut Vec<u8>) {
        for rank in phrase
            .iter()
            .map(|&word| self.ranks[word as usize])
            .chain([self.separator()])
        {
            key.extend(rank.to_be_bytes().into_iter().skip(4 - self.width));
        }
    }

    /// Splits off the phrase at the start of `key`, with its separator.
    pub fn split<'a>(&self, key: &'a [u8]) -> (&'a [u8], &'a [u8]) {
        let words = self
            .ranks_in(key)
            .take_while(|&rank| rank != self.separator())
            .count();
        key.split_at((words + 1) * self.width)
    }

    /// Replaces `words` with those of a phrase.
    pub fn decode(&self, phrase: &[u8], words: &mut Vec<WordId>) {
        words.clear();
        words.extend(
            self.ranks_in(phrase)
                .map(|rank| self.words[rank as usize].0),
        );
        words.pop();
    }

    /// Appends a phrase and its separator as text.
    pub fn write(&self, phrase: &[u8], line: &mut Vec<u8>) {
        for rank in self.ranks_in(phrase) {
            line.extend_from_slice(self.words[rank as usize].1.as_bytes());
        }
    }

    fn separator(&self) -> u32 {
        self.ranks[self.ranks.len() - 1]
    }

    fn ranks_in(&self, key: &[u8]) -> impl Iterator<Item = u32> {
        let rank = |bytes: &[u8]| {
            bytes
                .iter()
                .fold(0, |rank, &byte| (rank << 8) | u32::from(byte))
        };
        key.chunks_exact(self.width).map(rank)
    }
}

/// What follows the phrases in a key: how one occurrence is linked and placed.
#[derive(Clone, Copy)]
pub(super) struct Placement<'a>(pub &'a [u8]);

impl Placement<'_> {
    pub fn encode(occurrence: &Occurrence<'_>, key: &mut Vec<u8>) {
        key.extend(
            occurrence
                .orientations()
                .map(|orientation| orientation as u8),
        );
        key.extend(
            occurrence
                .links()
                .flat_map(|link| [link.source as u8, link.target as u8]),
        );
    }

    /// Towards the previous and the next phrase: 0 is monotone, 1 swap and 2 discontinuous.
    pub fn orientations(self) -> [usize; 2] {
        [self.0[0], self.0[1]].map(usize::from)
    }

    pub fn links(self) -> impl Iterator<Item = Link> {
        self.0[2..]
            .chunks_exact(2)
            .map(|link| Link::new(link[0].into(), link[1].into()))
    }
}
