//! `plain2snt.out`: numbers the words of a bitext.

use std::ffi::OsString;
use std::io::Write;
use std::path::{Path, PathBuf};

use translign_corpus::storage::Storage;
use translign_corpus::{Output, Outputs, PairReader, ReadOptions};

use crate::host::{asks_for_help, print, suffixed};
use crate::numbered::{Pairs, frequencies, write_ids};
use crate::{Error, Host};

const USAGE: &str = "usage: plain2snt.out SOURCE TARGET [SOURCE TARGET ...] [-weight W ...] \
                     [-vcb1 FILE] [-vcb2 FILE] [-snt1 FILE] [-snt2 FILE]";
const OUTPUT_FLAGS: [&str; 4] = ["-vcb1", "-vcb2", "-snt1", "-snt2"];

#[derive(Default)]
struct Flags {
    texts: Vec<PathBuf>,
    /// One for each pair of texts.
    weights: Vec<f64>,
    outputs: [Option<PathBuf>; 4],
}

impl Flags {
    fn parse(arguments: &[OsString]) -> Result<Self, Error> {
        let misuse = |cause: String| Error::Usage(format!("{cause}; {USAGE}"));
        let mut flags = Self::default();
        let mut arguments = arguments.iter();
        while let Some(argument) = arguments.next() {
            let name = argument.to_string_lossy();
            let mut value = || {
                arguments
                    .next()
                    .ok_or_else(|| misuse(format!("{name} needs a value")))
            };
            if let Some(index) = OUTPUT_FLAGS.iter().position(|&flag| flag == name) {
                flags.outputs[index] = Some(value()?.into());
            } else if name == "-weight" {
                let weight = value()?
                    .to_string_lossy()
                    .parse()
                    .ok()
                    .filter(|weight: &f64| weight.is_finite());
                flags
                    .weights
                    .push(weight.ok_or_else(|| misuse("-weight needs a number".to_owned()))?);
            } else if name.starts_with('-') {
                return Err(misuse(format!("unknown flag {name}")));
            } else {
                flags.texts.push(argument.into());
            }
        }
        if flags.texts.is_empty() || flags.texts.len() % 2 == 1 {
            return Err(misuse("the texts must come in pairs".to_owned()));
        }
        Ok(flags)
    }

    /// `a.vcb`, `b.vcb`, `a_b.snt` and `b_a.snt`, unless flags name other files.
    fn output_paths(&self) -> [PathBuf; 4] {
        let texts = [&self.texts[0], &self.texts[1]];
        let shares = |suffix: &str| {
            texts
                .iter()
                .all(|text| text.extension().is_some_and(|own| own == suffix))
        };
        let strip = shares("txt") || shares("tok");
        let [a, b] = texts.map(|text| {
            if strip {
                text.with_extension("")
            } else {
                text.clone()
            }
        });
        let snt = |first: &Path, second: &Path| {
            suffixed(
                first,
                &format!("_{}.snt", second.file_name().unwrap_or_default().display()),
            )
        };
        let defaults = [
            suffixed(&a, ".vcb"),
            suffixed(&b, ".vcb"),
            snt(&a, &b),
            snt(&b, &a),
        ];
        std::array::from_fn(|index| {
            self.outputs[index]
                .as_ref()
                .unwrap_or(&defaults[index])
                .clone()
        })
    }
}

pub(crate) fn main(arguments: &[OsString], host: &Host<'_>) -> Result<(), Error> {
    if asks_for_help(arguments) {
        return print(format_args!("{USAGE}\n"));
    }
    let flags = Flags::parse(arguments)?;
    let inputs: Vec<&Path> = flags.texts.iter().map(PathBuf::as_path).collect();
    let mut files = Outputs::reading(inputs.iter().copied());
    let create = |path: PathBuf| files.create(Some(&path));
    let mut outputs = flags
        .output_paths()
        .map(create)
        .into_iter()
        .collect::<Result<Vec<_>, _>>()?;

    let mut options = ReadOptions::default();
    options.max_length = usize::MAX;
    let mut texts = Vec::new();
    for (index, paths) in inputs.chunks(2).enumerate() {
        let reader = PairReader::new(host.open(paths[0])?, Some(host.open(paths[1])?), &options)
            .for_dropping_empty_pairs();
        texts.push((reader, flags.weights.get(index).copied().unwrap_or(1.0)));
    }
    let (words, pairs) = Pairs::number(texts, &Storage::default())?;

    for (first, second) in [(0, 1), (1, 0)] {
        let entries = words[first].ids.iter().zip(&words[first].spellings);
        for ((id, spelling), count) in entries.zip(frequencies(&words[first], &pairs.sides[first]))
        {
            writeln!(outputs[first], "{id} {spelling} {count}")?;
        }
        let snt = &mut outputs[2 + first];
        for (index, weight) in pairs.weights.iter().enumerate() {
            let pair = pairs.pair(index);
            if pair.iter().all(|sentence| !sentence.is_empty()) {
                writeln!(snt, "{weight}")?;
                write_ids(snt, &words[first], pair[first])?;
                write_ids(snt, &words[second], pair[second])?;
            }
        }
    }
    Ok(outputs.into_iter().try_for_each(Output::finish)?)
}
