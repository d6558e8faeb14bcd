//! `translign translit`

mod apply;
mod eval;
mod find;
mod oov;
mod train;

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::Result;
use rayon::prelude::*;
use translign_corpus::{Error, LineReader, Output, Scripts};
use translign_translit::{
    Candidate, Engine, Lexicon, MAX_CANDIDATES, Transliterator, capitals_are_letters,
};

use crate::context::Context;
use crate::reading::FieldArgs;

/// Lines are worked on in parallel, about this many bytes at a time.
const BATCH_BYTES: usize = 16 << 10;

const EXAMPLES: &str = "\
Examples:
  translign translit train names.tsv -o names.model
  echo Chekhov | translign translit apply -m names.model --nbest 5";

/// Train and use transliterators
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, clap::Subcommand)]
enum Command {
    Train(train::Args),
    Apply(apply::Args),
    Eval(eval::Args),
    Find(find::Args),
    Oov(oov::Args),
}

pub(crate) fn run(args: &Args, context: &Context) -> Result<()> {
    match &args.command {
        Command::Train(args) => train::run(args, context),
        Command::Apply(args) => apply::run(args, context),
        Command::Eval(args) => eval::run(args, context),
        Command::Find(args) => find::run(args, context),
        Command::Oov(args) => oov::run(args, context),
    }
}

/// `--lexicon FILE [--restrict]`.
#[derive(Debug, clap::Args)]
struct LexiconArgs {
    /// Prefer the words of this list, one a line with an optional count; may be repeated
    #[arg(long, value_name = "FILE", requires = "model")]
    lexicon: Vec<PathBuf>,
    /// Give only spellings that are in a lexicon
    #[arg(long, requires = "lexicon")]
    restrict: bool,
}

impl LexiconArgs {
    fn paths(&self) -> impl Iterator<Item = &Path> {
        self.lexicon.iter().map(PathBuf::as_path)
    }

    fn speller(&self, model: &Path, context: &Context) -> Result<Speller> {
        let model = Transliterator::open(model)?;
        let open = |path| LineReader::open(path, &context.read_options(), &context.warnings);
        let lists = self.paths().map(open).collect::<Result<Vec<_>, _>>()?;
        let names = Vec::from_iter(lists.iter().map(|list| list.name().to_owned())).join(" and ");
        let lexicon = (!lists.is_empty())
            .then(|| Lexicon::read(lists))
            .transpose()?;
        if let Some(lexicon) = &lexicon {
            let script = Scripts::of([model.typical_pair().1]);
            let used = lexicon.words().filter(|word| script.write(word)).count();
            let listed = lexicon.words().count();
            context.note(format_args!("used {used} of {listed} words of the lexicon"));
            if used == 0 {
                let fault =
                    Error::new(names, "no word is in the script that the model spells into");
                let remedy = "list the target language's words, in the first column of text";
                context.warnings.add("usage", fault.with_remedy(remedy))?;
            }
        }
        Ok(Speller {
            model,
            lexicon,
            restricts: self.restrict,
        })
    }
}

/// A model with its lexicon.
struct Speller {
    model: Transliterator,
    lexicon: Option<Lexicon>,
    restricts: bool,
}

impl Speller {
    /// The `n` best spellings of a word.
    fn candidates(&self, word: &str, n: usize) -> Vec<Candidate> {
        match &self.lexicon {
            Some(lexicon) if self.restricts => lexicon.restrict(&self.model, word, n),
            Some(lexicon) => lexicon.rerank(&self.model, word, n),
            None => self.model.candidates(word, n),
        }
    }
}

/// Parses `--nbest N`.
fn list_length() -> clap::builder::RangedU64ValueParser<usize> {
    (1..=MAX_CANDIDATES as u64).into()
}

/// Reads a pair list, with its columns swapped if `reverse`.
fn read_pairs(
    path: &Path,
    fields: &FieldArgs,
    reverse: bool,
    context: &Context,
) -> Result<Vec<(String, String)>> {
    let pairs = fields.read_pairs(path, context)?.into_iter();
    Ok(pairs
        .map(|pair| {
            if reverse {
                (pair.target, pair.source)
            } else {
                (pair.source, pair.target)
            }
        })
        .collect())
}

/// Warns of a list whose case is about to be folded, although its capitals seem to be letters.
fn check_capitals(path: &Path, pairs: &[(String, String)], context: &Context) -> Result<()> {
    if capitals_are_letters(pairs.iter().map(|pair| &*pair.0))
        || capitals_are_letters(pairs.iter().map(|pair| &*pair.1))
    {
        let cause = "many words have capitals inside them, but letter case is ignored";
        let remedy =
            "pass --keep-case if capitals are other letters, as in Buckwalter's romanisation";
        let fault = Error::new(path.display(), cause).with_remedy(remedy);
        context.warnings.add("case", fault)?;
    }
    Ok(())
}

/// Opens a command's input so that a program at the other end of a pipe gets each answer at once.
fn open_stream(path: &Path, context: &Context) -> Result<LineReader> {
    let mut options = context.read_options();
    options.interactive = true;
    Ok(LineReader::open(path, &options, &context.warnings)?)
}

/// Writes the `answer` to each line, in order. `check` sees each line first.
fn answer_lines(
    lines: LineReader,
    mut output: Output,
    check: impl Fn(&LineReader) -> Result<(), translign_corpus::Error>,
    answer: impl Fn(&str) -> String + Sync,
) -> Result<()> {
    write_answers(lines, &mut output, check, answer)?;
    Ok(output.finish()?)
}

/// The same, but the output is left open.
fn write_answers(
    mut lines: LineReader,
    output: &mut Output,
    check: impl Fn(&LineReader) -> Result<(), Error>,
    answer: impl Fn(&str) -> String + Sync,
) -> Result<()> {
    let (mut batch, mut bytes) = (Vec::new(), 0);
    loop {
        let more = lines.advance()?;
        if more {
            check(&lines)?;
            bytes += lines.line().len() + 1;
            batch.push(lines.line().to_owned());
        }
        if !more || bytes >= BATCH_BYTES || !lines.has_line_ready() {
            let answers: String = batch.par_drain(..).map(|line| answer(&line)).collect();
            output.write_all(answers.as_bytes())?;
            output.flush()?;
            bytes = 0;
        }
        if !more {
            return Ok(());
        }
    }
}
