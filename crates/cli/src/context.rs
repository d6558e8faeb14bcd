//! What every command gets: the global settings, and standard error.

use std::ffi::OsString;
use std::fmt;
use std::io::{self, Write};
use std::path::PathBuf;

use translign_corpus::{ReadOptions, Warnings};

use crate::args::GlobalArgs;

/// The state that commands share.
pub(crate) struct Context {
    /// Printed when the command ends, or earlier by [`Context::print_warnings`].
    pub(crate) warnings: Warnings,
    /// Whether progress and summaries are left out.
    pub(crate) quiet: bool,
    /// The name or path by which the program was started.
    pub(crate) program: PathBuf,
    encoding: Option<String>,
}

impl Context {
    pub(crate) fn new(global: &GlobalArgs, arguments: &[OsString]) -> Self {
        Self {
            warnings: Warnings::new(global.strict),
            quiet: global.quiet,
            program: arguments.first().map(PathBuf::from).unwrap_or_default(),
            encoding: global.encoding.clone(),
        }
    }

    /// Options for links, word lists and other files that are not a corpus.
    pub(crate) fn read_options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.encoding.clone_from(&self.encoding);
        options
    }

    /// Prints a line of progress or summary on standard error, unless quiet.
    pub(crate) fn note(&self, message: impl fmt::Display) {
        if !self.quiet {
            print_message(message);
        }
    }

    /// Prints the notes and warnings so far. A long command calls this once it has read its input.
    pub(crate) fn print_warnings(&self) {
        for note in self.warnings.take_notes() {
            self.note(format_args!("note: {note}"));
        }
        for warning in self.warnings.take() {
            print_message(format_args!("warning: {warning}"));
        }
    }
}

/// Unlike `eprintln!`, this does not panic when standard error is closed.
pub(crate) fn print_message(message: impl fmt::Display) {
    let _ = io::stderr().write_all(format!("{message}\n").as_bytes());
}
