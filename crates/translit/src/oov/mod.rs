//! Spells the words that a translation system does not know (Durrani, Sajjad, Hoang and Koehn 2014).

mod arpa;
mod context;
mod moses;

use translign_corpus::{HashSet, Sentence, normalize};

pub use self::arpa::ArpaModel;
pub use self::context::ContextWeights;
use crate::{Candidate, Engine, Transliterator, match_case};

/// What Moses appends to a word that it could not translate, when it prints all factors.
const MARK: &str = "|UNK";

/// The paper's three methods.
pub struct OovSpeller<'a> {
    model: &'a Transliterator,
    nbest: usize,
    listed: Option<HashSet<String>>,
}

impl<'a> OovSpeller<'a> {
    /// Considers `nbest` spellings of each unknown word. A word is unknown if it has letters of the
    /// model's source script, or Moses' mark `|UNK`.
    pub fn new(model: &'a Transliterator, nbest: usize) -> Self {
        Self {
            model,
            nbest,
            listed: None,
        }
    }

    /// Takes these words as the unknown ones, instead of going by script.
    pub fn only<W: AsRef<str>>(self, words: impl IntoIterator<Item = W>) -> Self {
        let listed = words
            .into_iter()
            .map(|word| normalize(word.as_ref(), false).into_owned());
        Self {
            listed: Some(listed.collect()),
            ..self
        }
    }

    /// Method 1: replaces each unknown word by its best spelling.
    pub fn replace(&self, sentence: &Sentence) -> Sentence {
        sentence
            .tokens()
            .map(|token| self.choices(token, 1).swap_remove(0).spelling)
            .collect()
    }

    /// Method 2: chooses among the spellings with a language model of the target language.
    pub fn replace_in_context(
        &self,
        sentence: &Sentence,
        language: &ArpaModel,
        weights: ContextWeights,
    ) -> Sentence {
        let choices = Vec::from_iter(
            sentence
                .tokens()
                .map(|token| self.choices(token, self.nbest)),
        );
        context::choose(&choices, language, weights)
            .into_iter()
            .collect()
    }

    /// Method 3: the lines of a Moses phrase table for `token`; none if it is a known word.
    pub fn phrase_table(&self, token: &str) -> String {
        moses::phrase_table(unmarked(token), &self.spellings(token, self.nbest))
    }

    /// Method 3: the decoder's input, with the spellings of unknown words as XML markup.
    pub fn markup(&self, sentence: &Sentence) -> Sentence {
        sentence
            .tokens()
            .map(|token| moses::markup(unmarked(token), &self.spellings(token, self.nbest)))
            .collect()
    }

    /// The spellings of an unknown word, in its case.
    fn spellings(&self, token: &str, n: usize) -> Vec<Candidate> {
        let word = unmarked(token);
        let unknown = word != token
            || match &self.listed {
                Some(listed) => listed.contains(normalize(word, false).as_ref()),
                None => self.model.is_source_word(word),
            };
        let mut spellings = if unknown {
            self.model.candidates(word, n)
        } else {
            Vec::new()
        };
        for candidate in &mut spellings {
            candidate.spelling = match_case(word, &candidate.spelling);
        }
        spellings
    }

    /// What may stand in the token's place; never nothing.
    fn choices(&self, token: &str, n: usize) -> Vec<Candidate> {
        let spellings = self.spellings(token, n);
        if spellings.is_empty() {
            vec![Candidate::new(unmarked(token), 0.0)]
        } else {
            spellings
        }
    }
}

fn unmarked(token: &str) -> &str {
    Some(token.trim_end_matches(MARK))
        .filter(|word| !word.is_empty())
        .unwrap_or(token)
}
