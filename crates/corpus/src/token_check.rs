//! Notices text that nobody has tokenised.

use unicode_script::{Script, UnicodeScript};

use crate::Sentence;

/// What the first sentences of one side look like.
#[derive(Debug, Default)]
pub(crate) struct TokenCheck {
    sentences: usize,
    quoted_sentences: usize,
    attached_marks: usize,
    free_marks: usize,
    /// Letters of scripts that are written without spaces, and those of them in overlong tokens.
    unspaced_letters: usize,
    letters_in_runs: usize,
}

impl TokenCheck {
    pub(crate) fn observe(&mut self, sentence: &Sentence) {
        self.sentences += 1;
        let opens = sentence
            .get(0)
            .is_some_and(|first| first.len() > 1 && first.starts_with('"'));
        let closes = sentence
            .tokens()
            .next_back()
            .is_some_and(|last| last.len() > 1 && last.ends_with('"'));
        self.quoted_sentences += usize::from(opens && closes);
        for (position, token) in sentence.tokens().enumerate() {
            // A full stop within the sentence may belong to an abbreviation.
            let is_last = position + 1 == sentence.len();
            let is_mark = |mark| ",;?!،؟।。，".contains(mark) || (mark == '.' && is_last);
            match token.strip_suffix(is_mark) {
                Some("") => self.free_marks += 1,
                Some(word) if word.chars().any(char::is_alphabetic) => self.attached_marks += 1,
                _ => {}
            }
            self.observe_letters(token);
        }
    }

    fn observe_letters(&mut self, token: &str) {
        let (mut letters, mut longest_word) = (0, usize::MAX);
        for letter in token.chars().filter(|letter| !letter.is_ascii()) {
            longest_word = match letter.script() {
                Script::Han | Script::Hiragana => 5,
                Script::Thai | Script::Lao | Script::Khmer | Script::Myanmar => 18,
                _ => continue,
            };
            letters += 1;
        }
        self.unspaced_letters += letters;
        if letters > longest_word {
            self.letters_in_runs += letters;
        }
    }

    /// What is wrong with the text, if anything, and the remedy.
    pub(crate) fn verdict(&self) -> Option<(&'static str, &'static str)> {
        const TOKENISE: &str = "tokenise it first, or pass --tokenize";
        if 2 * self.letters_in_runs > self.unspaced_letters
            && self.unspaced_letters >= self.sentences
        {
            Some((
                "the text looks unsegmented: whole phrases count as one token",
                TOKENISE,
            ))
        } else if self.attached_marks > self.free_marks && 4 * self.attached_marks >= self.sentences
        {
            Some((
                "the text looks untokenised: punctuation is attached to words",
                TOKENISE,
            ))
        } else if 2 * self.quoted_sentences > self.sentences {
            Some((
                "the sentences are in quotes, which count as part of their words",
                "export the text without quoting",
            ))
        } else {
            None
        }
    }
}
