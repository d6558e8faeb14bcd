//! p(label | the whole word, the labels before it), by a network with one hidden layer.
//!
//! Every input is a row of weights, and the hidden layer is the rectified sum of the active rows:
//! the characters in a window, the word's bigrams (which hint at its language of origin), and the
//! last labels and target characters. The output is a softmax over the character's rules.

use fearless_simd::dispatch;
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde::{Deserialize, Serialize};
use translign_store::vector_level;

use super::vector::{Matrix, Vector, WIDTH, add_scaled, dot, rectified};
use crate::tagging::{RuleId, Rules, Tagged, log_softmax};
use crate::{Alphabet, Symbol};

/// The window reaches this far behind the current character, and this far ahead.
const BEHIND: usize = 3;
const AHEAD: usize = 5;
const WINDOW: usize = BEHIND + 1 + AHEAD;
/// The bigrams of a large alphabet share this many rows, a prime number.
const BIGRAM_ROWS: usize = 1021;
const LABEL_HISTORY: usize = 2;
const CHARACTER_HISTORY: usize = 3;

/// Training makes about this many steps, in 3 to 12 passes, at a rate that falls to zero.
const UPDATES: usize = 3_000_000;
const LEARNING_RATE: f32 = 0.03;
/// The share of steps that hide the history, so that the network also learns to do without.
const BLIND_STEPS: f32 = 0.15;

/// A rule with a lower ln p when the history is hidden keeps that value whatever the history.
/// Most rules do, which makes the search several times faster.
pub(super) const UNLIKELY: f32 = -7.0;

/// The order in which a network reads words and writes spellings.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Direction {
    LeftToRight,
    RightToLeft,
}

/// What the network sees of the output so far, the newest first. Zero stands for nothing.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct History {
    labels: [u32; LABEL_HISTORY],
    characters: [Symbol; CHARACTER_HISTORY],
}

/// One position of a word.
pub(super) struct Context {
    /// The part of the hidden layer that no label affects.
    hidden: Vector,
    /// Each rule with its ln p when the history is hidden.
    pub choices: Vec<(RuleId, f32)>,
    /// So many of them are above [`UNLIKELY`]. They come first, the best at the front.
    pub likely: usize,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Network {
    /// The target characters of each label, in the order of writing.
    labels: Vec<Vec<Symbol>>,
    source_symbols: usize,
    target_symbols: usize,
    inputs: Matrix,
    /// One row for each label.
    outputs: Matrix,
    /// One for each rule.
    biases: Vec<f32>,
}

impl Network {
    /// Trains on words that are already in the order of `direction`.
    pub fn train(rules: &Rules, target: &Alphabet, words: &[Tagged], direction: Direction) -> Self {
        let mut labels = Vec::from_iter(rules.labels().iter().map(|label| target.encode(label)));
        if direction == Direction::RightToLeft {
            labels.iter_mut().for_each(|label| label.reverse());
        }
        let mut random = ChaCha8Rng::seed_from_u64(direction as u64);
        let mut network = Self {
            outputs: Matrix::random(labels.len(), &mut random),
            labels,
            source_symbols: rules.source().symbol_count(),
            target_symbols: target.symbol_count(),
            inputs: Matrix::default(),
            biases: vec![0.0; rules.len()],
        };
        network.inputs = Matrix::random(network.input_rows(), &mut random);

        let characters: usize = words.iter().map(|tagged| tagged.word.len()).sum();
        let epochs = (UPDATES / characters.max(1)).clamp(3, 12);
        let mut order = Vec::from_iter(words);
        let mut remaining = epochs * words.len();
        let rate_per_word = LEARNING_RATE / remaining as f32;
        // Small lists need dropout, and large ones are hurt by it.
        let dropout = (20_000.0 / characters as f32).min(0.25);
        for _ in 0..epochs {
            order.shuffle(&mut random);
            for tagged in &order {
                let rate = rate_per_word * remaining as f32;
                dispatch!(vector_level(), _ => network.learn(rules, tagged, rate, dropout, &mut random));
                remaining -= 1;
            }
        }
        network
    }

