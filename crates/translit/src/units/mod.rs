//! Transliteration by *units*: runs of up to six letters that are each spelt as one character or
//! none, independently of each other. The Latin side of the pairs is the one cut into units.

mod chart;
mod table;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

pub(crate) use self::chart::{Chart, MatchTrigrams, Step};
pub(crate) use self::table::{Table, map_units};
use crate::{Alphabet, Candidate, Engine, MAX_CANDIDATES, NgramModel, NgramSettings, NgramState};

/// The search tries this many of the commonest outputs for each piece of the input.
const OUTPUTS: usize = 30;

/// Trains the table with its units on the more Latin side, and says whether that is the target.
pub(crate) fn train_table(pairs: &[(&str, &str)]) -> (Table, bool) {
    let latin = |word: &str| word.bytes().filter(u8::is_ascii_alphabetic).count();
    let backwards = pairs
        .iter()
        .map(|pair| latin(pair.1) as i64 - latin(pair.0) as i64)
        .sum::<i64>()
        > 0;
    let oriented = pairs.iter().map(|&(source, target)| {
        if backwards {
            (target, source)
        } else {
            (source, target)
        }
    });
    (Table::train(&Vec::from_iter(oriented)), backwards)
}

/// Spells by p(characters | letters), and back-transliterates by that times p(letters).
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct UnitsEngine {
    table: Table,
    /// What each piece of input can become, with its score.
    outputs: BTreeMap<String, Vec<(String, f32)>>,
    /// p(letters), in back-transliteration only.
    prior: Option<(Alphabet, NgramModel)>,
}

#[derive(Clone)]
struct Hypothesis {
    score: f32,
    state: NgramState,
    spelling: String,
}

impl UnitsEngine {
    /// `table` and `backwards` are what [`train_table`] gave for `pairs`.
    pub fn new(table: Table, backwards: bool, pairs: &[(&str, &str)]) -> Self {
        let mut seen = Vec::new();
        for (letters, counts) in &table.units {
            for (&character, &count) in &counts.of {
                let score = table.score(&table.unit(letters), table.character(character));
                let sides = (letters.clone(), String::from_iter(character));
                seen.push((
                    count,
                    if backwards { (sides.1, sides.0) } else { sides },
                    score,
                ));
            }
        }
        seen.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut outputs: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (_, (input, output), score) in seen {
            outputs.entry(input).or_default().push((output, score));
        }
        outputs
            .values_mut()
            .for_each(|outputs| outputs.truncate(OUTPUTS));
        let prior = backwards.then(|| {
            let alphabet = Alphabet::from_words(pairs.iter().map(|pair| pair.1));
            let words = pairs.iter().map(|pair| alphabet.encode(pair.1));
            let model = NgramModel::train(words, alphabet.symbol_count(), NgramSettings::default());
            (alphabet, model)
        });
        Self {
            table,
            outputs,
            prior,
        }
    }

    fn extend(&self, from: &Hypothesis, (output, score): &(String, f32)) -> Hypothesis {
        let mut next = Hypothesis {
            score: from.score + score,
            state: from.state,
            spelling: from.spelling.clone() + output,
        };
        if let Some((alphabet, model)) = &self.prior {
            for letter in output.chars() {
                let (score, state) = model.step(next.state, alphabet.symbol(letter));
                (next.score, next.state) = (next.score + score, state);
            }
        }
        next
    }

    /// The best distinct spellings that the search reaches.
    fn search(&self, word: &str, width: usize) -> Vec<Hypothesis> {
        let pieces = map_units(word, |piece| {
            self.outputs.get(piece).map_or(&[][..], Vec::as_slice)
        });
        let state = self
            .prior
            .as_ref()
            .map_or(NgramState::EMPTY, |(_, model)| model.start());
        let mut stacks = vec![Vec::new(); pieces.len()];
        stacks[0].push(Hypothesis {
            score: 0.0,
            state,
            spelling: String::new(),
        });
        let mut live = Vec::new();
        for (position, pieces) in pieces.iter().enumerate() {
            live = prune(std::mem::take(&mut stacks[position]), width);
            for (length, outputs) in pieces.iter().enumerate() {
                let extended = live
                    .iter()
                    .flat_map(|from| outputs.iter().map(|output| self.extend(from, output)));
                if length == 0 {
                    live = prune(extended.chain(live.iter().cloned()).collect(), width);
                } else {
                    stacks[position + length].extend(extended);
                }
            }
        }
        live
    }
}

fn prune(mut hypotheses: Vec<Hypothesis>, width: usize) -> Vec<Hypothesis> {
    hypotheses.sort_by(|a, b| b.score.total_cmp(&a.score));
    let mut seen = translign_store::HashSet::default();
    hypotheses
        .into_iter()
        .filter(|hypothesis| seen.insert(hypothesis.spelling.clone()))
        .take(width)
        .collect()
}

impl Engine for UnitsEngine {
    fn candidates(&self, word: &str, n: usize) -> Vec<Candidate> {
        let scored = self
            .search(word, 2 * n.clamp(10, MAX_CANDIDATES))
            .into_iter()
            .filter_map(|found| {
                self.score(word, &found.spelling)
                    .map(|score| Candidate::new(found.spelling, score))
            });
        Candidate::best(scored.collect(), n)
    }

    fn score(&self, word: &str, spelling: &str) -> Option<f64> {
        let (letters, characters, prior) = match &self.prior {
            Some((alphabet, model)) => (spelling, word, model.score(alphabet.encode(spelling))),
            None => (word, spelling, 0.0),
        };
        let any_order = MatchTrigrams::default();
        let score = prior
            + self
                .table
                .chart(letters, characters, &any_order)
                .score(characters.chars().count());
        score.is_finite().then_some(score.into())
    }
}
