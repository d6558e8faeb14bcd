//! Symmetrisation against its definition, and against the output of symal and atools.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use translign_align::{Heuristic, Order, Symmetrizer};
use translign_corpus::Link;

type Cells = BTreeSet<(i64, i64)>;

/// The heuristics as they are defined: passes over the whole grid until nothing changes.
fn by_definition(forward: &Cells, reverse: &Cells, heuristic: Heuristic, order: Order) -> Cells {
    let (union, mut kept) = (forward | reverse, forward & reverse);
    let steps = [
        (-1, 0),
        (0, -1),
        (1, 0),
        (0, 1),
        (-1, -1),
        (-1, 1),
        (1, -1),
        (1, 1),
    ];
    let steps = match heuristic {
        Heuristic::Intersection => return kept,
        Heuristic::Union => return union,
        Heuristic::Grow | Heuristic::GrowFinal | Heuristic::GrowFinalAnd => &steps[..4],
        _ => &steps[..],
    };
    let add = |kept: &mut Cells, cell: (i64, i64), needed| {
        let new_row = kept.iter().all(|other| other.0 != cell.0);
        let new_column = kept.iter().all(|other| other.1 != cell.1);
        if union.contains(&cell) && u8::from(new_row) + u8::from(new_column) >= needed {
            kept.insert(cell);
        }
    };
    for _pass in 0..union.len() {
        for &cell in &union {
            for neighbour in steps.iter().map(|step| (cell.0 + step.0, cell.1 + step.1)) {
                let (from, to) = if order == Order::Moses {
                    (cell, neighbour)
                } else {
                    (neighbour, cell)
                };
                if kept.contains(&from) {
                    add(&mut kept, to, 1);
                }
            }
        }
    }
    let needed = match heuristic {
        Heuristic::GrowFinal | Heuristic::GrowDiagFinal => 1,
        Heuristic::GrowFinalAnd | Heuristic::GrowDiagFinalAnd => 2,
        _ => return kept,
    };
    forward
        .iter()
        .chain(reverse)
        .for_each(|&cell| add(&mut kept, cell, needed));
    kept
}

#[test]
fn any_link_sets_follow_the_definition() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut links = Vec::new();
    for &order in Order::ALL {
        let cells = |links: &[Link]| -> Cells {
            let oriented = |link: &Link| {
                if order == Order::Moses {
                    link.swapped()
                } else {
                    *link
                }
            };
            links
                .iter()
                .map(oriented)
                .map(|link| (link.source.into(), link.target.into()))
                .collect()
        };
        for &heuristic in Heuristic::ALL {
            let mut symmetrizer = Symmetrizer::new(heuristic, order);
            for case in 0..300 {
                let first = if case % 2 == 0 { 0 } else { u32::MAX - 6 };
                let [forward, reverse]: [Vec<Link>; 2] = std::array::from_fn(|_| {
                    let count = random.random_range(0..14);
                    let mut position = || random.random_range(first..=first + 6);
                    (0..count)
                        .map(|_| Link::new(position(), position()))
                        .collect()
                });
                symmetrizer.symmetrize(&forward, &reverse, &mut links);
                assert!(links.is_sorted_by(|a, b| a < b));
                let expected = by_definition(&cells(&forward), &cells(&reverse), heuristic, order);
                assert_eq!(
                    cells(&links),
                    expected,
                    "{heuristic} {order} {forward:?} {reverse:?}"
                );
            }
        }
    }
}

#[test]
fn a_wrong_name_lists_the_right_ones() {
    let error = "gdfa".parse::<Heuristic>().unwrap_err().to_string();
    assert!(
        error.contains("`gdfa`") && error.contains("grow-diag-final-and"),
        "{error}"
    );
}

fn read_links(path: &Path) -> Vec<Vec<Link>> {
    let link = |text: &str| {
        let (source, target) = text.split_once('-').unwrap();
        Link::new(source.parse().unwrap(), target.parse().unwrap())
    };
    let text = std::fs::read_to_string(path).unwrap();
    text.lines()
        .map(|line| line.split_whitespace().map(link).collect())
        .collect()
}

#[test]
fn symal_and_atools_are_reproduced() {
    let Some(data) = std::env::var_os("TRANSLIGN_DATA").map(PathBuf::from) else {
        return eprintln!("left out: TRANSLIGN_DATA is not set");
    };
    let folder = data.join("reference/symmetrize");
    let [forward, reverse] = ["forward", "reverse"].map(|name| read_links(&folder.join(name)));
    let mut compared = 0;
    for entry in folder.read_dir().unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        let mut symmetrizer = match name.split_once('.') {
            Some(("symal", heuristic)) => {
                Symmetrizer::new(heuristic.parse().unwrap(), Order::Moses)
            }
            Some(("atools", heuristic)) => {
                Symmetrizer::new(heuristic.parse().unwrap(), Order::Atools)
            }
            _ => continue,
        };
        let mut links = Vec::new();
        for (line, mut expected) in read_links(&folder.join(&name)).into_iter().enumerate() {
            expected.sort();
            symmetrizer.symmetrize(&forward[line], &reverse[line], &mut links);
            assert_eq!(links, expected, "{name}, line {}", line + 1);
        }
        compared += 1;
    }
    assert_eq!(compared, 11);
}
