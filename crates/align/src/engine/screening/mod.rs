//! The steps of screening on one shard. [`screen`](crate::screen()) has their order.

mod likeness;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use translign_corpus::WordId;
use translign_corpus::storage::Storage;
use translign_store::storage::{Allocate, Array, Buffer};

pub(crate) use self::likeness::{FirstRare, ROUNDS, Signature};
use super::mark::{Kind, Mark};
use super::shard::Shard;
use crate::counts::Counts;
use crate::error::Error;
use crate::lexicon::Novelty;
use crate::model::Model;
use crate::tables::{DenseTally, PairTally, prefetch};

/// How many pairs of each kind are named.
pub(crate) const EXAMPLES: usize = 5;
/// The marks that one thread takes at a time.
const CHUNK: usize = 4096;
const NONE: u32 = u32::MAX;

/// A step of [`screen`](crate::screen()).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Screening(pub(crate) Step);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Step {
    /// Marks the copies, or the near copies, among pairs that share a signature.
    Compare(Signature, FirstRare),
    /// Counts what has been found; see [`Census`]. Untranslated pairs are first marked, or unmarked.
    Census { untranslated: bool },
    /// Gives each word its id in the recounted vocabulary.
    Renumber([Vec<WordId>; 2]),
}

/// Where a census lies in the dense counts. Its word pairs are a kind and the index of an example.
pub(crate) struct Census;

impl Census {
    /// The number of pairs of each [`Kind`] comes first, and then each word's uncounted tokens.
    pub fn word(model: &Model, side: usize, id: WordId) -> usize {
        4 + side * model.vocabularies()[0].len() + id as usize
    }
}

/// A pair, with the last before it that has the same signature.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Signed {
    signature: u64,
    index: u32,
    earlier: u32,
}

impl Screening {
    /// Which of several shards each pair of one must be in for this step, so that pairs that are
    /// compared meet; `None` if they may stay where they are. See [`Shard::split`].
    pub fn regrouping(&self) -> Option<impl Fn([&[WordId]; 2]) -> u64> {
        let Step::Compare(signature, first_rare) = self.0 else {
            return None;
        };
        // Pairs without the signature are spread evenly.
        Some(move |pair: [&[WordId]; 2]| {
            signature
                .of(pair, first_rare)
                .or_else(|| Signature::Whole.of(pair, first_rare))
                .unwrap_or(0)
        })
    }

    pub(super) fn run(
        &self,
        model: &Model,
        shard: &mut Shard,
        storage: &Storage,
    ) -> Result<Counts, Error> {
        match &self.0 {
            Step::Compare(signature, first_rare) => {
                shard.marks = compare(shard, *signature, *first_rare, storage)?
            }
            Step::Census { untranslated } => {
                shard.marks = mark_untranslated(model, shard, *untranslated, storage)?;
                return census(model, shard, storage);
            }
            Step::Renumber(ids) => shard.new_ids = ids.clone().map(Array::from),
        }
        Ok(Counts::of_pairs(PairTally::new(storage)))
    }
}

fn copy_marks(shard: &Shard, storage: &Storage) -> Result<Buffer<Mark>, Error> {
    let mut marks = storage.zeroed(shard.len())?;
    marks
        .par_iter_mut()
        .enumerate()
        .for_each(|(index, mark)| *mark = shard.mark(index));
    Ok(marks)
}

