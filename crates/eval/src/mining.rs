//! Precision, recall and F of mined word pairs.

use translign_corpus::{WordPair, normalize};
use translign_store::HashSet;

use crate::LinkCounts;

/// Counts mined pairs against a gold list, in which a row with the value 0 is labelled as no
/// transliteration. Letter case is ignored, and a repeated pair counts once.
///
/// A list with such rows may be a labelled sample, so pairs outside it are not judged. A list
/// without any is taken to be complete, and pairs outside it are wrong.
pub fn mining_counts<'a>(
    mined: impl IntoIterator<Item = (&'a str, &'a str)>,
    gold: &[WordPair],
) -> LinkCounts {
    let key = |source: &str, target: &str| {
        [source, target].map(|word| normalize(word, false).into_owned())
    };
    // Classifiers' data has -1 for 0.
    let are_labels = gold
        .iter()
        .all(|row| matches!(row.value, None | Some(-1.0 | 0.0 | 1.0)));
    let is_wrong =
        |row: &WordPair| row.value == Some(0.0) || (are_labels && row.value == Some(-1.0));
    let labelled = |is_right: bool| -> HashSet<_> {
        let rows = gold.iter().filter(|row| is_wrong(row) != is_right);
        rows.map(|row| key(&row.source, &row.target)).collect()
    };
    let (right, wrong) = (labelled(true), labelled(false));
    let mut judged: HashSet<_> = mined
        .into_iter()
        .map(|(source, target)| key(source, target))
        .collect();
    judged.retain(|pair| wrong.is_empty() || wrong.contains(pair) || right.contains(pair));
    let found = judged.intersection(&right).count() as u64;
    LinkCounts {
        predicted: judged.len() as u64,
        sure: right.len() as u64,
        predicted_sure: found,
        predicted_possible: found,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unlisted_pairs_are_wrong_only_against_a_list_without_negative_labels() {
        let mined = [
            ("Anna", "Анна"),
            ("anna", "анна"),
            ("house", "дом"),
            ("cat", "кот"),
        ];
        let mut gold = vec![WordPair::new("anna", "анна"), WordPair::new("ivan", "иван")];
        let counts = mining_counts(mined, &gold);
        assert_eq!((counts.precision(), counts.recall()), (1.0 / 3.0, 0.5));

        gold.push(WordPair::new("house", "дом"));
        gold[2].value = Some(0.0);
        let counts = mining_counts(mined, &gold);
        assert_eq!((counts.precision(), counts.recall()), (0.5, 0.5));
    }
}
