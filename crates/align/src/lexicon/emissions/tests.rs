//! Emissions against the back-off formula, worked out from the links of the whole corpus.

use fearless_simd::dispatch;
use translign_corpus::storage::Storage;
use translign_corpus::{Bitext, BitextBuilder, ReadOptions};
use translign_store::vector_level;

use super::tier::COMMON;
use super::*;
use crate::lexicon::Word;
use crate::testing::assert_close;
use crate::{Addition, Parameters, Runtime, Settings, Shard, Smoothing, Task};

const CORPUS: [(&str, &str); 4] = [
    ("the house and the houses", "dom i doma"),
    ("the housing", "domovoy dom"),
    ("a horse and a house", "loshad i dom"),
    ("horses", "loshadi"),
];

#[test]
fn emissions_back_off_with_leave_one_out() {
    assert_formula(2.0);
}

#[test]
fn two_common_words_do_without_their_stems() {
    assert_formula(1.9 / COMMON);
}

#[test]
fn a_pruned_table_loses_just_the_pairs_below_its_least_ratio() {
    let (storage, mut settings) = (Storage::default(), Settings::default());
    settings.lexical.back_off = 1.0;
    let bitext = bitext(&storage);
    let vocabularies = [bitext.source_vocabulary(), bitext.target_vocabulary()];
    let model = Parameters::new(vocabularies, &settings).unwrap();
    let (task, mut shard) = (Task::Expect(settings.schedule()[0]), Shard::from(&bitext));
    let counts = model
        .count(&task, &mut shard, Runtime::new(&storage))
        .unwrap();
    let [whole, pruned] = [0.0, 1.0].map(|least| {
        let mut schedule = model.schedule().clone();
        schedule.pruning.least_ratios = [least; 2];
        let table = TTable::estimate(
            &counts.pairs,
            [&[]; 2],
            &model.words,
            0,
            &schedule,
            &storage,
        );
        table.unwrap().levels.remove(0)
    });

    assert!((1..whole.pairs.pair_count()).contains(&pruned.pairs.pair_count()));
    for (ids, _) in counts.pairs() {
        let links = whole.pairs.view().get(ids);
        let ratio = |given: usize| {
            let generated = model.words[1 - given].all()[ids[1 - given] as usize];
            links[given] * generated.inverse_unigrams[0]
                / (whole.totals[given][ids[given] as usize] + 1.0)
        };
        let expected = if ratio(0).max(ratio(1)) < 1.0 {
            [0.0; 2]
        } else {
            links
        };
        assert_eq!(pruned.pairs.view().get(ids), expected);
    }
    assert_eq!(*pruned.totals[0], *whole.totals[0]);
}

fn bitext(storage: &Storage) -> Bitext {
    let mut builder = BitextBuilder::new(&ReadOptions::default(), storage);
    for (source, target) in CORPUS {
        let [source, target] = [source, target].map(|text| Vec::from_iter(text.split(' ')));
        builder.push(&source, &target).unwrap();
    }
    builder.finish()
}

