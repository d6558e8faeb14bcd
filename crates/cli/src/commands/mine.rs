//! `translign mine`

use std::io::Write;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, bail};
use translign_corpus::storage::Storage;
use translign_corpus::{
    Bitext, CorpusSource, Error, Output, Usage, WordPair, normalize, read_word_pairs, text_cell,
};
use translign_eval::mining_counts;
use translign_mine::{Method, MineSettings, Mined, mine, why_no_candidates};
use translign_pipeline::{Event, Observer, Preset, Trainer};
use translign_store::HashSet;

use crate::args::{CorpusArgs, OutputArgs, ReadArgs, named};
use crate::context::Context;
use crate::progress::Progress;
use crate::word_lists::{SWAP_COLUMNS, note_first_pair, scripts_of, sides};

const EXAMPLES: &str = "\
Examples:
  translign mine pairs.tsv > transliterations.tsv
  translign mine -s corpus.en -t corpus.hi -o names.tsv
  translign mine titles.tsv --method graph --seed-pairs names.tsv
  translign mine pairs.tsv --gold labelled.tsv

Prints source<TAB>target<TAB>score for each pair that it accepts.";

/// Find the transliterations in a list of word pairs, in titles or in a corpus
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// Pairs of words or of short phrases, as TSV, CSV, JSON Lines or NEWS XML
    #[arg(conflicts_with_all = ["source", "target", "input", "tokenize", "segment", "markup", "subwords"])]
    pairs: Option<PathBuf>,
    #[command(flatten)]
    corpus: CorpusArgs,
    /// The miner
    #[arg(long, default_value = Method::default().name(), value_parser = named(Method::ALL, Method::name))]
    method: Method,
    /// Known transliterations to learn from (mixture and graph)
    #[arg(long, value_name = "FILE")]
    seed_pairs: Option<PathBuf>,
    /// Print precision, recall and F1 against these pairs instead; a third column may label them 1 or 0
    #[arg(long, value_name = "FILE")]
    gold: Option<PathBuf>,
    /// Print the scores as JSON, from 0 to 1
    #[arg(long, requires = "gold")]
    json: bool,
    #[command(flatten)]
    output: OutputArgs,
    /// Accept pairs whose probability is above this (mixture)
    #[arg(long, value_name = "P", default_value_t = MineSettings::default().threshold, help_heading = "Tuning")]
    threshold: f64,
    /// Skip the second pass, which rejects near misses (mixture)
    #[arg(long, help_heading = "Tuning")]
    no_context: bool,
    /// Iterations that infer mappings which the seeds lack (graph)
    #[arg(long, value_name = "N", default_value_t = MineSettings::default().reinforcements, help_heading = "Tuning")]
    reinforcements: usize,
    #[command(flatten)]
    reading: ReadArgs,
}

impl Args {
    fn settings(&self) -> Result<MineSettings> {
        if self.method == Method::Filter && self.seed_pairs.is_some() {
            bail!("the filter makes no use of --seed-pairs; choose --method mixture or graph");
        }
        let mut settings = MineSettings::default();
        settings.method = self.method;
        settings.threshold = self.threshold;
        settings.context = !self.no_context;
        settings.reinforcements = self.reinforcements;
        settings.validate()?;
        Ok(settings)
    }
}

pub(crate) fn run(args: &Args, context: &Context) -> Result<()> {
    let settings = args.settings()?;
    let lists = [
        args.pairs.as_deref(),
        args.seed_pairs.as_deref(),
        args.gold.as_deref(),
    ];
    let inputs: Vec<&Path> = lists
        .into_iter()
        .flatten()
        .chain(args.corpus.paths())
        .collect();
    let mut output = args.output.create(&inputs)?;
    let read = |path: &Path| read_word_pairs(path, &context.read_options(), &context.warnings);
    let seeds = args
        .seed_pairs
        .as_deref()
        .map(read)
        .transpose()?
        .unwrap_or_default();
    let gold = args.gold.as_deref().map(read).transpose()?;
    let pairs = match &args.pairs {
        Some(path) => {
            let pairs = args.corpus.fields.read_pairs(path, context)?;
            note_first_pair(&sides(&pairs), context);
            pairs
        }
        None => {
            let corpus = args.corpus.optional();
            let corpus = corpus.context(
                "nothing to mine; pass a list of pairs, -s SOURCE -t TARGET, or -i FILE",
            )?;
            linked_pairs(&corpus, &args.reading, context)?
        }
    };
    check_lists(
        args,
        [&pairs, &seeds, gold.as_deref().unwrap_or_default()],
        context,
    )?;
    context.print_warnings();

    let mined = mine(&sides(&pairs), &sides(&seeds), &settings)?;
    if mined.candidates == 0 {
        let name = args.pairs.as_deref().or(args.corpus.paths().pop());
        let cause = format!(
            "no pair is a candidate: {}",
            why_no_candidates(&sides(&pairs))
        );
        let fault = Error::new(name.unwrap_or(Path::new("")).display(), cause);
        let remedy = "check the --columns of a list, and pass a corpus with -i";
        context
            .warnings
            .add("candidates", fault.with_remedy(remedy))?;
    }
    match gold {
        Some(gold) => write_scores(&mut output, &mined, &gold, args.json)?,
        None => {
            for pair in &mined.pairs {
                writeln!(
                    output,
                    "{}\t{}\t{:.4}",
                    text_cell(&pair.source),
                    text_cell(&pair.target),
                    pair.score
                )?;
            }
        }
    }
    output.finish()?;
    let stop = mined
        .stopping_round
        .map(|round| format!(", stopping after round {round}"));
    context.note(format_args!(
        "mined {} of {} candidate pairs{}",
        mined.pairs.len(),
        mined.candidates,
        stop.unwrap_or_default()
    ));
    Ok(())
}

