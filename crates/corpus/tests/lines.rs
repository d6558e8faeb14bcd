//! Encodings, compression and line ends.

mod common;

use std::io::{self, Read, Write};

use common::{plain_reader, reader, said, seeded};
use proptest::prelude::*;
use translign_corpus::{LineReader, Output, ReadOptions, Warnings};

const TEXT: &str = "Москва стоит на реке\n\nदिल्ली 上海 𐐀\n";

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

fn text_of(bytes: impl AsRef<[u8]>) -> String {
    plain_reader(bytes).read_to_string().unwrap()
}

fn packed(text: &[u8], extension: &str) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("text").with_extension(extension);
    let mut output = Output::create(Some(&path), &[]).unwrap();
    output.write_all(text).unwrap();
    output.finish().unwrap();
    std::fs::read(path).unwrap()
}

/// Hands out its bytes a few at a time, and then fails, as a pipe would block.
struct Trickle {
    bytes: io::Cursor<Vec<u8>>,
    step: usize,
    stays_open: bool,
}

impl Read for Trickle {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let step = self.step.min(buffer.len());
        match self.bytes.read(&mut buffer[..step])? {
            0 if self.stays_open => Err(io::ErrorKind::WouldBlock.into()),
            count => Ok(count),
        }
    }
}

#[test]
fn marks_and_line_ends_do_not_change_the_text() {
    for end in ["\n", "\r\n", "\r", "\r\r\n"] {
        let text = TEXT.replace('\n', end);
        for text in [
            text.clone(),
            format!("\u{FEFF}{text}"),
            text.trim_end().to_owned(),
        ] {
            assert_eq!(text_of(&text), TEXT, "{text:?}");
            assert_eq!(text_of(utf16(&text, u16::to_le_bytes)), TEXT, "{text:?}");
            assert_eq!(text_of(utf16(&text, u16::to_be_bytes)), TEXT, "{text:?}");
        }
    }
    assert_eq!(text_of("\u{FEFF}a\n\u{FEFF}b\n"), "a\nb\n");
}

#[test]
fn only_a_line_feed_ends_a_line_of_a_file_that_has_one() {
    let text = "a\rb\u{2028}c\u{85}d\u{C}e\nf\n";
    assert_eq!(text_of(text), text);
}

#[test]
fn joined_compressed_streams_are_read_whole_and_cut_ones_are_refused() {
    for extension in ["gz", "xz", "bz2", "zst"] {
        let bytes = packed(TEXT.as_bytes(), extension);
        assert!(str::from_utf8(&bytes).is_err());
        assert_eq!(text_of(bytes.repeat(2)), TEXT.repeat(2), "{extension}");
        let error = plain_reader(&bytes[..bytes.len() - 5])
            .read_to_string()
            .unwrap_err();
        assert!(
            error.to_string().contains("cut short"),
            "{extension}: {error}"
        );
    }
    assert_eq!(text_of("BZh9 is a word\n"), "BZh9 is a word\n");
}

#[test]
fn a_code_page_is_found_after_much_ascii() {
    let russian = "Москва стоит на реке, и в городе много мостов\n";
    let text = "plain words\n".repeat(30_000) + russian;
    let warnings = Warnings::default();
    let bytes = encoding_rs::WINDOWS_1251.encode(&text).0;
    assert!(
        reader(bytes, &ReadOptions::default(), &warnings)
            .read_to_string()
            .unwrap()
            == text
    );
    assert!(
        said(&warnings)
            .contains("line 30001: the text is not valid UTF-8 and was read as windows-1251")
    );
}

#[test]
fn one_stray_byte_does_not_decide_the_encoding_of_later_text() {
    let bytes = [
        b"na\xEFve\n",
        "plain words\n".repeat(30_000).as_bytes(),
        TEXT.as_bytes(),
    ]
    .concat();
    assert!(text_of(bytes).ends_with(TEXT));
}

