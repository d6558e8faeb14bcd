//! The flags of every command that trains a model.

use std::path::{Path, PathBuf};

use anyhow::Result;
use translign_corpus::read_word_pairs;
use translign_mine::Method;
use translign_pipeline::{Knowledge, Model, Preset, Supervision, Trainer};
use translign_translit::Transliterator;

use crate::args::named;
use crate::context::Context;
use crate::link_output::DecodingArgs;

#[derive(Debug, clap::Args)]
pub(crate) struct TrainingArgs {
    #[command(flatten)]
    settings: SettingsArgs,
    #[command(flatten)]
    knowledge: KnowledgeArgs,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Settings")]
struct SettingsArgs {
    /// The settings to start from: `fast` stops after the HMM and learns from a sample of a large corpus,
    /// `giza` is the classic models alone, and `paper` follows Sajjad et al. (2011) [default: default, or those of --from-model]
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

impl TrainingArgs {
    pub(crate) fn inputs(&self) -> impl Iterator<Item = &Path> {
        let others = [&self.settings.config, &self.knowledge.from_model];
        let paths = self.knowledge.paths().into_iter().chain(others);
        paths.filter_map(|path| path.as_deref())
    }

    /// The model of `--from-model`.
    pub(crate) fn parent(&self) -> Result<Option<Model>> {
        let path = self.knowledge.from_model.as_deref();
        Ok(path.map(Model::open).transpose()?)
    }

    pub(crate) fn trainer<'a>(
        &self,
        parent: Option<&'a Model>,
        decoding: Option<&DecodingArgs>,
        context: &Context,
    ) -> Result<Trainer<'a>> {
        let settings = &self.settings;
        let mut config = parent.map_or_else(
            || settings.preset.unwrap_or_default().config(),
            Model::config_without_selector,
        );
        if let Some(path) = &settings.config {
            config = config.merged_file(path, &context.read_options(), &context.warnings)?;
        }
        let asked = settings.lambda.is_some() || settings.miner.is_some();
        config.translit.enabled = (config.translit.enabled || asked) && !settings.no_translit;
        config.translit.lambda = settings.lambda.unwrap_or(config.translit.lambda);
        config.mine.method = settings.miner.unwrap_or(config.mine.method);
        decoding.inspect(|flags| flags.apply_to(&mut config.links));
        config.validate()?;
        let trainer = Trainer::new(config).with_knowledge(self.knowledge.read(context)?);
        Ok(parent.into_iter().fold(trainer, Trainer::with_parent))
    }

    /// No evidence and no gold yet, but the names of the files.
    pub(crate) fn supervision(&self) -> Supervision {
        let name = |path: &Option<PathBuf>| path.clone().unwrap_or_default().display().to_string();
        let mut supervision = Supervision::default();
        supervision.knowledge_names = self.knowledge.paths().map(name);
        supervision
    }
}

impl KnowledgeArgs {
    fn paths(&self) -> [&Option<PathBuf>; 3] {
        [&self.dictionary, &self.seed_pairs, &self.transliterator]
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
