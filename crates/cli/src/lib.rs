//! The translign command line.

use std::ffi::OsString;

/// Runs a command line, program name first, and returns its exit code.
pub fn run(_arguments: impl IntoIterator<Item = OsString>) -> u8 {
    eprintln!("translign: no commands are built in");
    2
}
