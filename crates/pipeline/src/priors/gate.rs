//! p_ti from the miner's posterior: only words that really look alike get any probability.

use rayon::prelude::*;
use translign_align::{Counts, Model};
use translign_corpus::WordId;
use translign_mine::{Matcher, Spelling};

use super::prior::Prior;
use crate::config::TranslitConfig;

/// Lower posteriors change no link.
const LEAST_POSTERIOR: f32 = 0.02;
/// A pair goes to the miner if this share of its rarer word's occurrences link the two.
const LEAST_AGREED_SHARE: f32 = 0.2;

/// The posterior that two words spell each other, unless it is negligible.
///
/// `together` is the share of the rarer word's occurrences that the other shares. A true pair
/// has nearly all of them, and words that look alike by chance have few.
#[inline]
pub(crate) fn posterior(
    matcher: &Matcher,
    [source, target]: [&Spelling; 2],
    together: f32,
    config: &TranslitConfig,
) -> Option<f32> {
    posterior_of(
        matcher.log_odds(source, target) + config.log_prior as f32,
        together,
    )
}

#[inline]
fn posterior_of(log_odds: f32, together: f32) -> Option<f32> {
    if log_odds < -8.0 {
        return None;
    }
    let odds = f64::from(log_odds.min(40.0)).exp() * f64::from(together.min(1.0)).powi(4);
    // Rounded, so that the last bit of an exponential cannot change a link.
    let posterior = (1024.0 * odds / (1.0 + odds)).round() as f32 / 1024.0;
    (posterior >= LEAST_POSTERIOR).then_some(posterior)
}

/// Compares the rare words that meet and the words that have been linked. `sure` pairs need no test.
pub(crate) fn prior(
    model: &Model,
    share_read: f32,
    rare_pairs: &Counts,
    matcher: &Matcher,
    sure: &[[WordId; 2]],
    config: &TranslitConfig,
) -> Prior {
    let [source, target] = model.vocabularies();
    let ids = |size: usize| (0..size as WordId).into_par_iter();
    let sources: Vec<_> = ids(source.len())
        .map(|id| matcher.prepare_source(source.key(id)))
        .collect();
    let targets: Vec<_> = ids(target.len())
        .map(|id| matcher.prepare_target(target.key(id)))
        .collect();
    let compare = |(words, count): ([WordId; 2], f32)| {
        let rarer = source
            .frequencies()
            .get(words[0] as usize)?
            .min(target.frequencies().get(words[1] as usize)?);
        let together = count / *rarer as f32;
        let spellings = [
            sources.get(words[0] as usize)?,
            targets.get(words[1] as usize)?,
        ];
        Some((words, posterior(matcher, spellings, together, config)?))
    };

    let met = rare_pairs
        .par_pairs()
        .map(|(words, counts)| (words, counts[0] as f32));
    let frequent = |([s, t], _): &([WordId; 2], f32)| {
        source.frequencies()[*s as usize].max(target.frequencies()[*t as usize]) > config.rare
    };
    // Words meet more often than they are linked, by about this factor early in training.
    let meetings = |links: [f32; 2]| 2.0 * links[0].max(links[1]) / share_read;
    let linked = ids(source.len())
        .flat_map_iter(|s| {
            model
                .partners(s)
                .map(move |(t, links)| ([s, t], meetings(links)))
        })
        .filter(frequent);
    let mut matches: Vec<_> = met.chain(linked).filter_map(compare).collect();
    matches.extend(sure.iter().map(|&words| (words, 1.0)));
    matches.par_sort_unstable_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)));
    matches.dedup_by_key(|(words, _)| *words);
    Prior::of_matches(model, config.lambda, &matches)
}

/// The word pairs that both directions have mostly linked to each other. They stand in for the
/// list of 1-to-1 links, and cost no pass over the corpus. The counts come from `share_read` of it.
pub(crate) fn agreed_pairs(model: &Model, share_read: f32) -> Vec<[WordId; 2]> {
    let [source, target] = model
        .words()
        .each_ref()
        .map(|words| words.vocabulary().frequencies());
    let row = |s: WordId| {
        let agreed = move |(t, counts): &(WordId, [f32; 2])| {
            let rarer = (source[s as usize].min(target[*t as usize]) as f32 * share_read).max(1.0);
            counts[0].min(counts[1]) > LEAST_AGREED_SHARE * rarer
        };
        model.partners(s).filter(agreed).map(move |(t, _)| [s, t])
    };
    (0..source.len() as WordId)
        .into_par_iter()
        .flat_map_iter(row)
        .collect()
}

#[cfg(test)]
mod tests;
