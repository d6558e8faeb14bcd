//! What the user knows before training.

use rayon::prelude::*;
use translign_corpus::{Vocabulary, WordId};
use translign_translit::{Engine, Transliterator};

/// A transliterator's spellings beyond these are seldom right.
const SPELLINGS: usize = 5;

/// What the user knows before training. All pairs are source first, as typed.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Knowledge {
    /// Words that translate each other.
    pub dictionary: Vec<(String, String)>,
    /// Words that spell each other.
    pub seed_pairs: Vec<(String, String)>,
    /// Spells source words in the target's script.
    pub transliterator: Option<Transliterator>,
}

impl Knowledge {
    /// The seed pairs, and the transliterator's spellings of rare words that the corpus has.
    pub(crate) fn seeds(
        &self,
        [source, target]: [&Vocabulary; 2],
        rare: u64,
    ) -> Vec<(String, String)> {
        let mut seeds = self.seed_pairs.clone();
        if let Some(transliterator) = &self.transliterator {
            let first_rare = source.frequencies().partition_point(|&count| count > rare);
            seeds.par_extend(
                (first_rare..source.len())
                    .into_par_iter()
                    .flat_map_iter(|id| {
                        let word = source.key(id as WordId);
                        let spellings = transliterator.candidates(word, SPELLINGS).into_iter();
                        let attested = spellings
                            .filter(|candidate| target.id_of_token(&candidate.spelling).is_some());
                        attested.map(|candidate| (word.to_owned(), candidate.spelling))
                    }),
            );
        }
        seeds
    }
}

/// The distinct pairs whose words are both in the vocabularies.
pub(crate) fn known_pairs(
    pairs: &[(String, String)],
    [source, target]: [&Vocabulary; 2],
) -> Vec<[WordId; 2]> {
    let ids = |(left, right): &(String, String)| {
        Some([source.id_of_token(left)?, target.id_of_token(right)?])
    };
    let mut known: Vec<_> = pairs.iter().filter_map(ids).collect();
    known.sort_unstable();
    known.dedup();
    known
}
