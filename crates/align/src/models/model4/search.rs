//! Hill climbing, and the posteriors and counts of the best alignment's neighbourhood.

use super::alignment::{Alignment, Anchor, Cept, Change};
use super::tables::Scorer;
use crate::posteriors::candidates::Choices;

const MAX_STEPS: usize = 60;
/// A step must gain more than rounding could.
const LEAST_GAIN: f64 = 1.00001;
/// Neighbours that are less probable than this give no fertility and distortion counts.
const LEAST_COUNT: f64 = 1e-4;
/// The same for a search that does not climb.
const LEAST_MOVE: f64 = 0.05;

/// An alignment one move or swap away.
#[derive(Clone, Copy, Debug)]
struct Neighbour {
    change: Change,
    /// The new choices of the change's `j` and `partner`.
    choices: [usize; 2],
    /// Its probability, as a multiple of the current alignment's.
    ratio: f64,
}

/// Reusable buffers, and the result in `posteriors`.
#[derive(Default)]
pub(crate) struct Search {
    /// Set by the caller: the lexical factor of each choice.
    pub lexical: Vec<f32>,
    /// The posterior of each choice.
    pub posteriors: Vec<f32>,
    alignment: Alignment,
    /// The index of each generated word's current choice.
    chosen: Vec<usize>,
    /// By given word: the factor of its current cept.
    factors: Vec<f64>,
    /// By given word: whether moving a word to or from it must be scored again.
    stale: Vec<bool>,
    neighbours: Vec<Neighbour>,
    total: f64,
    least_count: f64,
    unchanged: Vec<f64>,
}

impl Search {
    /// Starts from each word's most probable choice. Returns false if the choices allow no
    /// alignment within the limits on fertility, as when one word stands against forty.
    pub fn run(&mut self, scorer: &Scorer<'_>, choices: &Choices, climbs: bool) -> bool {
        if !self.start(scorer, choices) {
            return false;
        }
        if !climbs {
            self.weigh_moves(scorer, choices);
            return true;
        }
        self.explore(scorer, choices);
        for _ in 0..MAX_STEPS {
            let best = self
                .neighbours
                .iter()
                .reduce(|best, next| if next.ratio > best.ratio { next } else { best });
            let Some(&Neighbour {
                change,
                choices: [choice, partner_choice],
                ..
            }) = best.filter(|best| best.ratio > LEAST_GAIN)
            else {
                break;
            };
            let from = self.alignment.links[change.j];
            self.alignment.apply(change);
            self.stale.fill(false);
            for i in [from, change.to] {
                self.stale[self.alignment.dependants(i)].fill(true);
            }
            self.chosen[change.j] = choice;
            if let Some(partner) = change.partner {
                self.chosen[partner] = partner_choice;
            }
            self.explore(scorer, choices);
        }
        self.weigh();
        true
    }

    /// Calls `count` with the index of each fertility and distortion of the best alignment and its
    /// neighbours, and with its probability.
    pub fn count(&mut self, scorer: &Scorer<'_>, mut count: impl FnMut(usize, f64)) {
        let mut add = |i: usize, cept: &Cept, anchor: Anchor, share: f64| {
            let fertility =
                scorer.layout.fertilities(scorer.words[0][i - 1].id()) + cept.positions().len();
            count(fertility, share);
            scorer
                .layout
                .distortions(scorer.words, cept, anchor, |index, _| count(index, share));
        };
        let Self {
            alignment,
            unchanged,
            ..
        } = self;
        unchanged.clear();
        unchanged.resize(alignment.cepts.len(), 1.0);
        for neighbour in &self.neighbours {
            let share = neighbour.ratio / self.total;
            if share > self.least_count {
                alignment.affected(neighbour.change, |i, cept, anchor| {
                    add(i, cept, anchor, share);
                    unchanged[i] -= share;
                });
            }
        }
        for (i, share) in unchanged.iter().enumerate().skip(1) {
            add(i, &alignment.cepts[i], alignment.anchors[i], share.max(0.0));
        }
    }

    fn start(&mut self, scorer: &Scorer<'_>, choices: &Choices) -> bool {
        let (all, words) = (choices.all(), choices.words());
        self.alignment.reset(scorer.words[0].len());
        self.chosen.clear();
        for j in 0..words {
            let allowed = choices
                .range(j)
                .filter(|&at| self.alignment.has_room(all[at].given, words));
            let Some(best) = allowed.max_by(|&a, &b| all[a].posterior.total_cmp(&all[b].posterior))
            else {
                return false;
            };
            self.alignment.push(all[best].given);
            self.chosen.push(best);
        }
        self.alignment.connect();
        self.neighbours.clear();
        self.stale.clear();
        self.stale.resize(self.alignment.cepts.len(), true);
        self.factors.resize(self.alignment.cepts.len(), 1.0);
        true
    }

