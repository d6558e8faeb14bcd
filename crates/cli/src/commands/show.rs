//! `translign show`

use std::io::Write;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::slice;

use anyhow::{Result, ensure};
use translign_eval::{Diagram, ExampleReader};

use crate::args::{CorpusArgs, OutputArgs, ReadArgs, unlisted};
use crate::context::Context;
use crate::scoring::GoldArgs;

const EXAMPLES: &str = "\
Examples:
  translign show -s corpus.en -t corpus.hi --links links --line 12
  translign show -i corpus --links links --gold test.gold --line 1-5,40
  translign show -i corpus --links links --words | less";

/// Draw sentence pairs' links in the terminal
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES, mut_arg("keep_case", unlisted))]
pub(crate) struct Args {
    #[command(flatten)]
    corpus: CorpusArgs,
    /// The links
    #[arg(long, value_name = "FILE")]
    links: PathBuf,
    /// The lines to draw, counted from 1, such as 12 or 1-5,40 [default: all]
    #[arg(short = 'n', long, value_name = "LINES", value_delimiter = ',', value_parser = parse_lines)]
    line: Vec<RangeInclusive<u64>>,
    /// List the links as word pairs instead
    #[arg(long)]
    words: bool,
    #[command(flatten)]
    gold: GoldArgs,
    #[command(flatten)]
    reading: ReadArgs,
    #[command(flatten)]
    output: OutputArgs,
}

pub(crate) fn run(args: &Args, context: &Context) -> Result<()> {
    let inputs = args
        .gold
        .inputs(Some(args.corpus.required()?), slice::from_ref(&args.links));
    let mut output = args.output.create(&inputs.paths())?;
    let mut examples =
        ExampleReader::open(&inputs, &args.reading.options(context), &context.warnings)?;
    // Gold is checked as a whole, so it is read to its end.
    let last_needed = args
        .line
        .iter()
        .map(|lines| *lines.end())
        .max()
        .filter(|_| inputs.gold.is_none());
    let mut last_read = 0;
    while Some(last_read) != last_needed
        && let Some(example) = examples.next_example()?
    {
        if example.pair.is_none() || example.systems.is_empty() {
            continue;
        }
        last_read = example.line;
        if args.line.is_empty() || args.line.iter().any(|lines| lines.contains(&example.line)) {
            let draw = if args.words {
                Diagram::word_pairs
            } else {
                Diagram::grid
            };
            writeln!(output, "{}", draw(&example))?;
        }
    }
    for first in args.line.iter().map(|lines| *lines.start()) {
        ensure!(
            first <= last_read,
            "there is no line {first}: the corpus and its links have {last_read}"
        );
    }
    Ok(output.finish()?)
}

fn parse_lines(text: &str) -> Result<RangeInclusive<u64>, &'static str> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    let last = if last.is_empty() {
        Ok(u64::MAX)
    } else {
        last.parse()
    };
    match (first.parse(), last) {
        (Ok(first), Ok(last)) if (1..=last).contains(&first) => Ok(first..=last),
        _ => Err("write a line such as 12 or a range such as 1-5; the first line is 1"),
    }
}
