//! Sentence pairs under training: a whole corpus, or one machine's part of it.

use std::io;

use translign_corpus::archive::{ArchiveError, ArchiveReader, ArchiveWriter, Archived};
use translign_corpus::storage::{Array, Rows};
use translign_corpus::{Bitext, WordId};

use super::inheritance::Inheritance;
use crate::lexicon::OwnCount;

/// Sentence pairs, with the counts that each gave in the last iteration. Clones share the data.
#[derive(Clone, Debug, Default)]
pub struct Shard {
    pub(crate) sides: [Rows<WordId>; 2],
    weights: Array<f32>,
    pub(crate) own_counts: Rows<OwnCount>,
    pub(super) inheritance: Option<Inheritance>,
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

    /// The number of pairs.
    pub fn len(&self) -> usize {
        self.sides[0].len()
    }

    /// Whether there are no pairs.
    pub fn is_empty(&self) -> bool {
        self.sides[0].is_empty()
    }

    /// The source and the target sentence of a pair.
    pub fn pair(&self, index: usize) -> [&[WordId]; 2] {
        self.sides.each_ref().map(|side| side.row(index))
    }

    pub(crate) fn weight(&self, index: usize) -> f32 {
        self.weights
            .get(index)
            .map_or(1.0, |weight| weight.max(0.0))
    }

    /// What training has added to the sentences, for checkpoints. No part of the API.
    #[doc(hidden)]
    pub fn state(&mut self) -> &mut impl Archived {
        &mut self.own_counts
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
        self.own_counts.write(archive)
    }

    fn read(archive: &mut ArchiveReader) -> Result<Self, ArchiveError> {
        let sides = [Rows::read(archive)?, Rows::read(archive)?];
        Ok(Self {
            sides,
            weights: archive.array()?,
            own_counts: Rows::read(archive)?,
            inheritance: None,
        })
    }
}