    /// One step of gradient descent, with dropout, for each character of a word.
    #[inline(always)]
    fn learn(
        &mut self,
        rules: &Rules,
        tagged: &Tagged,
        rate: f32,
        dropout: f32,
        random: &mut ChaCha8Rng,
    ) {
        let Tagged { word, rules: gold } = tagged;
        let input_dropout = dropout / 4.0;
        let whole_word = self.whole_word(word);
        let mut whole_word_step = [0.0; WIDTH];
        let mut history = History::default();
        let (mut rows, mut scores) = (Vec::new(), Vec::new());
        for (position, &gold) in gold.iter().enumerate() {
            rows.clear();
            rows.extend(self.window_rows(word, position));
            if random.random::<f32>() >= BLIND_STEPS {
                rows.extend(self.history_rows(&history));
            }
            rows.retain(|_| random.random::<f32>() >= input_dropout);
            let mut hidden = whole_word;
            for &row in &rows {
                add_scaled(&mut hidden, 1.0 / (1.0 - input_dropout), &self.inputs[row]);
            }
            let mut gate = [0.0; WIDTH];
            let mut noise = [0_u8; WIDTH];
            random.fill(&mut noise);
            for ((hidden, gate), noise) in hidden.iter_mut().zip(&mut gate).zip(noise) {
                let open = (*hidden > 0.0) & (f32::from(noise) >= 256.0 * dropout);
                *gate = if open { 1.0 / (1.0 - dropout) } else { 0.0 };
                *hidden *= *gate;
            }

            self.output(rules, rules.of(word[position]), &hidden, &mut scores);
            let mut step = [0.0; WIDTH];
            for (rule, &score) in rules.of(word[position]).zip(&scores) {
                if score > -8.0 || rule == gold {
                    let change = rate * (f32::from(rule == gold) - score.exp());
                    let output = &mut self.outputs[rules.label_id(rule)];
                    add_scaled(&mut step, change, output);
                    add_scaled(output, change, &hidden);
                    self.biases[rule as usize] += change;
                }
            }
            step.iter_mut()
                .zip(gate)
                .for_each(|(step, gate)| *step *= gate);
            for &row in &rows {
                add_scaled(&mut self.inputs[row], 1.0, &step);
            }
            add_scaled(&mut whole_word_step, 1.0, &step);
            history = self.after(rules, history, gold);
        }
        for row in self.bigram_rows(word) {
            add_scaled(&mut self.inputs[row], bigram_weight(word), &whole_word_step);
        }
    }

    /// What can be said about each position of `word` before any label is chosen.
    pub fn read(&self, rules: &Rules, word: &[Symbol]) -> Vec<Context> {
        let (mut contexts, mut scores) = (Vec::with_capacity(word.len()), Vec::new());
        dispatch!(vector_level(), _ => {
            let whole_word = self.whole_word(word);
            for (position, &symbol) in word.iter().enumerate() {
                let mut hidden = whole_word;
                for row in self.window_rows(word, position) {
                    add_scaled(&mut hidden, 1.0, &self.inputs[row]);
                }
                self.output(rules, rules.of(symbol), &rectified(hidden), &mut scores);
                let mut choices = Vec::from_iter(rules.of(symbol).zip(scores.iter().copied()));
                let mut likely = 0;
                for index in 0..choices.len() {
                    if choices[index].1 > UNLIKELY {
                        choices.swap(likely, index);
                        likely += 1;
                    }
                }
                choices[..likely].sort_unstable_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
                contexts.push(Context { hidden, choices, likely });
            }
        });
        contexts
    }

    /// Sets `scores` to ln p of each likely choice of a position, given the labels before it.
    pub fn predict(
        &self,
        rules: &Rules,
        context: &Context,
        history: &History,
        scores: &mut Vec<f32>,
    ) {
        dispatch!(vector_level(), _ => {
            let mut hidden = context.hidden;
            for row in self.history_rows(history) {
                add_scaled(&mut hidden, 1.0, &self.inputs[row]);
            }
            let likely = context.choices[..context.likely].iter().map(|choice| choice.0);
            self.output(rules, likely, &rectified(hidden), scores);
        });
    }

