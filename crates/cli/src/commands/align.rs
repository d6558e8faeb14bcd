//! `translign align`

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use translign_corpus::{Bitext, Output, Usage, read_word_pairs};
use translign_mine::Method;
use translign_pipeline::{
    Budget, Config, Event, Evidence, Knowledge, Model, Observer, Preset, Trained, Trainer,
};
use translign_translit::Transliterator;

use crate::args::{CorpusArgs, ReadArgs, named, parse_size};
use crate::context::{Context, print_message};
use crate::dirt::Dirt;
use crate::evidence_args::{EvidenceArgs, report_weight};
use crate::gold_args::GoldArgs;
use crate::link_output::{DecodingArgs, Files, LinkOutputArgs};
use crate::progress::{Progress, write_log};

const EXAMPLES: &str = "\
Examples:
  translign align -s corpus.en -t corpus.hi > links
  translign align -i corpus.en-fr.gz --preset fast --memory 2G -o links
  translign align -s corpus.en -t corpus.ru --save-model en-ru.model --mined names.tsv > links
  translign align -s corpus.en -t corpus.ru --checkpoint run.checkpoint --resume -o links
  translign align -s corpus.en -t corpus.hu --evidence other-aligner.links > links
  translign align -s corpus.en -t corpus.ar --learn-from first-100.gold > links";

/// Train on a corpus and print its links
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(flatten)]
    corpus: CorpusArgs,
    #[command(flatten)]
    links: LinkOutputArgs,
    #[command(flatten)]
    decoding: DecodingArgs,
    #[command(flatten)]
    settings: SettingsArgs,
    #[command(flatten)]
    knowledge: KnowledgeArgs,
    #[command(flatten)]
    evidence: EvidenceArgs,
    #[command(flatten)]
    gold: GoldArgs,
    #[command(flatten)]
    run: RunArgs,
    #[command(flatten)]
    reading: ReadArgs,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Settings")]
struct SettingsArgs {
    /// The settings to start from: `fast` stops after the HMM, `giza` is the classic models alone, and
    /// `paper` follows Sajjad et al. (2011) [default: default, or those of --from-model]
    #[arg(long, value_name = "NAME", value_parser = named(Preset::ALL, Preset::name))]
    preset: Option<Preset>,
    /// A TOML file of changes to the preset
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Mine no transliterations, and align without regard to spelling
    #[arg(long)]
    no_translit: bool,
    /// How many occurrences of a word its spelling is worth [default: the preset's]
    #[arg(long, value_name = "X", conflicts_with = "no_translit")]
    lambda: Option<f64>,
    /// The miner of transliterations [default: the preset's]
    #[arg(long, value_name = "METHOD", value_parser = named(Method::ALL, Method::name), conflicts_with = "no_translit")]
    miner: Option<Method>,
    /// Print the settings as TOML, and stop
    #[arg(long, conflicts_with = "tune_on")]
    print_config: bool,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "What you know already")]
struct KnowledgeArgs {
    /// Source and target words that translate each other
    #[arg(long, value_name = "FILE")]
    dictionary: Option<PathBuf>,
    /// Source and target words that spell each other
    #[arg(long, value_name = "FILE", conflicts_with = "no_translit")]
    seed_pairs: Option<PathBuf>,
    /// A model from `translit train` that spells source words in the target's script
    #[arg(long, value_name = "MODEL", conflicts_with = "no_translit")]
    transliterator: Option<PathBuf>,
    /// Go on training this saved model with the corpus
    #[arg(long, value_name = "MODEL", conflicts_with = "preset")]
    from_model: Option<PathBuf>,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "The run")]
struct RunArgs {
    /// The most heap to use, such as 2G; the rest goes to mapped files in TMPDIR [default: what the machine, its container and ulimit allow]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    memory: Option<usize>,
    /// Save the model, for `apply` and `inspect`
    #[arg(long, value_name = "FILE")]
    save_model: Option<PathBuf>,
    /// Write the mined pairs, as source<TAB>target<TAB>score
    #[arg(long, value_name = "FILE")]
    mined: Option<PathBuf>,
    /// Write the training curves as JSON lines, for `report`
    #[arg(long, value_name = "FILE")]
    log: Option<PathBuf>,
    /// Save the run here after each iteration; the file is removed when the run succeeds
    #[arg(long, value_name = "FILE")]
    checkpoint: Option<PathBuf>,
    /// Go on from the checkpoint, if there is one yet
    #[arg(long, requires = "checkpoint")]
    resume: bool,
}

