//! Which words of a sentence are the same, or have the same stem.

use crate::tables::Query;

const FREE: u16 = u16::MAX;

/// Groups of positions with equal keys.
#[derive(Default)]
pub(super) struct Repeats {
    /// By position: the first of its group.
    firsts: Vec<u16>,
    /// By position: another of its group, such that they form a ring.
    rings: Vec<u16>,
    /// A hash table of the first word of each group.
    seen: Vec<Query>,
}

impl Repeats {
    /// Groups `words`, which are some of a sentence's `length`.
    pub fn find(&mut self, length: usize, words: &[Query]) {
        self.firsts.resize(length, 0);
        self.rings.resize(length, 0);
        let slots = (4 * words.len()).next_power_of_two();
        self.seen.clear();
        self.seen.resize(
            slots,
            Query {
                key: 0,
                position: FREE,
            },
        );
        let (firsts, rings, seen) = (&mut *self.firsts, &mut *self.rings, &mut *self.seen);
        for word in words {
            let mut slot = word.key.wrapping_mul(0x9E37_79B1) as usize >> 13 & (slots - 1);
            while (seen[slot].position != FREE) & (seen[slot].key != word.key) {
                slot = (slot + 1) & (slots - 1);
            }
            let first = if seen[slot].position == FREE {
                word.position
            } else {
                seen[slot].position
            };
            seen[slot] = Query {
                position: first,
                ..*word
            };
            let position = usize::from(word.position);
            (firsts[position], rings[position]) = (first, word.position);
            rings.swap(position, first.into());
        }
    }

    #[inline(always)]
    pub fn first(&self, position: usize) -> usize {
        self.firsts[position].into()
    }

    /// Calls `visit` with each position of the group of `start`.
    #[inline(always)]
    pub fn for_group(&self, start: usize, mut visit: impl FnMut(usize)) {
        let mut position = start;
        loop {
            visit(position);
            position = self.rings[position].into();
            if position == start {
                return;
            }
        }
    }
}
