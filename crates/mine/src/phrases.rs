//! Mining from pairs of phrases, such as titles, in which any word may spell any other.

use translign_store::{HashMap, HashSet};

/// Longer phrases are skipped: sentences need a word aligner first.
const MAX_WORDS: usize = 16;

type Pair<'a> = (&'a str, &'a str);

/// Whether either side has several words.
pub(crate) fn is_phrase(pair: &Pair) -> bool {
    [pair.0, pair.1]
        .iter()
        .any(|side| side.contains(|c: char| c.is_ascii_whitespace()))
}

/// Every source word of the entry with every target word.
pub(crate) fn word_pairs<'a>(entry: &Pair<'a>) -> Vec<Pair<'a>> {
    if !is_phrase(entry) {
        return vec![*entry];
    }
    let (sources, targets) = (words(entry.0), words(entry.1));
    if sources.len().max(targets.len()) > MAX_WORDS {
        return Vec::new();
    }
    sources
        .iter()
        .flat_map(|&source| targets.iter().map(move |&target| (source, target)))
        .collect()
}

/// The accepted pairs that win in some entry, where each word takes one partner, best score first.
pub(crate) fn winners<'a>(
    entries: &[Pair<'a>],
    scores: &HashMap<Pair<'a>, f64>,
) -> HashSet<Pair<'a>> {
    let mut winners = HashSet::default();
    for entry in entries {
        let mut rivals = word_pairs(entry);
        rivals.retain(|pair| scores.contains_key(pair));
        rivals.sort_by(|a, b| scores[b].total_cmp(&scores[a]));
        while let Some(&best) = rivals.first() {
            winners.insert(best);
            rivals.retain(|pair| pair.0 != best.0 && pair.1 != best.1);
        }
    }
    winners
}

fn words(phrase: &str) -> Vec<&str> {
    let parts = phrase.split(|c: char| c.is_whitespace() || "-–/·・".contains(c));
    let bare = parts.map(|part| {
        part.trim_matches(|c: char| c.is_ascii_punctuation() || "،«»“”（）".contains(c))
    });
    bare.filter(|word| !word.is_empty()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_word_of_a_title_takes_its_best_partner() {
        let entries = [
            ("Ivan Ivanov (poet)", "Иванов, Иван"),
            ("Saint-Denis", "Сен-Дени"),
        ];
        assert_eq!(word_pairs(&entries[0]).len(), 6);
        assert_eq!(word_pairs(&entries[1]), [entries[1]]);
        let scores = [
            (("Ivan", "Иванов"), 0.7),
            (("Ivan", "Иван"), 0.9),
            (("Ivanov", "Иванов"), 0.6),
        ];
        let expected = [scores[1].0, scores[2].0].into_iter().collect();
        assert_eq!(winners(&entries, &scores.into_iter().collect()), expected);
    }
}
