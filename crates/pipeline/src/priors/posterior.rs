//! p_ti from the miner's transliteration posterior: only words that really look alike get any probability.

use rayon::prelude::*;
use translign_align::{Counts, Direction, Parameters};
use translign_corpus::{Vocabulary, WordId};
use translign_mine::{Matcher, Spelling};

use super::acronyms;
use super::prior::Prior;
use crate::config::TranslitConfig;

const STEPS: f32 = 1024.0;
/// What is left to a word's copy if the word also has a transliteration.
const COPY_SHARE: f32 = 0.125;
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
    Some(rounded(odds / (1.0 + odds))).filter(|&posterior| posterior >= LEAST_POSTERIOR)
}

/// So that the last bit of an exponential cannot change a link.
#[inline]
fn rounded(probability: f64) -> f32 {
    (f64::from(STEPS) * probability).round() as f32 / STEPS
}

/// Compares the rare words that meet and the words that have been linked. `sure` pairs need no test.
pub(crate) fn prior(
    model: &Parameters,
    share_read: impl Fn([WordId; 2]) -> f32 + Sync,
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
        let log_odds = matcher.log_odds(spellings[0], spellings[1]);
        let posterior = posterior_of(log_odds + config.log_prior as f32, together)?;
        Some(Match {
            words,
            posterior,
            log_odds,
        })
    };

    let met = rare_pairs
        .par_pairs()
        .map(|(words, counts)| (words, counts[0] as f32));
    let frequent = |([s, t], _): &([WordId; 2], f32)| {
        source.frequencies()[*s as usize].max(target.frequencies()[*t as usize]) > config.rare
    };
    // Words meet more often than they are linked, by about this factor early in training.
    let meetings = |words, links: [f32; 2]| 2.0 * links[0].max(links[1]) / share_read(words);
    let linked = ids(source.len())
        .flat_map_iter(|s| {
            model
                .partners(s)
                .map(move |(t, links)| ([s, t], meetings([s, t], links)))
        })
        .filter(frequent);
    let matches: Vec<_> = met.chain(linked).filter_map(compare).collect();
    let mut matches = settle_rivals(&matches, [source, target]);
    for (direction, others) in Direction::BOTH.into_iter().zip([&targets, &sources]) {
        let which = |words: &Vocabulary, test: fn(&str) -> bool| -> Vec<bool> {
            ids(words.len()).map(|id| test(words.key(id))).collect()
        };
        let [words, names] = direction.orient([source, target]);
        let is_acronym = which(words, acronyms::may_be_acronym);
        let is_name = which(names, acronyms::may_be_name);
        let may_spell_out = |(ids, counts): &([WordId; 2], [f64; 2])| {
            let [acronym, name] = direction.orient(*ids).map(|id| id as usize);
            is_acronym.get(acronym) == Some(&true)
                && is_name.get(name) == Some(&true)
                && 2.0 * counts[0] >= words.frequencies()[acronym] as f64
        };
        let met = rare_pairs
            .par_pairs()
            .filter(may_spell_out)
            .map(|(words, _)| words)
            .collect();
        let spelt = acronyms::spelt_out(direction.index(), met, words, others, matcher);
        matches.extend(spelt.into_iter().map(|words| (words, 1.0)));
    }
    matches.extend(sure.iter().map(|&words| (words, 1.0)));
    matches.par_sort_unstable_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)));
    matches.dedup_by_key(|(words, _)| *words);
    Prior::of_matches(model, config.lambda, &matches)
}

/// Two words that may spell each other.
#[derive(Clone, Copy)]
struct Match {
    words: [WordId; 2],
    posterior: f32,
    log_odds: f32,
}

/// Posteriors cannot tell a good match from a better one, since both are near 1. So a match loses
/// by its odds if each of its words has a better one, as `hong` and `kong` have; and a word's copy
/// gives way to its transliteration, which it often follows in brackets.
fn settle_rivals(matches: &[Match], vocabularies: [&Vocabulary; 2]) -> Vec<([WordId; 2], f32)> {
    let is_copy =
        |found: &Match| vocabularies[0].key(found.words[0]) == vocabularies[1].key(found.words[1]);
    let mut best = vocabularies.map(|words| vec![0.0_f32; words.len()]);
    for found in matches
        .iter()
        .filter(|found| found.posterior > 0.5 && !is_copy(found))
    {
        for (best, word) in best.iter_mut().zip(found.words) {
            best[word as usize] = best[word as usize].max(found.log_odds);
        }
    }
    let settle = |found: &Match| {
        let [source, target] = [0, 1].map(|side| best[side][found.words[side] as usize]);
        let share = match is_copy(found) {
            true if source.max(target) > 0.0 => COPY_SHARE,
            true => 1.0,
            false => (found.log_odds - source.min(target)).min(0.0).exp(),
        };
        (
            found.words,
            rounded(f64::from(found.posterior * share)).max(1.0 / STEPS),
        )
    };
    matches.par_iter().map(settle).collect()
}

/// The word pairs that both directions have mostly linked to each other. They stand in for the
/// list of 1-to-1 links, and cost no pass over the corpus. Two words' counts come from `share_read` of it.
pub(crate) fn agreed_pairs(
    model: &Parameters,
    share_read: impl Fn([WordId; 2]) -> f32 + Sync,
) -> Vec<[WordId; 2]> {
    let [source, target] = model
        .words()
        .each_ref()
        .map(|words| words.vocabulary().frequencies());
    let share_read = &share_read;
    let row = |s: WordId| {
        let agreed = move |(t, counts): &(WordId, [f32; 2])| {
            let rarer =
                (source[s as usize].min(target[*t as usize]) as f32 * share_read([s, *t])).max(1.0);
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