impl Args {
    fn inputs(&self) -> Vec<&Path> {
        let KnowledgeArgs {
            dictionary,
            seed_pairs,
            transliterator,
            from_model,
        } = &self.knowledge;
        let others = [
            &self.settings.config,
            &self.gold.tune_on,
            &self.gold.learn_from,
            dictionary,
            seed_pairs,
            transliterator,
            from_model,
            &self.evidence.file,
        ];
        self.corpus
            .paths()
            .into_iter()
            .chain(others.into_iter().filter_map(|path| path.as_deref()))
            .collect()
    }

    fn config(&self, parent: Option<&Model>, context: &Context) -> Result<Config> {
        let settings = &self.settings;
        let mut config = parent.map_or_else(
            || settings.preset.unwrap_or_default().config(),
            |parent| parent.config().clone(),
        );
        if let Some(path) = &settings.config {
            config = config.merged_file(path, &context.read_options(), &context.warnings)?;
        }
        let KnowledgeArgs {
            seed_pairs,
            transliterator,
            ..
        } = &self.knowledge;
        let asked = settings.lambda.is_some()
            || settings.miner.is_some()
            || seed_pairs.is_some()
            || transliterator.is_some();
        config.translit.enabled = (config.translit.enabled || asked) && !settings.no_translit;
        config.translit.lambda = settings.lambda.unwrap_or(config.translit.lambda);
        config.mine.method = settings.miner.unwrap_or(config.mine.method);
        self.decoding.apply_to(&mut config.links);
        config.validate()?;
        Ok(config)
    }
}

impl KnowledgeArgs {
    fn check(
        &self,
        knowledge: &Knowledge,
        bitext: &Bitext,
        context: &Context,
    ) -> Result<[Usage; 2]> {
        let paths = [&self.dictionary, &self.seed_pairs, &self.transliterator];
        let names = paths.map(|path| path.as_deref().unwrap_or(Path::new("")).to_string_lossy());
        let vocabularies = [bitext.source_vocabulary(), bitext.target_vocabulary()];
        let names = names.each_ref().map(|name| &**name);
        Ok(knowledge.check(vocabularies, names, &context.warnings)?)
    }

    fn read(&self, context: &Context) -> Result<Knowledge> {
        let pairs = |path: &Option<PathBuf>| -> Result<Vec<(String, String)>> {
            let Some(path) = path else {
                return Ok(Vec::new());
            };
            let pairs = read_word_pairs(path, &context.read_options(), &context.warnings)?;
            Ok(pairs
                .into_iter()
                .map(|pair| (pair.source, pair.target))
                .collect())
        };
        let mut knowledge = Knowledge::default();
        (knowledge.dictionary, knowledge.seed_pairs) =
            (pairs(&self.dictionary)?, pairs(&self.seed_pairs)?);
        knowledge.transliterator = self
            .transliterator
            .as_deref()
            .map(Transliterator::open)
            .transpose()?;
        Ok(knowledge)
    }
}

