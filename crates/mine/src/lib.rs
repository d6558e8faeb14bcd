//! Transliteration miners: they find the pairs of a list that spell one word in two scripts.
//!
//! ```
//! use translign_mine::{MineSettings, mine};
//!
//! let pairs = [("london", "лондон"), ("house", "дом"), ("berlin", "берлин"), ("dog", "собака")];
//! let no_seeds: [(&str, &str); 0] = [];
//! let mined = mine(&pairs, &no_seeds, &MineSettings::default())?;
//! let found: Vec<&str> = mined.pairs.iter().map(|pair| pair.source.as_str()).collect();
//! assert_eq!(found, ["london", "berlin"]);
//!
//! let matcher = &mined.matcher;
//! let obama = matcher.prepare_source("Obama");
//! assert!(matcher.log_odds(&obama, &matcher.prepare_target("Обамы")) > 0.0);
//! assert!(matcher.log_odds(&obama, &matcher.prepare_target("сказал")) < 0.0);
//! # Ok::<(), translign_mine::Error>(())
//! ```

mod filter;
mod fold;
mod letters;
mod list;
mod matcher;
mod mixture;
mod prior;
mod settings;

use translign_translit::CharacterAligner;

pub use matcher::{Matcher, Spelling};
pub use settings::{Method, MineSettings};

use list::PairList;
use mixture::Mixture;

/// Why mining could not start.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting is out of its range.
    #[error("the mining setting `{key}` must be {range}")]
    Setting {
        /// The setting's name.
        key: &'static str,
        /// The values that it may take.
        range: &'static str,
    },
    /// The tables of a stored matcher contradict each other.
    #[error("the model's letter tables are inconsistent; train the model again")]
    Inconsistent,
    /// The characters of the pairs cannot be aligned.
    #[error(transparent)]
    Alignment(#[from] translign_translit::Error),
}

/// A pair that a miner accepted.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct MinedPair {
    /// The source word, as it was given.
    pub source: String,
    /// The target word, as it was given.
    pub target: String,
    /// From 0 to 1; higher is surer. The mixture's score is a posterior probability.
    pub score: f64,
}

/// What mining found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Mined {
    /// The accepted pairs, each once, in the order of the list.
    pub pairs: Vec<MinedPair>,
    /// How many distinct pairs were left to choose from after cleaning.
    pub candidates: usize,
    /// A figure for each round: the mixture's estimate of the share of transliterations, or the
    /// share of held-out pairs that the filter's transliterator reproduced.
    pub curve: Vec<f64>,
    /// The number of rounds after which the filter stopped.
    pub stopping_round: Option<usize>,
    /// Scores any other pair of words by what was learnt.
    pub matcher: Matcher,
}

/// Finds the transliterations among `pairs`. `seeds` are known transliterations, and may be empty.
///
/// Pairs of identical words, of very short or very long words, and of words with digits are never
/// accepted: they teach nothing about spelling.
pub fn mine(
    pairs: &[(impl AsRef<str>, impl AsRef<str>)],
    seeds: &[(impl AsRef<str>, impl AsRef<str>)],
    settings: &MineSettings,
) -> Result<Mined, Error> {
    settings.validate()?;
    let list = PairList::new(&borrowed(pairs), &borrowed(seeds));
    let (mixture, curve) = Mixture::train(&list, settings);
    let verdict = match settings.method {
        Method::Mixture => {
            let scores = mixture.posteriors(&list.pairs).into_iter().enumerate();
            let accepted = scores
                .filter(|(_, score)| *score > settings.threshold)
                .collect();
            Verdict {
                accepted,
                curve,
                stopping_round: None,
            }
        }
        Method::Filter => filter::mine(&list.texts, settings)?,
    };
    let pair = |&(index, score): &(usize, f64)| MinedPair {
        source: list.texts[index].0.to_owned(),
        target: list.texts[index].1.to_owned(),
        score,
    };
    Ok(Mined {
        pairs: verdict.accepted.iter().map(pair).collect(),
        candidates: list.pairs.len(),
        curve: verdict.curve,
        stopping_round: verdict.stopping_round,
        matcher: Matcher::new(&list, &mixture),
    })
}

/// What one method makes of a cleaned list.
#[derive(Default)]
struct Verdict {
    /// Positions in the list, ascending, with their scores.
    accepted: Vec<(usize, f64)>,
    curve: Vec<f64>,
    stopping_round: Option<usize>,
}

/// An untrained aligner, or `None` if there is no pair to align.
fn character_aligner(
    pairs: &[(impl AsRef<str>, impl AsRef<str>)],
) -> Result<Option<CharacterAligner>, Error> {
    match CharacterAligner::new(pairs) {
        Err(translign_translit::Error::NoPairs) => Ok(None),
        aligner => Ok(Some(aligner?)),
    }
}

fn borrowed(pairs: &[(impl AsRef<str>, impl AsRef<str>)]) -> Vec<(&str, &str)> {
    pairs
        .iter()
        .map(|(source, target)| (source.as_ref(), target.as_ref()))
        .collect()
}