    /// The history once `rule` is applied.
    #[inline]
    pub fn after(&self, rules: &Rules, history: History, rule: RuleId) -> History {
        let label = rules.label_id(rule);
        let mut characters = history.characters;
        for &symbol in &self.labels[label] {
            characters = [symbol, characters[0], characters[1]];
        }
        History {
            labels: [label as u32 + 1, history.labels[0]],
            characters,
        }
    }

    /// The target characters of a rule, in the order of writing.
    pub fn label(&self, rules: &Rules, rule: RuleId) -> &[Symbol] {
        &self.labels[rules.label_id(rule)]
    }

    /// Whether stored tables fit together.
    pub fn is_sound(&self, rules: &Rules) -> bool {
        self.source_symbols == rules.source().symbol_count()
            && self.target_symbols <= self.inputs.rows()
            && self.labels.len() == rules.labels().len()
            && self
                .labels
                .iter()
                .flatten()
                .all(|&symbol| (symbol as usize) < self.target_symbols)
            && self.inputs.rows() == self.input_rows()
            && self.outputs.rows() == self.labels.len()
            && self.biases.len() == rules.len()
    }

    #[inline(always)]
    fn output(
        &self,
        rules: &Rules,
        among: impl Iterator<Item = RuleId>,
        hidden: &Vector,
        scores: &mut Vec<f32>,
    ) {
        scores.clear();
        for rule in among {
            scores.push(
                self.biases[rule as usize] + dot(hidden, &self.outputs[rules.label_id(rule)]),
            );
        }
        log_softmax(scores);
    }

    #[inline(always)]
    fn whole_word(&self, word: &[Symbol]) -> Vector {
        let mut sum = [0.0; WIDTH];
        for row in self.bigram_rows(word) {
            add_scaled(&mut sum, bigram_weight(word), &self.inputs[row]);
        }
        sum
    }

    /// Beyond the ends of the word the window sees the unknown symbol.
    #[inline(always)]
    fn window_rows(&self, word: &[Symbol], position: usize) -> impl Iterator<Item = usize> {
        (0..WINDOW).map(move |slot| {
            let symbol = word
                .get((position + slot).wrapping_sub(BEHIND))
                .unwrap_or(&Alphabet::UNKNOWN);
            self.first_window_row() + *symbol as usize * WINDOW + slot
        })
    }

    #[inline(always)]
    fn history_rows(&self, history: &History) -> [usize; LABEL_HISTORY + CHARACTER_HISTORY] {
        std::array::from_fn(|slot| match slot.checked_sub(LABEL_HISTORY) {
            None => self.first_label_row() + history.labels[slot] as usize * LABEL_HISTORY + slot,
            Some(slot) => {
                self.first_character_row()
                    + history.characters[slot] as usize * CHARACTER_HISTORY
                    + slot
            }
        })
    }

    #[inline(always)]
    fn bigram_rows<'a>(&self, word: &'a [Symbol]) -> impl Iterator<Item = usize> + use<'a> {
        let symbols = self.source_symbols;
        (0..=word.len()).map(move |position| {
            let symbol = |at: usize| word.get(at).map_or(0, |&symbol| symbol as usize);
            (symbol(position.wrapping_sub(1)) * symbols + symbol(position)) % BIGRAM_ROWS
        })
    }

    fn first_window_row(&self) -> usize {
        BIGRAM_ROWS.min(self.source_symbols * self.source_symbols)
    }

    fn first_label_row(&self) -> usize {
        self.first_window_row() + self.source_symbols * WINDOW
    }

    fn first_character_row(&self) -> usize {
        self.first_label_row() + (self.labels.len() + 1) * LABEL_HISTORY
    }

    fn input_rows(&self) -> usize {
        self.first_character_row() + self.target_symbols * CHARACTER_HISTORY
    }
}

fn bigram_weight(word: &[Symbol]) -> f32 {
    2.0 / (word.len() + 1) as f32
}
