//! The gold links that `align` can be given.

use std::path::PathBuf;

use anyhow::Result;
use clap::{ArgGroup, value_parser};
use translign_corpus::{Alignment, Bitext, Warnings};
use translign_eval::GoldReader;

use crate::context::Context;
use crate::scoring::link_file;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Gold links for the first lines, in any format that `eval` reads")]
#[command(group(ArgGroup::new("gold").multiple(true)))]
pub(crate) struct GoldArgs {
    /// Learn to choose links as these are chosen, and print the gain to expect; 100 lines are enough
    #[arg(long, value_name = "GOLD", group = "gold")]
    pub(crate) learn_from: Option<PathBuf>,
    /// Pick lambda and the threshold on these links, and print the settings
    #[arg(long, value_name = "GOLD", group = "gold", conflicts_with_all = ["checkpoint", "resume"])]
    pub(crate) tune_on: Option<PathBuf>,
    /// The first position in gold of the `0-0` kind: 0 or 1
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = value_parser!(u8).range(0..=1), requires = "gold")]
    gold_base: u8,
    /// The gold has the target side first
    #[arg(long, requires = "gold")]
    gold_swap: bool,
}

/// The files to tune on and to learn from.
pub(crate) struct GoldFiles([Option<GoldReader>; 2]);

impl GoldArgs {
    pub(crate) fn open(&self, context: &Context) -> Result<GoldFiles> {
        let open = |path: &PathBuf| {
            let file = link_file(path, self.gold_base, self.gold_swap);
            GoldReader::open(&file, &context.read_options(), &context.warnings)
        };
        let [tuning, learning] =
            [&self.tune_on, &self.learn_from].map(|path| path.as_ref().map(open));
        Ok(GoldFiles([tuning.transpose()?, learning.transpose()?]))
    }
}

impl GoldFiles {
    pub(crate) fn needs_tokens(&mut self) -> Result<bool> {
        let mut readers = self.0.iter_mut().flatten();
        readers.try_fold(false, |needed, reader| Ok(reader.needs_tokens()? || needed))
    }

    /// The links to tune on, and those to learn from.
    pub(crate) fn read(
        self,
        bitext: &Bitext,
        context: &Context,
    ) -> Result<[Option<Vec<Alignment>>; 2]> {
        let [tuning, learning] = self.0;
        let tuning = tuning.map(|reader| reader.read(bitext, &context.warnings));
        // A selector would faithfully learn links that are off by one, so a doubt is an error.
        let learning = learning.map(|reader| reader.read(bitext, &Warnings::new(true)));
        Ok([tuning.transpose()?, learning.transpose()?])
    }
}
