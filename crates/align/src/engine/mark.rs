//! What screening found out about one sentence pair.

use bytemuck::{Pod, Zeroable};

use crate::lexicon::Novelty;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Distinct,
    /// An earlier pair has the same tokens.
    Copy,
    /// An earlier pair has most of the tokens, on both sides.
    NearCopy,
    /// The target is more or less the source.
    Untranslated,
}

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Mark {
    kind: u32,
    /// One more than the index of the first of several equal pairs, in each of them, or 0.
    original: u32,
    novelty: Novelty,
}

impl Mark {
    pub const DISTINCT: Self = Self {
        kind: Kind::Distinct as u32,
        original: 0,
        novelty: Novelty::ALL,
    };

    pub fn kind(self) -> Kind {
        let kinds = [
            Kind::Distinct,
            Kind::Copy,
            Kind::NearCopy,
            Kind::Untranslated,
        ];
        kinds
            .get(self.kind as usize)
            .copied()
            .unwrap_or(Kind::Distinct)
    }

    /// The tokens that training counts.
    pub fn novelty(self) -> Novelty {
        if self.kind() == Kind::Untranslated {
            Novelty::NONE
        } else {
            self.novelty
        }
    }

    /// Marks a pair as untranslated, or makes it what it was before.
    pub fn with_untranslated(self, is_untranslated: bool) -> Self {
        let kind = match self.novelty {
            _ if is_untranslated => Kind::Untranslated,
            Novelty::ALL => Kind::Distinct,
            _ => Kind::NearCopy,
        };
        self.with_kind(kind, self.novelty)
    }

    pub fn with_kind(self, kind: Kind, novelty: Novelty) -> Self {
        Self {
            kind: kind as u32,
            novelty,
            ..self
        }
    }

    /// The index of the first of several equal pairs, if this is one of them.
    pub fn original(self) -> Option<usize> {
        (self.original as usize).checked_sub(1)
    }

    pub fn with_original(self, original: Option<u32>) -> Self {
        Self {
            original: original.map_or(0, |index| index + 1),
            ..self
        }
    }
}
