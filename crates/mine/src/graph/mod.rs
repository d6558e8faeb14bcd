//! The graph miner (El-Kahky, Darwish, Saad Aldein, Abd El-Wahab, Hefny and Ammar 2011). It learns
//! mappings between short runs of letters from seed pairs, infers the mappings that the seeds
//! lack, and accepts the pairs that the mappings can spell.

mod reinforce;
mod search;

use std::collections::BTreeMap;

use rayon::prelude::*;
use translign_store::HashMap;
use translign_translit::CharacterAligner;

use crate::{Error, MineSettings, Verdict, fold};
use reinforce::Graph;

/// The most letters on either side of a mapping.
const MAX_RUN: usize = 3;

const ALIGNMENT_ITERATIONS: usize = 10;

/// This share of the mappings, the least likely, are taken for noise in setting the threshold.
const OUTLIERS: f64 = 0.1;

/// Few or very regular seeds have no unlikely mappings. Without these limits their threshold would
/// refuse every pair, or their smoothing accept any.
const MAX_THRESHOLD: f64 = 0.15;
const MAX_SMOOTHING: f64 = 0.002;

pub(crate) fn mine(
    texts: &[(&str, &str)],
    seeds: &[(&str, &str)],
    settings: &MineSettings,
) -> Result<Verdict, Error> {
    let normalize = |pair: &(&str, &str)| (normalize(pair.0), normalize(pair.1));
    let mut pairs: Vec<_> = texts.par_iter().map(normalize).collect();
    let mut seeds: Vec<_> = seeds.iter().map(normalize).collect();
    // The paper spells the English word from the other one.
    let latin_lead =
        |pair: &(String, String)| i64::from(pair.0.is_ascii()) - i64::from(pair.1.is_ascii());
    if seeds.iter().map(latin_lead).sum::<i64>() > 0 {
        pairs
            .iter_mut()
            .chain(&mut seeds)
            .for_each(|pair| std::mem::swap(&mut pair.0, &mut pair.1));
    }
    let Some(mut aligner) = crate::character_aligner(&seeds)? else {
        return Ok(Verdict::default());
    };
    aligner.train(ALIGNMENT_ITERATIONS);
    let mut mappings = Mappings::new(&aligner);
    for _ in 0..settings.reinforcements {
        mappings.graph.reinforce();
    }

    let mut partners: BTreeMap<&str, Vec<(&str, usize)>> = BTreeMap::new();
    for (index, (source, target)) in pairs.iter().enumerate() {
        partners.entry(source).or_default().push((target, index));
    }
    let search =
        |(source, mut targets): (&str, Vec<_>)| search::spellings(&mappings, source, &mut targets);
    let mut accepted: Vec<_> = partners.into_par_iter().flat_map_iter(search).collect();
    accepted.sort_unstable_by_key(|entry| entry.0);
    Ok(Verdict {
        accepted,
        ..Verdict::default()
    })
}

/// The paper's conflation of Arabic and Latin letters, beyond the accents and hamzas that folding
/// removes.
fn normalize(word: &str) -> String {
    let conflate = |letter| match letter {
        'ى' => 'ي',
        'ة' => 'ه',
        'æ' => 'a',
        'ł' => 'l',
        'ß' => 's',
        _ => letter,
    };
    fold::letters(word).chars().map(conflate).collect()
}

/// The runs of letters of both sides, numbered, and the links between them.
struct Mappings {
    sources: HashMap<String, u32>,
    targets: HashMap<String, u32>,
    graph: Graph,
    /// The probability of an unseen mapping between single letters.
    smoothing: f64,
    /// A spelling of l letters needs a probability above this to the power of l.
    threshold: f64,
}

impl Mappings {
    fn new(aligner: &CharacterAligner) -> Self {
        let (mut sources, mut targets) = (HashMap::default(), HashMap::default());
        let number = |numbers: &mut HashMap<String, u32>, run| {
            let next = numbers.len() as u32;
            *numbers.entry(run).or_insert(next)
        };
        let link = |(source, target, count)| {
            (
                number(&mut sources, source),
                number(&mut targets, target),
                count as f64,
            )
        };
        let counts: Vec<_> = aligner
            .phrase_counts(MAX_RUN)
            .into_iter()
            .map(link)
            .collect();
        let graph = Graph::new(&counts);
        let mut probabilities: Vec<f64> = graph.probabilities().collect();
        probabilities.sort_by(f64::total_cmp);
        let quantile = |share: f64| {
            probabilities
                .get((probabilities.len() as f64 * share) as usize)
                .map_or(1.0, |&it| it)
        };
        Self {
            sources,
            targets,
            graph,
            smoothing: quantile(0.0).min(MAX_SMOOTHING),
            threshold: quantile(OUTLIERS).min(MAX_THRESHOLD),
        }
    }
}
