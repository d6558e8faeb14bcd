//! Small made-up inputs, each of which was once misread in silence.

use std::path::Path;

use crate::common::Scratch;

/// A folder with the files of `cases/NAME`.
pub fn case(name: &str) -> Scratch {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/inputs/cases");
    let scratch = Scratch::new();
    for file in std::fs::read_dir(folder.join(name)).unwrap().flatten() {
        scratch.copy(file.path(), file.file_name().to_str().unwrap());
    }
    scratch
}

/// One column of a command's output.
pub fn column(output: &str, column: usize) -> Vec<&str> {
    let cells = output.lines().map(|line| line.split('\t').nth(column));
    cells.map(Option::unwrap_or_default).collect()
}
