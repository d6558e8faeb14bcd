//! Agreement between the directions, after Liang, Taskar and Klein (2006).
//!
//! Their product of posteriors forbids a word to have several partners, because the other direction
//! can link only one of them. Here the other direction also supports the neighbours of the word
//! that it links, and each word's weights are made a distribution again.

use crate::Direction;
use crate::evidence::Evidence;
use crate::grid::Grid;

/// The support that a link gives to the links of the neighbouring words.
const NEIGHBOUR_SUPPORT: f32 = 0.2;
/// In training NULL is discounted, or it would keep the function words that belong to a neighbour.
const NULL_IN_TRAINING: f32 = 0.2;
/// What NULL weighs even so, which keeps links that neither direction believes in from growing.
const LEAST_NULL: f32 = 0.001;

/// Reusable buffers, by generated word.
#[derive(Default)]
pub(crate) struct Agreement {
    /// The probability that the other direction links nothing to the word.
    unclaimed: Vec<f32>,
    totals: Vec<f32>,
}

impl Agreement {
    /// Weighs each direction's evidence by the other's posteriors.
    pub fn apply(&mut self, posteriors: &[Grid; 2], evidence: &mut [Evidence], training: bool) {
        let null_weight = if training { NULL_IN_TRAINING } else { 1.0 };
        for direction in Direction::BOTH {
            let (index, [own, other]) =
                (direction.index(), direction.orient(posteriors.each_ref()));
            let Self { unclaimed, totals } = self;
            unclaimed.clear();
            unclaimed.resize(own.rows(), 1.0);
            for link in &*evidence {
                let [i, j] = direction.orient(link.positions);
                unclaimed[j] *= 1.0 - other.at(i, j + 1).min(1.0);
            }
            totals.clear();
            totals.extend(
                (0..own.rows()).map(|j| own.at(j, 0) * unclaimed[j] * null_weight + LEAST_NULL),
            );
            for link in &mut *evidence {
                let [i, j] = direction.orient(link.positions);
                let row = other.row(i);
                let beside =
                    if j > 0 { row[j] } else { 0.0 } + row.get(j + 2).copied().unwrap_or(0.0);
                link.weights[index] *= row[j + 1] + NEIGHBOUR_SUPPORT * beside * unclaimed[j];
                totals[j] += link.weights[index];
            }
            for link in &mut *evidence {
                link.weights[index] /= totals[direction.orient(link.positions)[1]];
            }
        }
    }
}
