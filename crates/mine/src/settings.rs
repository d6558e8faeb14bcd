//! What the user can choose about mining.

use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::Error;

/// A way to tell transliterations from other pairs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Method {
    /// A mixture of transliterations and unrelated pairs, fitted by expectation maximisation
    /// (Sajjad, Fraser and Schmid 2012).
    #[default]
    Mixture,
    /// Drops the least likely 5% of the pairs, round after round, and stops where a transliterator
    /// does best on held-out pairs (Sajjad, Fraser and Schmid 2011). It makes no use of seeds.
    Filter,
    /// Accepts the pairs that can be spelt with mappings learnt from the seeds and completed by
    /// graph reinforcement (El-Kahky and others 2011). Without seeds it takes the mixture's pairs.
    Graph,
}

impl Method {
    /// Every method.
    pub const ALL: &[Self] = &[Self::Mixture, Self::Filter, Self::Graph];

    /// Its name on the command line and in configuration files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Mixture => "mixture",
            Self::Filter => "filter",
            Self::Graph => "graph",
        }
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let method = Self::ALL.iter().find(|method| method.name() == name);
        method.copied().ok_or(Error::Setting {
            key: "method",
            range: "mixture, filter or graph",
        })
    }
}

/// The settings of [`mine`](crate::mine).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct MineSettings {
    /// The miner.
    pub method: Method,
    /// The mixture accepts pairs whose posterior probability is above this.
    pub threshold: f64,
    /// The mixture's iterations of expectation maximisation.
    pub iterations: usize,
    /// Whether the mixture makes a second pass, which rejects near misses and inflected forms.
    pub context: bool,
    /// The graph miner's iterations of reinforcement; 0 is its baseline.
    pub reinforcements: usize,
    /// The most rounds that the filter tries.
    pub rounds: usize,
    /// The mixture is fitted, and the filter's stopping round chosen, on an even sample of this
    /// many pairs. All pairs are then scored.
    pub sample_size: usize,
}

impl Default for MineSettings {
    fn default() -> Self {
        Self {
            method: Method::default(),
            threshold: 0.5,
            iterations: 10,
            context: true,
            reinforcements: 10,
            rounds: 100,
            sample_size: 50_000,
        }
    }
}

impl MineSettings {
    /// Checks that every setting is within its range.
    pub fn validate(&self) -> Result<(), Error> {
        let checks = [
            (
                (0.0..=1.0).contains(&self.threshold),
                "threshold",
                "from 0 to 1",
            ),
            (self.iterations <= 1000, "iterations", "at most 1000"),
            (
                (1..=1000).contains(&self.rounds),
                "rounds",
                "from 1 to 1000",
            ),
            (self.reinforcements <= 100, "reinforcements", "at most 100"),
            (self.sample_size > 0, "sample_size", "at least 1"),
        ];
        match checks.into_iter().find(|(holds, ..)| !holds) {
            Some((_, key, range)) => Err(Error::Setting { key, range }),
            None => Ok(()),
        }
    }
}
