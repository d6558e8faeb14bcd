//! What the user knows before training.

use rayon::prelude::*;
use translign_corpus::{Error, Scripts, Usage, Vocabulary, Warnings, WordId};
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
    /// How many dictionary entries and seed pairs fit a corpus. There is a warning for each of the
    /// dictionary, the seed pairs and the transliterator, which have these `names`, if it does not.
    pub fn check(
        &self,
        [source, target]: [&Vocabulary; 2],
        names: [&str; 3],
        warnings: &Warnings,
    ) -> Result<[Usage; 2], Error> {
        let scripts = [source, target].map(Scripts::of_vocabulary);
        let by_words = |pairs| {
            Usage::count::<String>(pairs, |left, right| {
                source.id_of_token(left).is_some() && target.id_of_token(right).is_some()
            })
        };
        // Seed pairs teach letters, so their words need not be in the corpus.
        let seeds = Some(by_words(&self.seed_pairs))
            .filter(|usage| usage.looks_swapped() && usage.swapped > 1)
            .unwrap_or_else(|| Usage::by_script(&self.seed_pairs, &scripts));
        let usages = [by_words(&self.dictionary), seeds];
        for (usage, name) in usages.iter().zip(names) {
            usage.check(name, "the corpus", "swap its columns", warnings)?;
        }
        let letters = Vec::from_iter(self.transliterator.iter().map(Transliterator::typical_pair));
        let model = Usage::by_script(&letters, &scripts);
        if model.used < model.entries {
            let (cause, remedy) = if model.looks_swapped() {
                (
                    "it spells the target's script in the source's",
                    "train it with --reverse",
                )
            } else {
                (
                    "its scripts are not those of the corpus",
                    "check its languages",
                )
            };
            warnings.add("usage", Error::new(names[2], cause).with_remedy(remedy))?;
        }
        Ok(usages)
    }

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
