//! Putting the programs in a folder.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use translign_corpus::{Error, Output};

use crate::{Program, eflomal};

const PREAMBLE: &str = "#!/bin/sh\n# Written by `translign install-compat`.\n";
const MODULE_NAME: &str = "eflomal.py";

/// Writes a small script for each [`Program`], which runs `launcher compat NAME`, and the Python
/// module `eflomal.py`.
///
/// Links would not do: where `launcher` is itself a script, it cannot tell by which name it was
/// called. Files that an earlier call did not write are replaced only if `force` is set.
pub fn install(folder: &Path, launcher: &Path, force: bool) -> Result<(), Error> {
    let scripts = || {
        Program::ALL
            .iter()
            .map(|program| program.name())
            .chain([MODULE_NAME])
            .map(|name| (name, folder.join(name)))
    };
    let is_taken = |path: &Path| path.symlink_metadata().is_ok() && !is_ours(path);
    if let Some((_, path)) = scripts().find(|(_, path)| !force && is_taken(path)) {
        return Err(Error::new(path.display(), "another program has this name")
            .with_remedy("choose another folder, or pass --force to replace it"));
    }
    fs::create_dir_all(folder).map_err(|cause| Error::io(folder.display(), "create", &cause))?;
    for (name, path) in scripts() {
        let failure = |cause: io::Error| Error::io(path.display(), "write", &cause);
        // Writing through a link would destroy the program that it points to.
        if path.is_symlink() {
            fs::remove_file(&path).map_err(failure)?;
        }
        let mut script = Output::create(Some(&path), &[launcher])?;
        script
            .write_all(&script_of(name, launcher))
            .map_err(failure)?;
        script.finish()?;
        #[cfg(unix)]
        fs::set_permissions(&path, std::os::unix::fs::PermissionsExt::from_mode(0o755))
            .map_err(failure)?;
    }
    Ok(())
}

fn script_of(name: &str, launcher: &Path) -> Vec<u8> {
    if name == MODULE_NAME {
        return module(launcher).into_bytes();
    }
    let command = [
        b"exec ",
        &quoted(launcher)[..],
        b" compat ",
        name.as_bytes(),
        b" \"$@\"\n",
    ]
    .concat();
    if !name.ends_with(".py") {
        return [PREAMBLE.as_bytes(), &command].concat();
    }
    // Callers also write `python NAME`. The shell reads the first line as its command `:`, and
    // Python as the start of a string that holds the shell's part.
    let python = format!(
        "\"\"\"\nimport os, sys\nprogram = {}\nos.execv(program, [program, 'compat', '{name}'] + sys.argv[1:])\n",
        python_bytes(launcher)
    );
    [
        PREAMBLE.as_bytes(),
        b"\"\"\":\"\n",
        &command,
        python.as_bytes(),
    ]
    .concat()
}

/// `translign.eflomal` itself where Python has that package, and otherwise a copy that calls `launcher`.
fn module(launcher: &Path) -> String {
    format!(
        "{PREAMBLE}{}

_COMMAND = [os.fsdecode({})]
try:
    import translign.eflomal
except ImportError:
    pass
else:
    sys.modules[__name__] = translign.eflomal
",
        eflomal::MODULE,
        python_bytes(launcher)
    )
}

/// A path as a literal of Python.
fn python_bytes(path: &Path) -> String {
    format!("b'{}'", path.as_os_str().as_encoded_bytes().escape_ascii())
}

fn is_ours(path: &Path) -> bool {
    let mut start = [0; PREAMBLE.len()];
    let read = path.is_file()
        && File::open(path)
            .and_then(|mut file| file.read_exact(&mut start))
            .is_ok();
    read && start == PREAMBLE.as_bytes()
}

/// A path as one word of the shell, whatever bytes it has.
fn quoted(path: &Path) -> Vec<u8> {
    let parts: Vec<_> = path
        .as_os_str()
        .as_encoded_bytes()
        .split(|&byte| byte == b'\'')
        .collect();
    [b"'", &parts.join(&br"'\''"[..])[..], b"'"].concat()
}
