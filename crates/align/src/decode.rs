//! From a pair's evidence to its links.

use fearless_simd::Level;
use serde::{Deserialize, Serialize};
use translign_corpus::Link;

use crate::emissions::Pair;
use crate::evidence::{Evidence, Recalled};
use crate::passes::vector_level;
use crate::worker::Worker;
use crate::{Direction, Error, Heuristic, Hint, Model, Order, Symmetrizer, Word};

/// Under agreement, the share of a link's probability that comes from the other direction.
const OTHER_SHARE: f32 = 0.25;
/// A hint that adds this much probability settles its two words.
const STRONG_HINT: f32 = 0.1;

/// How links are chosen. It can be changed without training again.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Decoding {
    /// How the two directions are joined.
    pub heuristic: Heuristic,
    /// Whose order the heuristic visits links in.
    pub order: Order,
    /// The least probability of a link. Higher values trade recall for precision.
    pub threshold: f64,
}

/// The result for one sentence pair.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Aligned {
    /// The symmetrised links, sorted.
    pub links: Vec<Link>,
    /// The probability of each of those links.
    pub probabilities: Vec<f32>,
    /// Each [`Direction`]'s own links, as source-target, in the order of the generated words.
    pub directed: [Vec<Link>; 2],
    /// Each direction's natural logarithm of the generated sentence's probability.
    pub log_probabilities: [f64; 2],
    /// The mean log probability of a word given the other sentence, over both sides. It is finite,
    /// and 0 for a pair that was not aligned.
    pub score: f64,
}

impl Aligned {
    /// The links whose words have no other link.
    pub(crate) fn one_to_one(&self) -> impl Iterator<Item = &Link> {
        let mut targets: Vec<u32> = self.links.iter().map(|link| link.target).collect();
        targets.sort_unstable();
        let single = self
            .links
            .chunk_by(|a, b| a.source == b.source)
            .filter(|links| links.len() == 1);
        single.flatten().filter(move |link| {
            targets.get(targets.partition_point(|&target| target < link.target) + 1)
                != Some(&link.target)
        })
    }
}

impl Decoding {
    /// Checks that every value is in its range.
    pub fn validate(&self) -> Result<(), Error> {
        Error::unless_within("links.threshold", self.threshold, 0.0..=1.0)
    }
}

pub(crate) struct Decoder {
    symmetrizer: Symmetrizer,
    threshold: f32,
    /// For each generated word: the weight, the probability and the link of its best choice.
    best: Vec<(f32, f32, Option<Link>)>,
    probabilities: Vec<(Link, f32)>,
}

impl Decoder {
    pub fn new(decoding: &Decoding) -> Self {
        Self {
            symmetrizer: Symmetrizer::new(decoding.heuristic, decoding.order),
            threshold: decoding.threshold as f32,
            best: Vec::new(),
            probabilities: Vec::new(),
        }
    }

    pub fn decode(&mut self, worker: &Worker, model: &Model) -> Aligned {
        let agreement = model.settings.lexical.agreement;
        self.probabilities.clear();
        let directed = Direction::BOTH.map(|direction| {
            let posteriors = &worker.posteriors[direction.index()];
            // Alone, a direction links a word unless NULL is more probable.
            let null = |j| if agreement { 0.0 } else { posteriors.at(j, 0) };
            self.best.clear();
            self.best
                .extend((0..posteriors.rows()).map(|j| (null(j), 0.0, None)));
            for link in &worker.evidence {
                let ([i, j], [own, other]) = (
                    direction.orient(link.positions),
                    direction.orient(link.weights),
                );
                let weight = if agreement {
                    (1.0 - OTHER_SHARE) * own + OTHER_SHARE * other
                } else {
                    own
                };
                if weight > self.best[j].0 {
                    let probability = if agreement {
                        calibrated(weight)
                    } else {
                        (own + other) / 2.0
                    };
                    self.best[j] = (weight, probability.min(1.0), Some(direction.link(i, j)));
                }
            }
            let kept = self
                .best
                .iter()
                .filter(|(_, probability, _)| *probability >= self.threshold);
            let start = self.probabilities.len();
            self.probabilities
                .extend(kept.filter_map(|&(_, probability, link)| Some((link?, probability))));
            self.probabilities[start..]
                .iter()
                .map(|(link, _)| *link)
                .collect::<Vec<_>>()
        });
        let mut links = Vec::new();
        self.symmetrizer
            .symmetrize(&directed[0], &directed[1], &mut links);
        self.probabilities
            .sort_unstable_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)));
        let probability = |link: &Link| {
            self.probabilities[self.probabilities.partition_point(|(at, _)| at < link)].1
        };
        let words: usize = worker
            .posteriors
            .iter()
            .map(|posteriors| posteriors.rows())
            .sum();
        Aligned {
            probabilities: links.iter().map(probability).collect(),
            links,
            directed,
            log_probabilities: worker.log_probabilities,
            score: worker.log_probabilities.iter().sum::<f64>() / words as f64,
        }
    }
}