    /// Scores every stale move and swap among the choices, by the factors that it changes.
    fn explore(&mut self, scorer: &Scorer<'_>, choices: &Choices) {
        let Self {
            alignment,
            chosen,
            lexical,
            factors,
            stale,
            neighbours,
            ..
        } = self;
        let (all, words) = (choices.all(), choices.words());
        for i in (1..alignment.cepts.len()).filter(|&i| stale[i]) {
            factors[i] = scorer.cept(i, &alignment.cepts[i], alignment.anchors[i]);
        }
        neighbours.retain(|Neighbour { change, .. }| {
            !(stale[alignment.links[change.j]] | stale[change.to])
        });

        let gain =
            |j: usize, choice: usize| f64::from(lexical[choice]) / f64::from(lexical[chosen[j]]);
        let mut add = |change: Change, choices: [usize; 2], ratio: f64| {
            neighbours.push(Neighbour {
                change,
                choices,
                ratio: with_cepts(ratio, scorer, alignment, factors, change),
            });
        };
        let links = alignment.links.iter().enumerate();
        for (j, &from) in links.filter(|&(j, _)| !choices.is_frozen(j)) {
            for choice in choices.range(j) {
                let to = all[choice].given;
                let is_pruned = (to == 0) & (all[choice].posterior <= scorer.least_null);
                if (to == from) | is_pruned | !(stale[from] | stale[to]) {
                    continue;
                }
                if alignment.has_room(to, words) {
                    let null = null_ratio(scorer, alignment, [from, to]);
                    add(
                        Change {
                            j,
                            to,
                            partner: None,
                        },
                        [choice, 0],
                        gain(j, choice) * null,
                    );
                }
                // Each swap is found once, from the word that moves to the later given word.
                let partners = if to > from {
                    alignment.cepts[to].positions()
                } else {
                    &[]
                };
                let partners = partners.iter().map(|&partner| usize::from(partner));
                for partner in partners.filter(|&partner| !choices.is_frozen(partner)) {
                    if let Some(back) = choices.range(partner).find(|&back| all[back].given == from)
                    {
                        let ratio = gain(j, choice) * gain(partner, back);
                        add(
                            Change {
                                j,
                                to,
                                partner: Some(partner),
                            },
                            [choice, back],
                            ratio,
                        );
                    }
                }
            }
        }
    }

    /// Gives each word its posteriors with all other words left where they are.
    fn weigh_moves(&mut self, scorer: &Scorer<'_>, choices: &Choices) {
        let Self {
            alignment,
            factors,
            lexical,
            neighbours,
            posteriors,
            ..
        } = self;
        for (i, factor) in factors.iter_mut().enumerate().skip(1) {
            *factor = scorer.cept(i, &alignment.cepts[i], alignment.anchors[i]);
        }
        posteriors.clear();
        posteriors.resize(lexical.len(), 0.0);
        let (all, words) = (choices.all(), choices.words());
        for (j, (&from, &chosen)) in alignment.links.iter().zip(&self.chosen).enumerate() {
            let (first, mut total) = (neighbours.len(), 1.0);
            for choice in choices.range(j).filter(|_| !choices.is_frozen(j)) {
                let to = all[choice].given;
                let is_pruned = (to == 0) & (all[choice].posterior <= scorer.least_null);
                if (to == from) | is_pruned || !alignment.has_room(to, words) {
                    continue;
                }
                let change = Change {
                    j,
                    to,
                    partner: None,
                };
                let gain = f64::from(lexical[choice]) / f64::from(lexical[chosen]);
                let ratio = gain * null_ratio(scorer, alignment, [from, to]);
                let ratio = with_cepts(ratio, scorer, alignment, factors, change);
                total += ratio;
                neighbours.push(Neighbour {
                    change,
                    choices: [choice, 0],
                    ratio,
                });
            }
            let scale = 1.0 / total;
            posteriors[chosen] = scale as f32;
            for neighbour in &neighbours[first..] {
                posteriors[neighbour.choices[0]] = (neighbour.ratio * scale) as f32;
            }
        }
        self.sum_neighbours(LEAST_MOVE);
    }

    fn sum_neighbours(&mut self, least_count: f64) {
        let ratios = self.neighbours.iter().map(|neighbour| neighbour.ratio);
        (self.total, self.least_count) = (1.0 + ratios.sum::<f64>(), least_count);
    }

    fn weigh(&mut self) {
        self.sum_neighbours(LEAST_COUNT);
        self.posteriors.clear();
        self.posteriors.resize(self.lexical.len(), 0.0);
        self.chosen
            .iter()
            .for_each(|&choice| self.posteriors[choice] = 1.0);
        for Neighbour {
            change,
            choices,
            ratio,
        } in &self.neighbours
        {
            let share = (ratio / self.total) as f32;
            for (j, &choice) in [Some(change.j), change.partner]
                .into_iter()
                .flatten()
                .zip(choices)
            {
                self.posteriors[choice] += share;
                self.posteriors[self.chosen[j]] =
                    (self.posteriors[self.chosen[j]] - share).max(0.0);
            }
        }
    }
}

/// What a move between two given words does to the probability of NULL's fertility.
#[inline(always)]
fn null_ratio(scorer: &Scorer<'_>, alignment: &Alignment, [from, to]: [usize; 2]) -> f64 {
    match (from, to) {
        (0, _) => 1.0 / scorer.another_null(alignment.nulls - 1),
        (_, 0) => scorer.another_null(alignment.nulls),
        _ => 1.0,
    }
}

/// `ratio`, times what a change does to the `factors` of the cepts.
#[inline(always)]
fn with_cepts(
    mut ratio: f64,
    scorer: &Scorer<'_>,
    alignment: &Alignment,
    factors: &[f64],
    change: Change,
) -> f64 {
    let mut before = 1.0;
    if scorer.is_trained() {
        alignment.affected(
            change,
            #[inline(always)]
            |i, cept, anchor| {
                ratio *= scorer.cept(i, cept, anchor);
                before *= factors[i];
            },
        );
    }
    ratio / before
}

#[cfg(test)]
mod tests;
