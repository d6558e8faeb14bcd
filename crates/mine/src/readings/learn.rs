//! Learns readings by expectation maximisation. It starts from the pairs that pinyin finds, and
//! then a pair in which one character has a known reading suggests the reading of the next.

use rayon::prelude::*;
use translign_store::HashMap;
use translign_translit::Symbol;

use super::{Characters, Entry, Readings, START, ZEROS};
use crate::fold;
use crate::list::{Pair, PairList, sample};

/// Each character has this count for the readings that have not been seen.
const UNSEEN: f64 = 1.0;

/// The prior odds that a word which pinyin does not explain is a reading of its partner.
const PRIOR_ODDS: f64 = 2e-4;

const ITERATIONS: usize = 8;

/// A pair is judged by the counts of the other folds, or it would vouch for itself.
const FOLDS: usize = 8;

/// Smaller counts are dropped.
const RARE: f64 = 0.02;

/// A side needs Chinese characters in this share of its words to have readings.
const MIN_SHARE: f64 = 0.1;

/// A pair with one word in characters.
struct Example<'a> {
    /// Among the list's pairs and then its seeds.
    index: usize,
    characters: Vec<char>,
    letters: &'a [Symbol],
    fold: usize,
}

type Counts<'a> = HashMap<(char, &'a [Symbol]), [f64; FOLDS]>;

/// Learns readings from the seeds and from the pairs that `posteriors` favours, and raises the
/// posteriors of the pairs that they explain. Returns the source's readings and the target's.
pub(crate) fn learn(list: &PairList, posteriors: &mut [f64], sample_size: usize) -> [Readings; 2] {
    let [in_source, in_target] = [0, 1].map(|side| examples(list, side));
    let enough = MIN_SHARE * (list.pairs.len() + list.seeds.len()) as f64;
    let (side, examples, letters) =
        match [&in_source, &in_target].map(|side| side.len() as f64 > enough) {
            [true, false] => (0, in_source, &list.target),
            [false, true] => (1, in_target, &list.source),
            _ => return Default::default(),
        };
    let mean_length: f64 = letters.per_word[1..].iter().sum();
    let chance: Vec<f64> = letters
        .per_word
        .iter()
        .map(|count| count / mean_length)
        .collect();
    let judge = |example: &Example, model: &Readings, word: &Characters| {
        let doubt = posteriors
            .get(example.index)
            .map_or(0.0, |posterior| 1.0 - posterior);
        1.0 - doubt / (1.0 + PRIOR_ODDS * model.odds(word, example.letters, &[1.0]))
    };

    let training = sample(&examples, sample_size);
    let mut models = vec![Readings::default(); FOLDS];
    let mut counts = Counts::default();
    for _ in 0..ITERATIONS {
        counts.clear();
        for example in &training {
            let model = &models[example.fold];
            let word = model.find(&example.characters);
            count(
                model,
                &word,
                example,
                judge(example, model, &word),
                &mut counts,
            );
        }
        let mut sorted: Vec<_> = counts.iter().collect();
        sorted.sort_unstable_by_key(|entry| entry.0);
        let without = |fold: usize| {
            let rest = sorted
                .iter()
                .map(|(key, folds)| (**key, folds.iter().sum::<f64>() - folds[fold]));
            estimate(rest.filter(|entry| entry.1 > RARE).collect(), &chance)
        };
        models = (0..FOLDS).into_par_iter().map(without).collect();
    }

    let rejudge = |example: &Example| {
        let model = &models[example.fold];
        (
            example.index,
            judge(example, model, &model.find(&example.characters)),
        )
    };
    let of_pairs = examples
        .par_iter()
        .filter(|example| example.index < list.pairs.len());
    for (index, posterior) in of_pairs.map(rejudge).collect::<Vec<_>>() {
        posteriors[index] = posterior;
    }
    let totals = counts
        .into_iter()
        .map(|(key, folds)| (key, folds.iter().sum::<f64>()));
    let mut totals: Vec<_> = totals.filter(|entry| entry.1 > 10.0 * RARE).collect();
    totals.sort_unstable_by_key(|entry| entry.0);
    let mut readings = <[Readings; 2]>::default();
    readings[side] = estimate(totals, &chance);
    readings
}

