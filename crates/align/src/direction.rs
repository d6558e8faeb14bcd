//! The two directions of alignment.

use translign_corpus::Link;

/// Which side generates which. Arrays of two hold the forward direction, or the source side, first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// The source is given and generates the target: each target word has at most one link.
    Forward,
    /// The target is given and generates the source: each source word has at most one link.
    Reverse,
}

impl Direction {
    /// Both directions, in the order of their indices.
    pub const BOTH: [Self; 2] = [Self::Forward, Self::Reverse];

    /// The index of this direction, which is also that of its given side.
    pub const fn index(self) -> usize {
        self as usize
    }

    /// The other direction.
    pub(crate) const fn opposite(self) -> Self {
        match self {
            Self::Forward => Self::Reverse,
            Self::Reverse => Self::Forward,
        }
    }

    /// Turns `[source, target]` into `[given, generated]`, and back.
    pub fn orient<T>(self, [source, target]: [T; 2]) -> [T; 2] {
        match self {
            Self::Forward => [source, target],
            Self::Reverse => [target, source],
        }
    }

    /// The link between a given and a generated position.
    pub(crate) fn link(self, given: usize, generated: usize) -> Link {
        let [source, target] = self.orient([given, generated]);
        Link::new(source as u32, target as u32)
    }
}
