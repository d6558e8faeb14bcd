//! Two sequences of symbols and their links.

use translign_corpus::Link;

/// A link to a position that its sentence does not have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "link {}-{} is outside a pair of {source_length} and {target_length} tokens",
    link.source,
    link.target
)]
pub struct LinkOutside {
    link: Link,
    source_length: usize,
    target_length: usize,
}

/// Two sequences of symbols, with links that are known to lie inside them.
#[derive(Clone, Copy, Debug)]
pub struct AlignedPair<'a> {
    pub(crate) source: &'a [u32],
    pub(crate) target: &'a [u32],
    pub(crate) links: &'a [Link],
}

impl<'a> AlignedPair<'a> {
    /// Checks the links. They may come in any order, and a repeated link counts once.
    pub fn new(
        source: &'a [u32],
        target: &'a [u32],
        links: &'a [Link],
    ) -> Result<Self, LinkOutside> {
        let (source_length, target_length) = (source.len(), target.len());
        let outside = |link: &&Link| {
            link.source as usize >= source_length || link.target as usize >= target_length
        };
        match links.iter().find(outside) {
            Some(&link) => Err(LinkOutside {
                link,
                source_length,
                target_length,
            }),
            None => Ok(Self {
                source,
                target,
                links,
            }),
        }
    }

    /// Replaces `out` with the distinct links, sorted by target position.
    pub(crate) fn links_by_target(&self, out: &mut Vec<Link>) {
        out.clear();
        out.extend_from_slice(self.links);
        out.sort_unstable_by_key(|link| link.swapped());
        out.dedup();
    }
}