/// The pairs whose word on `side`, 0 for the source, is in characters.
fn examples<'a>(list: &'a PairList, side: usize) -> Vec<Example<'a>> {
    let example = |(index, (pair, text)): (usize, (&'a Pair, &(&str, &str)))| {
        let characters = fold::characters([text.0, text.1][side]);
        let letters: &[Symbol] = [&pair.target, &pair.source][side];
        // Forms of one word begin alike, and so fall in one fold.
        let hash = letters
            .iter()
            .take(6)
            .fold(0, |hash, &letter| (hash * 131 + letter) % 8191);
        (!characters.is_empty()).then_some(Example {
            index,
            characters,
            letters,
            fold: hash as usize % FOLDS,
        })
    };
    let pairs = list.pairs.iter().zip(&list.texts);
    pairs
        .chain(list.seeds.iter().zip(&list.seed_texts))
        .enumerate()
        .filter_map(example)
        .collect()
}

/// `counts` are sorted; `chance` is the probability of each letter in an unrelated word.
fn estimate(counts: Vec<((char, &[Symbol]), f64)>, chance: &[f64]) -> Readings {
    let entry = |counts: &[((char, &[Symbol]), f64)]| {
        let total = UNSEEN + counts.iter().map(|entry| entry.1).sum::<f64>();
        let odds = |&((_, run), count): &((char, &[Symbol]), f64)| {
            let by_chance: f64 = run.iter().map(|&letter| chance[letter as usize]).product();
            (run.into(), count / total / by_chance)
        };
        Entry {
            character: counts[0].0.0,
            unlisted: UNSEEN / total,
            odds: counts.iter().map(odds).collect(),
        }
    };
    Readings {
        entries: counts.chunk_by(|a, b| a.0.0 == b.0.0).map(entry).collect(),
    }
}

/// Adds `weight` times the expected count of each reading, by the forward-backward algorithm.
fn count<'a>(
    model: &Readings,
    word: &Characters,
    example: &Example<'a>,
    weight: f64,
    counts: &mut Counts<'a>,
) {
    if weight <= RARE {
        return;
    }
    let (letters, last) = (example.letters, example.letters.len());
    let mut forward = vec![START];
    for (position, &entry) in word.entries.iter().enumerate() {
        forward.push(model.advance(&forward[position], entry, letters));
    }
    let mut backward = ZEROS;
    backward[last] = weight / forward[word.entries.len()][last];
    if !backward[last].is_normal() {
        return;
    }
    for (position, &entry) in word.entries.iter().enumerate().rev() {
        let after = std::mem::replace(&mut backward, ZEROS);
        for start in (0..last).filter(|&start| forward[position][start] > 0.0) {
            for (end, odds) in (start + 1..=last).zip(model.weights(entry, &letters[start..])) {
                backward[start] += odds * after[end];
                let count = forward[position][start] * odds * after[end];
                if count > RARE / 2.0 {
                    let key = (example.characters[position], &letters[start..end]);
                    counts.entry(key).or_default()[example.fold] += count;
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::{CHANCE_LENGTH, LENGTHS};
    use super::*;

    #[test]
    fn odds_and_counts_agree_with_enumeration() {
        let letters = [1, 2, 1];
        let seen = vec![(('山', &letters[..2]), 3.0), (('田', &letters[2..]), 1.0)];
        let model = estimate(seen, &[1.0, 0.25, 0.5]);
        let example = Example {
            index: 0,
            characters: vec!['山', '田'],
            letters: &letters,
            fold: 0,
        };
        let word = model.find(&example.characters);
        let cut_after_one = (LENGTHS[0] / 4.0) * (LENGTHS[1] / 2.0);
        let cut_after_two = (LENGTHS[1] / 4.0 + 0.75 / 0.125) * (LENGTHS[0] / 2.0 + 0.5 / 0.25);
        let total = cut_after_one + cut_after_two;
        assert!((model.odds(&word, &letters, &[1.0]) - total / CHANCE_LENGTH).abs() < 1e-9);

        let mut counts = Counts::default();
        count(&model, &word, &example, 0.5, &mut counts);
        assert!((counts[&('山', &letters[..2])][0] - 0.5 * cut_after_two / total).abs() < 1e-9);
    }
}
