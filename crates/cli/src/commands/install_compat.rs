//! `translign install-compat`

use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, ensure};
use translign_compat::{Program, install};

use crate::context::Context;

const EXAMPLES: &str = "\
Examples:
  translign install-compat ~/translign-bin
  train-model.perl -external-bin-dir ~/translign-bin -corpus corpus -f fr -e en
  TRANSLIGN_PRESET=giza train-model.perl ...      # the classic models
  PYTHONPATH=~/translign-bin opusfilter config.yaml   # in place of eflomal

The commands are small scripts that call this translign; install them again if you move it.";

/// Put stand-ins for GIZA++, mgiza, fast_align, eflomal and their tools in a folder
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The folder; it is made if needed
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Replace other programs of the same names
    #[arg(long)]
    force: bool,
}

pub(crate) fn run(args: &Args, context: &Context) -> Result<()> {
    install(&args.folder, &launcher(&context.program)?, args.force)?;
    let names: Vec<_> = Program::ALL.iter().map(|program| program.name()).collect();
    context.note(format_args!(
        "Installed in {}: {}, eflomal.py",
        args.folder.display(),
        names.join(", ")
    ));
    Ok(())
}

/// The file that starts translign. Under Python, that is the console script and not the running
/// executable; the system always hands a script its path.
fn launcher(program: &Path) -> Result<PathBuf> {
    ensure!(
        program
            .extension()
            .is_none_or(|extension| extension != "py"),
        "the commands cannot call a Python module; run `translign install-compat` itself"
    );
    let is_path = program.components().count() > 1 && program.is_file();
    let launcher = if is_path {
        program.canonicalize()
    } else {
        std::env::current_exe()
    };
    launcher.context("cannot find the path of translign; start it by its full path")
}
