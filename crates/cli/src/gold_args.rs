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
    /// Pick --lambda and --threshold on these links, and print the settings
    #[arg(long, value_name = "GOLD", group = "gold", conflicts_with_all = ["checkpoint", "resume"])]
    pub(crate) tune_on: Option<PathBuf>,
    /// Whether the gold's `i-j` links count from 0 or 1 [default: 0]
    #[arg(long, value_name = "N", value_parser = value_parser!(u8).range(0..=1), requires = "gold")]
    gold_base: Option<u8>,
    /// The gold has the target side first
    #[arg(long, requires = "gold")]
    gold_swap: bool,
}

/// The files to tune on and to learn from.
pub(crate) struct GoldFiles {
    readers: [Option<GoldReader>; 2],
    is_base_given: bool,
}

impl GoldArgs {
    pub(crate) fn open(&self, context: &Context) -> Result<GoldFiles> {
        let open = |path: &PathBuf| {
            let file = link_file(path, self.gold_base.unwrap_or(0), self.gold_swap);
            GoldReader::open(&file, &context.read_options(), &context.warnings)
        };
        let [tuning, learning] =
            [&self.tune_on, &self.learn_from].map(|path| path.as_ref().map(open));
        Ok(GoldFiles {
            readers: [tuning.transpose()?, learning.transpose()?],
            is_base_given: self.gold_base.is_some(),
        })
    }
}

impl GoldFiles {
    pub(crate) fn needs_tokens(&mut self) -> Result<bool> {
        let mut readers = self.readers.iter_mut().flatten();
        readers.try_fold(false, |needed, reader| Ok(reader.needs_tokens()? || needed))
    }

    /// The links to tune on, and those to learn from.
    pub(crate) fn read(
        self,
        bitext: &Bitext,
        context: &Context,
    ) -> Result<[Option<Vec<Alignment>>; 2]> {
        let [tuning, learning] = self.readers;
        let tuning = tuning.map(|reader| reader.read(bitext, &context.warnings));
        // A selector would faithfully learn links that are off by one, so a doubt is an error, unless
        // the user has settled it.
        let strict = Warnings::new(true);
        let doubts = if self.is_base_given {
            &context.warnings
        } else {
            &strict
        };
        let learning = learning.map(|reader| reader.read(bitext, doubts));
        Ok([tuning.transpose()?, learning.transpose()?])
    }
}
