//! The interface that all transliteration engines share.

/// Words of more characters than this are never transliterated.
pub const MAX_WORD_LENGTH: usize = 1000;

/// The longest list of spellings that is worth asking for.
pub const MAX_CANDIDATES: usize = 1000;

/// One way to spell a word in the target script.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Candidate {
    /// The spelling.
    pub spelling: String,
    /// A natural logarithm, not normalised: it compares the spellings of one word.
    pub score: f64,
}

impl Candidate {
    /// A candidate with the given score.
    pub fn new(spelling: impl Into<String>, score: f64) -> Self {
        Self {
            spelling: spelling.into(),
            score,
        }
    }

    /// The `n` best distinct, non-empty spellings, best first. A spelling that occurs several
    /// times keeps its highest score, and ties go by spelling.
    pub(crate) fn best(mut candidates: Vec<Self>, n: usize) -> Vec<Self> {
        candidates.retain(|candidate| !candidate.spelling.is_empty());
        candidates.sort_by(|a, b| {
            a.spelling
                .cmp(&b.spelling)
                .then(b.score.total_cmp(&a.score))
        });
        candidates.dedup_by(|a, b| a.spelling == b.spelling);
        candidates.sort_by(|a, b| b.score.total_cmp(&a.score));
        candidates.truncate(n);
        candidates
    }
}

/// A trained model that spells words in another script.
///
/// Engines take words as they are: folding case is the caller's job.
pub trait Engine: Send + Sync {
    /// Up to `n` distinct spellings of `word`, best first.
    fn candidates(&self, word: &str, n: usize) -> Vec<Candidate>;

    /// The score of `spelling` for `word`, on the scale of [`Engine::candidates`], or `None` if
    /// the engine cannot produce that spelling.
    fn score(&self, word: &str, spelling: &str) -> Option<f64>;
}
