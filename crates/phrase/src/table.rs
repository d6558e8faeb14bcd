//! A phrase table that is built in memory.

use translign_corpus::Link;
use translign_store::HashMap;

use crate::score::{Variant, score, tally};
use crate::{AlignedPair, Counts, Extractor, Lexicon, Scores};

/// One row of a phrase table.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PhraseEntry<'a> {
    /// The source phrase.
    pub source: &'a [u32],
    /// The target phrase.
    pub target: &'a [u32],
    /// The commonest links inside the pair, sorted by target position.
    pub links: Vec<Link>,
    /// The four probabilities.
    pub scores: Scores,
    /// The counts behind them.
    pub counts: Counts,
}

/// Extracts and scores all phrase pairs of up to `max_length` symbols a side.
///
/// The rows are sorted by source and then target phrase.
pub fn phrase_table<'a>(pairs: &[AlignedPair<'a>], max_length: usize) -> Vec<PhraseEntry<'a>> {
    let mut phrases: HashMap<[&[u32]; 2], Vec<Variant>> = HashMap::default();
    let mut totals: [HashMap<&[u32], u64>; 2] = Default::default();
    let mut extractor = Extractor::new(max_length);
    let mut links = Vec::new();
    for &pair in pairs {
        extractor.extract(pair, |occurrence| {
            links.clear();
            links.extend(occurrence.links());
            let sides = [
                &pair.source[occurrence.source],
                &pair.target[occurrence.target],
            ];
            tally(phrases.entry(sides).or_default(), &links, 1);
            for (totals, side) in totals.iter_mut().zip(sides) {
                *totals.entry(side).or_default() += 1;
            }
        });
    }

    let lexicon = Lexicon::count(pairs.iter().copied());
    let entry = |([source, target], variants): ([&'a [u32]; 2], Vec<Variant>)| {
        let pair = variants.iter().map(|variant| variant.count).sum();
        let counts = Counts {
            source: totals[0][source],
            target: totals[1][target],
            pair,
        };
        let (scores, links) = score(&lexicon, [source, target], &variants, counts);
        PhraseEntry {
            source,
            target,
            links: links.to_vec(),
            scores,
            counts,
        }
    };
    let mut table: Vec<_> = phrases.into_iter().map(entry).collect();
    table.sort_unstable_by_key(|entry| (entry.source, entry.target));
    table
}
