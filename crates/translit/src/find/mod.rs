//! Finds the spelling of a name in a sentence that need not be cut into words.

mod spans;

use std::ops::Range;

use translign_corpus::normalize;
use unicode_script::{Script, UnicodeScript};

use self::spans::SpanScorer;
use crate::inventory::{Inventory, Piece};
use crate::units::Table;

/// Longer words, and the words of a name after so many, are not looked for.
const LONGEST_WORD: usize = 50;
const MOST_WORDS: usize = 12;
/// What may stand between the words of a name.
const SEPARATORS: &str = "·•‧・∙⋅．.-‐–— '’\u{A0}";
/// The score of two words that a separator joins: little else in a sentence looks like that.
const JOINED: f32 = 4.0;
/// The score of each letter of a word that the sentence quotes unchanged.
const QUOTED_LETTER: f32 = 3.0;

/// Where a sentence spells a name.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Found {
    /// The name's bytes in the text that it came from.
    pub name: Range<usize>,
    /// The spelling's bytes in the sentence.
    pub span: Range<usize>,
    /// ln of the odds against a chance likeness. Real spellings mostly score above 5.
    pub score: f32,
}

/// Finds names by a model's units and match types. See [`Transliterator::finder`](crate::Transliterator::finder).
pub struct NameFinder<'a> {
    scorer: SpanScorer<'a>,
    /// The side that the model cuts into units, and the other one.
    letters: &'a Inventory,
    characters: &'a Inventory,
}

/// Some words of a name, found next to each other.
#[derive(Clone)]
struct Chain {
    name: Range<usize>,
    /// In characters.
    start: usize,
    score: f32,
}

impl<'a> NameFinder<'a> {
    /// Nothing is found in a sentence of more characters than this.
    pub const LONGEST_SENTENCE: usize = 10_000;

    pub(crate) fn new(table: &'a Table, letters: &'a Inventory, characters: &'a Inventory) -> Self {
        Self {
            scorer: SpanScorer::new(table),
            letters,
            characters,
        }
    }

    /// The stretch of `sentence` that spells `name` best. Of a name of several words the sentence
    /// may leave some out, as it often does with given names.
    pub fn find(&self, name: &str, sentence: &str) -> Option<Found> {
        let fold = |character: char| character.to_lowercase().next().unwrap_or(character);
        let text = Vec::from_iter(sentence.chars().map(fold));
        if text.len() > Self::LONGEST_SENTENCE {
            return None;
        }
        // The best chain that ends before each character.
        let mut chains: Vec<Option<Chain>> = vec![None; text.len() + 1];
        for bytes in words(name).take(MOST_WORDS) {
            let before = chains.clone();
            for (span, score) in self.spans(&normalize(&name[bytes.clone()], false), &text) {
                let mut best = Chain {
                    name: bytes.clone(),
                    start: span.start,
                    score,
                };
                let separators = text[..span.start]
                    .iter()
                    .rev()
                    .take(3)
                    .take_while(|&&c| SEPARATORS.contains(c));
                for gap in 0..=separators.count() {
                    let Some(chain) = &before[span.start - gap] else {
                        continue;
                    };
                    let score = chain.score + score + if gap > 0 { JOINED } else { 0.0 };
                    if score > best.score {
                        best = Chain {
                            name: chain.name.start..bytes.end,
                            start: chain.start,
                            score,
                        };
                    }
                }
                if chains[span.end]
                    .as_ref()
                    .is_none_or(|chain| best.score > chain.score)
                {
                    chains[span.end] = Some(best);
                }
            }
        }
        let ends = chains
            .into_iter()
            .enumerate()
            .filter_map(|(end, chain)| Some((end, chain?)));
        let (end, chain) = ends.rev().max_by(|a, b| a.1.score.total_cmp(&b.1.score))?;
        let offset = |at| {
            sentence
                .char_indices()
                .nth(at)
                .map_or(sentence.len(), |(offset, _)| offset)
        };
        Some(Found {
            name: chain.name,
            span: offset(chain.start)..offset(end),
            score: chain.score,
        })
    }

