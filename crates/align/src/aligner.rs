//! Aligns new sentence pairs, one at a time.

use translign_corpus::WordId;
use translign_store::vector_level;

use crate::decode::{Aligned, Decoder, Decoding};
use crate::error::Error;
use crate::evidence::{Evidence, EvidenceAgreement, OutsideLink};
use crate::lexicon::{LeftOutCount, Pair, TokenPrior, Word};
use crate::parameters::Parameters;
use crate::plan::Plan;
use crate::sentence::Inference;

/// A word of a new sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Token {
    /// A word of the model's vocabulary.
    Known(WordId),
    /// Any other, in its [normalised](translign_corpus::normalize) form. It is aligned by its stems.
    Unseen(String),
}

/// Aligns new sentence pairs one at a time, with buffers that it reuses.
pub struct Aligner<'a> {
    model: &'a Parameters,
    plan: Plan,
    words: [Vec<Word>; 2],
    token_priors: Vec<TokenPrior>,
    inference: Inference,
    decoder: Decoder<'a>,
}

impl<'a> Aligner<'a> {
    /// An aligner for one thread.
    pub fn new(model: &'a Parameters, decoding: &Decoding) -> Self {
        let simd = vector_level();
        Self {
            model,
            plan: Plan::links(model, simd),
            words: Default::default(),
            token_priors: Vec::new(),
            inference: Inference::default(),
            decoder: model.decoder(decoding, simd),
        }
    }

    /// Aligns a source and a target sentence, with what else is known about their tokens.
    pub fn align(
        &mut self,
        tokens: [&[Token]; 2],
        token_priors: &[TokenPrior],
    ) -> Result<Aligned, Error> {
        self.align_with(tokens, token_priors, &[], 0.0)
    }

    /// Tests a pair's outside evidence against the links that it has without it.
    pub fn test_evidence(
        &mut self,
        tokens: [&[Token]; 2],
        token_priors: &[TokenPrior],
        outside_links: &[OutsideLink],
    ) -> Result<EvidenceAgreement, Error> {
        self.look_up(tokens, token_priors)?;
        let pair = new_pair(
            &self.words,
            &self.token_priors,
            Evidence {
                outside_links,
                weight: 0.0,
            },
        );
        if pair.checked_cells()? == 0 {
            return Ok(EvidenceAgreement::default());
        }
        self.inference
            .run(&Plan::trial(self.model, self.plan.simd), self.model, &pair);
        Ok(EvidenceAgreement::of(
            pair.evidence,
            &self.inference.posteriors,
        ))
    }

    /// The same as [`align`](Self::align), with outside evidence of this [weight](EvidenceAgreement::weight).
    pub fn align_with(
        &mut self,
        tokens: [&[Token]; 2],
        token_priors: &[TokenPrior],
        outside_links: &[OutsideLink],
        weight: f32,
    ) -> Result<Aligned, Error> {
        self.look_up(tokens, token_priors)?;
        let pair = new_pair(
            &self.words,
            &self.token_priors,
            Evidence {
                outside_links,
                weight,
            },
        );
        if pair.checked_cells()? == 0 {
            return Ok(Aligned::default());
        }
        self.inference.run(&self.plan, self.model, &pair);

        // A pair of the corpus is aligned with its own counts in the table. One with an unseen word is
        // certainly not there, so it is aligned again with its counts added: left out −1 times.
        let is_new = pair
            .words
            .iter()
            .copied()
            .flatten()
            .any(|word| word.frequency == 0.0);
        if is_new && self.model.settings.lexical.leave_one_out {
            let log_probabilities = self.inference.posteriors.log_probabilities;
            let left_out_counts = &counts_beside_priors(&self.inference, &pair);
            self.inference.run(
                &self.plan,
                self.model,
                &Pair {
                    left_out_counts,
                    weight: -1.0,
                    ..pair
                },
            );
            // The scores must not profit, or any pair of unseen words would look like a translation.
            self.inference.posteriors.log_probabilities = log_probabilities;
        }
        Ok(self.inference.links(&mut self.decoder, &pair))
    }

    fn look_up(&mut self, tokens: [&[Token]; 2], token_priors: &[TokenPrior]) -> Result<(), Error> {
        for ((words, tokens), known) in self.words.iter_mut().zip(tokens).zip(&self.model.words) {
            words.clear();
            for (position, token) in tokens.iter().enumerate() {
                words.push(match token {
                    Token::Known(id) => *known
                        .all()
                        .get(*id as usize)
                        .ok_or(Error::Mismatch("sentences"))?,
                    Token::Unseen(key) => known.unseen(key, position),
                });
            }
        }
        token_priors.clone_into(&mut self.token_priors);
        if self.plan.links_untranslated {
            self.model.identical_words().add_token_priors(
                self.words.each_ref().map(Vec::as_slice),
                &mut self.token_priors,
            );
        }
        Ok(())
    }
}

fn new_pair<'a>(
    words: &'a [Vec<Word>; 2],
    token_priors: &'a [TokenPrior],
    evidence: Evidence<'a>,
) -> Pair<'a> {
    Pair {
        words: words.each_ref().map(Vec::as_slice),
        left_out_counts: &[],
        weight: 1.0,
        token_priors,
        evidence,
    }
}

/// The candidates as counts, but not where they could outvote a strong prior.
fn counts_beside_priors(inference: &Inference, pair: &Pair<'_>) -> Vec<LeftOutCount> {
    let mut has_prior = pair.words.map(|words| vec![false; words.len()]);
    for TokenPrior { link, .. } in pair.token_priors.iter().filter(|prior| prior.is_strong()) {
        has_prior[0][link.source as usize] = true;
        has_prior[1][link.target as usize] = true;
    }
    let links = inference.posteriors.candidates.iter();
    links
        .filter(|link| !has_prior[0][link.positions[0]] && !has_prior[1][link.positions[1]])
        .map(|link| LeftOutCount::new(link.positions, link.weights))
        .collect()
}