fn compare(
    shard: &Shard,
    signature: Signature,
    first_rare: FirstRare,
    storage: &Storage,
) -> Result<Array<Mark>, Error> {
    // Pairs that 32 bits cannot number stay as they are.
    let mut signed = storage.zeroed::<Signed>(shard.len().min(NONE as usize))?;
    signed
        .par_iter_mut()
        .enumerate()
        .for_each(|(index, signed)| {
            let is_copy = shard.mark(index).kind() == Kind::Copy;
            let found = if is_copy {
                None
            } else {
                signature.of(shard.pair(index), first_rare)
            };
            *signed = Signed {
                signature: found.unwrap_or(0),
                index: found.map_or(NONE, |_| index as u32),
                earlier: NONE,
            };
        });
    signed
        .par_sort_unstable_by_key(|pair| u128::from(pair.signature) << 32 | u128::from(pair.index));
    let groups = signed.par_chunk_by_mut(|a, b| a.signature == b.signature);
    groups.filter(|group| group.len() > 1).for_each(|group| {
        for at in 0..group.len() {
            // Copies name the first of them. The one before is the likelier to be a near copy.
            let earlier = if signature == Signature::Whole {
                Some(0)
            } else {
                at.checked_sub(1)
            };
            group[at].earlier = earlier.map_or(NONE, |earlier| group[earlier].index);
        }
    });
    let order = |pair: &Signed| {
        if pair.earlier == NONE {
            NONE
        } else {
            pair.index
        }
    };
    signed.par_sort_unstable_by_key(order);

    let mut marks = copy_marks(shard, storage)?;
    marks
        .par_chunks_mut(CHUNK)
        .enumerate()
        .for_each_init(Vec::new, |buffer, (chunk, marks)| {
            let start = chunk * CHUNK;
            let [first, end] = [start, start + CHUNK].map(|index| {
                signed.partition_point(|pair| (order(pair) as usize) < index.min(NONE as usize))
            });
            // The earlier pairs lie anywhere in the corpus, so all are asked for before any is read.
            let others = signed[first..end].iter().map(|signed| {
                let other = shard.pair(signed.earlier as usize);
                other.iter().for_each(|words| prefetch(words, 0));
                other
            });
            let others = Vec::from_iter(others);
            for (&Signed { index, earlier, .. }, other) in signed[first..end].iter().zip(others) {
                let pair = shard.pair(index as usize);
                let mark = &mut marks[index as usize - start];
                if signature != Signature::Whole {
                    if let Some(novelty) = likeness::novelty(pair, other, buffer) {
                        *mark = mark.with_kind(Kind::NearCopy, mark.novelty().and(novelty));
                    }
                } else if pair == other {
                    *mark = mark.with_original(Some(earlier));
                    if index != earlier {
                        *mark = mark.with_kind(Kind::Copy, Novelty::NONE);
                    }
                }
            }
        });
    Ok(marks.freeze())
}

fn mark_untranslated(
    model: &Model,
    shard: &Shard,
    marked: bool,
    storage: &Storage,
) -> Result<Array<Mark>, Error> {
    let (twins, mut marks) = (model.twins(), copy_marks(shard, storage)?);
    marks.par_iter_mut().enumerate().for_each(|(index, mark)| {
        let pair = shard.pair(index);
        if mark.kind() != Kind::Copy && !pair[0].is_empty() && twins.is_untranslated(pair, |&id| id)
        {
            *mark = mark.with_untranslated(marked);
        }
    });
    Ok(marks.freeze())
}

fn census(model: &Model, shard: &Shard, storage: &Storage) -> Result<Counts, Error> {
    let sizes = model.vocabularies().map(|words| words.len() as WordId);
    let dense = DenseTally::new(Census::word(model, 1, sizes[1]), storage)?;
    let pairs = (0..shard.len()).into_par_iter().with_min_len(CHUNK);
    pairs.try_for_each_init(
        || dense.writer(),
        |dense, index| {
            let (mark, pair) = (shard.mark(index), shard.pair(index));
            dense.add_units(mark.kind() as usize, u64::from(!pair[0].is_empty()));
            for (side, words) in pair
                .into_iter()
                .enumerate()
                .filter(|_| mark.novelty() != Novelty::ALL)
            {
                for (position, &id) in words.iter().enumerate() {
                    if id >= sizes[side] {
                        return Err(Error::Mismatch("sentences"));
                    }
                    let is_counted = mark.novelty().contains(side, position, words.len());
                    dense.add_units(Census::word(model, side, id), u64::from(!is_counted));
                }
            }
            Ok(())
        },
    )?;
    let examples = PairTally::new(storage);
    let mut writer = examples.writer();
    for kind in [Kind::Copy, Kind::NearCopy, Kind::Untranslated] {
        let found = shard
            .marks
            .iter()
            .zip(0..NONE)
            .filter(|(mark, _)| mark.kind() == kind);
        found
            .take(EXAMPLES)
            .for_each(|(_, index)| writer.add([kind as u32, index], [1; 2]));
    }
    writer.finish()?;
    Ok(Counts {
        pairs: examples.finish(),
        dense: dense.finish(storage)?.freeze(),
    })
}
