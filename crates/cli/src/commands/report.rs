//! `translign report`

use std::path::PathBuf;

use anyhow::Result;
use translign_eval::{Evaluation, Report, TrainingLog};

use crate::args::{CorpusArgs, OutputArgs, ReadArgs};
use crate::context::Context;
use crate::scoring::{GoldArgs, ScoreArgs};

const EXAMPLES: &str = "\
Examples:
  translign report -s corpus.en -t corpus.hi --links links -o report.html
  translign report -i corpus --links links --links baseline --gold test.gold -o report.html

  translign align -i corpus --probabilities --log log --mined mined -o links
  translign report -i corpus --links links --log log --mined mined -o report.html";

/// Write a web page with scores, curves, mined pairs and drawings of the links
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(flatten)]
    corpus: CorpusArgs,
    /// The links; give it again to compare systems
    #[arg(long, value_name = "FILE", required = true, num_args = 1..)]
    links: Vec<PathBuf>,
    #[command(flatten)]
    gold: GoldArgs,
    /// The file that `align --log` wrote, for the curves
    #[arg(long, value_name = "FILE")]
    log: Option<PathBuf>,
    /// Draw at most this many sentence pairs: the worst, and others at random
    #[arg(long, value_name = "N", default_value_t = 1000)]
    sample: usize,
    #[command(flatten)]
    scoring: ScoreArgs,
    #[command(flatten)]
    reading: ReadArgs,
    #[command(flatten)]
    output: OutputArgs,
}

pub(crate) fn run(args: &Args, context: &Context) -> Result<()> {
    let inputs = args.gold.inputs(Some(args.corpus.required()?), &args.links);
    let mut paths = inputs.paths();
    paths.extend(
        [&args.log, &args.scoring.mined]
            .into_iter()
            .filter_map(|path| path.as_deref()),
    );
    let mut output = args.output.create(&paths)?;

    let options = args.reading.options(context);
    let log = args
        .log
        .as_ref()
        .map(|path| TrainingLog::read(path, &options, &context.warnings));
    let mut log = log.transpose()?.unwrap_or_default();
    let evaluation = Evaluation::read(&inputs, args.sample, &options, &context.warnings)?;
    let (transliterations, mined) = args.scoring.transliterations(&evaluation, context)?;
    if let Some(mined) = mined.filter(|_| !log.has_mining()) {
        log.set_mining(
            mined.candidates,
            mined.pairs.len(),
            &mined.curve,
            mined.stopping_round,
        );
    }
    let scores = evaluation.scores(&args.scoring.settings(), &transliterations);

    Report::new(&evaluation, scores.as_ref())
        .with_log(&log)
        .with_mined(&transliterations)
        .write(&mut output)?;
    Ok(output.finish()?)
}
