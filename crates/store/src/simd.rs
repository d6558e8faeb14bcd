//! The vector instructions that every kernel runs with.

use std::sync::LazyLock;

use fearless_simd::Level;

/// The best instructions, unless `TRANSLIGN_SIMD=baseline` asks for those that all processors have.
#[inline]
#[expect(
    clippy::disallowed_methods,
    reason = "this is the one place that may ask"
)]
pub fn vector_level() -> Level {
    static LEVEL: LazyLock<Level> = LazyLock::new(|| match std::env::var_os("TRANSLIGN_SIMD") {
        Some(value) if value == "baseline" => Level::baseline(),
        _ => Level::new(),
    });
    *LEVEL
}
