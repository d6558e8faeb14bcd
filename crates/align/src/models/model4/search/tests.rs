//! The search against Model 4's formula, worked out from scratch for each alignment.

use std::collections::BTreeSet;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::direction::Direction;
use crate::lexicon::Word;
use crate::models::model4::{FERTILITIES, Model4Layout, Model4Tables};
use crate::posteriors::candidates::{Candidate, Choice};
use crate::settings::Settings;
use crate::tables::Grid;
use crate::testing::{KINDS, alignments, assert_close, emissions, sentence};

struct Case {
    settings: Settings,
    tables: Model4Tables,
    given: Vec<Word>,
    generated: Vec<Word>,
    emissions: Grid,
    choices: Choices,
}

impl Case {
    /// Every link is a choice.
    fn new(seed: u64, given: usize, generated: usize) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let mut settings = Settings::default();
        (settings.lexical.classes, settings.model4.null) = (KINDS, 0.1);
        let layout = Model4Layout::new(&settings, KINDS);
        let values = (0..layout.len())
            .map(|_| random.random_range(0.01..1.0))
            .collect();
        let cells = (0..given).flat_map(|i| (0..generated).map(move |j| [i, j]));
        let link = |positions| Candidate {
            positions,
            weights: [random.random_range(0.01..2.0 / given as f32); 2],
        };
        let mut choices = Choices::default();
        choices.group(
            &cells.map(link).collect::<Vec<_>>(),
            Direction::Forward,
            generated,
            1e-6,
        );
        Self {
            settings,
            tables: Model4Tables { layout, values },
            emissions: emissions(&mut random, given, generated),
            given: sentence(&mut random, given),
            generated: sentence(&mut random, generated),
            choices,
        }
    }

    fn scorer(&self) -> Scorer<'_> {
        Scorer::new(
            &self.tables,
            &self.settings.model4,
            [&self.given, &self.generated],
        )
    }

    fn search(&self) -> Option<Search> {
        self.run(true)
    }

    fn run(&self, climbs: bool) -> Option<Search> {
        let lexical = |j| {
            self.choices
                .of(j)
                .iter()
                .map(move |choice| self.emissions.at(j, choice.given))
        };
        let mut search = Search {
            lexical: (0..self.generated.len()).flat_map(lexical).collect(),
            ..Search::default()
        };
        search
            .run(&self.scorer(), &self.choices, climbs)
            .then_some(search)
    }

    /// The table entries that an alignment uses, each with the uniform share of its factor, if any.
    fn events(&self, links: &[usize]) -> Vec<(usize, Option<f64>)> {
        let (layout, m) = (&self.tables.layout, links.len() as f64);
        let (mut events, mut previous_class, mut centre) = (Vec::new(), KINDS, 0);
        for (i, word) in (1..).zip(&self.given) {
            let cept: Vec<usize> = (1..=links.len()).filter(|j| links[j - 1] == i).collect();
            events.push((layout.fertilities(word.id()) + cept.len(), None));
            let Some(&head) = cept.first() else { continue };
            let class = |j: usize| self.generated[j - 1].class;
            events.push((
                layout.distortion(previous_class, class(head), centre, head),
                Some(1.0 / (2.0 * m - 1.0)),
            ));
            for pair in cept.windows(2) {
                events.push((
                    layout.distortion(KINDS + 1, class(pair[1]), pair[0], pair[1]),
                    Some(1.0 / (m - 1.0)),
                ));
            }
            previous_class = word.class.into();
            centre = (cept.iter().sum::<usize>() as f64 / cept.len() as f64).ceil() as usize;
        }
        events
    }

    fn probability(&self, links: &[usize]) -> f64 {
        let fertility = |i| links.iter().filter(|&&linked| linked == i).count();
        let (m, nulls, settings) = (links.len(), fertility(0), &self.settings.model4);
        if 2 * nulls > m || (1..=self.given.len()).any(|i| fertility(i) >= FERTILITIES) {
            return 0.0;
        }
        let binomial: f64 = (0..nulls)
            .map(|k| (m - nulls - k) as f64 / (k + 1) as f64)
            .product();
        let null = binomial
            * (1.0 - settings.null).powi((m - 2 * nulls) as i32)
            * settings.null.powi(nulls as i32);
        let lexical: f64 = links
            .iter()
            .enumerate()
            .map(|(j, &i)| f64::from(self.emissions.at(j, i)))
            .product();
        let factor = |(index, even): (usize, Option<f64>)| {
            let value = f64::from(self.tables.values[index]);
            even.map_or(value, |even| {
                (1.0 - settings.uniform) * value + settings.uniform * even
            })
        };
        null * lexical * self.events(links).into_iter().map(factor).product::<f64>()
    }

    /// The possible alignments at most one move or swap away, with their shares of the probability.
    fn neighbourhood(&self, best: &[usize]) -> Vec<(Vec<usize>, f64)> {
        let is_near = |links: &Vec<usize>| match (0..links.len())
            .filter(|&j| links[j] != best[j])
            .collect::<Vec<_>>()[..]
        {
            [] | [_] => true,
            [a, b] => (links[a], links[b]) == (best[b], best[a]),
            _ => false,
        };
        let near: Vec<_> = alignments(self.given.len(), best.len())
            .filter(is_near)
            .collect();
        let total: f64 = near.iter().map(|links| self.probability(links)).sum();
        let shares = near
            .into_iter()
            .map(|links| (links.clone(), self.probability(&links) / total));
        shares.filter(|(_, share)| *share > 0.0).collect()
    }
}

