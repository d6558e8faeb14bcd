//! Alignment along straight lines between *fixed points*: segments that always spell each other.

use std::collections::BTreeSet;

use translign_store::HashMap;

use crate::tagging::Labelled;

/// A segment pair is fixed when either side predicts the other with this probability.
const THRESHOLD: f64 = 0.9;
/// Fewer occurrences say nothing about a probability of 0.9.
const MIN_COUNT: usize = 5;
/// The most characters in a segment: a trigraph.
const LONGEST: usize = 3;

#[derive(Default)]
pub(super) struct FixedPoints(BTreeSet<(String, String)>);

/// A place in the alignment matrix: characters of the word, characters of the spelling.
type Point = (usize, usize);

impl FixedPoints {
    /// Adds the segment pairs that `alignments` show to be fixed, and says whether any was new.
    /// A segment is a letter, with or without the silent letters that follow it.
    pub fn extend(&mut self, alignments: &[Labelled]) -> bool {
        let mut together: HashMap<(String, &str), usize> = HashMap::default();
        let (mut in_words, mut in_spellings) = (HashMap::default(), HashMap::default());
        for pair in alignments {
            for (at, &(_, label)) in pair
                .iter()
                .enumerate()
                .filter(|(_, rule)| !rule.1.is_empty())
            {
                let silent = pair[at + 1..]
                    .iter()
                    .take_while(|rule| rule.1.is_empty())
                    .count();
                for length in 1..=LONGEST.min(1 + silent) {
                    let letters = pair[at..at + length].iter().map(|rule| rule.0).collect();
                    *together.entry((letters, label)).or_default() += 1;
                }
            }
            count_segments(
                &String::from_iter(pair.iter().map(|rule| rule.0)),
                &mut in_words,
            );
            count_segments(
                &String::from_iter(pair.iter().map(|rule| rule.1)),
                &mut in_spellings,
            );
        }
        let before = self.0.len();
        for ((letters, label), count) in together {
            let mut totals = [in_words.get(&letters), in_spellings.get(label)]
                .into_iter()
                .flatten();
            if count >= MIN_COUNT && totals.any(|&total| count as f64 > THRESHOLD * total as f64) {
                self.0.insert((letters, label.to_owned()));
            }
        }
        self.0.len() > before
    }

    /// Labels each letter of a non-empty word.
    pub fn align<'a>(&self, word: &str, spelling: &'a str) -> Labelled<'a> {
        let end = (word.chars().count(), spelling.chars().count());
        let mut corners = vec![(0, 0)];
        corners.extend(self.best_chain(word, spelling, end).into_iter().flatten());
        corners.push(end);
        // Where each letter's label starts. Characters that no letter faces join the label before.
        let mut cuts = Vec::new();
        for line in corners.windows(2) {
            let (letters, characters) = (line[1].0 - line[0].0, line[1].1 - line[0].1);
            cuts.extend((0..letters).map(|step| line[0].1 + (step * characters).div_ceil(letters)));
        }
        cuts[0] = 0;
        cuts.push(end.1);
        let bounds = Vec::from_iter(
            spelling
                .char_indices()
                .map(|(at, _)| at)
                .chain([spelling.len()]),
        );
        word.chars()
            .zip(
                cuts.windows(2)
                    .map(|cut| &spelling[bounds[cut[0]]..bounds[cut[1]]]),
            )
            .collect()
    }

    /// The monotone run of fixed points that covers most, and then lies nearest the diagonal.
    fn best_chain(&self, word: &str, spelling: &str, end: Point) -> Vec<[Point; 2]> {
        let mut found: Vec<[Point; 2]> = Vec::new();
        for (i, letters) in segments(word) {
            let fixed = self.0.range((letters.to_owned(), String::new())..);
            for (_, label) in fixed.take_while(|point| point.0 == letters) {
                let places = spelling.char_indices().enumerate();
                for (j, _) in places.filter(|(_, (at, _))| spelling[*at..].starts_with(label)) {
                    found.push([
                        (i, j),
                        (i + letters.chars().count(), j + label.chars().count()),
                    ]);
                }
            }
        }
        let mut chains: Vec<(f64, Option<usize>)> = Vec::new();
        let best_before = |chains: &[(f64, Option<usize>)], start: Point| {
            let fits =
                |&other: &usize| found[other][1].0 <= start.0 && found[other][1].1 <= start.1;
            (0..chains.len())
                .filter(fits)
                .max_by(|&a, &b| chains[a].0.total_cmp(&chains[b].0))
        };
        for &[from, to] in &found {
            let drift = (from.0 as f64 / end.0 as f64 - from.1 as f64 / end.1 as f64).abs();
            let previous = best_before(&chains, from);
            let covered = (to.0 - from.0 + to.1 - from.1) as f64;
            chains.push((
                previous.map_or(0.0, |at| chains[at].0) + covered - drift,
                previous,
            ));
        }
        let backwards = std::iter::successors(best_before(&chains, end), |&at| chains[at].1);
        let mut chain = Vec::from_iter(backwards.map(|at| found[at]));
        chain.reverse();
        chain
    }
}

/// Every segment of `text`, with the number of characters before it.
fn segments(text: &str) -> impl Iterator<Item = (usize, &str)> {
    text.char_indices()
        .enumerate()
        .flat_map(move |(index, (start, _))| {
            let rest = &text[start..];
            rest.char_indices()
                .take(LONGEST)
                .map(move |(at, last)| (index, &rest[..at + last.len_utf8()]))
        })
}

fn count_segments(text: &str, counts: &mut HashMap<String, usize>) {
    for (_, segment) in segments(text) {
        *counts.entry(segment.to_owned()).or_default() += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(points: &FixedPoints, word: &str, spelling: &str) -> String {
        Vec::from_iter(points.align(word, spelling).iter().map(|rule| rule.1)).join("|")
    }

    #[test]
    fn fixed_points_bend_the_line() {
        let mut points = FixedPoints::default();
        assert_eq!(labels(&points, "shana", "шана"), "ш|а|н|а|");
        assert_eq!(labels(&points, "ax", "акс"), "ак|с");

        let seen = vec![vec![('s', "ш"), ('h', ""), ('o', "о")]; MIN_COUNT];
        assert!(points.extend(&seen));
        assert!(!points.extend(&seen));
        assert_eq!(labels(&points, "shana", "шана"), "ш||а|н|а");
    }
}
