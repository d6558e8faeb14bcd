//! Sentence pairs under training: a whole corpus, or one machine's part of it.

use std::io;
use std::ops::Range;

use translign_corpus::storage::{Rows, Storage};
use translign_corpus::{Bitext, WordId};
use translign_store::archive::{ArchiveError, ArchiveReader, ArchiveWriter, Archived};
use translign_store::storage::{Array, RowsBuilder};

use super::mark::{Mark, Verdict};
use crate::counts::BaseCounts;
use crate::error::Error;
use crate::evidence::OutsideLink;
use crate::lexicon::LeftOutCount;

/// Sentence pairs, with the counts that each gave in the last iteration. Clones share the data.
#[derive(Clone, Debug, Default)]
pub struct Shard {
    pub(crate) sides: [Rows<WordId>; 2],
    pub(crate) weights: Array<f32>,
    /// Empty until the shard has been screened.
    pub(crate) marks: Array<Mark>,
    /// By side: the model's id for each id in `sides`. Empty if they are the same.
    pub(crate) new_ids: [Array<WordId>; 2],
    /// Each pair's place in the whole corpus, once it has left the shard that it was read into.
    places: Array<u64>,
    pub(crate) evidence: Rows<OutsideLink>,
    pub(crate) left_out_counts: Rows<LeftOutCount>,
    pub(crate) base: Option<BaseCounts>,
}

impl Shard {
    /// Pairs of sentences, numbered by the vocabularies of the model that they will train.
    pub fn new(source: Rows<WordId>, target: Rows<WordId>) -> Self {
        Self {
            sides: [source, target],
            ..Self::default()
        }
    }

    /// Makes each pair count as often as its weight says. Pairs without one count once.
    pub fn with_weights(self, weights: &[f32]) -> Self {
        Self {
            weights: weights.iter().copied().collect(),
            ..self
        }
    }

    /// Gives the pairs outside evidence, a row for each.
    pub fn with_evidence(self, evidence: Rows<OutsideLink>) -> Self {
        Self { evidence, ..self }
    }

    /// The number of pairs.
    pub fn len(&self) -> usize {
        self.sides[0].len()
    }

    /// Whether there are no pairs.
    pub fn is_empty(&self) -> bool {
        self.sides[0].is_empty()
    }

    /// The source and the target sentence of a pair, in the ids that the shard was made with.
    pub fn pair(&self, index: usize) -> [&[WordId]; 2] {
        self.sides.each_ref().map(|side| side.row(index))
    }

    /// What screening found each pair to be, in order. Without screening, all are distinct.
    pub fn verdicts(&self) -> impl ExactSizeIterator<Item = Verdict> {
        (0..self.len()).map(|index| self.mark(index).verdict())
    }

    /// Where a pair's own text lies, between its boilerplate.
    #[inline]
    pub(crate) fn learnt_spans(&self, index: usize) -> [Range<usize>; 2] {
        self.mark(index).spans(self.pair(index).map(<[_]>::len))
    }

    /// A [`pair`](Self::pair) without its boilerplate.
    #[inline]
    pub(crate) fn learnt(&self, index: usize) -> [&[WordId]; 2] {
        let ([source, target], [first, second]) = (self.pair(index), self.learnt_spans(index));
        [&source[first], &target[second]]
    }

    /// The model's ids for one side of a pair.
    pub(crate) fn words(&self, index: usize, side: usize) -> impl Iterator<Item = WordId> {
        self.words_within(index, side, 0..self.pair(index)[side].len())
    }

    /// The same without the boilerplate.
    #[inline]
    pub(crate) fn learnt_words(&self, index: usize, side: usize) -> impl Iterator<Item = WordId> {
        self.words_within(index, side, self.learnt_spans(index)[side].clone())
    }

    #[inline(always)]
    pub(crate) fn words_within(
        &self,
        index: usize,
        side: usize,
        span: Range<usize>,
    ) -> impl Iterator<Item = WordId> {
        let (new_ids, words) = (&*self.new_ids[side], &self.sides[side].row(index)[span]);
        words
            .iter()
            .map(move |&id| new_ids.get(id as usize).copied().unwrap_or(id))
    }

