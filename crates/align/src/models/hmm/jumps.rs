//! The jump tables of one direction: their layout, and their M-step.
//!
//! A row has a bucket for each jump from `-reach` to `reach`, then one for all longer jumps to the
//! left and one for those to the right.

use std::sync::OnceLock;

use translign_store::storage::Array;

use crate::lexicon::Word;
use crate::settings::Settings;
use crate::tables::from_units;
use crate::tables::grid::LANES;

/// A model does not say how many sentences it has seen. This many words to a sentence is near enough.
const USUAL_LENGTH: f64 = 25.0;

/// A [`Spread`] goes this far to each side.
pub(super) const LONGEST_SPREAD: usize = 2 * LANES - 1;

/// A row with a value for each length of jump, from the left, in which the far ones repeat their
/// bucket's. [`Factor::Entering`]'s rows run from the right, and have 1 for those.
#[derive(Clone, Copy, Debug)]
#[repr(align(32))]
pub(super) struct Spread(pub [f32; 4 * LANES]);

impl Spread {
    pub const ONES: Self = Self([1.0; 4 * LANES]);
}

/// The words that a jump depends on.
#[derive(Clone, Copy)]
pub(super) enum Factor {
    /// The given word that the jump leaves. Its rows are probabilities; the others' are ratios.
    Leaving,
    /// The given word that the jump reaches.
    Entering,
    /// The generated word before the jump.
    Previous,
    /// The generated word after the jump.
    Current,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct JumpLayout {
    pub(super) reach: usize,
    pub(super) has_context: bool,
    /// The context that stands for the start of the sentence, after those of all words.
    pub(super) start: usize,
}

impl JumpLayout {
    pub fn new(settings: &Settings) -> Self {
        let start = settings.lexical.classes + settings.hmm.frequent_words;
        Self {
            reach: settings.hmm.reach,
            has_context: settings.hmm.context,
            start,
        }
    }

    pub fn len(&self) -> usize {
        self.ending() + self.buckets()
    }

    pub(super) fn buckets(&self) -> usize {
        2 * self.reach + 3
    }

    pub(super) fn bucket(&self, from: usize, to: usize) -> usize {
        if to + self.reach < from {
            2 * self.reach + 1
        } else if to > from + self.reach {
            2 * self.reach + 2
        } else {
            to + self.reach - from
        }
    }

    /// Where the row of the word at `position`, counted from 1, starts.
    #[inline(always)]
    pub(super) fn row(&self, factor: Factor, words: &[Word], position: usize) -> usize {
        self.row_number(factor, words, position) * self.buckets()
    }

    #[inline(always)]
    pub(super) fn row_number(&self, factor: Factor, words: &[Word], position: usize) -> usize {
        let context = position
            .checked_sub(1)
            .map_or(self.start, |at| words[at].context.into());
        factor as usize * (self.start + 1) + context.min(self.start)
    }

