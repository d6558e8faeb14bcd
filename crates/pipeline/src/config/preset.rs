//! The named configurations.

use std::fmt;
use std::str::FromStr;

use crate::error::Error;

/// A named configuration.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Preset {
    /// Model 1, the HMM and Model 4, with everything that lowers the error rate.
    #[default]
    Default,
    /// The same, stopping after the HMM, and learning from a sample of a large corpus.
    Fast,
    /// Sajjad, Fraser and Schmid (2011).
    Paper,
    /// The classic models without transliteration, as Moses runs GIZA++.
    Giza,
}

impl Preset {
    /// Every preset.
    pub const ALL: &[Self] = &[Self::Default, Self::Fast, Self::Paper, Self::Giza];

    /// The name on command lines and in configuration files.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Default => "default",
            Self::Fast => "fast",
            Self::Paper => "paper",
            Self::Giza => "giza",
        }
    }

    /// The preset's changes to the classic settings.
    pub(super) const fn text(self) -> &'static str {
        match self {
            Self::Default => include_str!("../../configs/default.toml"),
            Self::Fast => include_str!("../../configs/fast.toml"),
            Self::Paper => include_str!("../../configs/paper.toml"),
            Self::Giza => include_str!("../../configs/giza.toml"),
        }
    }
}

impl FromStr for Preset {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::ALL
            .iter()
            .copied()
            .find(|preset| preset.name() == name)
            .ok_or_else(|| {
                let names: Vec<_> = Self::ALL.iter().map(|preset| preset.name()).collect();
                Error::Config(format!(
                    "unknown preset `{name}`; use one of {}",
                    names.join(", ")
                ))
            })
    }
}

impl fmt::Display for Preset {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}
