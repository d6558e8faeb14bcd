//! `translign convert`

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::value_parser;
use translign_corpus::{Alignment, LinkFormat};
use translign_eval::{ExampleReader, Inputs};

use crate::args::{CorpusArgs, OutputArgs, ReadArgs, named, unlisted};
use crate::context::Context;
use crate::scoring::link_file;

const EXAMPLES: &str = "\
Examples:
  translign convert fr-en.A3.final.gz > links
  translign convert links --to a3 -s corpus.en -t corpus.fr -o fr-en.A3.final
  translign convert test.wa -s test.e -t test.f > test.gold
  translign convert gold --base 1 --swap > test.gold";

/// Turn links from one format into another
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES, mut_arg("keep_case", unlisted))]
pub(crate) struct Args {
    /// Pharaoh, A3, WPT or JSON links; the format is detected
    links: PathBuf,
    /// The format to write; a3 and json need the corpus
    #[arg(long, value_name = "FORMAT", default_value_t, value_parser = named(LinkFormat::ALL, LinkFormat::name))]
    to: LinkFormat,
    /// Whether Pharaoh input counts from 0 or 1
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = value_parser!(u8).range(0..=1))]
    base: u8,
    /// The input has the target side first
    #[arg(long)]
    swap: bool,
    /// Keep only sure links, without confidences and scores
    #[arg(long)]
    plain: bool,
    #[command(flatten)]
    corpus: CorpusArgs,
    #[command(flatten)]
    reading: ReadArgs,
    #[command(flatten)]
    output: OutputArgs,
}

pub(crate) fn run(args: &Args, context: &Context) -> Result<()> {
    let mut inputs = Inputs::default();
    inputs.corpus = args.corpus.unless_absent()?;
    inputs
        .systems
        .push(link_file(&args.links, args.base, args.swap));
    let mut output = args.output.create(&inputs.paths())?;
    let mut examples =
        ExampleReader::open(&inputs, &args.reading.options(context), &context.warnings)?;
    let from = examples.system_formats()?[0];
    ensure!(
        !args.to.needs_tokens() || from.needs_tokens() || inputs.corpus.is_some(),
        "{} files hold the words; pass the corpus with -s and -t, or -i",
        args.to
    );
    while let Some(mut example) = examples.next_example()? {
        let mut links = example.systems.pop().unwrap_or_default();
        if args.plain {
            links = sure_links(&links);
        } else if from.needs_tokens() && args.to == LinkFormat::Pharaoh {
            // Every A3 or JSON record has a score, and most readers of Pharaoh lines reject one.
            links.score = None;
        }
        let number = example.number.unwrap_or(example.line);
        let number = if args.to == LinkFormat::Wpt {
            number
        } else {
            example.line
        };
        let mut pair = example.pair.unwrap_or_default();
        pair.number_width = example.number_width;
        args.to.write(&mut output, number, &pair, &links)?;
    }
    Ok(output.finish()?)
}

fn sure_links(links: &Alignment) -> Alignment {
    links
        .iter()
        .filter(|(_, mark)| !mark.possible)
        .map(|(link, _)| link)
        .collect()
}
