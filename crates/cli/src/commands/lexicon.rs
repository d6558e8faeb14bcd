//! `translign lexicon`

use std::path::{Path, PathBuf};

use anyhow::Result;
use translign_corpus::storage::{MemoryLimit, Storage};
use translign_corpus::{Bitext, LinkReader};
use translign_phrase::{AlignedCorpus, LexiconFiles};

use crate::args::{CorpusArgs, ReadArgs, check_standard_input, parse_size, unlisted};
use crate::context::Context;

const EXAMPLES: &str = "\
Examples:
  translign lexicon -s corpus.fr -t corpus.en --links links -o model
  translign align -i corpus | translign lexicon -i corpus --links - --fold-case -o model

Writes lex.f2e and lex.e2f as Moses does, with f the source side, and dictionary.tsv.";

/// Count word translations from a corpus and its links
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES, mut_arg("keep_case", unlisted))]
pub(crate) struct Args {
    #[command(flatten)]
    tables: TableArgs,
}

/// What `lexicon` and `phrases` share: a corpus, its links and a folder for the tables.
#[derive(Debug, clap::Args)]
pub(super) struct TableArgs {
    #[command(flatten)]
    corpus: CorpusArgs,
    /// The corpus's links, one line for each sentence pair
    #[arg(long, value_name = "FILE")]
    links: PathBuf,
    /// The folder to write to; it is made if needed
    #[arg(short, long, value_name = "DIR")]
    pub(super) output: PathBuf,
    /// Memory to stay within; the rest goes to temporary files in TMPDIR [default: 1G, or less under a limit]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    memory: Option<usize>,
    #[command(flatten)]
    read: ReadArgs,
    /// Merge words that differ in letter case [default: keep them apart, as Moses does]
    #[arg(long, conflicts_with = "keep_case", help_heading = "Reading")]
    fold_case: bool,
}

impl TableArgs {
    pub(super) fn inputs(&self) -> Result<Vec<&Path>> {
        self.corpus.required()?;
        let mut inputs = self.corpus.paths();
        inputs.push(&self.links);
        check_standard_input(&inputs)?;
        Ok(inputs)
    }

    /// More than the default gains little. Half of a limit is left for stacks and mapped files.
    pub(super) fn memory(&self) -> usize {
        let limit = MemoryLimit::current().map_or(usize::MAX, MemoryLimit::bytes);
        self.memory.unwrap_or((limit / 2).min(1 << 30))
    }

    /// Reads the corpus and its links into a quarter of the memory.
    pub(super) fn read(&self, context: &Context) -> Result<AlignedCorpus> {
        let mut options = self.read.options(context).for_links();
        options.keep_case = !self.fold_case;
        let storage = Storage::with_heap_allowance(self.memory() / 4);
        let mut links = LinkReader::open(&self.links, &context.read_options(), &context.warnings)?;
        let bitext = Bitext::read(
            &self.corpus.required()?,
            &options,
            &storage,
            &context.warnings,
        )?;
        let corpus = AlignedCorpus::read(bitext, &mut links, &storage)?;
        context.print_warnings();
        Ok(corpus)
    }
}

pub(crate) fn run(Args { tables }: &Args, context: &Context) -> Result<()> {
    let files = LexiconFiles::create(&tables.output, &tables.inputs()?)?;
    let pairs = files.write(&tables.read(context)?)?;
    context.note(format_args!(
        "Wrote {pairs} word pairs to {}",
        tables.output.display()
    ));
    Ok(())
}
