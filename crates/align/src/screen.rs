//! Finds what a corpus repeats, before training, so that no text is learnt from twice.
//!
//! A copy would defeat leaving out, since its twin's counts stay in; it would make rare words look
//! frequent; and enough of them would take over the jump tables.

use translign_corpus::Vocabulary;

use crate::counts::Counts;
use crate::em::Executor;
use crate::engine::{Census, EXAMPLES, FirstRare, Kind, ROUNDS, Screening, Step, Task};
use crate::error::Error;
use crate::model::Model;
use crate::settings::Settings;

/// What [`screen`] found.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Findings {
    /// Pairs with the same tokens as an earlier one.
    pub copies: Finding,
    /// Pairs that have most of each side from an earlier one.
    pub near_copies: Finding,
    /// Pairs whose target is more or less the source.
    pub untranslated: Finding,
}

/// The pairs of one kind.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// How many there are.
    pub pairs: u64,
    /// The first few, by their index in the shard.
    pub examples: Vec<usize>,
}

impl Finding {
    /// Counts one more pair, after all that came before it.
    pub fn add(&mut self, index: usize) {
        self.pairs += 1;
        if self.examples.len() < EXAMPLES {
            self.examples.push(index);
        }
    }

    fn of(kind: Kind, census: &Counts) -> Self {
        let examples = census.pairs().filter(|([of, _], _)| *of == kind as u32);
        Self {
            pairs: census.dense[kind as usize],
            examples: examples
                .map(|([_, index], _)| index as usize)
                .take(EXAMPLES)
                .collect(),
        }
    }
}

/// Marks the copies, near copies and untranslated pairs of a corpus that these vocabularies number.
/// Returns the vocabularies to make its [`Model`] from, in which only the other tokens count.
pub fn screen(
    vocabularies: [&Vocabulary; 2],
    corpus: &mut (impl Executor + ?Sized),
) -> Result<([Vocabulary; 2], Findings), Error> {
    let model = Model::new(vocabularies, &Settings::default())?;
    let mut run = |step| corpus.count(&model, &Task::Screen(Screening(step)));
    let first_rare = FirstRare::new(vocabularies.map(Vocabulary::frequencies));
    for signature in ROUNDS {
        run(Step::Compare(signature, first_rare))?;
    }

    let mut take_census = |untranslated| {
        let census = run(Step::Census { untranslated })?;
        let is_whole = census.dense.len() == Census::word(&model, 1, vocabularies[1].len() as u32);
        is_whole.then_some(census).ok_or(Error::Mismatch("counts"))
    };
    let mut census = take_census(true)?;
    let findings = Findings {
        copies: Finding::of(Kind::Copy, &census),
        near_copies: Finding::of(Kind::NearCopy, &census),
        untranslated: Finding::of(Kind::Untranslated, &census),
    };
    // Such a corpus is within one language, as corrections and paraphrases are, and is no dirt.
    if findings.untranslated.pairs
        > 3 * (census.dense[Kind::Distinct as usize] + findings.near_copies.pairs)
    {
        census = take_census(false)?;
    }

    let recount = |side: usize| {
        let frequencies = vocabularies[side].frequencies();
        vocabularies[side].recounted(|id| {
            frequencies[id as usize]
                .saturating_sub(census.dense[Census::word(&model, side, id)])
                .max(1)
        })
    };
    let ((source, source_ids), (target, target_ids)) = rayon::join(|| recount(0), || recount(1));
    run(Step::Renumber([source_ids, target_ids]))?;
    Ok(([source, target], findings))
}