fn cases() -> impl Iterator<Item = Case> {
    let shapes = [(1, 1), (1, 11), (2, 7), (3, 3), (4, 5), (6, 4), (8, 3)];
    (0..6).flat_map(move |seed| shapes.map(|(given, generated)| Case::new(seed, given, generated)))
}

#[test]
fn every_move_and_swap_is_found_once_and_scored_as_the_formula_says() {
    for case in cases() {
        let search = case.search().unwrap();
        let best = &search.alignment.links;
        let mut found = vec![best.clone()];
        for Neighbour { change, ratio, .. } in &search.neighbours {
            let mut links = best.clone();
            change
                .partner
                .inspect(|&partner| links[partner] = best[change.j]);
            links[change.j] = change.to;
            assert_close(*ratio, case.probability(&links) / case.probability(best));
            assert!(
                *ratio <= LEAST_GAIN,
                "the climb stopped below a better neighbour"
            );
            found.push(links);
        }
        let mut expected: Vec<_> = case
            .neighbourhood(best)
            .into_iter()
            .map(|(links, _)| links)
            .collect();
        expected.sort();
        found.sort();
        assert_eq!(found, expected);
    }
}

#[test]
fn scores_kept_from_earlier_steps_are_those_of_the_best_alignment() {
    for case in (0..8).map(|seed| Case::new(seed, 22, 18)) {
        let mut search = case.search().unwrap();
        let listed = |search: &Search| {
            let key = |&Neighbour { change, ratio, .. }| {
                (change.j, change.to, change.partner, ratio.to_bits())
            };
            search.neighbours.iter().map(key).collect::<BTreeSet<_>>()
        };
        let kept = listed(&search);
        assert_eq!(kept.len(), search.neighbours.len());
        search.stale.fill(true);
        search.explore(&case.scorer(), &case.choices);
        assert_eq!(kept, listed(&search));
    }
}

#[test]
fn posteriors_and_counts_are_those_of_the_neighbourhood() {
    for case in cases() {
        let mut search = case.search().unwrap();
        let neighbourhood = case.neighbourhood(&search.alignment.links);
        for j in 0..case.generated.len() {
            for (choice, &posterior) in case
                .choices
                .of(j)
                .iter()
                .zip(&search.posteriors[case.choices.range(j)])
            {
                let linked = neighbourhood
                    .iter()
                    .filter(|(links, _)| links[j] == choice.given);
                assert!(
                    (f64::from(posterior) - linked.map(|(_, share)| share).sum::<f64>()).abs()
                        < 1e-5
                );
            }
        }

        let mut counts = vec![0.0; case.tables.layout.len()];
        search.count(&case.scorer(), |index, share| counts[index] += share);
        let mut expected = vec![0.0; case.tables.layout.len()];
        for (links, share) in &neighbourhood {
            case.events(links)
                .into_iter()
                .for_each(|(index, _)| expected[index] += share);
        }
        for (count, expected) in counts.iter().zip(expected) {
            assert!((count - expected).abs() < 30.0 * LEAST_COUNT);
        }
    }
}

#[test]
fn without_climbing_a_word_has_its_posteriors_given_all_other_links() {
    for case in cases() {
        let search = case.run(false).unwrap();
        for j in 0..case.generated.len() {
            let moved = |choice: &Choice| {
                let mut links = search.alignment.links.clone();
                links[j] = choice.given;
                case.probability(&links)
            };
            let choices = case.choices.of(j);
            let total: f64 = choices.iter().map(moved).sum();
            for (choice, &found) in choices
                .iter()
                .zip(&search.posteriors[case.choices.range(j)])
            {
                assert_close(found.into(), moved(choice) / total);
            }
        }
    }
}

#[test]
fn one_word_against_forty_has_no_alignment() {
    assert!(Case::new(0, 1, 40).search().is_none());
}

#[test]
fn a_frozen_word_keeps_its_link_and_the_others_still_move() {
    let mut moved = 0;
    for seed in 0..20 {
        let mut case = Case::new(seed, 3, 4);
        let best = (case.choices.range(1))
            .max_by(|&a, &b| {
                let all = case.choices.all();
                all[a].posterior.total_cmp(&all[b].posterior)
            })
            .unwrap();
        let sure = Candidate {
            positions: [0, 1],
            weights: [0.9, 0.6],
        };
        let one_sided = Candidate {
            positions: [0, 2],
            weights: [0.9, 0.4],
        };
        case.choices
            .freeze(&[sure, one_sided], Direction::Forward, 0.5);
        let Some(search) = case.search() else {
            continue;
        };
        assert_eq!(search.posteriors[best], 1.0);
        let others = &search.posteriors[case.choices.range(2)];
        moved += usize::from(others.iter().all(|&posterior| posterior < 1.0));
    }
    assert!(moved > 10, "{moved}");
}
