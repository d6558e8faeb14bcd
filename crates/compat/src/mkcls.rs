//! `mkcls`: clusters the words of a text.

use std::cmp::Reverse;
use std::ffi::OsString;
use std::io::Write;
use std::path::PathBuf;

use translign_align::{Bigram, cluster_words};
use translign_corpus::{LineReader, Output, Outputs};
use translign_store::HashMap;

use crate::host::{fields, suffixed, with_flags};
use crate::numbered::Numberer;
use crate::{Error, Host};

/// mkcls starts again from random classes for each run; exchange clustering goes on instead.
const PASSES_PER_RUN: usize = 3;
/// mkcls keeps class 0 for unknown words and class 1 for the sentence boundary.
const FIRST_CLASS: usize = 2;
const MOST_CLASSES: usize = 256;
/// The letters of the flags that steer mkcls' own search.
const SEARCH_FLAGS: &str = "aeiklmorswyvBMNPO";

/// translign's stand-in for mkcls
#[derive(clap::Parser)]
#[command(
    name = "mkcls",
    args_override_self = true,
    after_help = "Example: mkcls -c50 -n2 -pcorpus.en -Vcorpus.en.vcb.classes opt"
)]
struct Flags {
    /// The number of classes, up to 256
    #[arg(short, default_value_t = 100)]
    classes: usize,
    /// The number of runs, each of three passes over the words
    #[arg(short = 'n', default_value_t = 1)]
    runs: usize,
    /// The text
    #[arg(short = 'p', default_value = "train")]
    text: PathBuf,
    /// Where to write each word's class; FILE.cats gets each class's words
    #[arg(short = 'V', value_name = "FILE")]
    output: PathBuf,
    /// The action
    #[arg(value_parser = ["opt"])]
    action: Option<String>,
}

pub(crate) fn main(arguments: &[OsString], host: &Host<'_>) -> Result<(), Error> {
    let steers_search = |argument: &OsString| matches!(argument.as_encoded_bytes(), [b'-', letter, ..] if SEARCH_FLAGS.as_bytes().contains(letter));
    let (reported, arguments): (Vec<_>, Vec<_>) =
        arguments.iter().cloned().partition(steers_search);
    for flag in reported {
        host.report_flag(
            flag.display(),
            "the search is always exchange clustering of all words",
        );
    }
    with_flags(&arguments, |flags: Flags| run(&flags, host))
}

fn run(flags: &Flags, host: &Host<'_>) -> Result<(), Error> {
    let class_count = flags.classes.clamp(1, MOST_CLASSES);
    if class_count != flags.classes {
        host.report_flag(
            format_args!("-c{}", flags.classes),
            format_args!("{class_count} classes are made"),
        );
    }
    let mut outputs = Outputs::reading([flags.text.as_path()]);
    let mut by_word = outputs.create(Some(&flags.output))?;
    let mut by_class = outputs.create(Some(&suffixed(&flags.output, ".cats")))?;

    let text = Statistics::read(host.open(&flags.text)?)?;
    let passes = flags.runs.max(1).saturating_mul(PASSES_PER_RUN);
    let classes = cluster_words(&text.frequencies, &text.bigrams, class_count, passes);

    let mut classified: Vec<(&str, u8)> =
        text.words.iter().map(String::as_str).zip(classes).collect();
    classified.sort_unstable();
    let mut members = vec![String::new(); FIRST_CLASS + class_count];
    members[0].push_str("$,");
    for (word, class) in classified {
        let class = FIRST_CLASS + usize::from(class);
        writeln!(by_word, "{word}\t{class}")?;
        members[class].extend([word, ","]);
    }
    for (class, members) in members.iter().enumerate() {
        writeln!(by_class, "{class}:{members}")?;
    }
    Ok([by_word, by_class]
        .into_iter()
        .try_for_each(Output::finish)?)
}

/// A text's words, commonest first, and its bigrams in those numbers.
struct Statistics {
    words: Vec<String>,
    frequencies: Vec<u64>,
    bigrams: Vec<Bigram>,
}

impl Statistics {
    fn read(mut lines: LineReader) -> Result<Self, Error> {
        let mut numberer = Numberer::default();
        let mut counts: HashMap<(Option<u32>, Option<u32>), u32> = HashMap::default();
        while let Some(line) = lines.next_line()? {
            let mut left = None;
            for right in numberer
                .number(fields(line))
                .into_iter()
                .map(Some)
                .chain([None])
            {
                let count = counts.entry((left, right)).or_default();
                (*count, left) = (count.saturating_add(1), right);
            }
        }
        counts.remove(&(None, None));

        let mut words: Vec<_> = numberer
            .finish()
            .spellings
            .into_iter()
            .enumerate()
            .map(|(old, word)| (0, old, word))
            .collect();
        for (&(left, _), &count) in &counts {
            left.into_iter()
                .for_each(|word| words[word as usize].0 += u64::from(count));
        }
        words.sort_by_key(|&(frequency, ..)| Reverse(frequency));
        let mut ranks = vec![0; words.len()];
        (0..)
            .zip(&words)
            .for_each(|(rank, &(_, old, _))| ranks[old] = rank);
        let rank = |word: Option<u32>| word.map_or(ranks.len() as u32, |word| ranks[word as usize]);
        let bigram = |((left, right), count)| Bigram {
            left: rank(left),
            right: rank(right),
            count,
        };
        let mut bigrams: Vec<Bigram> = counts.into_iter().map(bigram).collect();
        bigrams.sort_unstable();
        let (frequencies, words) = words
            .into_iter()
            .map(|(frequency, _, word)| (frequency, word))
            .unzip();
        Ok(Self {
            words,
            frequencies,
            bigrams,
        })
    }
}
