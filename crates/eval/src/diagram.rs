//! A sentence pair's links, drawn for a terminal.

use std::fmt;
use std::iter::once;

use translign_corpus::{Sentence, SentencePair};
use unicode_width::UnicodeWidthStr;

use crate::Example;
use crate::verdict::{Judged, Verdict, is_right_to_left};

/// A pair with more tokens than this on a side is listed rather than drawn.
const MAX_GRID: usize = 150;
/// Longer words are cut, so that one of them does not push the whole grid off the screen.
const MAX_LETTERS: usize = 40;

/// Prints the first system's links in an [`Example`], and with gold also the missed ones.
#[derive(Clone, Copy, Debug)]
pub struct Diagram<'a> {
    example: &'a Example,
    is_grid: bool,
}

impl<'a> Diagram<'a> {
    /// A grid with a row for each source word and a column for each target word.
    pub fn grid(example: &'a Example) -> Self {
        Self {
            example,
            is_grid: true,
        }
    }

    /// A row for each link, with its two words.
    pub fn word_pairs(example: &'a Example) -> Self {
        Self {
            example,
            is_grid: false,
        }
    }
}

impl fmt::Display for Diagram<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "line {}", self.example.line)?;
        if let Some(counts) = self.example.counts(0) {
            let (right, wrong, missed) =
                (counts.predicted_possible, counts.wrong(), counts.missed());
            write!(out, ": {right} right ●, {wrong} wrong ✕, {missed} missed ○")?;
        }
        writeln!(out)?;
        let Some(pair) = &self.example.pair else {
            return Ok(());
        };
        let links = self.example.judge(0);
        if self.is_grid && pair.source.len().max(pair.target.len()) <= MAX_GRID {
            write_grid(out, pair, &links)
        } else {
            write_list(out, pair, &links)
        }
    }
}

fn write_grid(out: &mut fmt::Formatter<'_>, pair: &SentencePair, links: &[Judged]) -> fmt::Result {
    let (sources, targets) = (labels(&pair.source), labels(&pair.target));
    let width = widest(&sources);
    for (row, word) in (0..).zip(&sources) {
        let mut cells = vec!['·'; targets.len()];
        for judged in links.iter().filter(|judged| judged.link.source == row) {
            if let Some(cell) = cells.get_mut(judged.link.target as usize) {
                *cell = symbol(judged.verdict);
            }
        }
        write!(out, "{row:>3} {}", padded(word, width))?;
        cells.iter().try_for_each(|cell| write!(out, " {cell}"))?;
        writeln!(out)?;
    }
    for (column, word) in targets.iter().enumerate().rev() {
        writeln!(
            out,
            "    {}{} └ {column} {word}",
            padded("", width),
            " │".repeat(column)
        )?;
    }
    Ok(())
}

fn write_list(out: &mut fmt::Formatter<'_>, pair: &SentencePair, links: &[Judged]) -> fmt::Result {
    let (sources, targets) = (labels(&pair.source), labels(&pair.target));
    let (source_width, target_width) = (widest(&sources), widest(&targets));
    for judged in links
        .iter()
        .filter(|judged| judged.verdict != Verdict::Possible)
    {
        let (source, target) = (judged.link.source as usize, judged.link.target as usize);
        let Some((source_word, target_word)) = sources.get(source).zip(targets.get(target)) else {
            continue;
        };
        write!(
            out,
            "{source:>3}-{target:<3} {} {} ",
            padded(source_word, source_width),
            symbol(judged.verdict)
        )?;
        match judged.confidence {
            Some(confidence) => {
                writeln!(out, "{} {confidence:.2}", padded(target_word, target_width))?
            }
            None => writeln!(out, "{target_word}")?,
        }
    }
    Ok(())
}

fn symbol(verdict: Verdict) -> char {
    match verdict {
        Verdict::Link | Verdict::Right => '●',
        Verdict::Wrong => '✕',
        Verdict::Missed => '○',
        Verdict::Possible => '?',
    }
}

/// The words without anything that a terminal would act on.
fn labels(sentence: &Sentence) -> Vec<String> {
    let is_active = |letter: char| {
        letter.is_control() || matches!(letter, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
    };
    let label = |token: &str| {
        let letters = token.chars().map(|letter| {
            if is_active(letter) {
                char::REPLACEMENT_CHARACTER
            } else {
                letter
            }
        });
        let cut = token.chars().nth(MAX_LETTERS).map(|_| '…');
        // A left-to-right mark keeps what follows an Arabic or Hebrew word from being drawn before it.
        let mark = is_right_to_left(once(token)).then_some('\u{200E}');
        letters.take(MAX_LETTERS).chain(cut).chain(mark).collect()
    };
    sentence.tokens().map(label).collect()
}

fn widest(words: &[String]) -> usize {
    words.iter().map(|word| word.width()).max().unwrap_or(0)
}

fn padded(word: &str, width: usize) -> String {
    format!("{word}{}", " ".repeat(width - word.width()))
}
