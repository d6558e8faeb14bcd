//! Sums the counts of words into those of their stems, a row at a time and without hashing.

use rayon::prelude::*;
use translign_corpus::storage::{Storage, StorageError};
use translign_store::storage::Allocate;

use super::pair_tally::{PARTS, PairCount, PairCounts, rows_of};

impl PairCounts {
    /// The counts with each word replaced by its key. `keys` is by side and by word.
    pub fn coarsened(&self, keys: [&[u32]; 2], storage: &Storage) -> Result<Self, StorageError> {
        let keyed = |row: &[PairCount]| {
            let key = keys[0][row[0].words[0] as usize];
            (key as usize % PARTS, key)
        };
        let rows = (self.parts.par_iter()).flat_map_iter(|part| rows_of(part));
        let mut rows: Vec<_> = rows.map(|row| (keyed(row), row)).collect();
        rows.par_sort_unstable_by_key(|row| row.0);
        let width = keys[1].iter().max().map_or(0, |&key| key as usize + 1);

        let sum_part = |part: usize| {
            let [start, end] = [part, part + 1].map(|at| rows.partition_point(|row| row.0.0 < at));
            let (mut counts, mut sums) = (storage.buffer(), Vec::<PairCount>::new());
            // By target key: one more than its place in `sums`, or 0.
            let mut places = storage.zeroed::<u32>(width)?;
            let places = &mut *places;
            for group in rows[start..end].chunk_by(|a, b| a.0 == b.0) {
                for count in group.iter().flat_map(|row| row.1) {
                    let words = [group[0].0.1, keys[1][count.words[1] as usize]];
                    let place = &mut places[words[1] as usize];
                    if *place == 0 {
                        sums.push(PairCount { words, ..*count });
                        *place = sums.len() as u32;
                    } else {
                        let units = &mut sums[*place as usize - 1].units;
                        *units = [0, 1].map(|side| units[side].saturating_add(count.units[side]));
                    }
                }
                sums.iter()
                    .for_each(|sum| places[sum.words[1] as usize] = 0);
                sums.sort_unstable_by_key(|sum| sum.words[1]);
                counts.extend_from_slice(&sums)?;
                sums.clear();
            }
            Ok(counts.freeze())
        };
        let parts = (0..PARTS).into_par_iter().map(sum_part);
        Ok(Self {
            parts: parts.collect::<Result<_, _>>()?,
        })
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::super::PairTally;
    use super::*;

    #[test]
    fn the_sums_are_those_of_counting_the_keys() {
        let (mut random, storage) = (ChaCha8Rng::seed_from_u64(1), Storage::default());
        let keys =
            [90, 40].map(|keys| Vec::from_iter((0..300).map(|_| random.random_range(0..keys))));
        let tallies = [(); 2].map(|()| PairTally::new(&storage));
        let [mut of_words, mut of_keys] = tallies.each_ref().map(PairTally::writer);
        for _ in 0..5000 {
            let [source, target, units] = [(); 3].map(|()| random.random_range(0..300_u32));
            let units = [units.into(), 1];
            of_words.add([source, target], units);
            of_keys.add([keys[0][source as usize], keys[1][target as usize]], units);
        }
        of_words.finish().and(of_keys.finish()).unwrap();
        let [of_words, of_keys] = tallies.map(PairTally::finish);
        let found = of_words.coarsened([&keys[0], &keys[1]], &storage).unwrap();
        for (found, expected) in found.parts.iter().zip(&of_keys.parts) {
            assert_eq!(**found, **expected);
        }
    }
}
