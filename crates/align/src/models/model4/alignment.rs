//! One alignment, and what a move or a swap changes in it.

use std::ops::Range;

/// A word generates from 0 to 9 words.
pub(crate) const FERTILITIES: usize = 10;

/// The generated words of one given word, in order.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cept {
    len: u16,
    positions: [u16; FERTILITIES - 1],
}

impl Cept {
    #[inline]
    pub fn positions(&self) -> &[u16] {
        &self.positions[..self.len.into()]
    }

    #[inline]
    fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Takes `removed` out and puts `added` in.
    #[inline(always)]
    fn change(&mut self, removed: Option<usize>, added: Option<usize>) {
        if let Some(removed) = removed {
            self.len -= 1;
            for at in 0..usize::from(self.len) {
                self.positions[at] =
                    self.positions[at + usize::from(usize::from(self.positions[at]) >= removed)];
            }
        }
        if let Some(added) = added {
            let mut carried = added as u16;
            for position in &mut self.positions[..self.len.into()] {
                (*position, carried) = (carried.min(*position), carried.max(*position));
            }
            self.positions[usize::from(self.len)] = carried;
            self.len += 1;
        }
    }

    /// The anchor that this cept of `given` is for the next one.
    #[inline(always)]
    fn anchor(&self, given: usize) -> Anchor {
        let sum: u32 = self.positions().iter().map(|&j| u32::from(j) + 1).sum();
        let centre = if self.len == 1 {
            sum
        } else {
            sum.div_ceil(self.len.into())
        };
        Anchor {
            given,
            centre: centre as usize,
        }
    }
}

/// The last cept before another that is not empty. The default is the start of the sentence.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Anchor {
    pub given: usize,
    /// The mean of its positions, counted from 1 and rounded up.
    pub centre: usize,
}

/// Word `j` goes to the cept of `to`; in a swap, word `partner` leaves that cept for `j`'s.
#[derive(Clone, Copy, Debug)]
pub(super) struct Change {
    pub j: usize,
    pub to: usize,
    pub partner: Option<usize>,
}

#[derive(Default)]
pub(super) struct Alignment {
    /// The given word of each generated word.
    pub links: Vec<usize>,
    pub nulls: usize,
    /// By given word. NULL's is always empty: its words have no order.
    pub cepts: Vec<Cept>,
    /// By given word: the anchor that its cept is, or would be, placed from.
    pub anchors: Vec<Anchor>,
    /// By given word: the next one whose cept is not empty, or one past the last.
    next: Vec<usize>,
}

impl Alignment {
    pub fn reset(&mut self, given_words: usize) {
        self.links.clear();
        self.nulls = 0;
        self.cepts.clear();
        self.cepts.resize(given_words + 1, Cept::default());
    }

    /// Whether `i` can generate one more of the sentence's `words` words.
    #[inline]
    pub fn has_room(&self, i: usize, words: usize) -> bool {
        match i {
            0 => 2 * (self.nulls + 1) <= words,
            _ => self.cepts[i].positions().len() + 1 < FERTILITIES,
        }
    }

    /// Links the next generated word. Call [`connect`](Self::connect) after the last.
    pub fn push(&mut self, i: usize) {
        self.edit(i, None, Some(self.links.len()));
        self.links.push(i);
    }

    pub fn apply(&mut self, Change { j, to, partner }: Change) {
        let from = std::mem::replace(&mut self.links[j], to);
        if let Some(partner) = partner {
            self.links[partner] = from;
        }
        self.edit(from, Some(j), partner);
        self.edit(to, partner, Some(j));
        self.connect();
    }

    pub fn connect(&mut self) {
        let mut anchor = Anchor::default();
        self.anchors.clear();
        self.next.clear();
        for (i, cept) in self.cepts.iter().enumerate() {
            self.anchors.push(anchor);
            if !cept.is_empty() {
                anchor = cept.anchor(i);
                self.next.resize(i, i);
            }
        }
        self.next.resize(self.cepts.len(), self.cepts.len());
    }

    /// The given words whose moves and swaps depend on the cept of `i`: those from the last word
    /// before it that generates anything, to the first such word after it.
    pub fn dependants(&self, i: usize) -> Range<usize> {
        match i {
            0 => 0..1,
            _ => self.anchors[i].given.max(1)..(self.next[i] + 1).min(self.cepts.len()),
        }
    }

    /// Calls `visit` with each given word whose factor the change alters, and with its new cept and
    /// anchor: the two words that change, and the next one after each that generates anything.
    #[inline(always)]
    pub fn affected(
        &self,
        Change { j, to, partner }: Change,
        mut visit: impl FnMut(usize, &Cept, Anchor),
    ) {
        let from = self.links[j];
        let mut changes = [(from, Some(j), partner), (to, partner, Some(j))];
        if to < from {
            changes.swap(0, 1);
        }
        let last = changes[1].0;
        let mut carried = None;
        for (i, removed, added) in changes.into_iter().filter(|(i, ..)| *i > 0) {
            let mut cept = self.cepts[i];
            cept.change(removed, added);
            let anchor = carried.take().unwrap_or(self.anchors[i]);
            visit(i, &cept, anchor);
            let anchor = if cept.is_empty() {
                anchor
            } else {
                cept.anchor(i)
            };
            let next = self.next[i];
            if i < last && last <= next {
                carried = Some(anchor);
            } else if let Some(cept) = self.cepts.get(next) {
                visit(next, cept, anchor);
            }
        }
    }

    fn edit(&mut self, i: usize, removed: Option<usize>, added: Option<usize>) {
        match i {
            0 => {
                self.nulls =
                    self.nulls + usize::from(added.is_some()) - usize::from(removed.is_some())
            }
            _ => self.cepts[i].change(removed, added),
        }
    }
}