    #[inline]
    pub(crate) fn mark(&self, index: usize) -> Mark {
        self.marks.get(index).copied().unwrap_or(Mark::DISTINCT)
    }

    /// Deals the pairs of shard `number` of a corpus out to `parts` others, by a
    /// [`regrouping`](crate::Screening::regrouping). Only for a shard that is being screened.
    pub fn split(
        &self,
        number: u32,
        parts: usize,
        key: impl Fn([&[WordId]; 2]) -> u64,
        storage: &Storage,
    ) -> Result<Vec<Self>, Error> {
        let mut dealt = vec![Vec::new(); parts.max(1)];
        for index in 0..self.len() {
            let place = self
                .places
                .get(index)
                .copied()
                .unwrap_or(u64::from(number) << 32 | index as u64);
            dealt[(key(self.learnt(index)) % parts.max(1) as u64) as usize]
                .push((place, self, index));
        }
        dealt
            .iter()
            .map(|pairs| Self::of_pairs(pairs, storage))
            .collect()
    }

    /// The pairs of some of [`split`](Self::split)'s results, in the order of the corpus.
    pub fn join(parts: &[Self], storage: &Storage) -> Result<Self, Error> {
        let pairs = parts.iter().flat_map(|part| {
            (0..)
                .zip(&*part.places)
                .map(move |(index, &place)| (place, part, index))
        });
        let mut pairs: Vec<_> = pairs.collect();
        pairs.sort_unstable_by_key(|pair| pair.0);
        Self::of_pairs(&pairs, storage)
    }

    fn of_pairs(pairs: &[(u64, &Self, usize)], storage: &Storage) -> Result<Self, Error> {
        let side = |side: usize| {
            let mut rows = RowsBuilder::new(storage);
            pairs
                .iter()
                .try_for_each(|(_, shard, index)| rows.push(shard.sides[side].row(*index)))?;
            Ok::<_, Error>(rows.finish())
        };
        let mut evidence = RowsBuilder::new(storage);
        if pairs.iter().any(|pair| !pair.1.evidence.is_empty()) {
            for (_, shard, index) in pairs {
                evidence.push(shard.evidence.row(*index))?;
            }
        }
        Ok(Self {
            evidence: evidence.finish(),
            marks: pairs
                .iter()
                .map(|(_, shard, index)| shard.mark(*index).with_original(None))
                .collect(),
            places: pairs.iter().map(|pair| pair.0).collect(),
            ..Self::new(side(0)?, side(1)?)
        })
    }

    pub(crate) fn weight(&self, index: usize) -> f32 {
        self.weights
            .get(index)
            .map_or(1.0, |weight| weight.max(0.0))
    }

    /// What training has added to the sentences, for checkpoints. No part of the API.
    #[doc(hidden)]
    pub fn state(&mut self) -> &mut impl Archived {
        &mut self.left_out_counts
    }
}

impl From<&Bitext> for Shard {
    fn from(bitext: &Bitext) -> Self {
        Self::new(bitext.source().clone(), bitext.target().clone())
    }
}

impl Archived for Shard {
    fn write(&self, archive: &mut ArchiveWriter<'_>) -> io::Result<()> {
        self.sides.iter().try_for_each(|side| side.write(archive))?;
        archive.array(&self.weights)?;
        archive.array(&self.marks)?;
        self.new_ids.iter().try_for_each(|ids| archive.array(ids))?;
        archive.array(&self.places)?;
        self.evidence.write(archive)?;
        self.left_out_counts.write(archive)
    }

    fn read(archive: &mut ArchiveReader) -> Result<Self, ArchiveError> {
        let sides = [Rows::read(archive)?, Rows::read(archive)?];
        Ok(Self {
            sides,
            weights: archive.array()?,
            marks: archive.array()?,
            new_ids: [archive.array()?, archive.array()?],
            places: archive.array()?,
            evidence: Rows::read(archive)?,
            left_out_counts: Rows::read(archive)?,
            base: None,
        })
    }
}
