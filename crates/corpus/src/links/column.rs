//! Pharaoh links in one column of a table: `7<TAB>0-0 1-2`, or `a b ||| c ||| 0-0 1-0 ||| -3.2`.

use super::pharaoh;
use crate::text::Preview;
use crate::{Error, LineReader};

/// Columns past these are never looked at.
const MAX_COLUMNS: usize = 32;

#[derive(Clone, Copy, Debug)]
pub(super) struct Column {
    separator: &'static str,
    /// Counted from the line's start for tabs, and from its end for bars, which a text may have.
    index: usize,
    /// Whether the first row with text is a header, and has yet to be passed.
    pub(super) has_header: bool,
}

impl Column {
    /// The last column that holds links, unless whole lines do.
    pub(super) fn find(preview: &Preview, file: &LineReader) -> Result<Option<Self>, Error> {
        let is_links = |cell: &str| pharaoh::parse(cell, &mut Vec::new()).is_ok();
        if preview.mostly(is_links) {
            return Ok(None);
        }
        let holds_links = |column: &Self| {
            let cells = preview.lines().filter_map(|line| column.cell(line));
            let filled = cells.filter(|cell| !cell.trim().is_empty());
            let links = filled.clone().filter(|cell| is_links(cell)).count();
            links > 0 && 2 * links >= filled.count()
        };
        let by_tabs = (0..MAX_COLUMNS).rev().map(|index| ("\t", index));
        let by_bars = (0..MAX_COLUMNS).map(|index| ("|||", index));
        let columns = by_tabs.chain(by_bars).map(|(separator, index)| Self {
            separator,
            index,
            has_header: false,
        });
        let mut found = columns.filter(holds_links);
        let Some(mut column) = found.next() else {
            return Ok(None);
        };
        if found.any(|other| other.separator == column.separator) {
            let cause = "several columns hold links, and only the last is read";
            let fault = Error::new(file.name(), cause).with_remedy("cut out the one that you want");
            file.warnings().add("columns", fault)?;
        }
        let first = preview.lines().next().and_then(|line| column.cell(line));
        column.has_header = first.is_some_and(|cell| cell.trim().starts_with(char::is_alphabetic));
        Ok(Some(column))
    }

    /// The links and the score after them, if the line has one. A row may end before empty cells.
    pub(super) fn read(self, line: &str) -> (&str, Option<f64>) {
        let after = self
            .index
            .checked_sub(1)
            .filter(|_| self.separator == "|||");
        let score = after.and_then(|index| Self { index, ..self }.cell(line));
        let score = score.and_then(|score| score.trim().parse().ok());
        (self.cell(line).unwrap_or_default(), score)
    }

    /// The number of a row that is `number<TAB>links`.
    pub(super) fn id(self, line: &str) -> Option<u64> {
        let (id, _) = line.split_once('\t')?;
        (self.separator == "\t" && self.index == 1).then(|| id.trim().parse().ok())?
    }

    fn cell(self, line: &str) -> Option<&str> {
        match self.separator {
            "\t" if line.contains('\t') => line.split('\t').nth(self.index),
            "\t" => None,
            bars => line.rsplit(bars).nth(self.index),
        }
    }
}