#[test]
fn a_named_encoding_replaces_the_guess_but_leaves_plain_utf8_alone() {
    let (mut options, warnings) = (ReadOptions::default(), Warnings::new(true));
    for (name, bytes, text) in [
        ("KOI8-R", &b"\xC4\xC1\n"[..], "да\n"),
        ("cp1251", b"\xE4\xE0\n", "да\n"),
        ("latin-1", b"\xE4\xE0\n", "äà\n"),
        ("gbk", "¼\n".as_bytes(), "录\n"),
        ("utf-16be", b"\x04\x34\x04\x30", "да\n"),
        ("utf-16be", b"0-0\n", "0-0\n"),
        ("cp1251", TEXT.as_bytes(), TEXT),
    ] {
        options.encoding = Some(name.to_owned());
        assert_eq!(
            reader(bytes, &options, &warnings).read_to_string().unwrap(),
            text,
            "{name}"
        );
    }
    options.encoding = Some("klingon".to_owned());
    assert!(LineReader::new("file", io::empty(), &options, &warnings).is_err());
}

#[test]
fn files_that_are_not_text_are_named() {
    for (bytes, cause) in [
        (&b""[..], "empty"),
        (b"\xEF\xBB\xBF", "empty"),
        (b"\xFF\xFE\0\0a\0\0\0", "UTF-32"),
        (b"PK\x03\x04", "spreadsheet"),
        (&[1; 100], "not text"),
    ] {
        let error = plain_reader(bytes).advance().unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn an_endless_line_is_refused() {
    let endless = io::Cursor::new("short\n").chain(io::repeat(b'a'));
    let mut lines = LineReader::new(
        "file",
        endless,
        &ReadOptions::default(),
        &Warnings::default(),
    )
    .unwrap();
    assert_eq!(lines.read_to_string().unwrap_err().line(), Some(2));
}

#[test]
fn an_interactive_reader_does_not_wait_for_more_than_a_line() {
    let mut options = ReadOptions::default();
    options.interactive = true;
    for (bytes, line) in [
        (&b"\n"[..], ""),
        (b"a\r\n", "a"),
        ("да\n".as_bytes(), "да"),
        (b"\xFF\xFEa\0\n\0", "a"),
    ] {
        for step in [1, 100] {
            let pipe = Trickle {
                bytes: io::Cursor::new(bytes.to_vec()),
                step,
                stays_open: true,
            };
            let mut lines = LineReader::new("pipe", pipe, &options, &Warnings::default()).unwrap();
            assert_eq!(lines.next_line().unwrap(), Some(line));
            assert!(!lines.has_line_ready());
        }
    }
}

#[test]
fn repeated_warnings_are_summed_up_unless_strict() {
    let text = "fine\n".to_owned() + &"a bell \u{7} rings somewhere in this line\n".repeat(1000);
    let warnings = Warnings::default();
    reader(&text, &ReadOptions::default(), &warnings)
        .read_to_string()
        .unwrap();
    assert_eq!(
        said(&warnings),
        "file, line 2: a control character was kept as part of its token; remove it (1000 times, also on line 3, 4, 5, 6, …)\n"
    );
    let strict = reader(&text, &ReadOptions::default(), &Warnings::new(true)).read_to_string();
    assert_eq!(strict.unwrap_err().line(), Some(2));
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_size_of_reads_does_not_matter(bytes in prop::collection::vec(prop_oneof![any::<u8>(), Just(b'\n'), Just(b'\r'), Just(b'a')], 0..200), step in 1..9_usize) {
        let whole = plain_reader(&bytes).read_to_string().ok();
        let pipe = Trickle { bytes: io::Cursor::new(bytes), step, stays_open: false };
        let mut lines = LineReader::new("file", pipe, &ReadOptions::default(), &Warnings::default()).unwrap();
        prop_assert_eq!(lines.read_to_string().ok(), whole);
    }

    #[test]
    fn damaged_compressed_files_are_read_or_refused(extension in prop::sample::select(&["gz", "xz", "bz2", "zst"][..]), at: prop::sample::Index, byte: u8) {
        let mut bytes = packed(TEXT.repeat(5).as_bytes(), extension);
        *at.get_mut(&mut bytes) = byte;
        if let Ok(text) = plain_reader(bytes).read_to_string() {
            prop_assert!(text.len() < 10_000);
        }
    }
}
