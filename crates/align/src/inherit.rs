//! Going on from a trained model with new text.

use translign_corpus::storage::Storage;
use translign_corpus::{Vocabulary, WordId};

use crate::counts::Layout;
use crate::t_table::TTable;
use crate::table::{PairTally, to_units};
use crate::{Counts, Direction, Error, FERTILITIES, Model};

/// The counts of the text that a model was trained on before.
#[derive(Clone, Debug)]
pub struct Inheritance {
    counts: Counts,
    layouts: [Layout; 2],
}

impl Inheritance {
    /// Adds the old text to an iteration's counts of the new. Only the t-table learns from the
    /// result: a little text must not undo the jumps, fertilities and distortions of a lot.
    pub fn add_to(&self, counts: &Counts, storage: &Storage) -> Result<Counts, Error> {
        let mut sum = counts.merge(&self.counts, storage)?;
        let mut dense = sum.dense.to_vec();
        self.layouts
            .iter()
            .for_each(|layout| dense[layout.jumps.start..layout.model4.end].fill(0));
        sum.dense = dense.into();
        Ok(sum)
    }
}

impl Model {
    /// This model, renumbered for vocabularies that have all of its words and more.
    #[doc(hidden)]
    pub fn extended(
        &self,
        vocabularies: [&Vocabulary; 2],
        storage: &Storage,
    ) -> Result<(Self, Inheritance), Error> {
        let mut model = Self::new(vocabularies, &self.settings)?;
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

        let layouts = Layout::of(&model);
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
            pairs: tally.finish(),
            dense: dense.into(),
        };
        let nulls = layouts
            .each_ref()
            .map(|layout| &counts.dense[layout.nulls.clone()]);
        let stem_levels = self.settings.lexical.stem_bits.len();
        model.t_table = TTable::estimate(&counts.pairs, nulls, &model.words, stem_levels, storage)?;
        Ok((model, Inheritance { counts, layouts }))
    }
}
