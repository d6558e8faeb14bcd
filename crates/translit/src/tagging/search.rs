//! Beam search over the labels of a word, free or held to a given spelling.

use super::{RuleId, Rules};
use crate::Symbol;

/// The labels of a word's first characters.
#[derive(Clone, Copy)]
pub(crate) struct Hypothesis<State> {
    pub score: f32,
    pub state: State,
    /// The length in bytes of the spelling so far.
    pub written: u32,
    rule: RuleId,
    parent: u32,
}

/// A complete hypothesis.
pub(crate) struct Path {
    pub score: f32,
    pub rules: Vec<RuleId>,
}

/// The spelling that a forced search must produce.
pub(crate) struct Constraint<'a> {
    rules: &'a Rules,
    spelling: &'a [u8],
    /// Whether the characters from each position on can spell the bytes from each offset on.
    completable: Vec<Vec<bool>>,
}

impl<'a> Constraint<'a> {
    /// `None` if no choice of rules turns `word` into `spelling`.
    pub fn new(rules: &'a Rules, word: &[Symbol], spelling: &'a str) -> Option<Self> {
        let spelling = spelling.as_bytes();
        let completable = vec![vec![false; spelling.len() + 1]; word.len() + 1];
        let mut constraint = Self {
            rules,
            spelling,
            completable,
        };
        constraint.completable[word.len()][spelling.len()] = true;
        for (position, &symbol) in word.iter().enumerate().rev() {
            for written in 0..=spelling.len() {
                constraint.completable[position][written] = rules
                    .of(symbol)
                    .any(|rule| constraint.allows(position, written as u32, rule));
            }
        }
        constraint.completable[0][0].then_some(constraint)
    }

    /// Whether `rule` at `position` leads on to the spelling, of which `written` bytes are done.
    pub fn allows(&self, position: usize, written: u32, rule: RuleId) -> bool {
        let (label, written) = (self.rules.label(rule).as_bytes(), written as usize);
        self.completable[position + 1].get(written + label.len()) == Some(&true)
            && self.spelling[written..].starts_with(label)
    }
}

/// The hypotheses that reach the next position.
pub(crate) struct Frontier<'a, State> {
    rules: &'a Rules,
    width: usize,
    /// Every hypothesis of the search so far.
    made: Vec<Hypothesis<State>>,
    /// The scores and indices of the `width` best at the next position, best first.
    best: Vec<(f32, u32)>,
    floor: f32,
    /// The index of the hypothesis that is being extended.
    parent: u32,
}

impl<State> Frontier<'_, State> {
    /// The score that a hypothesis must beat to be kept.
    #[inline]
    pub fn floor(&self) -> f32 {
        self.floor
    }

    /// Extends the current hypothesis by `rule`, to a total of `score`.
    #[inline]
    pub fn push(&mut self, rule: RuleId, score: f32, state: State) {
        if score > self.floor {
            let rank = self.best.partition_point(|&(other, _)| other >= score);
            self.best.truncate(self.width - 1);
            self.best.insert(rank, (score, self.made.len() as u32));
            self.floor = self
                .best
                .get(self.width - 1)
                .map_or(self.floor, |&(last, _)| last);
            let parent = self.parent;
            let written = self.made[parent as usize].written + self.rules.label(rule).len() as u32;
            self.made.push(Hypothesis {
                score,
                state,
                written,
                rule,
                parent,
            });
        }
    }
}

/// The best paths through `length` positions, best first, by a beam of `width` hypotheses.
/// `extend` is given a position and a hypothesis that ends before it, and pushes the
/// continuations. Scores must never rise.
#[inline(always)]
pub(crate) fn search<State: Copy>(
    rules: &Rules,
    length: usize,
    width: usize,
    start: State,
    mut extend: impl FnMut(usize, &Hypothesis<State>, &mut Frontier<State>),
) -> Vec<Path> {
    let mut made = Vec::with_capacity(256);
    made.push(Hypothesis {
        score: 0.0,
        state: start,
        written: 0,
        rule: 0,
        parent: 0,
    });
    let mut frontier = Frontier {
        rules,
        width,
        made,
        best: vec![(0.0, 0)],
        floor: 0.0,
        parent: 0,
    };
    let mut live = Vec::new();
    for position in 0..length {
        live.clear();
        live.append(&mut frontier.best);
        frontier.floor = f32::NEG_INFINITY;
        for &(score, index) in &live {
            if score > frontier.floor {
                frontier.parent = index;
                let from = frontier.made[index as usize];
                extend(position, &from, &mut frontier);
            }
        }
    }
    let trace = |&(score, last): &(f32, u32)| {
        let mut rules = vec![0; length];
        let mut hypothesis = &frontier.made[last as usize];
        for rule in rules.iter_mut().rev() {
            *rule = hypothesis.rule;
            hypothesis = &frontier.made[hypothesis.parent as usize];
        }
        Path { score, rules }
    };
    frontier.best.iter().map(trace).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rules() -> Rules {
        Rules::collect(&[vec![
            ('a', "x"),
            ('a', ""),
            ('a', "xy"),
            ('b', "y"),
            ('b', ""),
        ]])
        .0
    }

    fn cost(position: usize, rule: RuleId) -> f32 {
        ((position as u32 * 7 + rule * 13) % 11) as f32 + rule as f32 / 8.0
    }

    fn paths(word: &str, width: usize, spelling: Option<&str>) -> Vec<Path> {
        let rules = rules();
        let word = rules.source().encode(word);
        let constraint = spelling.map(|spelling| Constraint::new(&rules, &word, spelling).unwrap());
        search(&rules, word.len(), width, (), |at, from, frontier| {
            for rule in rules.of(word[at]) {
                if constraint
                    .as_ref()
                    .is_none_or(|only| only.allows(at, from.written, rule))
                {
                    frontier.push(rule, from.score - cost(at, rule), ());
                }
            }
        })
    }

    #[test]
    fn a_narrow_beam_finds_the_head_of_the_full_list() {
        let scores = |width| Vec::from_iter(paths("abab", width, None).iter().map(|p| p.score));
        let all = scores(1000);
        assert_eq!(all.len(), 3 * 2 * 3 * 2);
        for width in 1..10 {
            assert_eq!(scores(width), all[..width]);
        }
    }

    #[test]
    fn a_forced_search_finds_exactly_the_paths_of_its_spelling() {
        let (rules, all) = (rules(), paths("abab", 1000, None));
        for path in &all {
            let spelling = rules.spell(&path.rules);
            let expected = all
                .iter()
                .filter(|other| rules.spell(&other.rules) == spelling);
            assert_eq!(paths("abab", 1000, Some(&spelling)).len(), expected.count());
            assert_eq!(paths("abab", 1, Some(&spelling)).len(), 1);
        }
        assert!(Constraint::new(&rules, &rules.source().encode("ab"), "yx").is_none());
    }
}
