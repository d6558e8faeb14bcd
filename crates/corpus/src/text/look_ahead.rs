//! Looks at the lines of a file before they are read.

use encoding_rs::UTF_8;

use super::LineReader;
use super::lines::MAX_LINE_BYTES;
use super::preview::{BLOCK_BYTES, Preview, later_lines};
use crate::Error;

/// A stream that can only be read in order is judged by this much text.
const STREAM_BYTES: usize = 1 << 20;

impl LineReader {
    /// Lines from all over the file, or from the start of a stream. Call it before any is read.
    pub(crate) fn preview(&mut self) -> Result<Preview, Error> {
        self.preview_within(STREAM_BYTES)
    }

    /// The same for a file that is read in step with another. One program may be writing both to
    /// pipes, and would stall if either reader ran far ahead.
    pub(crate) fn preview_in_step(&mut self) -> Result<Preview, Error> {
        self.preview_within(match self.path {
            Some(_) => STREAM_BYTES,
            None => BLOCK_BYTES,
        })
    }

    fn preview_within(&mut self, stream_bytes: usize) -> Result<Preview, Error> {
        let line_end = self.line_end()?;
        let plain_file = self.path.clone().filter(|_| self.is_plain);
        let wanted = plain_file.as_ref().map_or(stream_bytes, |_| BLOCK_BYTES);
        let (mut end, mut text_bytes, mut is_whole) = (0, 0, false);
        while text_bytes < wanted && end < MAX_LINE_BYTES {
            let rest = &self.bytes.ahead()[end..];
            if let Some(length) = memchr::memchr(line_end, rest) {
                text_bytes += rest[..length].trim_ascii().len();
                end += length + 1;
            } else if self.is_interactive() && end > 0 {
                break;
            } else if rest.len() > STREAM_BYTES {
                // The start of a line that is this long tells as much as all of it.
                end += STREAM_BYTES;
                break;
            } else if !self.fetch()? {
                (end, is_whole) = (self.bytes.ahead().len(), true);
                break;
            }
        }
        let mut bytes = self.bytes.ahead()[..end].to_vec();
        if let Some(path) = plain_file.filter(|_| !is_whole) {
            let later = later_lines(&path, end as u64, line_end);
            bytes.extend(later.map_err(|cause| Error::io(self.name(), "read", &cause))?);
        }
        let (text, _) = UTF_8.decode_without_bom_handling(&bytes);
        Ok(Preview::new(text.split(char::from(line_end))))
    }
}
