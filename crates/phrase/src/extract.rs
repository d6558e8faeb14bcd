//! Finding the phrase pairs that are consistent with one sentence's links.

use std::ops::Range;

use translign_corpus::Link;

use crate::AlignedPair;

/// How a phrase pair stands to the one before or after it in the target sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Orientation {
    /// Adjacent in the source too, in the same order.
    Monotone,
    /// Adjacent in the source, in the opposite order.
    Swap,
    /// Neither.
    Discontinuous,
}

/// One occurrence of a phrase pair.
#[derive(Clone, Debug)]
pub struct Occurrence<'a> {
    /// The source positions.
    pub source: Range<usize>,
    /// The target positions.
    pub target: Range<usize>,
    sentence: &'a Extractor,
}

impl Occurrence<'_> {
    /// The links inside the pair, counted from its start and sorted by target position.
    pub fn links(&self) -> impl Iterator<Item = Link> {
        let start = Link::new(self.source.start as u32, self.target.start as u32);
        let links = self.sentence.links_of(self.target.clone()).iter();
        links.map(move |link| Link::new(link.source - start.source, link.target - start.target))
    }

    /// The orientations towards the previous and the next target word.
    pub fn orientations(&self) -> [Orientation; 2] {
        let before = |span: &Range<usize>| span.start as isize - 1;
        let (left, right) = (before(&self.source), self.source.end as isize);
        let orientation = |target, monotone, swap| match [monotone, swap]
            .map(|source| self.sentence.is_linked(source, target))
        {
            [true, false] => Orientation::Monotone,
            [false, true] => Orientation::Swap,
            _ => Orientation::Discontinuous,
        };
        [
            orientation(before(&self.target), left, right),
            orientation(self.target.end as isize, right, left),
        ]
    }
}

/// Extracts phrase pairs. It reuses its buffers, so keep one for each worker.
#[derive(Clone, Debug)]
pub struct Extractor {
    max_length: usize,
    /// The sentence's links, sorted by target position.
    links: Vec<Link>,
    /// Where each target position's links start, and where the last ones end.
    link_starts: Vec<usize>,
    /// The first and last target position of each source position's links.
    reach: Vec<Option<(usize, usize)>>,
}

impl Extractor {
    /// Makes an extractor of phrases with up to `max_length` symbols a side.
    pub fn new(max_length: usize) -> Self {
        Self {
            max_length,
            links: Vec::new(),
            link_starts: Vec::new(),
            reach: Vec::new(),
        }
    }

    /// Visits every pair of spans that holds a link and that no link leaves.
    pub fn extract(&mut self, pair: AlignedPair<'_>, mut visit: impl FnMut(Occurrence<'_>)) {
        self.index(pair);
        for start in 0..pair.target.len() {
            let (mut first, mut last) = (usize::MAX, 0);
            for end in (start + 1..=pair.target.len()).take(self.max_length) {
                for link in self.links_of(end - 1..end) {
                    first = first.min(link.source as usize);
                    last = last.max(link.source as usize);
                }
                if first > last {
                    continue;
                }
                if last - first >= self.max_length {
                    break;
                }
                let mut reaches = self.reach[first..=last].iter().flatten();
                if reaches.all(|&(low, high)| start <= low && high < end) {
                    self.widen(first..last + 1, start..end, &mut visit);
                }
            }
        }
    }

    /// Visits a consistent pair, and its extensions over unlinked source words at its edges.
    fn widen(
        &self,
        source: Range<usize>,
        target: Range<usize>,
        visit: &mut impl FnMut(Occurrence<'_>),
    ) {
        let unlinked = |reach: &&Option<_>| reach.is_none();
        let room = self.max_length - source.len();
        let before = self.reach[..source.start]
            .iter()
            .rev()
            .take(room)
            .take_while(unlinked)
            .count();
        let after = self.reach[source.end..]
            .iter()
            .take(room)
            .take_while(unlinked)
            .count();
        for left in 0..=before {
            for right in 0..=after.min(room - left) {
                let source = source.start - left..source.end + right;
                visit(Occurrence {
                    source,
                    target: target.clone(),
                    sentence: self,
                });
            }
        }
    }

    fn index(&mut self, pair: AlignedPair<'_>) {
        pair.links_by_target(&mut self.links);
        let start = |target| {
            self.links
                .partition_point(|link| (link.target as usize) < target)
        };
        self.link_starts.clear();
        self.link_starts.extend((0..=pair.target.len()).map(start));
        self.reach.clear();
        self.reach.resize(pair.source.len(), None);
        for link in &self.links {
            let target = link.target as usize;
            self.reach[link.source as usize]
                .get_or_insert((target, target))
                .1 = target;
        }
    }

    fn links_of(&self, targets: Range<usize>) -> &[Link] {
        &self.links[self.link_starts[targets.start]..self.link_starts[targets.end]]
    }

    /// The corners just outside the start and the end of the sentence pair count as linked.
    fn is_linked(&self, source: isize, target: isize) -> bool {
        match usize::try_from(target) {
            Err(_) => source == -1,
            Ok(target) if target + 1 == self.link_starts.len() => {
                source == self.reach.len() as isize
            }
            Ok(target) => self
                .links_of(target..target + 1)
                .iter()
                .any(|link| link.source as isize == source),
        }
    }
}
