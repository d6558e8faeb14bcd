//! The command lines and files of GIZA++, MGIZA, mkcls, symal, fast_align, eflomal and extract_lex.
//!
//! Each [`Program`] takes its original's flags and reads and writes its original's files, so that
//! scripts such as Moses' `train-model.perl` run unchanged. [`install`] puts them in a folder.
//!
//! ```
//! use translign_compat::{Host, Program};
//! use translign_corpus::Warnings;
//!
//! let folder = tempfile::tempdir()?;
//! let (english, french) = (folder.path().join("en"), folder.path().join("fr"));
//! std::fs::write(&english, "the door\n")?;
//! std::fs::write(&french, "la porte\n")?;
//!
//! let plain2snt = Program::named("plain2snt.out".as_ref()).ok_or("no such program")?;
//! let log = |line: &str| eprintln!("{line}");
//! plain2snt.run(&[english.into(), french.into()], &Host::new(&Warnings::default(), &log))?;
//! let vocabulary = std::fs::read_to_string(folder.path().join("en.vcb"))?;
//! assert_eq!(vocabulary, "2 the 1\n3 door 1\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod atools;
#[cfg(test)]
mod damaged_input;
mod eflomal;
mod engine;
mod extract_lex;
mod fast_align;
mod giza;
mod has_vcb;
mod host;
mod install;
mod merge;
mod mkcls;
mod numbered;
mod plain2snt;
mod snt2cooc;
mod symal;

use std::ffi::{OsStr, OsString};
use std::io;
use std::path::Path;

use translign_corpus::storage::StorageError;

pub use host::Host;
pub use install::install;

/// Why a program failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The command line makes no sense.
    #[error("{0}")]
    Usage(String),
    /// A file is missing or faulty.
    #[error("{0}")]
    File(#[from] translign_corpus::Error),
    /// Training or aligning failed.
    #[error("{0}")]
    Pipeline(#[from] translign_pipeline::Error),
    /// An output could not be written.
    #[error("{0}")]
    Write(#[from] io::Error),
}

impl From<StorageError> for Error {
    fn from(error: StorageError) -> Self {
        Self::File(error.into())
    }
}

/// A program that translign stands in for.
#[derive(Clone, Copy, Debug)]
pub struct Program {
    name: &'static str,
    main: fn(&[OsString], &Host<'_>) -> Result<(), Error>,
}

impl Program {
    /// Every program.
    pub const ALL: &[Self] = &[
        Self {
            name: "GIZA++",
            main: giza::giza,
        },
        Self {
            name: "mgiza",
            main: giza::mgiza,
        },
        Self {
            name: "mkcls",
            main: mkcls::main,
        },
        Self {
            name: "plain2snt.out",
            main: plain2snt::main,
        },
        Self {
            name: "plain2snt",
            main: plain2snt::main,
        },
        Self {
            name: "snt2cooc.out",
            main: snt2cooc::to_standard_output,
        },
        Self {
            name: "snt2cooc",
            main: snt2cooc::to_file,
        },
        Self {
            name: "merge_alignment.py",
            main: merge::main,
        },
        Self {
            name: "symal",
            main: symal::main,
        },
        Self {
            name: "fast_align",
            main: fast_align::main,
        },
        Self {
            name: "atools",
            main: atools::main,
        },
        Self {
            name: "plain2snt-hasvcb.py",
            main: has_vcb::main,
        },
        Self {
            name: "extract_lex",
            main: extract_lex::main,
        },
        Self {
            name: "eflomal-align",
            main: eflomal::align,
        },
        Self {
            name: "eflomal-makepriors",
            main: eflomal::make_priors,
        },
    ];

    /// The program that a path such as `bin/GIZA++` names.
    pub fn named(path: &OsStr) -> Option<Self> {
        let name = Path::new(path).file_name()?.to_str()?;
        let name = match name.strip_suffix(".exe").unwrap_or(name) {
            "mgizapp" => "mgiza",
            "eflomal" => {
                return Some(Self {
                    name: "eflomal",
                    main: eflomal::inner_program,
                });
            }
            name => name,
        };
        Self::ALL
            .iter()
            .copied()
            .find(|program| program.name == name)
    }

    /// The original's file name.
    pub fn name(self) -> &'static str {
        self.name
    }

    /// Runs the program. `arguments` do not include its name.
    pub fn run(self, arguments: &[OsString], host: &Host<'_>) -> Result<(), Error> {
        (self.main)(arguments, host)
    }
}