    /// The names of `text` that its `translation` spells with at least `min_score`, in the order
    /// of `text`. A name is a run of capitalised words, and no two share a stretch.
    pub fn find_all(&self, text: &str, translation: &str, min_score: f32) -> Vec<Found> {
        let mut runs: Vec<Range<usize>> = Vec::new();
        for word in words(text).filter(|word| text[word.clone()].starts_with(char::is_uppercase)) {
            match runs.last_mut() {
                Some(run)
                    if text[run.end..word.start]
                        .chars()
                        .all(|c| SEPARATORS.contains(c)) =>
                {
                    run.end = word.end
                }
                _ => runs.push(word),
            }
        }
        let mut found = Vec::new();
        for run in runs {
            let Some(mut one) = self.find(&text[run.clone()], translation) else {
                continue;
            };
            one.name = run.start + one.name.start..run.start + one.name.end;
            if one.score >= min_score && text[one.name.clone()] != translation[one.span.clone()] {
                found.push(one);
            }
        }
        found.sort_by(|a, b| b.score.total_cmp(&a.score));
        let mut kept: Vec<Found> = Vec::new();
        for one in found {
            if kept
                .iter()
                .all(|other| other.span.end <= one.span.start || one.span.end <= other.span.start)
            {
                kept.push(one);
            }
        }
        kept.sort_by_key(|one| one.name.start);
        kept
    }

    /// Where `word` could be in `text`, in characters, with a score.
    fn spans(&self, word: &str, text: &[char]) -> Vec<(Range<usize>, f32)> {
        let characters = Vec::from_iter(word.chars());
        let mut spans = Vec::new();
        if characters.len() > LONGEST_WORD {
            return spans;
        }
        let backwards = !self.letters.writes(word) && self.characters.writes(word);
        let (mut start, mut bracketed) = (0, false);
        for run in
            text.chunk_by(|&a, &b| is_letter(a) && is_letter(b) && is_unspaced(a) == is_unspaced(b))
        {
            let (range, written) = (start..start + run.len(), String::from_iter(run));
            start = range.end;
            bracketed = (bracketed || "(（".contains(run[0])) && !")）".contains(run[0]);
            if written == word {
                // In brackets, the original is a gloss on a spelling nearby.
                spans.push((
                    range,
                    if bracketed {
                        0.0
                    } else {
                        QUOTED_LETTER * run.len() as f32
                    },
                ));
            } else if backwards {
                if self.letters.writes(&written) && run.len() <= LONGEST_WORD {
                    let whole = self.whole(&written, &characters);
                    spans.extend(whole.map(|score| (range, score)));
                }
            } else if is_unspaced(run[0]) {
                let found = self
                    .scorer
                    .spans(&self.known_letters(word), run)
                    .into_iter();
                spans.extend(found.map(|(span, score)| {
                    (range.start + span.start..range.start + span.end, score)
                }));
            } else if self.characters.writes(&written) {
                spans.extend(self.whole(word, run).map(|score| (range, score)));
            }
        }
        spans.retain(|(_, score)| score.is_finite());
        spans
    }

    /// The score of `word` against a word of a spaced script, which may have an inflection.
    fn whole(&self, word: &str, other: &[char]) -> Option<f32> {
        let spans = self
            .scorer
            .spans(&self.known_letters(word), other)
            .into_iter();
        let score = |(span, score): (Range<usize>, f32)| score - (other.len() - span.len()) as f32;
        spans
            .filter(|(span, _)| span.start == 0)
            .map(score)
            .max_by(f32::total_cmp)
    }

    fn known_letters(&self, word: &str) -> String {
        let known = |piece| {
            if let Piece::Spell(letters) = piece {
                letters
            } else {
                String::new()
            }
        };
        self.letters.pieces(word).into_iter().map(known).collect()
    }
}

fn is_letter(character: char) -> bool {
    character.is_alphabetic() || unicode_normalization::char::is_combining_mark(character)
}

/// Whether the character's script is written without spaces between words.
fn is_unspaced(character: char) -> bool {
    use Script::{Han, Hiragana, Katakana, Khmer, Lao, Myanmar, Thai};
    character == 'ー'
        || matches!(
            character.script(),
            Han | Hiragana | Katakana | Khmer | Lao | Myanmar | Thai
        )
}

/// The bytes of each run of letters.
fn words(text: &str) -> impl Iterator<Item = Range<usize>> {
    let words = text
        .split(|character| !is_letter(character))
        .filter(|word| !word.is_empty());
    words.map(|word| {
        let start = word.as_ptr().addr() - text.as_ptr().addr();
        start..start + word.len()
    })
}
