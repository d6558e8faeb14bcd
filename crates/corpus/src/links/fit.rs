//! Checks that links fit their sentences, and the conventions that they are read with.

use super::{Alignment, LinkFormat, LinkReader};
use crate::{Bitext, Error, Link, SentencePair};

impl LinkReader {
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
        let (line, link, sentence) = match (entry, self.pair().number) {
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
            "check that the links count from 0, source first (`translign convert` has --base 1 and --swap), \
             and that they were made for this text with the same --tokenize and --split",
        ))
    }

    /// The same for a pair. At the file's end there is also a warning if all links fit the pairs
    /// as they were before they were tokenised.
    pub fn check_pair(&mut self, alignment: &Alignment, pair: &SentencePair) -> Result<(), Error> {
        let lengths = pair.sides().map(|side| side.len());
        let plain = pair.sides().map(|side| side.plain_len());
        self.check.observe_lengths(alignment, lengths, plain);
        self.check_inside(alignment, lengths[0], lengths[1])
    }

    /// The same for a pair of a bitext. Any links fit a pair that could not be aligned.
    pub fn check_in_bitext(
        &mut self,
        alignment: &Alignment,
        bitext: &Bitext,
        index: usize,
    ) -> Result<(), Error> {
        let (source, target) = bitext.pair(index);
        if source.is_empty() {
            return Ok(());
        }
        let lengths = [source.len(), target.len()];
        let plain = bitext.plain_lengths(index).unwrap_or(lengths);
        self.check.observe_lengths(alignment, lengths, plain);
        self.check_inside(alignment, lengths[0], lengths[1])
    }

    /// Whether the links so far look 1-based, and are not read as such.
    pub fn looks_one_based(&mut self) -> Result<bool, Error> {
        let has_no_base = matches!(self.format()?, LinkFormat::Pharaoh | LinkFormat::Json);
        Ok(has_no_base && !self.one_based && self.check.looks_one_based())
    }

    pub(super) fn judge_whole_file(&mut self) -> Result<(), Error> {
        let warnings = self.lines.warnings().clone();
        if std::mem::take(&mut self.judges_base) && self.looks_one_based()? {
            let fault = Error::new(self.name(), "the links look 1-based: none is `0-0`");
            let remedy = "if they are, make them 0-based with `translign convert --base 1`";
            warnings.add("base", fault.with_remedy(remedy))?;
        }
        if self.check.take_looks_untokenised() {
            let cause = "the links seem made for the text as typed: none reaches the tokens that tokenising adds at the ends of the sentences";
            let remedy = "pass the same --tokenize and --split as when they were made";
            warnings.add("tokens", Error::new(self.name(), cause).with_remedy(remedy))?;
        }
        Ok(())
    }
}
