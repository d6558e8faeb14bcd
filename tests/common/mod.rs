//! Runs the binary in a scratch folder.

// Each test file uses a part of this module.
#![allow(dead_code)]

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

/// A temporary folder in which commands run, so that tests can use short file names.
pub struct Scratch(TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// A folder with `sample.en`, `sample.hi` and `sample.gold` from testdata/.
    pub fn with_sample() -> Self {
        let scratch = Self::new();
        for name in ["sample.en", "sample.hi", "sample.gold"] {
            scratch.copy(testdata(name), name);
        }
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        fs::write(self.path(name), contents).unwrap();
        self
    }

    pub fn copy(&self, from: impl AsRef<Path>, name: &str) -> &Self {
        self.write(name, fs::read(from).unwrap())
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The sorted names of the files in the folder.
    pub fn files(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> = entries
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    /// `translign` with these arguments, which are split at white space.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_translign"));
        command
            .current_dir(self.0.path())
            .args(arguments.split_whitespace());
        command
    }

    pub fn run(&self, arguments: &str) -> Run {
        self.pipe(arguments, "")
    }

    /// Runs with `input` on standard input.
    pub fn pipe(&self, arguments: &str, input: impl AsRef<[u8]>) -> Run {
        Run::new(self.command(arguments), arguments, input.as_ref())
    }

    /// Runs a script with `sh -e`.
    pub fn shell(&self, script: &str) -> Run {
        let mut command = Command::new("sh");
        command.current_dir(self.0.path()).args(["-ec", script]);
        Run::new(command, script, b"")
    }
}

/// A finished command.
#[derive(Debug)]
pub struct Run {
    pub arguments: String,
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    fn new(command: Command, arguments: &str, input: &[u8]) -> Self {
        let mut command = assert_cmd::Command::from_std(command);
        let output = command.write_stdin(input).output().unwrap();
        Self {
            arguments: arguments.to_owned(),
            code: output.status.code(),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }

    /// Asserts success and returns standard output.
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(
            self.code,
            Some(0),
            "`{}` failed: {}",
            self.arguments,
            self.stderr
        );
        self.stdout
    }

    /// Asserts success and parses standard output.
    #[track_caller]
    pub fn json(self) -> serde_json::Value {
        serde_json::from_str(&self.ok()).unwrap()
    }

    /// Asserts that standard error has all these parts.
    #[track_caller]
    pub fn says(self, parts: &[&str]) -> Self {
        for part in parts {
            assert!(
                self.stderr.contains(part),
                "`{}` does not say {part:?}: {}",
                self.arguments,
                self.stderr
            );
        }
        self
    }

    /// Asserts an orderly failure, not a panic, whose message has all these parts.
    #[track_caller]
    pub fn fails(self, parts: &[&str]) {
        assert!(
            matches!(self.code, Some(1 | 2)),
            "`{}` ended with {:?}: {}",
            self.arguments,
            self.code,
            self.stderr
        );
        self.says(parts);
    }
}

/// A file in testdata/.
pub fn testdata(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("testdata")
        .join(name)
}

/// A path in the data folder that `TRANSLIGN_DATA` names. Without one, says that the test is left out.
pub fn data(relative: &str) -> Option<PathBuf> {
    let folder = std::env::var_os("TRANSLIGN_DATA").filter(|folder| !folder.is_empty());
    if folder.is_none() {
        left_out("TRANSLIGN_DATA is not set");
    }
    folder.map(|folder| Path::new(&folder).join(relative))
}

/// Writes past the test harness, which would hide `eprintln!` in a test that passes.
pub fn left_out(reason: &str) {
    use std::io::Write;
    let test = std::thread::current().name().unwrap_or("a test").to_owned();
    let line = format!("{test} is left out: {reason}\n");
    std::io::stderr().write_all(line.as_bytes()).unwrap();
}
