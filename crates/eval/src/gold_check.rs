//! Notices gold that counts from 1 or has its sides swapped, which Pharaoh files do not declare.

use translign_corpus::{Alignment, Error, Link, LinkFormat, LinkReader, Warnings};

use crate::{Example, LinkFile};

/// Fewer links than this prove nothing.
const ENOUGH_LINKS: usize = 3;

/// Evidence from all gold lines. The pairs of counts are for the gold as read, and swapped.
#[derive(Debug, Default)]
pub(crate) struct GoldCheck {
    is_one_based: bool,
    is_swapped: bool,
    links: usize,
    has_position_zero: bool,
    /// Sentence pairs with a link outside them.
    misfits: [usize; 2],
    /// Links that the first system has too.
    matches: [usize; 2],
    /// How far the last linked positions are from the first system's.
    distances: [u64; 2],
    /// Held back until the end, so that its likely cause is reported with it.
    first_outside: Option<Error>,
}

impl GoldCheck {
    pub(crate) fn new(file: &LinkFile) -> Self {
        Self {
            is_one_based: file.one_based,
            is_swapped: file.swapped,
            ..Self::default()
        }
    }

    /// Looks at a gold line, and at the lengths of its sentences if they are known.
    pub(crate) fn observe_gold(
        &mut self,
        gold: &Alignment,
        lengths: Option<[usize; 2]>,
        file: &LinkReader,
    ) {
        self.links += gold.links().len();
        self.has_position_zero |= gold
            .links()
            .iter()
            .any(|link| link.source == 0 || link.target == 0);
        if let Some([sources, targets]) = lengths {
            self.misfits[0] += usize::from(gold.first_outside(sources, targets).is_some());
            self.misfits[1] += usize::from(gold.first_outside(targets, sources).is_some());
            if self.first_outside.is_none() {
                self.first_outside = file.check_inside(gold, sources, targets).err();
            }
        }
    }

    pub(crate) fn observe(&mut self, example: &Example, file: &LinkReader) {
        let Some(gold) = &example.gold else { return };
        let lengths = example
            .pair
            .as_ref()
            .map(|pair| [pair.source.len(), pair.target.len()]);
        self.observe_gold(gold, lengths, file);
        let Some(system) = example.systems.first() else {
            return;
        };
        for link in gold.links() {
            self.matches[0] += usize::from(system.mark(*link).is_some());
            self.matches[1] += usize::from(system.mark(link.swapped()).is_some());
        }
        if let (Some(ours), Some(theirs)) = (extent(gold), extent(system)) {
            self.distances[0] += distance(ours, theirs);
            self.distances[1] += distance(ours.swapped(), theirs);
        }
    }

    pub(crate) fn finish(self, file: &mut LinkReader, warnings: &Warnings) -> Result<(), Error> {
        let has_enough = self.links >= ENOUGH_LINKS;
        let looks_one_based = (has_enough || self.first_outside.is_some())
            && !self.has_position_zero
            && !self.is_one_based
            && file.format()? == LinkFormat::Pharaoh;
        if looks_one_based {
            let fault = Error::new(
                file.name(),
                "no link has position 0, so the gold looks 1-based",
            );
            warnings.add("base", fault.with_remedy("pass --gold-base 1 if it is"))?;
        }
        let fits_swapped = 2 * self.misfits[1] < self.misfits[0];
        let agrees_swapped = 4 * self.matches[1] > 5 * self.matches[0] + 4 && !looks_one_based;
        let ends_swapped =
            2 * self.distances[1] + 8 < self.distances[0] && self.matches[1] >= self.matches[0] / 2;
        if fits_swapped
            || (has_enough
                && self.misfits[1] <= self.misfits[0]
                && (agrees_swapped || ends_swapped))
        {
            let remedy = if self.is_swapped {
                "leave out --gold-swap"
            } else {
                "pass --gold-swap if they are"
            };
            let fault = Error::new(
                file.name(),
                "the positions suggest that the gold's sides are swapped",
            );
            warnings.add("swap", fault.with_remedy(remedy))?;
        }
        self.first_outside.map_or(Ok(()), Err)
    }
}

/// The last linked position on each side.
fn extent(alignment: &Alignment) -> Option<Link> {
    let links = alignment.links();
    Some(Link::new(
        links.last()?.source,
        links.iter().map(|link| link.target).max()?,
    ))
}

fn distance(first: Link, second: Link) -> u64 {
    u64::from(first.source.abs_diff(second.source))
        + u64::from(first.target.abs_diff(second.target))
}
