//! `translign translit eval`

use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;
use rayon::prelude::*;
use translign_eval::NewsGold;

use super::{LexiconArgs, list_length, read_pairs};
use crate::args::OutputArgs;
use crate::context::Context;

const EXAMPLES: &str = "\
Examples:
  translign translit eval --gold test.tsv -m en-ru.model
  translign translit eval --gold test.tsv --reverse -m ru-en.model --lexicon frequencies.tsv
  translign translit eval --gold test.xml results.xml --json";

/// Score spellings by ACC, mean F, MRR, MAPref and top-k accuracy
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// Spellings to score, the best first: the output of `translit apply`, or NEWS XML
    #[arg(required_unless_present = "model", conflicts_with = "model")]
    results: Option<PathBuf>,
    /// Words and their right spellings; a word may have several rows
    #[arg(long, value_name = "FILE")]
    gold: PathBuf,
    /// Score this model's spellings of the gold words
    #[arg(short, long)]
    model: Option<PathBuf>,
    /// The gold file has the spellings in its first column
    #[arg(long)]
    reverse: bool,
    /// The k of top-k accuracy
    #[arg(long, value_name = "K,...", default_value = "5,10", value_delimiter = ',', value_parser = list_length())]
    top: Vec<usize>,
    #[command(flatten)]
    lexicon: LexiconArgs,
    /// Print JSON, with scores from 0 to 1
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    output: OutputArgs,
}

pub(crate) fn run(args: &Args, context: &Context) -> Result<()> {
    let named = [
        Some(args.gold.as_path()),
        args.results.as_deref(),
        args.model.as_deref(),
    ];
    let mut output = args.output.create(&Vec::from_iter(
        named.into_iter().flatten().chain(args.lexicon.paths()),
    ))?;
    let gold = NewsGold::new(&read_pairs(&args.gold, args.reverse, context)?);
    let results = match (&args.model, &args.results) {
        (Some(model), _) => {
            let speller = args.lexicon.speller(model, context)?;
            let depth = args.top.iter().copied().fold(NewsGold::RANKS, usize::max);
            let spell = |word: &str| {
                Vec::from_iter(
                    speller(word, depth)
                        .into_iter()
                        .map(|found| (word.to_owned(), found.spelling)),
                )
            };
            Vec::from_iter(gold.words())
                .into_par_iter()
                .flat_map_iter(spell)
                .collect()
        }
        (None, Some(results)) => read_pairs(results, false, context)?,
        (None, None) => Vec::new(),
    };
    let scores = gold.score(&results);
    if scores.missing > 0 {
        let hint = if scores.missing == scores.words {
            "; is --reverse needed?"
        } else {
            ""
        };
        context.note(format_args!(
            "{} of {} words have no spelling and score 0{hint}",
            scores.missing, scores.words
        ));
    }
    let tops = args.top.iter().map(|&k| (k, scores.top(k)));
    if args.json {
        let mut json = serde_json::json!({
            "words": scores.words, "acc": scores.top(1), "mean_f": scores.mean_f,
            "mrr": scores.mrr, "map_ref": scores.map_ref,
        });
        tops.for_each(|(k, share)| json[format!("top{k}")] = share.into());
        writeln!(output, "{json}")?;
    } else {
        let main = [
            ("ACC", scores.top(1)),
            ("mean F", scores.mean_f),
            ("MRR", scores.mrr),
            ("MAPref", scores.map_ref),
        ];
        let all = main
            .map(|(name, score)| (name.to_owned(), score))
            .into_iter()
            .chain(tops.map(|(k, share)| (format!("top-{k}"), share)));
        for (name, score) in all {
            write!(output, "{name} {:.2}  ", 100.0 * score)?;
        }
        writeln!(output, "({} words)", scores.words)?;
    }
    Ok(output.finish()?)
}