fn assert_formula(back_off: f32) {
    let (storage, mut settings) = (Storage::default(), Settings::default());
    (settings.lexical.stem_bits, settings.lexical.back_off) = (vec![12.0, 5.0], back_off.into());
    (settings.lexical.leave_one_out, settings.lexical.affix_bits) = (true, 3.0);
    let bitext = bitext(&storage);
    let mut shard = Shard::from(&bitext);
    let mut model = Parameters::new(
        [bitext.source_vocabulary(), bitext.target_vocabulary()],
        &settings,
    )
    .unwrap();
    for &iteration in &settings.schedule()[..2] {
        let counts = model
            .count(&Task::Expect(iteration), &mut shard, Runtime::new(&storage))
            .unwrap();
        model.maximise(iteration, &counts, &storage).unwrap();
    }
    // So small a corpus would get less.
    model.t_table.back_off = back_off;
    let addition = Addition {
        words: [0, 0],
        probabilities: [0.25, 0.125],
    };
    model.smooth(Smoothing::new([vec![0.5], vec![0.75]], &[addition], &storage).unwrap());

    let sentence = |index| {
        [0, 1].map(|side| {
            shard.pair(index)[side]
                .iter()
                .map(|&id| model.words[side].all()[id as usize])
                .collect::<Vec<_>>()
        })
    };
    let others: Vec<([Word; 2], [f32; 2])> = (1..CORPUS.len())
        .flat_map(|index| {
            shard
                .left_out_counts
                .row(index)
                .iter()
                .map(move |own| (index, own))
        })
        .map(|(index, own)| {
            (
                [0, 1].map(|side| sentence(index)[side][usize::from(own.positions[side])]),
                own.counts(),
            )
        })
        .collect();
    let words = sentence(0);
    let pair = Pair {
        words: [&words[0], &words[1]],
        left_out_counts: shard.left_out_counts.row(0),
        weight: 1.0,
        token_priors: &[],
        evidence: Default::default(),
    };

    let mut emissions = Emissions::default();
    dispatch!(vector_level(), simd => emissions.compute(simd, &model.t_table, &settings.lexical, &pair));

    for (given, generated) in [(0, 1), (1, 0)] {
        for (i, e) in words[given].iter().enumerate() {
            for (j, f) in words[generated].iter().enumerate() {
                let (mut ratio, mut of_affixes) = (1.0, 0.0);
                for level in (0..4).rev() {
                    match level {
                        2 => {
                            ratio = 0.8 * ratio + 0.2;
                            of_affixes = ratio;
                        }
                        0 => ratio = 0.7 * ratio + 0.3 * of_affixes,
                        _ => {}
                    }
                    let of_e = || {
                        others
                            .iter()
                            .filter(|(words, _)| words[given].keys[level] == e.keys[level])
                    };
                    let of_both =
                        of_e().filter(|(words, _)| words[generated].keys[level] == f.keys[level]);
                    let count: f32 = of_both.map(|(_, counts)| counts[given]).sum();
                    let is_common = e.frequency.min(f.frequency) >= COMMON * back_off;
                    let count = if level > 0 && is_common { 0.0 } else { count };
                    let total: f32 = of_e().map(|(_, counts)| counts[given]).sum();
                    ratio =
                        (count * f.inverse_unigrams[level] + back_off * ratio) / (total + back_off);
                }
                if e.id() == 0 {
                    let added = if f.id() == 0 {
                        addition.probabilities[given]
                    } else {
                        0.0
                    };
                    ratio = [0.5, 0.75][given] * ratio + added * f.inverse_unigrams[0];
                }
                let direction = Direction::BOTH[given];
                let plain =
                    plain::emission(&model.t_table, &settings.lexical, &pair, direction, [i, j]);
                assert_close(plain.into(), ratio.into());
                assert_close(emissions.grids[given].at(j, i + 1).into(), plain.into());
            }
        }
    }

    // Each shortcut of a large corpus changes some emission, as it does in the plain twin.
    let both = |[source, target]: [usize; 2]| Addition {
        words: [words[0][source].keys[0], words[1][target].keys[0]],
        ..addition
    };
    let matches = [both([0, 1]), both([1, 0])];
    let mut table = model.t_table.clone();
    table.smoothing = Smoothing::new(Default::default(), &matches, &storage).unwrap();
    let mut all_emissions = |function_words, discounts_rivals| {
        (table.pruning.function_words, table.pruning.discounts_rivals) =
            (function_words, discounts_rivals);
        dispatch!(vector_level(), simd => emissions.compute(simd, &table, &settings.lexical, &pair));
        let mut all = Vec::new();
        for (direction, grid) in Direction::BOTH.into_iter().zip(&emissions.grids) {
            for j in 0..grid.rows() {
                for i in 0..grid.columns() - 1 {
                    let plain =
                        plain::emission(&table, &settings.lexical, &pair, direction, [i, j]);
                    assert_close(grid.at(j, i + 1).into(), plain.into());
                    all.push(plain);
                }
            }
        }
        all
    };
    let whole = all_emissions(0, false);
    assert_ne!(all_emissions(0, true), whole);
    assert_eq!(all_emissions(2, false) != whole, back_off < 1.0);
}
