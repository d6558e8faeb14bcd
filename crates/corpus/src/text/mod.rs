//! From bytes to lines of text: compression, encodings and line ends.

mod bytes;
mod encoding;
mod lines;
mod look_ahead;
mod preview;

use std::path::Path;

pub use lines::LineReader;
pub(crate) use lines::MAX_LINE_BYTES;
pub(crate) use preview::{Preview, Sample, spread};

/// Whether the path is `-`, which stands for standard input or output.
pub(crate) fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What messages call an input.
pub(crate) fn display_name(path: &Path) -> String {
    if is_standard_stream(path) {
        "standard input".to_owned()
    } else {
        path.display().to_string()
    }
}
