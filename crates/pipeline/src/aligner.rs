//! Aligns new text with a trained model.

use translign_align::{Aligned, Hint, Word};
use translign_corpus::{Link, normalize};
use translign_mine::Spelling;

use crate::flow::vocabularies;
use crate::{Error, Model, TranslitMethod, gate};

/// Aligns new sentence pairs one at a time, with buffers that it reuses. Words that the model has
/// never seen are aligned by their stems and their spelling.
pub struct Aligner<'a> {
    model: &'a Model,
    inner: translign_align::Aligner<'a>,
    words: [Vec<Word>; 2],
    rare: [Vec<RareToken>; 2],
    hints: Vec<Hint>,
}

/// A token whose spelling may tell more than the t-table does.
struct RareToken {
    position: usize,
    frequency: u64,
    spelling: Spelling,
}

impl<'a> Aligner<'a> {
    pub(crate) fn new(model: &'a Model) -> Self {
        let inner = translign_align::Aligner::new(model.tables(), &model.config().links);
        Self {
            model,
            inner,
            words: Default::default(),
            rare: Default::default(),
            hints: Vec::new(),
        }
    }

    /// Aligns a source and a target sentence, given as tokens. An empty side gives no links.
    pub fn align<S: AsRef<str>>(&mut self, source: &[S], target: &[S]) -> Result<Aligned, Error> {
        self.read(0, source);
        self.read(1, target);
        self.compare_spellings();
        Ok(self
            .inner
            .align(self.words.each_ref().map(Vec::as_slice), &self.hints)?)
    }

    fn read<S: AsRef<str>>(&mut self, side: usize, tokens: &[S]) {
        let (words, matcher) = (&self.model.tables().words()[side], &self.model.matcher);
        let (vocabulary, config) = (
            vocabularies(self.model.tables())[side],
            &self.model.config().translit,
        );
        self.words[side].clear();
        self.rare[side].clear();
        for (position, token) in tokens.iter().enumerate() {
            let key = normalize(token.as_ref(), vocabulary.keeps_case());
            let word = words.word(&key, position);
            let frequency = word
                .known_id()
                .and_then(|id| vocabulary.frequencies().get(id as usize))
                .copied()
                .unwrap_or(0);
            self.words[side].push(word);
            if config.enabled && frequency <= config.rare {
                let spelling = if side == 0 {
                    matcher.prepare_source(&key)
                } else {
                    matcher.prepare_target(&key)
                };
                self.rare[side].push(RareToken {
                    position,
                    frequency,
                    spelling,
                });
            }
        }
    }

    /// Does for the words that never met in training what the smoothing did for those that did.
    fn compare_spellings(&mut self) {
        let (tables, config) = (self.model.tables(), self.model.config());
        let (translit, back_off) = (&config.translit, tables.settings().lexical.back_off);
        self.hints.clear();
        for source in &self.rare[0] {
            for target in &self.rare[1] {
                let spellings = [&source.spelling, &target.spelling];
                let Some(posterior) = gate::posterior(
                    &self.model.matcher,
                    spellings,
                    1.0 / (source.frequency.min(target.frequency) + 1) as f32,
                    translit,
                ) else {
                    continue;
                };
                let ids = self.words[0][source.position]
                    .known_id()
                    .zip(self.words[1][target.position].known_id());
                let gated = translit.method == TranslitMethod::Gate;
                if ids.is_some_and(|ids| !gated || tables.added(ids.into()) != [0.0; 2])
                    || translit.lambda == 0.0
                {
                    continue;
                }
                let mass = translit.lambda * f64::from(posterior);
                let added =
                    |token: &RareToken| (mass / (token.frequency as f64 + back_off + mass)) as f32;
                let link = Link::new(source.position as u32, target.position as u32);
                self.hints.push(Hint {
                    link,
                    probabilities: [added(source), added(target)],
                });
            }
        }
    }
}
