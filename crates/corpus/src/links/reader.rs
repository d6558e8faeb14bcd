//! Reads a file of links, in any format, one sentence pair at a time.

use std::collections::BTreeMap;
use std::path::Path;

use super::{Alignment, LinkFormat, Mark, a3, pharaoh, wpt};
use crate::{Error, LineReader, Link, ReadOptions, SentencePair, Warnings};

/// WPT sentence numbers that start above this are names rather than line numbers.
const LAST_FIRST_LINE: u64 = 10;
/// The most pairs that a file may skip beyond a hundred for each line that it has. Otherwise one
/// damaged number would stand for endless empty pairs.
const MAX_SKIPPED: u64 = 100_000;

/// Yields one [`Alignment`] for every sentence pair of a Pharaoh, A3 or WPT file.
///
/// Pairs whose numbers an A3 or WPT file skips come out without links.
#[derive(Debug)]
pub struct LinkReader {
    lines: LineReader,
    /// `None` until the first line with text has been seen.
    state: Option<State>,
    one_based: bool,
    swapped: bool,
    pairs_read: u64,
    links: Vec<(Link, Mark)>,
    /// What an A3 or WPT file says about the last pair besides its links.
    pair: SentencePair,
    /// The last pair's lines in a WPT file.
    entries: Vec<wpt::Entry>,
}

#[derive(Debug)]
enum State {
    /// The lines up to this one were read to tell the format: all blank but the last.
    Pharaoh {
        peeked: u64,
    },
    A3 {
        next: Option<Box<a3::Record>>,
    },
    /// `first` is the number of the first pair, if the numbers count lines.
    Wpt {
        sentences: BTreeMap<u64, Vec<wpt::Entry>>,
        first: Option<u64>,
    },
}

impl LinkReader {
    /// Opens a file, or standard input for `-`.
    pub fn open(path: &Path, options: &ReadOptions, warnings: &Warnings) -> Result<Self, Error> {
        Ok(Self::new(LineReader::open(path, options, warnings)?))
    }

    /// Reads from an open file.
    pub fn new(lines: LineReader) -> Self {
        Self {
            lines,
            state: None,
            one_based: false,
            swapped: false,
            pairs_read: 0,
            links: Vec::new(),
            pair: SentencePair::default(),
            entries: Vec::new(),
        }
    }

    /// Takes the file for Pharaoh lines, so that a pipe's first blank line is answered at once.
    #[must_use]
    pub fn pharaoh(self) -> Self {
        let state = Some(State::Pharaoh { peeked: 0 });
        Self { state, ..self }
    }

    /// Takes a Pharaoh file's positions as 1-based. The other formats define their base.
    #[must_use]
    pub fn one_based(self, one_based: bool) -> Self {
        Self { one_based, ..self }
    }

    /// Takes the file's links as target first.
    #[must_use]
    pub fn swapped(self, swapped: bool) -> Self {
        Self { swapped, ..self }
    }

    /// The file's name, as messages show it.
    pub fn name(&self) -> &str {
        self.lines.name()
    }

    /// The format, which is told by the first line with text.
    pub fn format(&mut self) -> Result<LinkFormat, Error> {
        Ok(match self.state {
            Some(State::Pharaoh { .. }) => LinkFormat::Pharaoh,
            Some(State::A3 { .. }) => LinkFormat::A3,
            Some(State::Wpt { .. }) => LinkFormat::Wpt,
            None => {
                self.state = Some(self.detect()?);
                self.format()?
            }
        })
    }

    /// What the file says about the last pair: the words in A3, and the number in WPT.
    pub fn pair(&self) -> &SentencePair {
        &self.pair
    }

    /// Overwrites `alignment` with the next pair's links. At the end, empties it and returns `false`.
    pub fn read(&mut self, alignment: &mut Alignment) -> Result<bool, Error> {
        self.read_numbered(None, alignment)
    }

    /// The same as [`read`](Self::read), but a WPT file gives the sentence of this number, if any.
    pub fn read_numbered(
        &mut self,
        number: Option<u64>,
        alignment: &mut Alignment,
    ) -> Result<bool, Error> {
        self.links.clear();
        alignment.score = None;
        let more = match self.format()? {
            LinkFormat::Pharaoh => self.read_pharaoh(alignment)?,
            LinkFormat::A3 => self.read_a3(alignment)?,
            LinkFormat::Wpt => self.read_wpt(number)?,
        };
        if self.swapped {
            self.links
                .iter_mut()
                .for_each(|(link, _)| *link = link.swapped());
            std::mem::swap(&mut self.pair.source, &mut self.pair.target);
        }
        alignment.set(&mut self.links);
        self.pairs_read += u64::from(more);
        Ok(more)
    }

    /// Reads to the end and returns the number of sentence pairs in the whole file.
    pub fn count_pairs(&mut self) -> Result<u64, Error> {
        let mut alignment = Alignment::default();
        while self.read(&mut alignment)? {}
        Ok(self.pairs_read)
    }

