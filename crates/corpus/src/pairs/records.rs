//! Tells a corpus's layout, and reads any layout as pairs of texts.

use std::fmt;

use super::Fields;
use super::joint::{Joint, is_joint};
use super::sides::Sides;
use super::table::Table;
use crate::tokenize::offset_in;
use crate::units::Units;
use crate::{Error, LineReader};

/// A corpus of some layout, as the two texts of one pair after another.
pub(crate) trait Records: fmt::Debug + Send {
    /// Moves to the next pair. Returns `false` after the last.
    fn advance(&mut self) -> Result<bool, Error>;

    /// Side 0, the source, or side 1 of the current pair.
    fn text(&self, side: usize) -> Text<'_>;

    fn file(&self, side: usize) -> &LineReader;

    /// The line of the current pair.
    fn line_number(&self) -> u64 {
        self.file(0).line_number()
    }

    /// Whether the current pair is empty for a reason that has been warned of.
    fn is_left_out(&self) -> bool {
        false
    }

    /// Whether the next pair has arrived.
    fn is_ready(&self) -> bool {
        (0..2).all(|side| self.file(side).has_line_ready())
    }
}

/// A sentence, which is a slice of the line that its offsets count in.
#[derive(Clone, Copy)]
pub(crate) struct Text<'a> {
    pub(super) line: &'a str,
    pub(crate) sentence: &'a str,
}

impl<'a> Text<'a> {
    pub(crate) fn whole(sentence: &'a str) -> Self {
        let line = sentence;
        Self { line, sentence }
    }

    /// Takes the WPT shared tasks' `<s snum=7> text </s>` off, and returns its number and width.
    pub(super) fn untag(&mut self) -> Option<(u64, usize)> {
        let tagged = self.sentence.trim_ascii().strip_prefix("<s snum=")?;
        let (number, sentence) = tagged.strip_suffix("</s>")?.split_once('>')?;
        let digits = number.trim_matches(['"', ' ']);
        let number = (digits.parse().ok()?, digits.len().min(20));
        self.sentence = sentence;
        Some(number)
    }

    pub(super) fn indent(&self) -> usize {
        let before = &self.line[..offset_in(self.line, self.sentence)];
        before.chars().count()
    }
}

/// Files whose layout is told when the first pair is asked for, since a pipe may have to wait.
#[derive(Debug)]
pub(super) struct Files {
    pub(super) source: LineReader,
    pub(super) target: Option<LineReader>,
    pub(super) fields: Option<Fields>,
    /// Whether the sides are whole lines, or the two parts of one, whatever they look like.
    pub(super) is_verbatim: bool,
    pub(super) survives_extra_separators: bool,
}

impl Files {
    pub(super) fn records(self) -> Result<Box<dyn Records>, Error> {
        let (mut lines, fields) = (self.source, self.fields.as_ref());
        match self.target {
            Some(target) if self.is_verbatim => {
                return Ok(Box::new(Sides::whole_lines([lines, target])));
            }
            Some(target) => return Ok(Box::new(Sides::new([lines, target], fields)?)),
            None => {}
        }
        let preview = lines.preview()?;
        let has_separators = preview.mostly(is_joint);
        let joint = |lines| Joint::new(lines, &preview, self.survives_extra_separators);
        if self.is_verbatim {
            return Ok(Box::new(joint(lines)?));
        }
        if let Some(format) = Units::format(&lines, &preview, has_separators)? {
            return Ok(Box::new(Units::new(format, lines, &preview, fields)?));
        }
        let is_csv = !has_separators && lines.name().to_lowercase().contains(".csv");
        Ok(if fields.is_some() || is_csv {
            Box::new(Table::new(lines, &preview, fields)?)
        } else {
            Box::new(joint(lines)?)
        })
    }
}
