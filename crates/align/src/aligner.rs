//! Aligns new sentence pairs, one at a time.

use translign_corpus::WordId;

use crate::error::Error;
use crate::lexicon::{Clue, Evidence, Hint, OwnCount, Pair, Word};
use crate::links::{Aligned, Chooser, Decoding};
use crate::model::Model;
use crate::models::Concord;
use crate::plan::{Plan, vector_level};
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
    model: &'a Model,
    plan: Plan,
    words: [Vec<Word>; 2],
    hints: Vec<Hint>,
    inference: Inference,
    chooser: Chooser<'a>,
}

impl<'a> Aligner<'a> {
    /// An aligner for one thread.
    pub fn new(model: &'a Model, decoding: &Decoding) -> Self {
        let simd = vector_level();
        Self {
            model,
            plan: Plan::links(model, simd),
            words: Default::default(),
            hints: Vec::new(),
            inference: Inference::default(),
            chooser: model.chooser(decoding, simd),
        }
    }

    /// Aligns a source and a target sentence, with what else is known about their tokens.
    pub fn align(&mut self, tokens: [&[Token]; 2], hints: &[Hint]) -> Result<Aligned, Error> {
        self.align_with(tokens, hints, &[], 0.0)
    }

    /// Tests a pair's outside evidence against the links that it has without it.
    pub fn test_evidence(
        &mut self,
        tokens: [&[Token]; 2],
        hints: &[Hint],
        clues: &[Clue],
    ) -> Result<Concord, Error> {
        self.look_up(tokens, hints)?;
        let pair = new_pair(&self.words, &self.hints, Evidence { clues, weight: 0.0 });
        if pair.checked_cells()? == 0 {
            return Ok(Concord::default());
        }
        self.inference
            .run(&Plan::trial(self.model, self.plan.simd), self.model, &pair);
        Ok(Concord::of(pair.evidence, &self.inference.posteriors))
    }

    /// The same as [`align`](Self::align), with outside evidence of this [weight](Concord::weight).
    pub fn align_with(
        &mut self,
        tokens: [&[Token]; 2],
        hints: &[Hint],
        clues: &[Clue],
        weight: f32,
    ) -> Result<Aligned, Error> {
        self.look_up(tokens, hints)?;
        let pair = new_pair(&self.words, &self.hints, Evidence { clues, weight });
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
            let own_counts = &unhinted_counts(&self.inference, &pair);
            self.inference.run(
                &self.plan,
                self.model,
                &Pair {
                    own_counts,
                    weight: -1.0,
                    ..pair
                },
            );
            // The scores must not profit, or any pair of unseen words would look like a translation.
            self.inference.posteriors.log_probabilities = log_probabilities;
        }
        Ok(self.inference.links(&mut self.chooser, &pair))
    }

    fn look_up(&mut self, tokens: [&[Token]; 2], hints: &[Hint]) -> Result<(), Error> {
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
        hints.clone_into(&mut self.hints);
        if self.plan.hints_untranslated {
            self.model
                .twins()
                .add_hints(self.words.each_ref().map(Vec::as_slice), &mut self.hints);
        }
        Ok(())
    }
}

fn new_pair<'a>(words: &'a [Vec<Word>; 2], hints: &'a [Hint], evidence: Evidence<'a>) -> Pair<'a> {
    Pair {
        words: words.each_ref().map(Vec::as_slice),
        own_counts: &[],
        weight: 1.0,
        hints,
        evidence,
    }
}

/// The candidates as counts, but not where they could outvote a strong hint.
fn unhinted_counts(inference: &Inference, pair: &Pair<'_>) -> Vec<OwnCount> {
    let mut hinted = pair.words.map(|words| vec![false; words.len()]);
    for Hint { link, .. } in pair.hints.iter().filter(|hint| hint.is_strong()) {
        hinted[0][link.source as usize] = true;
        hinted[1][link.target as usize] = true;
    }
    let links = inference.posteriors.candidates.iter();
    links
        .filter(|link| !hinted[0][link.positions[0]] && !hinted[1][link.positions[1]])
        .map(|link| OwnCount::new(link.positions, link.weights))
        .collect()
}
