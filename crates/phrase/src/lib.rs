//! Lexical tables, phrase extraction and phrase scoring.
