//! One gzip stream from pieces that are compressed in parallel (RFC 1951 and 1952).

use std::io::{self, BufWriter, Write};
use std::path::Path;

use flate2::write::DeflateEncoder;
use flate2::{Compression, Crc, CrcWriter};
use translign_corpus::{Error, Output};

/// Magic number, deflate, no flags, no time, fastest level, unknown system.
const HEADER: [u8; 10] = [0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 4, 0xff];
const EMPTY_FINAL_BLOCK: [u8; 2] = [3, 0];

/// Compresses one piece in memory.
pub(super) struct PieceWriter(BufWriter<CrcWriter<DeflateEncoder<Vec<u8>>>>);

impl PieceWriter {
    pub fn new() -> Self {
        let encoder = DeflateEncoder::new(Vec::new(), Compression::fast());
        Self(BufWriter::with_capacity(1 << 16, CrcWriter::new(encoder)))
    }

    pub fn write(&mut self, text: &[u8]) -> io::Result<()> {
        self.0.write_all(text)
    }

    pub fn finish(mut self) -> io::Result<Piece> {
        // A flush ends on a byte boundary without ending the stream, so pieces can be joined.
        self.0.flush()?;
        let mut crc = Crc::new();
        crc.combine(self.0.get_ref().crc());
        Ok(Piece {
            deflated: std::mem::take(self.0.get_mut().get_mut().get_mut()),
            crc,
        })
    }
}

pub(super) struct Piece {
    deflated: Vec<u8>,
    crc: Crc,
}

/// Joins pieces into a single gzip member, which every reader understands.
#[derive(Debug)]
pub(super) struct GzipFile {
    output: Output,
    crc: Crc,
}

impl GzipFile {
    pub fn create(path: &Path, inputs: &[&Path]) -> Result<Self, Error> {
        let mut file = Self {
            output: Output::create_verbatim(path, inputs)?,
            crc: Crc::new(),
        };
        file.write(&HEADER)?;
        Ok(file)
    }

    pub fn append(&mut self, piece: &Piece) -> Result<(), Error> {
        self.crc.combine(&piece.crc);
        self.write(&piece.deflated)
    }

    pub fn finish(mut self) -> Result<(), Error> {
        self.write(&EMPTY_FINAL_BLOCK)?;
        self.write(&self.crc.sum().to_le_bytes())?;
        self.write(&self.crc.amount().to_le_bytes())?;
        self.output.finish()
    }

    fn write(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.output
            .write_all(bytes)
            .map_err(|cause| self.output.error(cause))
    }
}
