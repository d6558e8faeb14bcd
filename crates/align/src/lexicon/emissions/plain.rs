//! One emission at a time. This is the version to read; a test holds the kernel equal to it.

use super::rivals::{LEAST_MATCH, RIVAL_SHARE};
use super::tier::Tier;
use super::{AFFIX_BYPASS, AFFIX_SHARE, FLOOR};
use crate::direction::Direction;
use crate::lexicon::pair::Pair;
use crate::lexicon::t_table::TTable;
use crate::lexicon::words::Word;
use crate::settings::LexicalSettings;

/// t(f|e) / p(f) for the given word at `i` and the generated word at `j`, both from 0.
pub(super) fn emission(
    table: &TTable,
    settings: &LexicalSettings,
    pair: &Pair<'_>,
    direction: Direction,
    [i, j]: [usize; 2],
) -> f32 {
    let ([given, generated], index) = (direction.orient(pair.words), direction.index());
    let (e, f) = (given[i], generated[j]);
    let (back_off, mut ratio, mut of_affixes) = (table.back_off, 1.0, None);
    for (depth, level) in table.levels.iter().enumerate().rev() {
        let keys = [e.keys[depth], f.keys[depth]];
        let mut count = level.pairs.view().get(direction.orient(keys))[index];
        let mut total = level.totals[index][keys[0] as usize];
        // Leave-one-out.
        for own in pair.left_out_counts {
            let [at_e, at_f] = direction.orient(own.positions).map(usize::from);
            if given[at_e].keys[depth] == keys[0] {
                total -= own.counts()[index] * pair.weight;
                if generated[at_f].keys[depth] == keys[1] {
                    count -= own.counts()[index] * pair.weight;
                }
            }
        }
        let is_affix = settings.affix_level() == Some(depth);
        if depth > 0 && !Tier::are_counted([e, f].map(|word| Tier::of(&word, table)), is_affix) {
            count = 0.0;
        }
        if let Some(of_affixes) = of_affixes.filter(|_| depth == 0) {
            ratio = (1.0 - AFFIX_SHARE) * ratio + AFFIX_SHARE * of_affixes;
        }
        ratio = (count * f.inverse_unigrams[depth] + back_off * ratio) / (total + back_off);
        if is_affix {
            ratio = (1.0 - AFFIX_BYPASS) * ratio + AFFIX_BYPASS;
            of_affixes = Some(ratio);
        }
    }
    let added = table
        .smoothing
        .added(direction.orient([e.keys[0], f.keys[0]]))[index];
    let smoothed = table.smoothing.keep(direction, e.id()) * ratio + added * f.inverse_unigrams[0];
    let emission = smoothed.max(FLOOR * f.inverse_unigrams[0]);

    let is_match = |e: &Word, f: &Word| {
        let added = table
            .smoothing
            .added(direction.orient([e.keys[0], f.keys[0]]));
        added[0].min(added[1]) >= LEAST_MATCH
    };
    let are_rivals = !is_match(&e, &f)
        && generated.iter().any(|other| is_match(&e, other))
        && given.iter().any(|other| is_match(other, &f));
    match table.pruning.discounts_rivals && are_rivals {
        true => emission * RIVAL_SHARE,
        false => emission,
    }
}
