//! Everything that decides the links: the keys, the presets, and their text.

mod keys;
mod preset;
mod text;

pub use keys::{Config, TranslitConfig, TranslitMethod};
pub use preset::Preset;
