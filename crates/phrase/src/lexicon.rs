//! Word translation probabilities, counted from links.

use translign_corpus::Link;
use translign_store::HashMap;

use crate::AlignedPair;

/// A symbol, or `None` for the null word that unlinked symbols pair with.
type Word = Option<u32>;

/// How often each source symbol is linked to each target symbol.
#[derive(Clone, Debug, Default)]
pub(crate) struct Lexicon {
    pairs: HashMap<(Word, Word), u64>,
    sources: HashMap<Word, u64>,
    targets: HashMap<Word, u64>,
}

/// One pair of a [`Lexicon`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct LexiconEntry {
    /// The source symbol, or `None` where the target symbol was unlinked.
    pub source: Option<u32>,
    /// The target symbol, or `None` where the source symbol was unlinked.
    pub target: Option<u32>,
    /// Number of occurrences.
    pub count: u64,
    /// p(source | target).
    pub source_given_target: f64,
    /// p(target | source).
    pub target_given_source: f64,
}

impl Lexicon {
    /// Counts the links, and the symbols without one.
    pub fn count<'a>(pairs: impl IntoIterator<Item = AlignedPair<'a>>) -> Self {
        let mut lexicon = Self::default();
        let (mut links, mut sources, mut targets) = (Vec::new(), Vec::new(), Vec::new());
        for pair in pairs {
            pair.links_by_target(&mut links);
            sources.splice(.., pair.source.iter().copied().map(Some));
            targets.splice(.., pair.target.iter().copied().map(Some));
            for link in &links {
                let (source, target) = (link.source as usize, link.target as usize);
                lexicon.add(Some(pair.source[source]), Some(pair.target[target]));
                (sources[source], targets[target]) = (None, None);
            }
            // What is left has no link.
            sources
                .iter()
                .flatten()
                .for_each(|&source| lexicon.add(Some(source), None));
            targets
                .iter()
                .flatten()
                .for_each(|&target| lexicon.add(None, Some(target)));
        }
        for (&(source, target), count) in &lexicon.pairs {
            *lexicon.sources.entry(source).or_default() += count;
            *lexicon.targets.entry(target).or_default() += count;
        }
        lexicon
    }

    fn add(&mut self, source: Word, target: Word) {
        *self.pairs.entry((source, target)).or_default() += 1;
    }

    /// Looks up a pair, with `None` for the null word. An unseen pair has probability 0.
    pub fn entry(&self, source: Option<u32>, target: Option<u32>) -> LexiconEntry {
        let count = self.pairs.get(&(source, target)).copied().unwrap_or(0);
        let share = |total: Option<&u64>| total.map_or(0.0, |&total| count as f64 / total as f64);
        LexiconEntry {
            source,
            target,
            count,
            source_given_target: share(self.targets.get(&target)),
            target_given_source: share(self.sources.get(&source)),
        }
    }

    /// Every pair that was seen, sorted by source and then target symbol.
    pub fn entries(&self) -> impl Iterator<Item = LexiconEntry> {
        let mut pairs: Vec<_> = self.pairs.keys().copied().collect();
        pairs.sort_unstable();
        pairs
            .into_iter()
            .map(|(source, target)| self.entry(source, target))
    }

    /// lex(target | source): for each target symbol, its mean probability given its partners.
    pub fn target_weight(&self, phrase: AlignedPair<'_>) -> f64 {
        let probability = |source, target| self.entry(source, Some(target)).target_given_source;
        weight(
            phrase.source,
            phrase.target,
            phrase.links.iter().copied(),
            probability,
        )
    }

    /// lex(source | target).
    pub fn source_weight(&self, phrase: AlignedPair<'_>) -> f64 {
        let probability = |target, source| self.entry(Some(source), target).source_given_target;
        let links = phrase.links.iter().map(|link| link.swapped());
        weight(phrase.target, phrase.source, links, probability)
    }
}

fn weight(
    given: &[u32],
    generated: &[u32],
    links: impl Iterator<Item = Link> + Clone,
    probability: impl Fn(Word, u32) -> f64,
) -> f64 {
    let mean = |(position, &symbol): (u32, &u32)| {
        let (mut sum, mut partners) = (0.0, 0);
        for link in links.clone().filter(|link| link.target == position) {
            sum += probability(Some(given[link.source as usize]), symbol);
            partners += 1;
        }
        if partners == 0 {
            probability(None, symbol)
        } else {
            sum / f64::from(partners)
        }
    };
    (0..).zip(generated).map(mean).product()
}