    /// Where the row of the jumps from the last position to the end of the sentence starts.
    pub(super) fn ending(&self) -> usize {
        let factors = if self.has_context { 4 } else { 1 };
        factors * (self.start + 1) * self.buckets()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Jumps {
    pub layout: JumpLayout,
    pub values: Array<f32>,
    spread: OnceLock<Vec<Spread>>,
}

impl Jumps {
    pub fn new(layout: JumpLayout, values: Array<f32>) -> Self {
        Self {
            layout,
            values,
            spread: OnceLock::new(),
        }
    }

    /// Every row as a [`Spread`]. The reach must be less than a block.
    #[inline(always)]
    pub(super) fn spread(&self) -> &[Spread] {
        let layout = self.layout;
        let spread = |(number, row): (usize, &[f32])| {
            let is_entering = number / (layout.start + 1) == Factor::Entering as usize;
            Spread(std::array::from_fn(|at| match is_entering {
                true if at.abs_diff(LONGEST_SPREAD) > layout.reach => 1.0,
                true => row[layout.bucket(at, LONGEST_SPREAD)],
                false => row[layout.bucket(LONGEST_SPREAD, at)],
            }))
        };
        self.spread.get_or_init(|| {
            let rows = self.values.chunks_exact(layout.buckets());
            rows.enumerate().map(spread).collect()
        })
    }

    /// Lists the weight of ending a sentence of this length at each position.
    #[inline(always)]
    pub(super) fn endings(&self, length: usize, uniform: f32, endings: &mut Vec<f32>) {
        let (layout, values) = (self.layout, &*self.values);
        let weight = |from: usize, sharing: usize| {
            let learnt = values[layout.ending() + layout.bucket(from, length + 1)];
            learnt * (1.0 - uniform) / sharing as f32 + uniform / length as f32
        };
        let far = (length + 1).saturating_sub(layout.reach);
        endings.clear();
        endings.resize(far, weight(0, far.max(1)));
        endings.extend((far..=length).map(|from| weight(from, 1)));
    }

    pub fn uniform(layout: JumpLayout) -> Self {
        Self::estimate(layout, &vec![0; layout.len()], 1.0)
    }

    /// About the counts that these tables were estimated from, in a text of these given and
    /// generated words: a row has one for each occurrence of its words.
    pub fn counts(&self, words: [&[Word]; 2]) -> Vec<f64> {
        let (layout, buckets, start) = (self.layout, self.layout.buckets(), self.layout.start);
        let totals = words.map(|words| {
            let mut totals = vec![0.0; start + 1];
            for word in words {
                totals[usize::from(word.context).min(start)] += f64::from(word.frequency);
            }
            totals[start] = totals.iter().sum::<f64>() / USUAL_LENGTH;
            totals
        });
        let (mut overall, tokens) = (vec![0.0; buckets], totals[0][start] * USUAL_LENGTH);
        for (row, total) in self.values.chunks_exact(buckets).zip(&totals[0][..start]) {
            for (overall, &value) in overall.iter_mut().zip(row) {
                *overall += f64::from(value) * total / tokens.max(1.0);
            }
        }
        let count = |(at, &value): (usize, &f32)| {
            let (factor, context) = (at / buckets / (start + 1), at / buckets % (start + 1));
            f64::from(value)
                * match factor {
                    _ if at >= layout.ending() => totals[0][start],
                    0 => totals[0][context],
                    // The other factors are ratios, and the last two are of the generated words.
                    _ => overall[at % buckets] * totals[factor / 2][context],
                }
        };
        self.values.iter().enumerate().map(count).collect()
    }

    pub fn estimate(layout: JumpLayout, units: &[u64], back_off: f64) -> Self {
        let (buckets, rows) = (layout.buckets(), layout.start + 1);
        let counts: Vec<f64> = units.iter().map(|&units| from_units(units)).collect();
        let mut overall = vec![0.0; buckets];
        for row in counts.chunks_exact(buckets).take(layout.start) {
            overall
                .iter_mut()
                .zip(row)
                .for_each(|(sum, count)| *sum += count);
        }
        let overall: Vec<f64> =
            smoothed(&overall, &vec![1.0 / buckets as f64; buckets], 1.0).collect();

        let mut values = Vec::with_capacity(layout.len());
        for (index, row) in counts.chunks_exact(buckets).enumerate() {
            let is_ratio = index >= rows && index * buckets < layout.ending();
            let probabilities = smoothed(row, &overall, back_off).zip(&overall);
            values.extend(
                probabilities
                    .map(|(own, overall)| if is_ratio { own / overall } else { own } as f32),
            );
        }
        Self::new(layout, values.into())
    }
}

/// Relative frequencies, after `weight` counts have been spread as in `prior`.
fn smoothed<'a>(
    counts: &'a [f64],
    prior: &'a [f64],
    weight: f64,
) -> impl Iterator<Item = f64> + 'a {
    let total = counts.iter().sum::<f64>() + weight;
    counts
        .iter()
        .zip(prior)
        .map(move |(count, prior)| (count + weight * prior) / total)
}
