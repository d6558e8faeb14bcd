//! Picks the sentence pairs of a report from a corpus of any size.

use std::collections::BTreeMap;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::Example;
use crate::counts::share;

/// The pairs that are kept have at most this many bytes of words and links, for each pair wanted.
const BYTES_A_PAIR: usize = 4000;
/// A link takes about this much in the report.
const BYTES_A_LINK: usize = 16;

/// Keeps the worst pairs, up to a quarter of its size, and a seeded random sample of the rest.
/// Pairs with gold go before all others.
pub(crate) struct Selection {
    size: usize,
    random: ChaCha8Rng,
    worst: Highest,
    drawn: Highest,
}

/// Examples by whether they have gold, a priority, and their line.
#[derive(Default)]
struct Highest(BTreeMap<(bool, u64, u64), Example>);

impl Highest {
    fn offer(&mut self, example: &Example, priority: u64, size: usize) {
        let key = (example.gold.is_some(), priority, example.line);
        if self.0.len() < size
            || self
                .0
                .first_key_value()
                .is_some_and(|(lowest, _)| key > *lowest)
        {
            self.0.insert(key, example.clone());
        }
        if self.0.len() > size {
            self.0.pop_first();
        }
    }
}

impl Selection {
    pub(crate) fn new(size: usize) -> Self {
        Self {
            size,
            random: ChaCha8Rng::seed_from_u64(1),
            worst: Highest::default(),
            drawn: Highest::default(),
        }
    }

    pub(crate) fn offer(&mut self, example: &Example) {
        let has_words = example
            .pair
            .as_ref()
            .is_some_and(|pair| pair.is_alignable(usize::MAX));
        if self.size > 0 && has_words && !example.systems.is_empty() {
            // The bits of floats that are not negative sort as the floats do.
            self.worst
                .offer(example, example.badness().to_bits(), self.size / 4);
            self.drawn.offer(example, self.random.random(), self.size);
        }
    }

    /// The pairs in the order of their lines.
    pub(crate) fn finish(self) -> Vec<Example> {
        let mut candidates: Vec<_> = self
            .worst
            .0
            .into_values()
            .rev()
            .chain(self.drawn.0.into_values().rev())
            .collect();
        candidates.sort_by_key(|example| example.gold.is_none());
        let mut bytes_left = self.size.saturating_mul(BYTES_A_PAIR);
        let mut kept = BTreeMap::new();
        for example in candidates {
            if kept.len() < self.size
                && !kept.contains_key(&example.line)
                && let Some(left) = bytes_left.checked_sub(bytes(&example))
            {
                bytes_left = left;
                kept.insert(example.line, example);
            }
        }
        kept.into_values().collect()
    }
}

fn bytes(example: &Example) -> usize {
    let tokens = example
        .pair
        .iter()
        .flat_map(|pair| pair.source.tokens().chain(pair.target.tokens()));
    let links: usize = example
        .systems
        .iter()
        .chain(&example.gold)
        .map(|links| links.links().len())
        .sum();
    tokens.map(|token| token.len() + 3).sum::<usize>() + BYTES_A_LINK * links
}

impl Example {
    /// From 0 to 1. With gold it is the first system's AER. Without, it is the share of tokens
    /// that have no link, where a link of confidence c counts as c of one.
    pub(crate) fn badness(&self) -> f64 {
        if let Some(counts) = self.counts(0) {
            return share(
                counts.wrong() + counts.missed(),
                counts.predicted + counts.sure,
            );
        }
        let (Some(pair), Some(links)) = (&self.pair, self.systems.first()) else {
            return 0.0;
        };
        let mut covered = vec![0.0_f32; pair.source.len() + pair.target.len()];
        for (link, mark) in links.iter() {
            for token in [
                link.source as usize,
                pair.source.len() + link.target as usize,
            ] {
                covered[token] = covered[token].max(mark.confidence.unwrap_or(1.0).min(1.0));
            }
        }
        1.0 - covered.iter().copied().map(f64::from).sum::<f64>() / covered.len().max(1) as f64
    }
}
