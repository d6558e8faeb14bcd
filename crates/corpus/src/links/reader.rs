//! Reads a file of links one sentence pair at a time.

use std::path::Path;

use super::{Alignment, Mark, pharaoh};
use crate::{Error, LineReader, Link, ReadOptions, Warnings};

/// Yields one [`Alignment`] for every sentence pair.
#[derive(Debug)]
pub struct LinkReader {
    lines: LineReader,
    links: Vec<(Link, Mark)>,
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
            links: Vec::new(),
        }
    }

    /// The file's name, as messages show it.
    pub fn name(&self) -> &str {
        self.lines.name()
    }

    /// Overwrites `alignment` with the next pair's links. Returns `false` at the end.
    pub fn read(&mut self, alignment: &mut Alignment) -> Result<bool, Error> {
        let Some(line) = self.lines.next_line()? else {
            return Ok(false);
        };
        self.links.clear();
        alignment.score = pharaoh::parse(line, &mut self.links).map_err(|cause| {
            self.lines
                .error(cause)
                .with_remedy("links look like `0-0 1-2`")
        })?;
        alignment.set(&mut self.links);
        Ok(true)
    }

    /// Reads to the end and returns the number of sentence pairs in the whole file.
    pub fn count_pairs(&mut self) -> Result<u64, Error> {
        self.lines.count_lines()
    }

    /// Fails, naming the line, if the links just read do not fit sentences of these lengths.
    pub fn check_inside(
        &self,
        alignment: &Alignment,
        source_length: usize,
        target_length: usize,
    ) -> Result<(), Error> {
        let Some(Link { source, target }) = alignment.first_outside(source_length, target_length)
        else {
            return Ok(());
        };
        let cause = format!(
            "the link {source}-{target} lies outside its sentence pair of {source_length} and {target_length} tokens"
        );
        Err(self
            .lines
            .error(cause)
            .with_remedy("check that the links are 0-based, source first, and made for this text"))
    }
}
