//! The labels that each source character may take.

use std::collections::BTreeMap;
use std::ops::Range;

use serde::{Deserialize, Serialize};
use translign_store::HashMap;

use crate::{Alphabet, Symbol};

/// A rule's number. The rules of one character are consecutive, the commonest first.
pub(crate) type RuleId = u32;

/// An aligned pair: each source character with its label.
pub(crate) type Labelled<'a> = Vec<(char, &'a str)>;

/// A rule seen fewer times than this is dropped as noise, unless its character is rare too.
const RELIABLE_COUNT: u32 = 3;
/// A character is rare below this many occurrences for each occurrence of the rule.
const RARE_CHARACTER: u32 = 1000;

/// An aligned pair in numbers.
#[derive(Clone)]
pub(crate) struct Tagged {
    pub word: Vec<Symbol>,
    pub rules: Vec<RuleId>,
}

/// Every rule of a model.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Rules {
    source: Alphabet,
    /// The first rule of each source symbol, and then the number of rules.
    starts: Vec<RuleId>,
    /// Each rule's index in `labels`.
    label_ids: Vec<u32>,
    labels: Vec<String>,
}

impl Rules {
    /// The rules of `pairs`, and those pairs that use no dropped rule. An unknown character has
    /// one rule, which spells it as nothing.
    pub fn collect(pairs: &[Labelled]) -> (Self, Vec<Tagged>) {
        let mut counts: BTreeMap<char, HashMap<&str, u32>> = BTreeMap::new();
        for &(character, label) in pairs.iter().flatten() {
            *counts
                .entry(character)
                .or_default()
                .entry(label)
                .or_default() += 1;
        }
        let source = Alphabet::from_words([counts.keys().collect::<String>()]);
        let mut rules = Self {
            source,
            starts: vec![0, 1],
            label_ids: vec![0],
            labels: vec![String::new()],
        };
        let mut label_ids = HashMap::from_iter([("", 0)]);
        let mut rule_ids = HashMap::default();
        for (character, counts) in counts {
            let total: u32 = counts.values().sum();
            let mut counts = Vec::from_iter(counts);
            counts.sort_unstable_by(|a, b| b.1.cmp(&a.1).then(a.0.cmp(b.0)));
            let reliable = |count| count >= RELIABLE_COUNT || count * RARE_CHARACTER >= total;
            let kept = counts.partition_point(|&(_, count)| reliable(count)).max(1);
            for &(label, _) in &counts[..kept] {
                rule_ids.insert((character, label), rules.len() as RuleId);
                rules
                    .label_ids
                    .push(*label_ids.entry(label).or_insert_with(|| {
                        rules.labels.push(label.to_owned());
                        rules.labels.len() as u32 - 1
                    }));
            }
            rules.starts.push(rules.len() as RuleId);
        }
        let tag = |pair: &Labelled| {
            Some(Tagged {
                word: pair
                    .iter()
                    .map(|&(character, _)| rules.source.symbol(character))
                    .collect(),
                rules: pair
                    .iter()
                    .map(|rule| rule_ids.get(rule).copied())
                    .collect::<Option<_>>()?,
            })
        };
        let tagged = pairs.iter().filter_map(tag).collect();
        (rules, tagged)
    }

    pub fn source(&self) -> &Alphabet {
        &self.source
    }

    pub fn len(&self) -> usize {
        self.label_ids.len()
    }

    /// The rules of a source symbol; never empty.
    #[inline]
    pub fn of(&self, symbol: Symbol) -> Range<RuleId> {
        self.starts[symbol as usize]..self.starts[symbol as usize + 1]
    }

    /// The distinct labels. The first is the empty one.
    pub fn labels(&self) -> &[String] {
        &self.labels
    }

    #[inline]
    pub fn label_id(&self, rule: RuleId) -> usize {
        self.label_ids[rule as usize] as usize
    }

    pub fn label(&self, rule: RuleId) -> &str {
        &self.labels[self.label_id(rule)]
    }

    pub fn spell(&self, rules: &[RuleId]) -> String {
        rules.iter().map(|&rule| self.label(rule)).collect()
    }

    /// Whether stored tables fit together.
    pub fn is_sound(&self) -> bool {
        self.starts.len() == self.source.symbol_count() + 1
            && self.starts.is_sorted_by(|a, b| a < b)
            && self.starts.last() == Some(&(self.len() as RuleId))
            && self
                .label_ids
                .iter()
                .all(|&label| (label as usize) < self.labels.len())
    }
}
