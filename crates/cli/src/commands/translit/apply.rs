//! `translign translit apply`

use std::fmt::Write as _;
use std::io::Write as _;
use std::path::PathBuf;

use anyhow::Result;
use rayon::prelude::*;
use translign_corpus::{LineReader, read_news_names, write_news_results};
use translign_translit::{MAX_WORD_LENGTH, match_case};

use super::{LexiconArgs, answer_lines, list_length, open_stream};
use crate::args::OutputArgs;
use crate::context::Context;

const EXAMPLES: &str = "\
Examples:
  echo Chekhov | translign translit apply -m en-ru.model --nbest 5
  translign translit apply -m ru-en.model --lexicon frequencies.tsv words.txt
  translign translit apply -m en-ru.model --nbest 10 --xml test.xml -o results.xml

Each output line is word<TAB>spelling<TAB>score, the best spelling first.";

/// Spell words in the other script
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// One word or name a line, or NEWS XML if the file's name ends in .xml
    #[arg(default_value = "-")]
    words: PathBuf,
    /// A model from `translit train`
    #[arg(short, long)]
    model: PathBuf,
    /// The most spellings to give for each word
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = list_length())]
    nbest: usize,
    #[command(flatten)]
    lexicon: LexiconArgs,
    /// Write a NEWS results file
    #[arg(long)]
    xml: bool,
    #[command(flatten)]
    output: OutputArgs,
}

pub(crate) fn run(args: &Args, context: &Context) -> Result<()> {
    let inputs = [args.words.as_path(), &args.model]
        .into_iter()
        .chain(args.lexicon.paths());
    let mut output = args.output.create(&Vec::from_iter(inputs))?;
    let speller = args.lexicon.speller(&args.model, context)?;
    let spell = |word: &str| {
        let candidates = speller(word, args.nbest).into_iter();
        Vec::from_iter(candidates.map(|found| (match_case(word, &found.spelling), found.score)))
    };
    let rows = |word: &str| {
        let mut rows = String::new();
        for (spelling, score) in spell(word) {
            let _ = writeln!(rows, "{word}\t{spelling}\t{score:.4}");
        }
        rows
    };

    let mut lines = open_stream(&args.words, context)?;
    let words = if args
        .words
        .extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("xml"))
    {
        read_news_names(lines)?
    } else if args.xml {
        let text = lines.read_to_string()?;
        text.lines()
            .map(word_of)
            .filter(|word| !word.is_empty())
            .map(str::to_owned)
            .collect()
    } else {
        return answer_lines(lines, output, check, |line| rows(word_of(line)));
    };
    if args.xml {
        let spellings = |word| {
            spell(word)
                .into_iter()
                .map(|(spelling, _)| spelling)
                .collect()
        };
        let results: Vec<_> = words
            .par_iter()
            .map(|word| (word.as_str(), spellings(word)))
            .collect();
        write_news_results(&mut output, &results)?;
    } else {
        output.write_all(
            words
                .par_iter()
                .map(|word| rows(word))
                .collect::<String>()
                .as_bytes(),
        )?;
    }
    Ok(output.finish()?)
}

/// The first column, so that a pair list can be the input too.
fn word_of(line: &str) -> &str {
    line.split('\t').next().unwrap_or(line).trim()
}

fn check(lines: &LineReader) -> Result<(), translign_corpus::Error> {
    let word = word_of(lines.line());
    if lines.line_number() == 1 && word.starts_with("<?xml") {
        Err(lines
            .error("this is XML, not a word")
            .with_remedy("pass it as a file whose name ends in .xml"))
    } else if word.chars().count() > MAX_WORD_LENGTH {
        let cause = format!("a word of more than {MAX_WORD_LENGTH} characters is left out");
        lines.warn("long word", cause, "give one word a line")
    } else {
        Ok(())
    }
}
