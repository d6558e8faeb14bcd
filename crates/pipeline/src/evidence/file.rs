//! Evidence from a file of links.

use std::path::Path;

use translign_corpus::{
    Alignment, Error, LineReader, LinkReader, ReadOptions, SentencePair, Warnings,
};

use super::source::{EvidenceSource, check};

const ONE_EACH: &str = "evidence needs a line for each sentence pair, empty where there is none";

/// A file with a line such as `0-1:0.83 1-0` for each pair, which is read as the pairs come.
#[derive(Debug)]
pub struct EvidenceFile {
    reader: LinkReader,
    warnings: Warnings,
    has_links: bool,
}

impl EvidenceFile {
    /// Opens a file, or standard input for `-`.
    pub fn open(path: &Path, options: &ReadOptions, warnings: &Warnings) -> Result<Self, Error> {
        let lines = LineReader::open(path, options, warnings)?;
        Ok(Self {
            reader: LinkReader::new(lines).pharaoh(),
            warnings: warnings.clone(),
            has_links: false,
        })
    }

    fn error(&self, index: usize, cause: String) -> Error {
        Error::new(self.reader.name(), cause).at_line(index as u64 + 1)
    }
}

impl EvidenceSource for EvidenceFile {
    fn links(&mut self, first: usize, pairs: &[SentencePair]) -> Result<Vec<Alignment>, Error> {
        let mut lines = vec![Alignment::default(); pairs.len()];
        for ((index, links), pair) in (first..).zip(&mut lines).zip(pairs) {
            if !self.reader.read(links)? {
                let cause = format!("it has only {index} lines, and the corpus has more");
                return Err(self.error(index, cause).with_remedy(ONE_EACH));
            }
            self.reader.check_pair(links, pair)?;
            if pair.is_renumbered() {
                *links = pair.word_links(links);
            }
            check(links, pair).map_err(|cause| {
                self.error(index, cause)
                    .with_remedy("scale the scores to that range")
            })?;
            self.has_links |= !links.links().is_empty();
        }
        Ok(lines)
    }

    fn finish(&mut self, pairs: usize) -> Result<(), Error> {
        let lines = self.reader.count_pairs()?;
        if lines != pairs as u64 {
            let cause = format!("it has {lines} lines, but the corpus has {pairs}");
            return Err(self.error(pairs, cause).with_remedy(ONE_EACH));
        }
        if self.has_links || pairs == 0 {
            return Ok(());
        }
        let fault = Error::new(
            self.reader.name(),
            "it has no links, and so changes nothing",
        );
        self.warnings.add(
            "no evidence",
            fault.with_remedy("check the program that wrote it"),
        )
    }
}
