//! Transliteration miners.
