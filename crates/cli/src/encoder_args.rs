//! The flags that name an encoder, and the progress of its download.

use std::cell::RefCell;
use std::ops::ControlFlow;

use anyhow::Result;
use indicatif::{HumanBytes, ProgressBar, ProgressFinish, ProgressStyle};
use translign_encoder::{Download, Encoder};

use crate::context::Context;

/// `--encoder MODEL`.
#[derive(Debug, clap::Args)]
pub(crate) struct EncoderArgs {
    /// A multilingual BERT or XLM-RoBERTa model: its name on Hugging Face, or its folder
    #[arg(long, value_name = "MODEL")]
    encoder: Option<String>,
    /// The encoder's layer at which words are compared [default: by the model's shape]
    #[arg(long, value_name = "N", requires = "encoder")]
    encoder_layer: Option<usize>,
}

impl EncoderArgs {
    /// Opens the encoder, if one was named.
    pub(crate) fn open(&self, context: &Context) -> Result<Option<Encoder>> {
        let Some(model) = &self.encoder else {
            return Ok(None);
        };
        let bar = RefCell::new(ProgressBar::hidden());
        let watch = |download: Download<'_>| {
            let mut bar = bar.borrow_mut();
            if download.done == 0 && !context.quiet {
                bar.finish_and_clear();
                let size = download
                    .total
                    .map(|size| format!(" ({})", HumanBytes(size)));
                let (file, size) = (download.file, size.unwrap_or_default());
                context.note(format_args!("downloading {file} of {model}{size}"));
                *bar = new_bar(
                    download.total,
                    "{wide_bar} {bytes}/{total_bytes}, {eta} left",
                );
            }
            bar.set_position(download.done);
            ControlFlow::Continue(())
        };
        Ok(Some(Encoder::open(model, self.encoder_layer, &watch)?))
    }
}

/// A bar that shows only on a terminal, and is gone once it is dropped.
pub(crate) fn new_bar(length: Option<u64>, template: &str) -> ProgressBar {
    let style = ProgressStyle::with_template(template);
    length
        .map_or_else(ProgressBar::no_length, ProgressBar::new)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        .with_finish(ProgressFinish::AndClear)
}
