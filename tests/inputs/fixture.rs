//! A small corpus with links and models, and every command that reads a corpus.

use std::io::{Read, Write};
use std::sync::OnceLock;

use flate2::read::MultiGzDecoder;
use translign_corpus::Output;

use crate::common::{Run, Scratch};

pub const LINES: usize = 30;

/// The commands that make links.
pub const ALIGNERS: [&str; 2] = ["align", "apply -m model"];

/// Every command that reads a corpus, without the corpus.
pub const COMMANDS: &[&str] = &[
    ALIGNERS[0],
    ALIGNERS[1],
    "mine",
    "convert links --to a3",
    "eval --gold links links",
    "show --links links",
    "report --links links",
    "lexicon --links links -o tables",
    "phrases --links links -o tables",
    "translit find -m speller",
];

/// A folder with the first lines of the sample as `en`, `hi` and `links`, an alignment `model`,
/// its mined `pairs`, and a `speller` that was trained on them.
pub fn fixture() -> Scratch {
    static FILES: OnceLock<Vec<(String, Vec<u8>)>> = OnceLock::new();
    let files = FILES.get_or_init(|| {
        let scratch = Scratch::with_sample();
        for (sample, name) in [
            ("sample.en", "en"),
            ("sample.hi", "hi"),
            ("sample.gold", "links"),
        ] {
            scratch.write(
                name,
                scratch
                    .read(sample)
                    .split_inclusive('\n')
                    .take(LINES)
                    .collect::<String>(),
            );
            std::fs::remove_file(scratch.path(sample)).unwrap();
        }
        scratch
            .run("align -s en -t hi --save-model model --mined pairs")
            .ok();
        scratch.run("translit train pairs -o speller").ok();
        let read = |name: String| (name.clone(), std::fs::read(scratch.path(&name)).unwrap());
        scratch.files().into_iter().map(read).collect()
    });
    let scratch = Scratch::new();
    for (name, bytes) in files {
        scratch.write(name, bytes);
    }
    scratch
}

/// Runs a command on `en` and `hi`. The tables that it writes are added to its standard output.
pub fn run(scratch: &Scratch, command: &str) -> Run {
    run_with(scratch, &format!("{command} -s en -t hi"), b"")
}

pub fn run_with(scratch: &Scratch, command: &str, input: &[u8]) -> Run {
    let mut run = scratch.pipe(command, input);
    for name in ["lex.f2e", "phrase-table.gz"] {
        match std::fs::read(scratch.path("tables").join(name)) {
            Ok(bytes) if name.ends_with(".gz") => {
                _ = MultiGzDecoder::new(&bytes[..])
                    .read_to_string(&mut run.stdout)
                    .unwrap()
            }
            Ok(bytes) => run.stdout.push_str(str::from_utf8(&bytes).unwrap()),
            Err(_) => {}
        }
    }
    let _ = std::fs::remove_dir_all(scratch.path("tables"));
    run
}

/// What each of [`COMMANDS`] gives. Each must succeed and say all of `says`.
#[track_caller]
pub fn results(scratch: &Scratch, flags: &str, says: &[&str]) -> Vec<String> {
    COMMANDS
        .iter()
        .map(|command| run(scratch, &format!("{command} {flags}")).says(says).ok())
        .collect()
}

/// Every command that counts tokens must succeed and say all of `says`.
#[track_caller]
pub fn assert_counters_say(scratch: &Scratch, flags: &str, says: &[&str]) {
    for command in COMMANDS
        .iter()
        .filter(|command| !command.starts_with("translit"))
    {
        let run = run(scratch, &format!("{command} {flags}")).says(says);
        assert!(
            run.stderr.matches("warning").count() <= says.len(),
            "{command}: {}",
            run.stderr
        );
        run.ok();
    }
}

#[track_caller]
pub fn assert_same(results: &[String], expected: &[String], case: &str) {
    for ((command, result), expected) in COMMANDS.iter().zip(results).zip(expected) {
        assert!(result == expected, "`{command}` differs for {case}");
    }
}

/// Every command must fail with all of `says`, and leave no file.
#[track_caller]
pub fn assert_all_refuse(scratch: &Scratch, corpus: &str, says: &[&str]) {
    let before = scratch.files();
    for command in COMMANDS {
        let output = if command.contains("-o") {
            ""
        } else {
            "-o result"
        };
        run_with(scratch, &format!("{command} {corpus} {output}"), b"").fails(says);
        assert_eq!(scratch.files(), before, "{command}");
    }
}

/// Appends a sentence pair, and a line of links for it.
pub fn append(scratch: &Scratch, source: &str, target: &str, links: &str) {
    for (name, line) in [("en", source), ("hi", target), ("links", links)] {
        scratch.write(name, format!("{}{line}\n", scratch.read(name)));
    }
}

/// A text as other programs and systems would have saved it.
pub fn saved_otherwise(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let windows = format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
    let mut forms = vec![
        ("a byte-order mark and CRLF", windows.clone().into()),
        (
            "UTF-16LE",
            windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        ),
        (
            "UTF-16BE without a mark",
            text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        ),
        ("CR", text.replace('\n', "\r").into()),
        ("no final newline", text.trim_end().into()),
    ];
    let scratch = Scratch::new();
    for name in ["text.gz", "text.xz", "text.bz2", "text.zst"] {
        let mut output = Output::create(Some(&scratch.path(name)), &[]).unwrap();
        output.write_all(text.as_bytes()).unwrap();
        output.finish().unwrap();
        forms.push((name, std::fs::read(scratch.path(name)).unwrap()));
    }
    forms
}
