//! `translign eval`

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Result, bail};
use translign_corpus::{Alignment, LinkReader};
use translign_eval::LinkCounts;

use crate::args::OutputArgs;
use crate::context::Context;

const EXAMPLES: &str = "\
Examples:
  translign eval --gold test.gold links
  translign eval --gold test.gold links --json";

/// Score links against gold links
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The links to score
    links: PathBuf,
    /// Gold links
    #[arg(long, value_name = "FILE")]
    gold: PathBuf,
    /// Print JSON, with scores from 0 to 1
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    output: OutputArgs,
}

pub(crate) fn run(args: &Args, context: &Context) -> Result<()> {
    let mut output = args.output.create(&[&args.gold, &args.links])?;
    let open = |path| LinkReader::open(path, &context.read_options(), &context.warnings);
    let (mut gold_file, mut links_file) = (open(&args.gold)?, open(&args.links)?);
    let (mut gold, mut links) = (Alignment::default(), Alignment::default());
    let mut counts = LinkCounts::default();
    while gold_file.read(&mut gold)? {
        if !links_file.read(&mut links)? {
            bail!(
                "{} has fewer lines than {}",
                links_file.name(),
                gold_file.name()
            );
        }
        counts += LinkCounts::new(links.links(), &gold);
    }
    let (precision, recall, f1, aer) = (
        counts.precision(),
        counts.recall(),
        counts.f1(),
        counts.aer(),
    );
    if args.json {
        writeln!(
            output,
            "{}",
            serde_json::json!({"precision": precision, "recall": recall, "f1": f1, "aer": aer})
        )?;
    } else {
        let [precision, recall, f1, aer] = [precision, recall, f1, aer].map(|score| 100.0 * score);
        writeln!(
            output,
            "precision {precision:.2}  recall {recall:.2}  F1 {f1:.2}  AER {aer:.2}"
        )?;
    }
    Ok(output.finish()?)
}
