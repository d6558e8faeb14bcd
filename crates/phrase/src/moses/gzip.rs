//! The gzip files. Threads format their text in pieces, and each file has one compressor.

use std::io::{self, Write};
use std::path::Path;

use flate2::Compression;
use flate2::write::GzEncoder;
use translign_corpus::{Error, Output, Outputs};

/// Lines of one file. A line that repeats is held once, since it may do so millions of times.
#[derive(Default)]
pub(super) struct Piece {
    text: Vec<u8>,
    /// The start and the end of each repeated line, and its number of further copies.
    repeats: Vec<(usize, usize, u64)>,
}

impl Piece {
    /// Adds `count` copies, at least one, of the line that these parts make.
    pub fn push_line(&mut self, parts: [&[u8]; 2], count: u64) {
        let start = self.text.len();
        for part in parts {
            self.text.extend_from_slice(part);
        }
        self.text.push(b'\n');
        if count > 1 {
            self.repeats.push((start, self.text.len(), count - 1));
        }
    }

    fn write(&self, output: &mut impl Write) -> io::Result<()> {
        let mut written = 0;
        for &(start, end, copies) in &self.repeats {
            output.write_all(&self.text[written..end])?;
            (0..copies).try_for_each(|_| output.write_all(&self.text[start..end]))?;
            written = end;
        }
        output.write_all(&self.text[written..])
    }
}

/// A single gzip member, because some readers stop after the first.
#[derive(Debug)]
pub(super) struct GzipFile {
    name: String,
    encoder: io::BufWriter<GzEncoder<Output>>,
}

impl GzipFile {
    pub fn create(path: &Path, outputs: &mut Outputs<'_>) -> Result<Self, Error> {
        let encoder = GzEncoder::new(outputs.create_verbatim(path)?, Compression::fast());
        Ok(Self {
            name: path.display().to_string(),
            encoder: io::BufWriter::with_capacity(1 << 16, encoder),
        })
    }

    pub fn append(&mut self, piece: &Piece) -> Result<(), Error> {
        piece
            .write(&mut self.encoder)
            .map_err(|cause| write_error(&self.name, cause))
    }

    /// Ends the stream. The file gets its name when the output is finished in turn.
    pub fn end(self) -> Result<Output, Error> {
        let encoder = self.encoder.into_inner();
        let output = encoder
            .map_err(io::IntoInnerError::into_error)
            .and_then(GzEncoder::finish);
        output.map_err(|cause| write_error(&self.name, cause))
    }
}

fn write_error(name: &str, cause: io::Error) -> Error {
    cause
        .downcast()
        .unwrap_or_else(|cause| Error::io(name, "write", &cause))
}
