//! The tables of docs/learning.md and docs/accuracy.md.

use rayon::prelude::*;
use translign_align::{Calibration, Selector};
use translign_corpus::Link;
use translign_eval::LinkCounts;
use translign_pipeline::{Example, Learnt};

use crate::corpora::Corpus;

const GOLD_LINES: [usize; 4] = [10, 25, 100, usize::MAX];
const BINS: usize = 10;

/// A link's probability, and whether the gold allows it.
type Judged = (f32, bool);

pub fn reliability(corpora: &[Corpus], fit: impl Fn(&Corpus) -> Calibration + Sync) {
    let measure = |corpus: &Corpus| {
        let calibration = fit(corpus);
        let judge = |examples: &[Example]| {
            let links = examples.iter().flat_map(|example| {
                let right = example
                    .links()
                    .iter()
                    .map(|&link| example.gold().mark(link).is_some());
                calibration.probabilities(example).into_iter().zip(right)
            });
            Vec::from_iter(links)
        };
        let sure = judge(&corpus.random)
            .iter()
            .filter(|link| link.0 >= 0.9)
            .count();
        (
            judge(&corpus.scored),
            percent(2 * sure, corpus.random_words),
        )
    };
    let measured: Vec<(Vec<Judged>, f64)> = corpora.par_iter().map(measure).collect();
    heading(
        "Set | Calibration error | Links from 0.95, % | Of them right, % | Random words linked from 0.9, %",
    );
    let figures = |links: &[Judged], random: f64| {
        let surest = Vec::from_iter(links.iter().filter(|link| link.0 >= 0.95));
        let right = surest.iter().filter(|link| link.1).count();
        [
            calibration_error(links),
            percent(surest.len(), links.len()),
            percent(right, surest.len()),
            random,
        ]
    };
    let print = |name: &str, [error, surest, right, random]: [f64; 4]| {
        println!("| {name} | {error:.3} | {surest:.1} | {right:.1} | {random:.1} |");
    };
    let rows = Vec::from_iter(
        measured
            .iter()
            .map(|(links, random)| figures(links, *random)),
    );
    corpora
        .iter()
        .zip(&rows)
        .for_each(|(corpus, row)| print(&corpus.name, *row));
    print("mean", means(&rows));
    let all = Vec::from_iter(measured.iter().flat_map(|(links, _)| links.iter().copied()));
    print("all links together", figures(&all, means(&rows)[3]));
}

/// How far the mean probability of a bin is from its share of right links, weighed by its size.
fn calibration_error(links: &[Judged]) -> f64 {
    let mut excess = [0.0; BINS];
    for &(probability, is_right) in links {
        let bin = ((probability * BINS as f32) as usize).min(BINS - 1);
        excess[bin] += f64::from(probability) - f64::from(is_right);
    }
    excess.iter().map(|excess| excess.abs()).sum::<f64>() / links.len() as f64
}

pub fn learning_curve(corpora: &[Corpus], fit: impl Fn(&Corpus) -> Selector + Sync) {
    let measure = |corpus: &Corpus| {
        let (start, default) = (fit(corpus), aer(corpus, |example| example.links().to_vec()));
        let [ten, more, hundred, all] = GOLD_LINES.map(|lines| {
            let (learnt, selector) =
                Learnt::from_start(&start, &corpus.dev[..lines.min(corpus.dev.len())]);
            let links = |selector: &Selector, example: &Example| {
                let candidates = selector.candidates(example).into_iter();
                candidates
                    .filter(|link| link.1 >= learnt.threshold as f32)
                    .map(|link| link.0)
                    .collect()
            };
            let after = selector.map_or(default, |selector| {
                aer(corpus, |example| links(&selector, example))
            });
            (after, 100.0 * (learnt.aer_before - learnt.aer_after))
        });
        [
            default,
            ten.0,
            more.0,
            hundred.0,
            all.0,
            default - hundred.0,
            hundred.1,
        ]
    };
    let rows: Vec<_> = corpora.par_iter().map(measure).collect();
    heading("Set | Dev lines | No gold | 10 | 25 | 100 | All | Gain from 100 | Predicted");
    for (corpus, row) in corpora.iter().zip(&rows) {
        println!(
            "| {} | {} | {} |",
            corpus.name,
            corpus.dev.len(),
            row.map(|it| format!("{it:.1}")).join(" | ")
        );
    }
    println!(
        "| mean | | {} |",
        means(&rows).map(|it| format!("{it:.2}")).join(" | ")
    );
}

fn aer(corpus: &Corpus, links: impl Fn(&Example) -> Vec<Link>) -> f64 {
    let counts = corpus
        .scored
        .iter()
        .map(|example| LinkCounts::new(&links(example), example.gold()));
    100.0 * counts.sum::<LinkCounts>().aer()
}

fn means<const N: usize>(rows: &[[f64; N]]) -> [f64; N] {
    std::array::from_fn(|column| {
        rows.iter().map(|row| row[column]).sum::<f64>() / rows.len() as f64
    })
}

fn percent(part: usize, whole: usize) -> f64 {
    100.0 * part as f64 / whole.max(1) as f64
}

fn heading(columns: &str) {
    println!(
        "\n| {columns} |\n|{}",
        "---|".repeat(columns.split('|').count())
    );
}
