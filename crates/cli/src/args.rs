//! Flags that several commands share.

use std::ffi::OsStr;
use std::marker::PhantomData;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use anyhow::{Context as _, Result, bail};
use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use translign_corpus::Output;

pub(crate) use crate::reading::{CorpusArgs, ReadArgs};

/// Flags that every command takes.
#[derive(Debug, Args)]
#[command(next_help_heading = "General")]
pub(crate) struct GlobalArgs {
    /// Encoding of input that is not Unicode, such as windows-1251 [default: detected]
    #[arg(long, global = true, value_name = "NAME")]
    pub(crate) encoding: Option<String>,
    /// Stop at the first warning
    #[arg(long, global = true)]
    pub(crate) strict: bool,
    /// Threads to use; results do not depend on it [default: one for each core]
    #[arg(long, global = true, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// Print only results, warnings and errors
    #[arg(short, long, global = true)]
    pub(crate) quiet: bool,
}

impl GlobalArgs {
    /// The pool that the command runs in.
    pub(crate) fn thread_pool(&self) -> Result<rayon::ThreadPool> {
        let builder =
            rayon::ThreadPoolBuilder::new().num_threads(self.threads.map_or(0, usize::from));
        builder
            .stack_size(2 << 20)
            .build()
            .context("cannot start the threads; lower --threads")
    }
}

/// Hides `--keep-case` where it changes nothing. It is still taken, so that a script can pass the
/// same reading flags to every command.
pub(crate) fn unlisted(flag: clap::Arg) -> clap::Arg {
    flag.hide(true)
}

/// `-o FILE`.
#[derive(Debug, Args)]
pub(crate) struct OutputArgs {
    /// Write to this file, compressed if it ends in .gz, .xz, .bz2 or .zst [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl OutputArgs {
    /// The file, unless the output is standard output.
    pub(crate) fn path(&self) -> Option<&Path> {
        self.output.as_deref()
    }

    /// Checks the command's files and opens the output. Call it before the work starts.
    pub(crate) fn create(&self, inputs: &[&Path]) -> Result<Output> {
        check_standard_input(inputs)?;
        Ok(Output::create(self.output.as_deref(), inputs)?)
    }
}

/// Fails if more than one of `inputs` is `-`.
pub(crate) fn check_standard_input(inputs: &[&Path]) -> Result<()> {
    if inputs.iter().filter(|path| path.as_os_str() == "-").count() > 1 {
        bail!("standard input (`-`) is named twice; it can be only one of the inputs");
    }
    Ok(())
}

/// Parses a library enum with its `FromStr`, and lists its names in the help and in completions.
pub(crate) fn named<T: Copy>(all: &[T], name: fn(T) -> &'static str) -> Named<T> {
    Named {
        names: all.iter().copied().map(name).collect(),
        value: PhantomData,
    }
}

/// See [`named`].
#[derive(Clone)]
pub(crate) struct Named<T> {
    names: Vec<&'static str>,
    value: PhantomData<T>,
}

impl<T: FromStr + Clone + Send + Sync + 'static> TypedValueParser for Named<T> {
    type Value = T;

    fn parse_ref(
        &self,
        command: &clap::Command,
        arg: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<T, clap::Error> {
        value.to_string_lossy().parse().or_else(|_| {
            // For its error, which lists the names and suggests the nearest.
            PossibleValuesParser::new(&self.names).parse_ref(command, arg, value)?;
            Err(clap::Error::new(clap::error::ErrorKind::InvalidValue))
        })
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(self.names.iter().map(PossibleValue::new)))
    }
}

/// Parses `--memory SIZE`, such as `512M` or `1.5G`, into bytes. Units are powers of 1,024.
pub(crate) fn parse_size(text: &str) -> Result<usize, String> {
    let text = text.trim().to_ascii_uppercase();
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let power = ["", "K", "M", "G", "T"]
        .iter()
        .position(|&known| unit.trim_end_matches('B').trim_end_matches('I') == known);
    match (number.trim().parse::<f64>(), power) {
        (Ok(number), Some(power)) => {
            let bytes = number * 1024_f64.powi(power as i32);
            let too_small = || "that is less than 1M; write a size such as 512M or 4G".to_owned();
            (bytes >= f64::from(1 << 20))
                .then_some(bytes as usize)
                .ok_or_else(too_small)
        }
        _ => Err("write a size such as 512M or 4G".to_owned()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_take_the_usual_spellings() {
        for text in ["1.5G", "1536m", "1536 MB", "1.5GiB", "1610612736"] {
            assert_eq!(parse_size(text), Ok(3 << 29), "{text}");
        }
        for text in ["", "G", "4", "-1G", "4X", "nan", "1G5"] {
            assert!(parse_size(text).is_err(), "{text}");
        }
    }
}
