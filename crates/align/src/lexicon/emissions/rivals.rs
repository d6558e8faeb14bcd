//! Keeps word order from turning two names round.
//!
//! `Katsu Kaishu` and `勝 海舟` always meet whole, so counts cannot tell which word is which, and jumps
//! that were learnt from much text outweigh a spelling. But two words that each have their spelling
//! in the sentence are hardly ever each other's translation.

use super::side::Side;
use crate::tables::{Admitted, Grid, TableView};

/// A prior that adds this much probability in both directions has matched two words.
pub(super) const LEAST_MATCH: f32 = 0.02;
/// What is left of the emission of two words that are both matched, but not to each other.
pub(super) const RIVAL_SHARE: f32 = 0.02;

/// Reusable buffers.
#[derive(Default)]
pub(super) struct Rivals {
    /// The first positions of the matched words.
    matches: Vec<[usize; 2]>,
    /// By side: the tokens of those words, each with its first position.
    tokens: [Vec<[usize; 2]>; 2],
}

impl Rivals {
    /// `added` is what the priors add, and `admitted` the pair's words that passed its filters.
    pub fn discount(
        &mut self,
        (added, admitted): (TableView<'_>, &Admitted),
        sides: &[Side; 2],
        [forward, reverse]: &mut [Grid; 2],
    ) {
        self.matches.clear();
        added.find(admitted, |positions, added| {
            let is_match = added[0].min(added[1]) >= LEAST_MATCH;
            self.matches.extend(is_match.then_some(positions));
        });
        if self.matches.len() < 2 {
            return;
        }
        self.matches.sort_unstable();
        for (at, (tokens, side)) in self.tokens.iter_mut().zip(sides).enumerate() {
            tokens.clear();
            for positions in &self.matches {
                let first = positions[at];
                (side.same_word).for_group(first, |position| tokens.push([position, first]));
            }
            tokens.sort_unstable();
            tokens.dedup();
        }
        for &[i, source] in &self.tokens[0] {
            for &[j, target] in &self.tokens[1] {
                if self.matches.binary_search(&[source, target]).is_err() {
                    forward.row_mut(j)[i + 1] *= RIVAL_SHARE;
                    reverse.row_mut(i)[j + 1] *= RIVAL_SHARE;
                }
            }
        }
    }
}
