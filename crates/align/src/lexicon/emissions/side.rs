//! What the words of one sentence contribute to each of their emissions.

use super::repeats::Repeats;
use super::tier::Tier;
use crate::direction::Direction;
use crate::lexicon::pair::Pair;
use crate::lexicon::t_table::TTable;
use crate::lexicon::words::Word;
use crate::tables::Query;
use crate::tables::grid::{Blocks, LANES};

/// Less than this is what rounding leaves of a word's counts when its only sentence is left out.
const LEAST_TOTAL: f32 = 1e-4;

/// One sentence. Only the first occurrence of a word is worked out, and then copied.
#[derive(Default)]
pub(super) struct Side {
    pub same_word: Repeats,
    /// Among the first occurrences, by their key at the current level.
    pub same_key: Repeats,
    /// The first occurrences, with their key at the current level, in the order of their [`Tier`].
    pub queries: Vec<Query>,
    /// How many of them are rare, and how many are no function words.
    pub rare: usize,
    pub content: usize,
    /// By first position.
    pub tiers: Vec<Tier>,
    /// The other occurrences, each with its first.
    pub copies: Vec<[usize; 2]>,
    /// By position: the counts that the sentence itself gave the word, by direction.
    pub own: Vec<[f32; 2]>,
    /// By the first position that has a key: those counts of the key, as the given word.
    own_by_key: Vec<f32>,
    /// By position: what a count of the current level is multiplied by, in each direction.
    pub factors: Vec<[f32; 2]>,
    /// A row of the grid: the weight that is left for coarser levels.
    pub remaining: Blocks,
    aside: Vec<f32>,
}

impl Side {
    pub fn reset(&mut self, words: &[Word], keep: &[f32]) {
        let query = |(word, position): (&Word, u16)| Query {
            key: word.keys[0],
            position,
        };
        self.queries.clear();
        self.queries
            .extend(words.iter().zip(0..u16::MAX).map(query));
        self.same_word.find(words.len(), &self.queries);
        self.copies.clear();
        self.queries.retain(|query| {
            let position = usize::from(query.position);
            let first = self.same_word.first(position);
            self.copies
                .extend((first != position).then_some([position, first]));
            first == position
        });
        (self.rare, self.content) = (self.queries.len(), self.queries.len());
        self.factors.resize(words.len(), [0.0; 2]);
        self.own.clear();
        self.own.resize(words.len(), [0.0; 2]);
        self.remaining.reset((words.len() + 1).div_ceil(LANES));
        for (remaining, word) in self.remaining.as_flattened_mut()[1..].iter_mut().zip(words) {
            *remaining = keep.get(word.id()).copied().unwrap_or(1.0);
        }
    }

    /// Until this is called, all words count as rare.
    #[inline(always)]
    pub fn sort_by_tier(&mut self, words: &[Word], table: &TTable) {
        self.tiers.clear();
        self.tiers
            .extend(words.iter().map(|word| Tier::of(word, table)));
        let (queries, tiers, mut end) = (&mut *self.queries, &*self.tiers, 0);
        [self.rare, self.content] = [Tier::Rare, Tier::Common].map(|tier| {
            let unsorted = end..queries.len();
            for at in unsorted {
                let belongs = tiers[usize::from(queries[at].position)] == tier;
                queries.swap(at, end);
                end += usize::from(belongs);
            }
            end
        });
    }

    /// The positions of the first occurrences.
    #[inline(always)]
    pub fn firsts(&self) -> impl Iterator<Item = usize> {
        self.queries.iter().map(|query| query.position.into())
    }

    #[inline(always)]
    pub fn set_level(&mut self, words: &[Word], level: usize) {
        for query in &mut self.queries {
            query.key = words[usize::from(query.position)].keys[level];
        }
    }

    #[inline(always)]
    pub fn sum_own_by_key(&mut self, pair: &Pair<'_>, side: usize) {
        self.same_key.find(pair.words[side].len(), &self.queries);
        self.own_by_key.clear();
        self.own_by_key.resize(self.own.len(), 0.0);
        for position in self.queries.iter().map(|query| usize::from(query.position)) {
            self.own_by_key[self.same_key.first(position)] += self.own[position][side];
        }
    }

    /// Keeps a share of the remaining weight from the next levels.
    #[inline(always)]
    pub fn set_aside(&mut self, share: f32) {
        let remaining = self.remaining.as_flattened_mut();
        self.aside.clear();
        self.aside
            .extend(remaining.iter().map(|weight| weight * share));
        remaining
            .iter_mut()
            .for_each(|weight| *weight *= 1.0 - share);
    }

    #[inline(always)]
    pub fn take_back(&mut self) {
        for (remaining, aside) in self
            .remaining
            .as_flattened_mut()
            .iter_mut()
            .zip(&self.aside)
        {
            *remaining += aside;
        }
    }

    /// Gives a level its share of each word's remaining weight.
    #[inline(always)]
    pub fn weigh(
        &mut self,
        pair: &Pair<'_>,
        side: usize,
        level: usize,
        totals: &[f32],
        back_off: f32,
    ) {
        let remaining = &mut self.remaining.as_flattened_mut()[1..];
        for query in &self.queries {
            let position = usize::from(query.position);
            let mut total = totals.get(query.key as usize).copied().unwrap_or(0.0);
            if !pair.left_out_counts.is_empty() {
                total -= self.own_by_key[self.same_key.first(position)];
            }
            let total = total.max(0.0) + back_off;
            let weight = if total > LEAST_TOTAL {
                remaining[position] / total
            } else {
                0.0
            };
            remaining[position] = weight * back_off;
            let inverse_unigram = pair.words[side][position].inverse_unigrams[level];
            self.factors[position] = Direction::BOTH[side].orient([weight, inverse_unigram]);
        }
    }
}
