//! Going on from a trained model with new text.

use translign_corpus::storage::Storage;
use translign_corpus::{Vocabulary, WordId};

use crate::counts::{BaseCounts, Counts, fitted_weight};
use crate::direction::Direction;
use crate::error::Error;
use crate::lexicon::TTable;
use crate::models::model4::FERTILITIES;
use crate::parameters::Parameters;
use crate::runtime::Shard;
use crate::schedule::Workload;
use crate::tables::{PairTally, to_units};

impl Parameters {
    /// This model with the words of new text added: a shard that these vocabularies number. Training
    /// on the two then teaches the t-table the new text on top of the old.
    pub fn continued(
        &self,
        new: [&Vocabulary; 2],
        shard: &mut Shard,
        storage: &Storage,
    ) -> Result<Self, Error> {
        let joined = [0, 1].map(|side| self.vocabularies()[side].joined(new[side]));
        let (model, base) = self.extended(joined.each_ref(), shard, storage)?;
        for (side, new_ids) in shard.new_ids.iter_mut().enumerate() {
            let ids = (0..new[side].len() as WordId)
                .map(|id| new_ids.get(id as usize).copied().unwrap_or(id));
            *new_ids = ids
                .map(|id| joined[side].id(new[side].key(id)).unwrap_or(WordId::MAX))
                .collect();
        }
        shard.base = Some(base);
        Ok(model)
    }

    /// This model, renumbered for vocabularies that have all of its words and more.
    fn extended(
        &self,
        vocabularies: [&Vocabulary; 2],
        shard: &Shard,
        storage: &Storage,
    ) -> Result<(Self, BaseCounts), Error> {
        let mut model = Self::new(vocabularies, &self.settings)?;
        let old = self
            .vocabularies()
            .into_iter()
            .flat_map(Vocabulary::frequencies);
        let base_tokens = old.sum::<u64>().min(model.workload.tokens);
        model.plan_for(Workload {
            is_weighted: !shard.weights.is_empty(),
            base: Some(self.stage),
            tokens: model.workload.tokens - base_tokens,
            base_tokens,
        });
        let new_ids = [0, 1].map(|side| {
            let old = self.words[side].vocabulary();
            (0..old.len() as WordId)
                .map(|id| vocabularies[side].id(old.key(id)))
                .collect::<Option<Vec<_>>>()
        });
        let [Some(sources), Some(targets)] = new_ids else {
            return Err(Error::Mismatch("vocabularies"));
        };
        let new_ids = [sources, targets];
        (model.jumps, model.stage) = (self.jumps.clone(), self.stage);

        let layouts = model.layouts(false);
        let mut dense = vec![0; layouts[1].model4.end];
        for direction in Direction::BOTH {
            let [given, generated] = direction.orient([0, 1]);
            model.words[given].inherit_classes(&self.words[given]);
            for (&id, &count) in new_ids[generated]
                .iter()
                .zip(&*self.t_table.null_counts[given])
            {
                dense[layouts[given].nulls.start + id as usize] = to_units(count.into());
            }
            let jumps =
                self.jumps[given].counts([given, generated].map(|side| self.words[side].all()));
            for (units, count) in dense[layouts[given].jumps.clone()].iter_mut().zip(jumps) {
                *units = to_units(count);
            }
            let (old, new) = (&self.model4[given], &mut model.model4[given]);
            if let Some(unknown) = self.fertilities(direction, WordId::MAX) {
                let mut values = old.values[..old.layout.fertilities(0)].to_vec();
                values.extend(unknown.iter().cycle().take(new.layout.len() - values.len()));
                let rows = old.values[old.layout.fertilities(0)..].chunks_exact(FERTILITIES);
                for (&id, row) in new_ids[given].iter().zip(rows) {
                    values[new.layout.fertilities(id as usize)..][..FERTILITIES]
                        .copy_from_slice(row);
                }
                new.values = values.into();
            }
        }

        let tally = PairTally::new(storage);
        let mut writer = tally.writer();
        for (old, &source) in (0..).zip(&new_ids[0]) {
            for (target, counts) in self.partners(old) {
                let target = *new_ids[1]
                    .get(target as usize)
                    .ok_or(Error::Mismatch("vocabularies"))?;
                writer.add([source, target], counts.map(|count| to_units(count.into())));
            }
        }
        writer.finish()?;
        let counts = Counts {
            dense: dense.into(),
            ..Counts::of_pairs(tally)
        };
        if model.schedule().adapts {
            // The t-table starts afresh, and gets the base's counts with each iteration's.
            let old = [0, 1].map(|side| {
                let mut old = vec![0; vocabularies[side].len()];
                for (&id, &frequency) in new_ids[side]
                    .iter()
                    .zip(self.vocabularies()[side].frequencies())
                {
                    old[id as usize] = frequency;
                }
                old
            });
            let both = old
                .iter()
                .zip(vocabularies)
                .flat_map(|(old, joined)| old.iter().zip(joined.frequencies()));
            let frequencies =
                Vec::from_iter(both.map(|(&old, &joined)| [old, joined.saturating_sub(old)]));
            model.has_base_class =
                old.map(|old| old.into_iter().map(|frequency| frequency > 0).collect());
            let weight = Some(fitted_weight(&frequencies));
            return Ok((
                model,
                BaseCounts {
                    counts,
                    layouts,
                    weight,
                },
            ));
        }
        model.diagonal = self.diagonal;
        let nulls = layouts
            .each_ref()
            .map(|layout| &counts.dense[layout.nulls.clone()]);
        model.t_table = TTable::estimate(
            &counts.pairs,
            nulls,
            &model.words,
            model.settings.lexical.coarser_levels(),
            model.schedule(),
            storage,
        )?;
        Ok((
            model,
            BaseCounts {
                counts,
                layouts,
                weight: None,
            },
        ))
    }
}
