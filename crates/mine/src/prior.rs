//! What romanisation says about the units before any training.

use translign_translit::{GAP, Symbol, UnitTable, romanize_char};

use crate::letters::Letters;

/// Latin letters that often stand for one another.
const SIMILAR: [&str; 13] = [
    "ckq", "csz", "sxz", "kx", "gj", "jz", "gkq", "bp", "fp", "fvw", "bv", "dt", "mn",
];

/// Vowels, and the consonants that share their letters in many scripts.
const GLIDES: [&str; 3] = ["eiyj", "ouw", "uvw"];

/// The joint model in which letters pair up as their romanisations do, and each is as frequent as
/// on its side of the list. Vowels that only one side writes therefore come out as gaps.
pub(crate) fn romanized_model(source: &Letters, target: &Letters) -> UnitTable {
    let (from, to) = (romanizations(source), romanizations(target));
    let (rows, columns) = (from.len() as Symbol, to.len() as Symbol);
    let mut model = UnitTable::from_fn((from.len(), to.len()), |unit| {
        let (a, b) = (unit.0 as usize, unit.1 as usize);
        match unit {
            (GAP, GAP) => 1.0,
            (_, GAP) => source.per_word[a] * silence(&from[a]),
            (GAP, _) => target.per_word[b] * silence(&to[b]),
            _ => (source.per_word[a] * target.per_word[b]).sqrt() * affinity(&from[a], &to[b]),
        }
    });
    // Iterative proportional fitting, stopped early: a letter without a counterpart should not be
    // forced on one.
    for _ in 0..3 {
        for a in 1..rows {
            let factor = source.per_word[a as usize] / model.row(a).iter().sum::<f64>();
            (0..columns).for_each(|b| model[(a, b)] *= factor);
        }
        for b in 1..columns {
            let factor =
                target.per_word[b as usize] / (0..rows).map(|a| model[(a, b)]).sum::<f64>();
            (0..rows).for_each(|a| model[(a, b)] *= factor);
        }
    }
    model.normalized()
}

fn romanizations(letters: &Letters) -> Vec<String> {
    let latin = letters
        .alphabet
        .characters()
        .iter()
        .map(|&letter| romanize_char(letter));
    std::iter::once(String::new()).chain(latin).collect()
}

/// Silent letters count as vowels: most of them, like alef, carry one.
fn is_vowel(latin: &str) -> bool {
    latin.chars().all(|letter| "aeiouy".contains(letter))
}

/// How readily a letter goes unwritten on the other side.
fn silence(latin: &str) -> f64 {
    match latin {
        "" | "h" => 0.3,
        _ if is_vowel(latin) => 0.15,
        _ => 0.03,
    }
}

/// How readily two letters stand for each other.
fn affinity(a: &str, b: &str) -> f64 {
    let initial = |latin: &str| latin.chars().next().unwrap_or('a');
    let (x, y) = (initial(a), initial(b));
    let share = |groups: &[&str]| {
        groups
            .iter()
            .any(|group| group.contains(x) && group.contains(y))
    };
    if a == b {
        1.0
    } else if x == y {
        0.5
    } else if share(&SIMILAR) || share(&GLIDES) || a.contains(y) || b.contains(x) {
        0.1
    } else if is_vowel(a) && is_vowel(b) {
        0.04
    } else {
        0.001
    }
}
