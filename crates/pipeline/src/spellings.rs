//! p_ti from a transliterator: Algorithm 3 of Sajjad, Fraser and Schmid (2011), in both directions.

use rayon::prelude::*;
use translign_align::{Addition, Counts, Direction, Model};
use translign_corpus::storage::Storage;
use translign_corpus::{HashSet, WordId};
use translign_translit::{PhraseSettings, SpellingProbabilities};

use crate::Error;

/// Trains on the `mined` pairs, and spells each word of the `listed` pairs as the words it meets.
pub(crate) fn probabilities(
    model: &Model,
    cooccurrences: &Counts,
    listed: &[[WordId; 2]],
    mined: &[[&str; 2]],
    storage: &Storage,
) -> Result<Vec<Addition>, Error> {
    let mut additions = Vec::new();
    if mined.is_empty() {
        return Ok(additions);
    }
    let transposed = cooccurrences.transposed(storage)?;
    for (direction, rows) in Direction::BOTH
        .into_iter()
        .zip([cooccurrences, &transposed])
    {
        let [given, generated] =
            direction.orient(model.words().each_ref().map(|words| words.vocabulary()));
        let pairs: Vec<(&str, &str)> = mined
            .iter()
            .map(|&pair| direction.orient(pair).into())
            .collect();
        let words: Vec<&str> = (0..generated.len() as WordId)
            .map(|id| generated.key(id))
            .collect();
        let spellings = SpellingProbabilities::train(&pairs, &words, PhraseSettings::default())?;
        let listed: HashSet<WordId> = listed.iter().map(|pair| pair[direction.index()]).collect();
        let rows = rows.par_rows().filter(|(word, _)| listed.contains(word));
        additions.par_extend(rows.flat_map_iter(|(word, met)| {
            let met: Vec<WordId> = met.into_iter().map(|(other, _)| other).collect();
            spellings
                .given(given.key(word), &met)
                .into_iter()
                .map(move |(other, probability)| Addition {
                    words: direction.orient([word, other]),
                    probabilities: direction.orient([probability, 0.0]),
                })
        }));
    }
    Ok(additions)
}
