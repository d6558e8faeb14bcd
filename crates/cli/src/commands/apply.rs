//! `translign apply`

use std::path::PathBuf;

use anyhow::Result;
use rayon::prelude::*;
use translign_corpus::{Error, ModelCheck, PairReader, SentencePair};
use translign_pipeline::{Aligned, Aligner, Model, Weighed, Weigher};

use crate::args::{CorpusArgs, ReadArgs, unlisted};
use crate::context::Context;
use crate::evidence_args::{EvidenceArgs, report_weight};
use crate::link_output::{DecodingArgs, Files, LinkOutputArgs};

const EXAMPLES: &str = "\
Examples:
  translign apply -m en-ru.model -s new.en -t new.ru > links
  echo 'Tolstoy wrote ||| Толстой писал' | translign apply -m en-ru.model -i -
  translign apply -m en-ru.model -i crawl.gz --scores -o scored     # to filter a corpus";

/// The most pairs that are aligned together. Fewer are, as soon as the input has to wait.
const BATCH: usize = 4096;

/// Align new text with a saved model, answering each line of a pipe as it arrives
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES, mut_arg("keep_case", unlisted))]
pub(crate) struct Args {
    /// A model from `align --save-model`
    #[arg(short, long, value_name = "FILE")]
    model: PathBuf,
    #[command(flatten)]
    corpus: CorpusArgs,
    #[command(flatten)]
    links: LinkOutputArgs,
    #[command(flatten)]
    decoding: DecodingArgs,
    #[command(flatten)]
    evidence: EvidenceArgs,
    #[command(flatten)]
    reading: ReadArgs,
}

pub(crate) fn run(args: &Args, context: &Context) -> Result<()> {
    let source = args.corpus.required()?;
    let mut files = Files::reading(
        args.corpus
            .paths()
            .into_iter()
            .chain([args.model.as_path()])
            .chain(args.evidence.file.as_deref()),
    )?;
    let mut output = args.links.create(&mut files)?;
    let mut model = Model::open(&args.model)?;
    let mut decoding = model.config().links.clone();
    let trained_threshold = decoding.threshold;
    args.decoding.apply_to(&mut decoding);
    decoding.validate()?;
    model.set_links(args.links.cheapest(&decoding))?;

    let mut options = args.reading.options(context);
    options.interactive = true;
    let mut reader = PairReader::open(&source, &options, &context.warnings)?;
    if !source.paths().iter().all(|path| path.is_file()) {
        reader = reader.surviving_extra_separators();
    }
    let mut evidence = args.evidence.open(Some(&model), &options, context)?;
    let mut weigher = Weigher::new(&model, options.max_length);
    context.print_warnings();
    let align = |aligner: &mut Aligner<'_>, (pair, evidence): (&SentencePair, &Weighed)| {
        if !pair.is_alignable(options.max_length) {
            return Ok(Aligned::default());
        }
        let [source, target] = pair.words();
        aligner.align_with(&source, &target, evidence)
    };
    let mut check = ModelCheck::new(model.vocabularies(), &options);
    let (mut batch, mut ended) = (Vec::new(), false);
    while !ended {
        batch.clear();
        while !ended && batch.len() < BATCH && (batch.is_empty() || reader.has_pair_ready()) {
            let mut pair = SentencePair::default();
            ended = !reader.read(&mut pair)?;
            batch.extend((!ended).then_some(pair));
        }
        let weighed = match &mut evidence {
            Some(source) => weigher.next(&mut **source, &batch)?,
            None => vec![Weighed::default(); batch.len()],
        };
        let results: Vec<_> = batch
            .par_iter()
            .zip(&weighed)
            .map_init(|| model.aligner(), align)
            .collect();
        for (pair, aligned) in batch.iter().zip(results) {
            check.observe(pair);
            output.write(pair, &aligned?)?;
        }
        output.flush()?;
    }
    if let Some(source) = &mut evidence {
        weigher.finish(&mut **source)?;
        report_weight(weigher.weight(), context);
    }
    check.finish(&source.to_string(), &context.warnings)?;
    let threshold = model.config().links.threshold;
    if output.link_count() == 0 && threshold > trained_threshold {
        let cause = format!("no link has a probability of {threshold} or more");
        let fault = Error::new(&source, cause)
            .with_remedy("lower --threshold; --probabilities shows what the links have");
        context.warnings.add("threshold", fault)?;
    }
    output.finish()?;
    Ok(())
}
