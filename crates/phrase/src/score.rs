//! The four scores of a phrase pair.

use std::cmp::Reverse;

use translign_corpus::Link;

use crate::{AlignedPair, Lexicon};

/// How often a phrase pair and its two sides were extracted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// Occurrences of the source phrase, with any target phrase.
    pub source: u64,
    /// Occurrences of the target phrase, with any source phrase.
    pub target: u64,
    /// Occurrences of the pair.
    pub pair: u64,
}

/// The four probabilities of a phrase table, in Moses' order.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Scores {
    /// p(source | target), by relative frequency.
    pub source_given_target: f64,
    /// lex(source | target).
    pub source_weight: f64,
    /// p(target | source), by relative frequency.
    pub target_given_source: f64,
    /// lex(target | source).
    pub target_weight: f64,
}

impl Scores {
    /// The scores in the order of the fields.
    pub fn to_array(self) -> [f64; 4] {
        [
            self.source_given_target,
            self.source_weight,
            self.target_given_source,
            self.target_weight,
        ]
    }
}

/// One way in which a phrase pair was linked inside, with links sorted by target position.
#[derive(Clone, Debug)]
pub(crate) struct Variant {
    pub links: Vec<Link>,
    pub count: u64,
}

/// Counts `count` more occurrences with these links.
pub(crate) fn tally(variants: &mut Vec<Variant>, links: &[Link], count: u64) {
    match variants.iter_mut().find(|variant| variant.links == links) {
        Some(variant) => variant.count += count,
        None => variants.push(Variant {
            links: links.to_vec(),
            count,
        }),
    }
}

/// Scores a phrase pair, and returns its commonest links too.
pub(crate) fn score<'a>(
    lexicon: &Lexicon,
    [source, target]: [&[u32]; 2],
    variants: &'a [Variant],
    counts: Counts,
) -> (Scores, &'a [Link]) {
    let links = commonest(variants, |link| link);
    let inverse_links = commonest(variants, Link::swapped);
    let scores = Scores {
        source_given_target: counts.pair as f64 / counts.target as f64,
        source_weight: lexicon.source_weight(AlignedPair {
            source,
            target,
            links: inverse_links,
        }),
        target_given_source: counts.pair as f64 / counts.source as f64,
        target_weight: lexicon.target_weight(AlignedPair {
            source,
            target,
            links,
        }),
    };
    (scores, links)
}

/// Breaks ties as Moses does, in each direction anew: it lists the partners of each generated
/// word, and the greatest list of lists wins.
fn commonest(variants: &[Variant], orient: fn(Link) -> Link) -> &[Link] {
    let partners = |variant: &Variant| {
        let mut links: Vec<Link> = variant.links.iter().copied().map(orient).collect();
        links.sort_unstable_by_key(|link| link.swapped());
        links
            .into_iter()
            .map(|link| (Reverse(link.target), link.source))
    };
    let best = variants.iter().max_by(|a, b| {
        a.count
            .cmp(&b.count)
            .then_with(|| partners(a).cmp(partners(b)))
    });
    best.map_or(&[], |variant| &variant.links)
}