pub(crate) fn run(args: &Args, context: &Context) -> Result<()> {
    let parent = args
        .knowledge
        .from_model
        .as_deref()
        .map(Model::open)
        .transpose()?;
    let config = args.config(parent.as_ref(), context)?;
    if args.settings.print_config {
        let mut output = args.links.output.create(&args.inputs())?;
        write!(output, "{config}")?;
        return Ok(output.finish()?);
    }
    let source = args.corpus.required()?;
    let mut files = Files::reading(args.inputs())?;
    let mut output = args.links.create(&mut files)?;
    let (mined, log) = (files.create(&args.run.mined)?, files.create(&args.run.log)?);
    let model_file = files.create_verbatim(&args.run.save_model)?;
    if let Some(path) = &args.run.checkpoint {
        files.outputs.reserve(path)?;
        Trainer::check_checkpoint(path)?;
    }
    let budget = Budget::within_limits(args.run.memory);
    let storage = budget.storage().clone();
    let knowledge = args.knowledge.read(context)?;
    let mut options = args.reading.options(context);
    let mut evidence = args.evidence.open(parent.as_ref(), &options, context)?;

    let progress = Progress::new(context);
    let mut gold = args.gold.open(context)?;
    options.keep_tokens = args.links.needs_tokens() || evidence.is_some() || gold.needs_tokens()?;
    options.keep_case |= parent.as_ref().is_some_and(Model::keeps_case);
    let bitext = Bitext::read(&source, &options, &storage, &context.warnings)?;
    let [gold, lessons] = gold.read(&bitext, context)?;
    let usage = args.knowledge.check(&knowledge, &bitext, context)?;
    progress.suspend(|| context.print_warnings());
    budget.check(&bitext, &config)?;
    let words = [
        bitext.source_vocabulary().len(),
        bitext.target_vocabulary().len(),
    ];
    progress.note(format_args!(
        "read {} pairs, with {} source and {} target words",
        bitext.len(),
        words[0],
        words[1]
    ));
    for (usage, what) in usage.iter().zip(["dictionary entries", "seed pairs"]) {
        if usage.entries > 0 {
            progress.note(format_args!("used {usage} {what}"));
        }
    }

    let mut trainer = Trainer::new(config)
        .with_knowledge(knowledge)
        .with_storage(storage.clone())
        .with_observer(&progress);
    if let Some(mut source) = evidence.take() {
        let _ = progress.notify(Event::Started("evidence", bitext.len()));
        let pairs = (0..bitext.len()).filter_map(|index| bitext.typed_pair(index));
        let advance = |pairs| progress.notify(Event::Advanced(pairs));
        trainer = trainer.with_evidence(Evidence::collect(&mut *source, pairs, &storage, advance)?);
    }
    if let Some(parent) = &parent {
        trainer = trainer.with_parent(parent);
    }
    if let Some(path) = &args.run.checkpoint {
        trainer = trainer.with_checkpoint(path, args.run.resume);
    }
    let mut trained = gold.as_ref().map_or_else(
        || trainer.train(&bitext),
        |gold| trainer.tune(&bitext, gold),
    )?;
    if gold.is_some() {
        progress.suspend(|| {
            print_message(format_args!(
                "# The tuned settings, for --config\n{}",
                trained.model().config()
            ))
        });
    }
    if let Some(lessons) = &lessons {
        let learnt = trained.learn_from(lessons)?;
        progress.suspend(|| print_message(format_args!("Learning from {learnt}.")));
        // A threshold on the command line goes before the selector's.
        let mut links = trained.model().config().links.clone();
        args.decoding.apply_to(&mut links);
        trained.set_links(links)?;
    }

    if let Some(weight) = trained.model().evidence_weight() {
        progress.suspend(|| report_weight(weight, context));
    }

    // The model first: it survives if the reader of the links goes away.
    finish(model_file, |output| trained.model().save(output))?;
    finish(mined, |output| {
        let mut pairs = trained
            .summary()
            .mining
            .iter()
            .flat_map(|mining| &mining.pairs);
        pairs.try_for_each(|(source, target, score)| {
            writeln!(output, "{source}\t{target}\t{score:.4}")
        })
    })?;
    let mut dirt = Dirt::new(
        trained.summary(),
        trained.model().config().models.screen.mismatches,
    );
    trained.set_links(args.links.cheapest(&trained.model().config().links))?;
    let aligned = trained.align(|aligned| {
        dirt.see(&aligned);
        output.write(
            &bitext.typed_pair(output.pairs()).unwrap_or_default(),
            &aligned,
        )
    });
    finish(log, |output| {
        dirt.write_log(output)?;
        write_log(output, trained.summary())
    })?;
    aligned?;
    if output.link_count() == 0 {
        refuse_threshold(&mut trained)?;
    }
    let links = output.finish()?;
    trainer.remove_checkpoint()?;
    progress.finish(bitext.len(), links, trained.summary(), &dirt);
    Ok(())
}

/// Fails if there are links, but none as probable as the threshold.
fn refuse_threshold(trained: &mut Trained<'_>) -> Result<()> {
    let mut links = trained.model().config().links.clone();
    let (threshold, mut highest) = (links.threshold, 0.0_f32);
    // Up to here, the threshold only says what counts as a link.
    if threshold <= links.calibrated_from.min(0.5) {
        return Ok(());
    }
    // The calibration looks at all links that are chosen, so the choice must stay the same.
    links.threshold = Some(links.calibrated_from)
        .filter(|&from| from < 1.0)
        .unwrap_or(0.0);
    trained.set_links(links)?;
    trained.align(|aligned| -> Result<()> {
        highest = aligned.probabilities.into_iter().fold(highest, f32::max);
        Ok(())
    })?;
    ensure!(
        highest == 0.0,
        "no link has a probability of {threshold} or more; the highest threshold that keeps any is {}",
        (f64::from(highest) * 1000.0).floor() / 1000.0
    );
    Ok(())
}

fn finish(
    output: Option<Output>,
    write: impl FnOnce(&mut Output) -> std::io::Result<()>,
) -> Result<()> {
    let Some(mut output) = output else {
        return Ok(());
    };
    write(&mut output)?;
    Ok(output.finish()?)
}
