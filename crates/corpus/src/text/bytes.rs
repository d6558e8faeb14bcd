//! A stream of bytes that can be looked into before it is read.

use std::io::{self, BufReader, Cursor, Read};

use encoding_rs::{Decoder, Encoding};

const CHUNK_BYTES: usize = 64 << 10;
/// Enough for the longest magic number.
const MAGIC_BYTES: usize = 10;

pub(super) type Stream = Box<dyn Read + Send>;

/// A stream with a look-ahead buffer that grows as needed.
pub(super) struct Bytes {
    stream: Stream,
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    ended: bool,
}

impl Bytes {
    pub(super) fn new(stream: Stream) -> Self {
        Self {
            stream,
            buffer: Vec::new(),
            start: 0,
            end: 0,
            ended: false,
        }
    }

    /// The bytes that have arrived and are not consumed yet.
    pub(super) fn ahead(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    pub(super) fn consume(&mut self, count: usize) {
        self.start = self.end.min(self.start + count);
    }

    /// Waits for more bytes. Returns `false` at the end of the stream.
    pub(super) fn fetch(&mut self) -> io::Result<bool> {
        if self.start > 0 {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
        }
        if self.buffer.len() < self.end + CHUNK_BYTES {
            self.buffer.resize(self.end + CHUNK_BYTES, 0);
        }
        while !self.ended {
            match self.stream.read(&mut self.buffer[self.end..]) {
                Ok(0) => self.ended = true,
                Ok(count) => {
                    self.end += count;
                    return Ok(true);
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(false)
    }

    /// Waits until `count` bytes are ahead, or the stream ends.
    pub(super) fn fetch_up_to(&mut self, count: usize) -> io::Result<()> {
        while self.ahead().len() < count && self.fetch()? {}
        Ok(())
    }

    /// Unpacks the stream if it starts with a known magic number, and returns whether it does.
    pub(super) fn decompress(&mut self) -> io::Result<bool> {
        while self.ahead().len() < MAGIC_BYTES && !self.ahead().contains(&b'\n') && self.fetch()? {}
        let unpacked: Stream = match self.ahead() {
            [0x1F, 0x8B, ..] => Box::new(flate2::read::MultiGzDecoder::new(self.take())),
            [0xFD, b'7', b'z', b'X', b'Z', 0, ..] => {
                Box::new(liblzma::read::XzDecoder::new_multi_decoder(self.take()))
            }
            [b'B', b'Z', b'h', b'1'..=b'9', 0x31, 0x41, 0x59, 0x26, ..]
            | [b'B', b'Z', b'h', b'1'..=b'9', 0x17, 0x72, ..] => {
                Box::new(bzip2::read::MultiBzDecoder::new(self.take()))
            }
            [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => {
                Box::new(zstd::Decoder::new(self.take())?)
            }
            _ => return Ok(false),
        };
        *self = Self::new(unpacked);
        Ok(true)
    }

    /// Turns the rest of the stream into UTF-8.
    pub(super) fn transcode(&mut self, encoding: &'static Encoding) {
        let transcoder = Transcoder {
            stream: BufReader::new(self.take()),
            decoder: Some(encoding.new_decoder_with_bom_removal()),
        };
        *self = Self::new(Box::new(transcoder));
    }

    fn take(&mut self) -> Stream {
        let ahead = Cursor::new(self.ahead().to_vec());
        let rest = std::mem::replace(&mut self.stream, Box::new(io::empty()));
        if self.ended {
            Box::new(ahead)
        } else {
            Box::new(ahead.chain(rest))
        }
    }
}

/// Decodes encodings whose line ends are not single bytes. Reads need room for a character.
struct Transcoder {
    stream: BufReader<Stream>,
    /// `None` after the end.
    decoder: Option<Decoder>,
}

impl Read for Transcoder {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        use io::BufRead;
        while let Some(decoder) = &mut self.decoder {
            let input = self.stream.fill_buf()?;
            let is_last = input.is_empty();
            let (_, read, written, _) = decoder.decode_to_utf8(input, output, is_last);
            self.stream.consume(read);
            if is_last {
                self.decoder = None;
            }
            if written > 0 {
                return Ok(written);
            }
        }
        Ok(0)
    }
}
