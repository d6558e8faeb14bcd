//! `translign symmetrize`

use std::path::PathBuf;

use anyhow::{Result, bail};
use translign_align::{Heuristic, Order, Symmetrizer};
use translign_corpus::{Alignment, Error, LinkComparison, LinkReader, Mismatch, write_links};

use crate::args::{OutputArgs, named};
use crate::context::Context;

const EXAMPLES: &str = "\
Examples:
  translign symmetrize forward reverse > links
  translign symmetrize forward reverse --heuristic intersection -o links
  translign symmetrize forward reverse --order atools     # as fast_align's atools does it";

/// Join the links of the two directions
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// Source-target links in which each target word has at most one link
    forward: PathBuf,
    /// Source-target links in which each source word has at most one link
    reverse: PathBuf,
    /// Which links to keep
    #[arg(long, value_name = "H", default_value_t, value_parser = named(Heuristic::ALL, Heuristic::name))]
    heuristic: Heuristic,
    /// Whose order to visit links in; it decides between competing links
    #[arg(long, default_value_t, value_parser = named(Order::ALL, Order::name))]
    order: Order,
    #[command(flatten)]
    output: OutputArgs,
}

pub(crate) fn run(args: &Args, context: &Context) -> Result<()> {
    let mut output = args.output.create(&[&args.forward, &args.reverse])?;
    let open = |path| LinkReader::open(path, &context.read_options(), &context.warnings);
    let (mut forward_file, mut reverse_file) = (open(&args.forward)?, open(&args.reverse)?);
    let mut symmetrizer = Symmetrizer::new(args.heuristic, args.order);
    let (mut forward, mut reverse) = (Alignment::default(), Alignment::default());
    let mut joined = Vec::new();
    let mut comparison = LinkComparison::default();
    loop {
        match (
            forward_file.read(&mut forward)?,
            reverse_file.read(&mut reverse)?,
        ) {
            (true, true) => symmetrizer.symmetrize(forward.links(), reverse.links(), &mut joined),
            (false, false) => break,
            _ => {
                let (first, second) = (forward_file.count_pairs()?, reverse_file.count_pairs()?);
                bail!(
                    "{} has {first} lines, but {} has {second}; both directions must come from one corpus",
                    forward_file.name(),
                    reverse_file.name()
                );
            }
        }
        comparison.observe(&forward, &reverse);
        write_links(&mut output, &joined)?;
    }
    if let Some(mismatch) = comparison.mismatch() {
        let (file, cause, flag) = match mismatch {
            Mismatch::FirstIsHigher => (&forward_file, "if they count from 1", "--base 1"),
            Mismatch::SecondIsHigher => (&reverse_file, "if they count from 1", "--base 1"),
            _ => (&reverse_file, "with their sides swapped", "--swap"),
        };
        let cause = format!("the links agree with the other direction's far better {cause}");
        let remedy =
            format!("both must be source first, from 0, as `translign convert {flag}` makes them");
        let fault = Error::new(file.name(), cause).with_remedy(remedy);
        context.warnings.add("mismatch", fault)?;
    }
    Ok(output.finish()?)
}