    /// Fails, naming the line, if the links just read do not fit sentences of these lengths.
    pub fn check_inside(
        &self,
        alignment: &Alignment,
        source_length: usize,
        target_length: usize,
    ) -> Result<(), Error> {
        let Some(link) = alignment.first_outside(source_length, target_length) else {
            return Ok(());
        };
        let Link { source, target } = if self.swapped { link.swapped() } else { link };
        let written = |base: u64, joint| {
            format!(
                "{}{joint}{}",
                u64::from(source) + base,
                u64::from(target) + base
            )
        };
        let entry = self.entries.iter().find(|entry| {
            entry
                .link
                .is_some_and(|(link, _)| link == Link::new(source, target))
        });
        let (line, link, sentence) = match (entry, self.pair.number) {
            (Some(entry), Some(number)) => {
                (entry.line, written(1, ' '), format!("sentence {number}"))
            }
            _ => (
                self.lines.line_number(),
                written(self.one_based.into(), '-'),
                "its sentence pair".to_owned(),
            ),
        };
        let cause = format!(
            "the link `{link}` lies outside {sentence}, which has {source_length} source and {target_length} target tokens"
        );
        Err(Error::new(self.name(), cause).at_line(line).with_remedy(
            "check the links' base and side order, and that they were made for this text",
        ))
    }

    fn detect(&mut self) -> Result<State, Error> {
        // An interactive caller waits for an answer even to a blank line.
        while self.lines.advance()?
            && self.lines.line().trim().is_empty()
            && !self.lines.is_interactive()
        {}
        Ok(if a3::is_header(self.lines.line()) {
            State::A3 {
                next: Some(Box::new(a3::read(&mut self.lines)?)),
            }
        } else if wpt::is_link(self.lines.line()) {
            let sentences = wpt::read(&mut self.lines)?;
            let first = sentences
                .keys()
                .next()
                .filter(|&&first| first <= LAST_FIRST_LINE);
            State::Wpt {
                first: first.map(|&first| first.min(1)),
                sentences,
            }
        } else {
            State::Pharaoh {
                peeked: self.lines.line_number(),
            }
        })
    }

    fn read_pharaoh(&mut self, alignment: &mut Alignment) -> Result<bool, Error> {
        let Some(State::Pharaoh { peeked }) = self.state else {
            return Ok(false);
        };
        if self.pairs_read + 1 < peeked {
            return Ok(true);
        }
        if self.pairs_read >= peeked && !self.lines.advance()? {
            return Ok(false);
        }
        alignment.score = pharaoh::parse(self.lines.line(), &mut self.links).map_err(|cause| {
            self.lines
                .error(cause)
                .with_remedy("links look like `0-0 1-2`")
        })?;
        for (link, _) in self.links.iter_mut().filter(|_| self.one_based) {
            if link.source == 0 || link.target == 0 {
                let error = self
                    .lines
                    .error("a link has position 0, so the file is not 1-based");
                return Err(error.with_remedy("read it with base 0"));
            }
            *link = Link::new(link.source - 1, link.target - 1);
        }
        Ok(true)
    }

    fn read_a3(&mut self, alignment: &mut Alignment) -> Result<bool, Error> {
        let Some(State::A3 { next }) = &mut self.state else {
            return Ok(false);
        };
        while next.is_none() && self.lines.advance()? {
            if !self.lines.line().trim().is_empty() {
                *next = Some(Box::new(a3::read(&mut self.lines)?));
            }
        }
        let Some(number) = next.as_ref().map(|record| record.number) else {
            return Ok(false);
        };
        // Numbers that start again, as in joined files, just go on.
        if let Some(record) = next.take_if(|record| record.number <= self.pairs_read + 1) {
            self.links.extend(record.alignment.iter());
            (self.pair, alignment.score) = (record.pair, record.alignment.score);
        } else {
            self.pair = SentencePair::default();
            let header = self.lines.line_number().saturating_sub(2);
            self.check_skip(number, header)?;
            let fault = Error::new(
                self.name(),
                format!("pair {} is missing and has no links", self.pairs_read + 1),
            );
            self.lines.warnings().add(
                "skipped",
                fault
                    .at_line(header)
                    .with_remedy("if this is one of MGIZA's parts, merge them first"),
            )?;
        }
        Ok(true)
    }

    fn read_wpt(&mut self, wanted: Option<u64>) -> Result<bool, Error> {
        let Some(State::Wpt { sentences, first }) = &mut self.state else {
            return Ok(false);
        };
        self.entries.clear();
        let Some((&lowest, entries)) = sentences.first_key_value() else {
            return Ok(false);
        };
        let (line, first) = (entries[0].line, *first);
        let number = wanted
            .or(first.map(|first| lowest.min(first + self.pairs_read)))
            .unwrap_or(lowest);
        self.entries = sentences.remove(&number).unwrap_or_default();
        self.links
            .extend(self.entries.iter().filter_map(|entry| entry.link));
        self.pair.number = Some(number);
        if wanted.is_none() && first.is_some() {
            self.check_skip(lowest, line)?;
        } else if wanted.is_none() && self.pairs_read == 0 {
            let cause = format!(
                "sentence numbers start at {lowest}, so the sentences were taken as consecutive pairs"
            );
            let fault = Error::new(self.name(), cause)
                .with_remedy("pass the `<s snum=…>` texts with -s and -t to match them by number");
            self.lines.warnings().add("numbers", fault)?;
        }
        Ok(true)
    }

    fn check_skip(&self, number: u64, line: u64) -> Result<(), Error> {
        if number <= MAX_SKIPPED + 100 * self.lines.line_number() {
            return Ok(());
        }
        let cause = format!("sentence number {number} is too far beyond the others");
        Err(Error::new(self.name(), cause)
            .at_line(line)
            .with_remedy("number the sentences by their lines"))
    }
}
