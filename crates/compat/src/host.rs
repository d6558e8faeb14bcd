//! What the programs need from their caller, and what they share.

use std::ffi::OsString;
use std::fmt;
use std::io::Write;
use std::path::{Path, PathBuf};

use translign_corpus::{LineReader, Output, ReadOptions, Warnings};

use crate::Error;

/// Where a program's messages go.
pub struct Host<'a> {
    pub(crate) warnings: Warnings,
    log: &'a (dyn Fn(&str) + Sync),
}

impl<'a> Host<'a> {
    /// Faults in the input are added to `warnings`. Lines for standard error go to `log`.
    pub fn new(warnings: &Warnings, log: &'a (dyn Fn(&str) + Sync)) -> Self {
        Self {
            warnings: warnings.clone(),
            log,
        }
    }

    pub(crate) fn log(&self, line: impl fmt::Display) {
        (self.log)(&line.to_string());
    }

    /// Tells the user that a flag does not do what it does in the original.
    pub(crate) fn report_flag(&self, flag: impl fmt::Display, instead: impl fmt::Display) {
        self.log(format_args!("warning: {flag} is not honoured: {instead}"));
    }

    /// Reports those of `flags` that were given.
    pub(crate) fn report_flags(&self, flags: &[(&str, bool)], instead: &str) {
        let given = flags.iter().filter(|(_, given)| *given);
        let names = Vec::from_iter(given.map(|&(name, _)| name));
        if !names.is_empty() {
            self.report_flag(names.join(" "), instead);
        }
    }

    pub(crate) fn open(&self, path: &Path) -> Result<LineReader, Error> {
        Ok(LineReader::open(
            path,
            &ReadOptions::default(),
            &self.warnings,
        )?)
    }

    /// Opens a file that may be empty, or a pipe whose lines are answered as they arrive.
    pub(crate) fn open_interactive(&self, path: &Path) -> Result<LineReader, Error> {
        let mut options = ReadOptions::default();
        options.interactive = true;
        Ok(LineReader::open(path, &options, &self.warnings)?.allow_empty())
    }
}

/// Parses flags in the manner of `getopt` and runs `main`, or prints the help if asked to.
pub(crate) fn with_flags<F: clap::Parser>(
    arguments: &[OsString],
    main: impl FnOnce(F) -> Result<(), Error>,
) -> Result<(), Error> {
    let name = OsString::from(F::command().get_name());
    match F::try_parse_from([&name].into_iter().chain(arguments)) {
        Ok(flags) => main(flags),
        Err(usage) if usage.use_stderr() => Err(Error::Usage(
            usage
                .to_string()
                .trim_start_matches("error: ")
                .trim_end()
                .to_owned(),
        )),
        Err(help) => print(help),
    }
}

/// Whether a command line that clap does not parse asks for its usage.
pub(crate) fn asks_for_help(arguments: &[OsString]) -> bool {
    let is_help = |first: &OsString| ["-h", "-help", "--help"].iter().any(|help| first == help);
    arguments.first().is_some_and(is_help)
}

/// Moves two files to their next lines. It is an error if only one has ended.
pub(crate) fn advance_both([first, second]: [&mut LineReader; 2]) -> Result<bool, Error> {
    let more = first.advance()?;
    if second.advance()? == more {
        return Ok(more);
    }
    let longer = if more { &mut *first } else { &mut *second };
    while longer.advance()? {}
    let (ours, theirs) = (first.line_number(), second.line_number());
    let cause = format!("it has {ours} lines, but {} has {theirs}", second.name());
    Err(translign_corpus::Error::new(first.name(), cause)
        .with_remedy("the two sides need one line for each sentence pair")
        .into())
}

/// Writes a text to standard output.
pub(crate) fn print(text: impl fmt::Display) -> Result<(), Error> {
    let mut output = Output::create(None, &[])?;
    write!(output, "{text}")?;
    Ok(output.finish()?)
}

/// `path` with more text at the end of its name.
pub(crate) fn suffixed(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

/// The fields of a line. Only ASCII white space separates them, as in C and Perl.
pub(crate) fn fields(line: &str) -> impl DoubleEndedIterator<Item = &str> + Clone {
    line.split([' ', '\t', '\x0B', '\x0C', '\r'])
        .filter(|field| !field.is_empty())
}
