//! Evidence from a pretrained encoder.

use std::sync::Arc;

use translign_corpus::{Alignment, Error, SentencePair};
use translign_encoder::Encoder;

use super::source::{EncoderRecord, EvidenceSource};

/// What an encoder says about a corpus, or about a sample of it. Clones share the encoder.
#[derive(Clone, Debug)]
pub struct EncodedEvidence {
    encoder: Arc<Encoder>,
    max_length: usize,
    share: f64,
}

impl EncodedEvidence {
    /// Encodes every pair that has from 1 to `max_length` tokens on each side.
    pub fn new(encoder: impl Into<Arc<Encoder>>, max_length: usize) -> Self {
        Self {
            encoder: encoder.into(),
            max_length,
            share: 1.0,
        }
    }

    /// Encodes only about this share of the pairs. They are chosen by their text, so that their
    /// order and any split of the corpus make no difference.
    pub fn sampled(self, share: f64) -> Result<Self, Error> {
        if share > 0.0 && share <= 1.0 {
            return Ok(Self { share, ..self });
        }
        Err(Error::new(
            "",
            format!("the encoder's sample is {share}, but must be above 0 and at most 1"),
        ))
    }

    fn reads(&self, pair: &SentencePair) -> bool {
        let mut hash = crc32fast::Hasher::new();
        for token in pair.source.tokens().chain(pair.target.tokens()) {
            hash.update(token.as_bytes());
        }
        let rank = f64::from(hash.finalize()) / (f64::from(u32::MAX) + 1.0);
        rank < self.share && pair.is_alignable(self.max_length)
    }
}

impl EvidenceSource for EncodedEvidence {
    fn links(&mut self, _: usize, pairs: &[SentencePair]) -> Result<Vec<Alignment>, Error> {
        let (places, read): (Vec<usize>, Vec<SentencePair>) = (pairs.iter().enumerate())
            .filter(|(_, pair)| self.reads(pair))
            .map(|(place, pair)| (place, pair.clone()))
            .unzip();
        let mut lines = vec![Alignment::default(); pairs.len()];
        for (place, links) in places.into_iter().zip(self.encoder.evidence(&read)?) {
            lines[place] = links;
        }
        Ok(lines)
    }

    fn encoder(&self) -> Option<EncoderRecord> {
        Some(EncoderRecord::new(
            self.encoder.name(),
            self.encoder.layer(),
        ))
    }
}
