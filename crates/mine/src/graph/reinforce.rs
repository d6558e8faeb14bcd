//! Graph reinforcement with link reweighting. s is a run of source letters, t of target letters.

use rayon::prelude::*;
use translign_store::HashMap;

/// Weaker inferred links are dropped, or the graph would soon be complete.
const WEAKEST_LINK: f64 = 1e-3;

/// The weight of inferred paths; the rest stays with the link that the seeds showed. Equation 1
/// alone triples the length of the paths in each iteration, so that after five every run of
/// letters maps to every other. With this anchor the iterations converge.
const INFERRED: f64 = 0.3;

/// A node's neighbours in ascending order, with the weights of the links.
type Links = Vec<(u32, f64)>;

/// The bipartite graph of mappings.
pub(super) struct Graph {
    /// m(t | s) as the seeds gave it, by s.
    seen: Vec<Links>,
    /// m(t | s), by s.
    forward: Vec<Links>,
    /// m(s | t), by t.
    backward: Vec<Links>,
}

impl Graph {
    /// Relative frequencies, from the count of each (s, t).
    pub(super) fn new(counts: &[(u32, u32, f64)]) -> Self {
        let forward = normalized(counts.iter().copied());
        let backward = normalized(counts.iter().map(|&(s, t, count)| (t, s, count)));
        Self {
            seen: forward.clone(),
            forward,
            backward,
        }
    }

    /// m(s | t) of every link.
    pub(super) fn probabilities(&self) -> impl Iterator<Item = f64> {
        self.backward.iter().flatten().map(|link| link.1)
    }

    /// m(s | t), if the two are linked.
    pub(super) fn probability(&self, s: u32, t: u32) -> Option<f64> {
        let links = &self.backward[t as usize];
        links
            .binary_search_by_key(&s, |link| link.0)
            .ok()
            .map(|at| links[at].1)
    }

    /// One iteration of reinforcement (equation 1) and of link reweighting (equation 2).
    pub(super) fn reinforce(&mut self) {
        self.forward = (0..self.forward.len())
            .into_par_iter()
            .map(|s| self.infer(s))
            .collect();
        let reversed = (0..)
            .zip(&self.forward)
            .flat_map(|(s, links)| links.iter().map(move |&(t, weight)| (t, s, weight)));
        self.backward = normalized(reversed);
    }

    /// For each t, the probability that at least one path s → t′ → s′ → t is right.
    fn infer(&self, s: usize) -> Links {
        let seen = &self.seen[s];
        let mut doubts: HashMap<u32, f64> = seen
            .iter()
            .map(|&(t, weight)| (t, 1.0 - (1.0 - INFERRED) * weight))
            .collect();
        for &(bridge, first) in &self.forward[s] {
            let onward = self.backward[bridge as usize].iter();
            for &(other, second) in onward.filter(|link| first * link.1 >= WEAKEST_LINK) {
                for &(t, third) in &self.forward[other as usize] {
                    *doubts.entry(t).or_insert(1.0) *= 1.0 - INFERRED * first * second * third;
                }
            }
        }
        let mut links: Links = doubts
            .into_iter()
            .map(|(t, doubt)| (t, 1.0 - doubt))
            .collect();
        links.retain(|&(t, weight)| {
            weight >= WEAKEST_LINK || seen.binary_search_by_key(&t, |link| link.0).is_ok()
        });
        links.sort_unstable_by_key(|link| link.0);
        links
    }
}

/// Groups (from, to, weight) by `from`, and scales each group to sum to one.
fn normalized(weights: impl Iterator<Item = (u32, u32, f64)>) -> Vec<Links> {
    let mut nodes: Vec<Links> = Vec::new();
    for (from, to, weight) in weights {
        nodes.resize(nodes.len().max(from as usize + 1), Vec::new());
        nodes[from as usize].push((to, weight));
    }
    for links in &mut nodes {
        links.sort_unstable_by_key(|link| link.0);
        let total: f64 = links.iter().map(|link| link.1).sum();
        links.iter_mut().for_each(|link| link.1 /= total);
    }
    nodes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn infers_a_link_across_a_shared_neighbour() {
        // Qaf (0) was seen as k (0) only, kaf (1) as k and as c (1).
        let mut graph = Graph::new(&[(0, 0, 1.0), (1, 0, 3.0), (1, 1, 1.0)]);
        assert_eq!(graph.probability(0, 1), None);
        graph.reinforce();
        let qaf = INFERRED * 1.0 * 0.75 * 0.25;
        let kaf = 1.0
            - (1.0 - (1.0 - INFERRED) * 0.25)
                * (1.0 - INFERRED * 0.75 * 0.75 * 0.25)
                * (1.0 - INFERRED * 0.25 * 1.0 * 0.25);
        assert!((graph.probability(0, 1).unwrap() - qaf / (qaf + kaf)).abs() < 1e-12);
    }
}
