//! The two models that read a word in one direction, and their search.

use serde::{Deserialize, Serialize};

use super::network::{Context, Direction, History, Network, UNLIKELY};
use crate::tagging::{Constraint, Path, RuleId, Rules, Tagged, search};
use crate::{Alphabet, NgramModel, NgramSettings, Symbol};

const NGRAM_ORDER: usize = 5;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Reader {
    ngrams: NgramModel,
    network: Network,
}

impl Reader {
    pub fn train(rules: &Rules, target: &Alphabet, words: &[Tagged], direction: Direction) -> Self {
        let mut words = words.to_vec();
        if direction == Direction::RightToLeft {
            for tagged in &mut words {
                tagged.word.reverse();
                tagged.rules.reverse();
            }
        }
        let sequences = words.iter().map(|tagged| &tagged.rules);
        Self {
            ngrams: NgramModel::train(sequences, rules.len(), NgramSettings::of_order(NGRAM_ORDER)),
            network: Network::train(rules, target, &words, direction),
        }
    }

    /// Starts on a word that is already in this reader's order.
    pub fn reading<'a>(&'a self, rules: &'a Rules, word: &[Symbol]) -> Reading<'a> {
        Reading {
            reader: self,
            rules,
            contexts: self.network.read(rules, word),
            known: word.iter().map(|_| Vec::with_capacity(16)).collect(),
            predictions: Vec::with_capacity(1024),
            scratch: Vec::new(),
        }
    }

    /// The target characters of a rule, in the order of writing.
    pub fn label(&self, rules: &Rules, rule: RuleId) -> &[Symbol] {
        self.network.label(rules, rule)
    }

    pub fn is_sound(&self, rules: &Rules) -> bool {
        self.network.is_sound(rules)
    }
}

/// A reader at work on one word. Paths share most of their histories, so the network's
/// predictions are kept.
pub(super) struct Reading<'a> {
    reader: &'a Reader,
    rules: &'a Rules,
    contexts: Vec<Context>,
    /// For each position, the histories seen there and where their `predictions` start.
    known: Vec<Vec<(History, usize)>>,
    predictions: Vec<f32>,
    scratch: Vec<f32>,
}

impl Reading<'_> {
    /// The network's best paths, each with its ln p under the n-gram model and the network.
    pub fn search(
        &mut self,
        beam: usize,
        constraint: Option<&Constraint>,
    ) -> Vec<(Vec<RuleId>, [f32; 2])> {
        let (Reader { ngrams, network }, rules) = (self.reader, self.rules);
        let paths = search(
            rules,
            self.contexts.len(),
            beam,
            History::default(),
            |position, from, frontier| {
                let (choices, predictions) = self.predict(position, &from.state);
                for (index, &(rule, blind)) in choices.iter().enumerate() {
                    if index == predictions.len() && from.score + UNLIKELY <= frontier.floor() {
                        break;
                    }
                    let score = from.score + predictions.get(index).unwrap_or(&blind);
                    if score > frontier.floor()
                        && constraint.is_none_or(|only| only.allows(position, from.written, rule))
                    {
                        frontier.push(rule, score, network.after(rules, from.state, rule));
                    }
                }
            },
        );
        let scored = |Path { score, rules }| {
            let joint = ngrams.score(rules.iter().copied());
            (rules, [joint, score])
        };
        paths.into_iter().map(scored).collect()
    }

    /// ln p of one path under the n-gram model and the network.
    pub fn score(&mut self, path: impl Iterator<Item = RuleId> + Clone) -> [f32; 2] {
        let (mut history, mut predicted) = (History::default(), 0.0);
        for (position, rule) in path.clone().enumerate() {
            let (choices, predictions) = self.predict(position, &history);
            let index = choices.iter().position(|choice| choice.0 == rule);
            predicted += index.map_or(UNLIKELY, |index| {
                *predictions.get(index).unwrap_or(&choices[index].1)
            });
            history = self.reader.network.after(self.rules, history, rule);
        }
        [self.reader.ngrams.score(path), predicted]
    }

    /// The [choices](Context::choices) at `position`, and ln p of the likely ones after `history`.
    fn predict(&mut self, position: usize, history: &History) -> (&[(RuleId, f32)], &[f32]) {
        let context = &self.contexts[position];
        let known = self.known[position]
            .iter()
            .find(|(seen, _)| seen == history);
        let start = known.map(|&(_, start)| start).unwrap_or_else(|| {
            let start = self.predictions.len();
            self.reader
                .network
                .predict(self.rules, context, history, &mut self.scratch);
            self.predictions.extend_from_slice(&self.scratch);
            self.known[position].push((*history, start));
            start
        });
        (
            &context.choices,
            &self.predictions[start..][..context.likely],
        )
    }
}