/// Agreement counts the same evidence twice, and is too sure. Halving the log odds, and then the
/// odds, gives about the share of such links that annotators accept.
fn calibrated(weight: f32) -> f32 {
    let [right, wrong] = [weight, (1.0 - weight).max(1e-4)].map(f32::sqrt);
    right / (right + 2.0 * wrong)
}

/// Aligns new sentence pairs one at a time, with buffers that it reuses.
pub struct Aligner<'a> {
    model: &'a Model,
    level: Level,
    worker: Worker,
    decoder: Decoder,
    own: Vec<Recalled>,
}

impl<'a> Aligner<'a> {
    /// An aligner for one thread.
    pub fn new(model: &'a Model, decoding: &Decoding) -> Self {
        Self {
            model,
            level: vector_level(),
            worker: Worker::default(),
            decoder: Decoder::new(decoding),
            own: Vec::new(),
        }
    }

    /// Aligns a source and a target sentence, whose words come from [`Words::word`](crate::Words::word).
    pub fn align(&mut self, words: [&[Word]; 2], hints: &[Hint]) -> Result<Aligned, Error> {
        let pair = Pair {
            words,
            recalled: &[],
            weight: 1.0,
            hints,
        };
        if pair.checked_cells()? == 0 {
            return Ok(Aligned::default());
        }
        self.worker.infer(self.level, self.model, &pair);
        let log_probabilities = self.worker.log_probabilities;
        // A pair of the corpus is aligned with its own counts in the table. One with an unseen word is
        // certainly not there, so it is aligned again with its counts added: left out −1 times.
        let is_new = words
            .iter()
            .any(|side| side.iter().any(|word| word.known_id().is_none()));
        if is_new && self.model.settings.lexical.leave_one_out {
            self.recall_unhinted(&pair);
            self.worker.infer(
                self.level,
                self.model,
                &Pair {
                    recalled: &self.own,
                    weight: -1.0,
                    ..pair
                },
            );
        }
        // The scores must not profit from that, or any pair of unseen words would look like a translation.
        self.worker.log_probabilities = log_probabilities;
        Ok(self.decoder.decode(&self.worker, self.model))
    }

    /// Keeps the evidence as counts, but not where it could outvote a strong hint.
    fn recall_unhinted(&mut self, pair: &Pair<'_>) {
        let mut hinted = pair.words.map(|words| vec![false; words.len()]);
        for Hint {
            link,
            probabilities,
        } in pair.hints
        {
            if probabilities[0].max(probabilities[1]) > STRONG_HINT {
                (
                    hinted[0][link.source as usize],
                    hinted[1][link.target as usize],
                ) = (true, true);
            }
        }
        let free =
            |link: &&Evidence| !hinted[0][link.positions[0]] && !hinted[1][link.positions[1]];
        self.own.clear();
        self.own
            .extend(self.worker.evidence.iter().filter(free).map(Recalled::new));
    }
}