/// Aligns the corpus, and lists the words that are linked one to one.
fn linked_pairs(
    corpus: &CorpusSource,
    reading: &ReadArgs,
    context: &Context,
) -> Result<Vec<WordPair>> {
    let bitext = Bitext::read(
        corpus,
        &reading.options(context),
        &Storage::default(),
        &context.warnings,
    )?;
    context.print_warnings();
    let progress = Progress::new(context);
    // The aligner's own mining only helps it to link names, and would read as the result.
    let observer = |event: Event<'_>| match event {
        Event::Mined(_) => ControlFlow::Continue(()),
        _ => progress.notify(event),
    };
    // The preset `fast` would leave some names of a large corpus unread.
    let mut config = Preset::Default.config();
    (config.models.model4.iterations, config.links.threshold) = (0, 0.3);
    let trained = Trainer::new(config)
        .with_observer(&observer)
        .train(&bitext)?;
    let pairs = trained.one_to_one_pairs()?.into_iter();
    Ok(pairs
        .map(|(source, target)| WordPair::new(source, target))
        .collect())
}

/// Warns of a seed list or a gold list that is not for these pairs.
fn check_lists(
    args: &Args,
    [pairs, seeds, gold]: [&[WordPair]; 3],
    context: &Context,
) -> Result<()> {
    let (pairs, warnings) = (sides(pairs), &context.warnings);
    if let Some(path) = &args.seed_pairs {
        let usage = Usage::by_script(&sides(seeds), &scripts_of(&pairs));
        usage.check(path.display(), "the words to mine", SWAP_COLUMNS, warnings)?;
        context.note(format_args!("used {usage} seed pairs"));
    }
    if let Some(path) = &args.gold {
        let words = |side: &str| {
            let parts = side.split(|c: char| c.is_whitespace() || c.is_ascii_punctuation());
            Vec::from_iter(
                parts
                    .chain([side])
                    .map(|word| normalize(word, false).into_owned()),
            )
        };
        let sources = HashSet::from_iter(pairs.iter().flat_map(|pair| words(pair.0)));
        let targets = HashSet::from_iter(pairs.iter().flat_map(|pair| words(pair.1)));
        let usage = Usage::count(&sides(gold), |source, target| {
            sources.contains(&*normalize(source, false))
                && targets.contains(&*normalize(target, false))
        });
        usage.check(path.display(), "the words to mine", SWAP_COLUMNS, warnings)?;
        context.note(format_args!("{usage} gold pairs are of words to mine"));
        let unlabelled = gold.iter().filter(|pair| pair.value.is_none()).count();
        if unlabelled > 0 && unlabelled < gold.len() {
            let cause = format!("{unlabelled} rows have no label, and count as transliterations");
            let fault = Error::new(path.display(), cause).with_remedy("label every row 1 or 0");
            warnings.add("labels", fault)?;
        }
    }
    Ok(())
}

fn write_scores(output: &mut Output, mined: &Mined, gold: &[WordPair], json: bool) -> Result<()> {
    let counts = mining_counts(
        mined
            .pairs
            .iter()
            .map(|pair| (&*pair.source, &*pair.target)),
        gold,
    );
    let scores @ [precision, recall, f1] = [counts.precision(), counts.recall(), counts.f1()];
    if json {
        writeln!(
            output,
            "{}",
            serde_json::json!({"precision": precision, "recall": recall, "f1": f1})
        )?;
    } else {
        let [precision, recall, f1] = scores.map(|score| 100.0 * score);
        writeln!(
            output,
            "precision {precision:.2}  recall {recall:.2}  F1 {f1:.2}"
        )?;
    }
    Ok(())
}
