//! Spells the words that a translation system does not know (Durrani, Sajjad, Hoang and Koehn 2014).

mod arpa;
mod context;
mod markup;
mod moses;

use translign_corpus::{Sentence, normalize};
use translign_store::HashSet;

pub use self::arpa::ArpaModel;
pub use self::context::ContextWeights;
use crate::{Candidate, Engine, Transliterator};

/// What Moses appends to a word that it could not translate, when it prints all factors.
const MARK: &str = "|UNK";
/// What `-mark-unknown` puts before such a word.
const PREFIX: &str = "UNK";

/// The paper's three methods.
pub struct OovSpeller<'a> {
    model: &'a Transliterator,
    nbest: usize,
    listed: Option<HashSet<String>>,
}

impl<'a> OovSpeller<'a> {
    /// Considers `nbest` spellings of each unknown word. A word is unknown if it has letters of the
    /// model's source script, or one of Moses' marks. Entities, tags and addresses are not words.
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
        moses::phrase_table(self.unmarked(token), &self.spellings(token, self.nbest))
    }

    /// Method 3: the decoder's input, with the spellings of unknown words as XML markup.
    pub fn markup(&self, sentence: &Sentence) -> Sentence {
        sentence
            .tokens()
            .map(|token| moses::markup(self.unmarked(token), &self.spellings(token, self.nbest)))
            .collect()
    }

    /// The spellings of an unknown word, in its case and with the markup that it touches.
    fn spellings(&self, token: &str, n: usize) -> Vec<Candidate> {
        let text = self.unmarked(token);
        let is_named = text != token || self.is_listed(text);
        let mut words = markup::words(text);
        if !is_named {
            let is_foreign = |word: &str| self.listed.is_none() && self.model.is_source_word(word);
            words.retain(|word| is_foreign(&text[word.clone()]));
        } else if words.is_empty() {
            words.push(0..text.len());
        }
        // Only the longest of several words varies.
        let longest = words.iter().max_by_key(|word| word.len()).cloned();
        let mut spellings = Vec::from_iter(longest.is_some().then(|| Candidate::new(text, 0.0)));
        for range in words.into_iter().rev() {
            let word = &text[range.clone()];
            let varies = longest.as_ref() == Some(&range);
            let found = self.model.candidates(word, if varies { n } else { 1 });
            if found.is_empty() && !varies {
                continue;
            }
            let put_in = |whole: &Candidate, part: &Candidate| {
                let mut spelling = whole.spelling.clone();
                spelling.replace_range(range.clone(), &self.model.match_case(word, &part.spelling));
                Candidate::new(spelling, whole.score + part.score)
            };
            spellings = spellings
                .iter()
                .flat_map(|whole| found.iter().map(|part| put_in(whole, part)))
                .collect();
        }
        spellings
    }

    fn is_listed(&self, word: &str) -> bool {
        let listed = self.listed.as_ref();
        listed.is_some_and(|listed| listed.contains(normalize(word, false).as_ref()))
    }

    /// The token without Moses' marks.
    fn unmarked<'t>(&self, token: &'t str) -> &'t str {
        let word = Some(token.trim_end_matches(MARK)).filter(|word| !word.is_empty());
        let word = word.unwrap_or(token);
        let is_marked = |rest: &&str| {
            let is_capitals = rest.bytes().all(|byte| byte.is_ascii_uppercase());
            // A word in capitals may start with these letters by itself.
            self.is_listed(rest)
                || !is_capitals
                || (word != "UNKNOWN" && self.model.is_source_word(rest))
        };
        word.strip_prefix(PREFIX).filter(is_marked).unwrap_or(word)
    }

    /// What may stand in the token's place; never nothing.
    fn choices(&self, token: &str, n: usize) -> Vec<Candidate> {
        let spellings = self.spellings(token, n);
        if spellings.is_empty() {
            vec![Candidate::new(self.unmarked(token), 0.0)]
        } else {
            spellings
        }
    }
}
