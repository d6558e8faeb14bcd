//! Which pairs of words are worth looking up at the coarser levels.

use crate::lexicon::t_table::TTable;
use crate::lexicon::words::Word;

/// A word is common if it occurs this many times β. Between two common words, stems could add only
/// a fiftieth to the probability, and are not looked up. Even a fifth of this costs accuracy.
pub(super) const COMMON: f32 = 50.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Tier {
    Rare,
    Common,
    /// Its partners go by their endings rather than by their stems.
    Function,
}

impl Tier {
    #[inline(always)]
    pub fn of(word: &Word, table: &TTable) -> Self {
        let is_common = word.frequency >= COMMON * table.back_off;
        let is_function = is_common & (word.keys[0] < table.pruning.function_words);
        [Self::Rare, Self::Common, Self::Function]
            [usize::from(is_common) + usize::from(is_function)]
    }

    /// Whether two words have a count at a level of stems, or of affixes.
    #[inline(always)]
    pub fn are_counted([first, second]: [Self; 2], is_affix: bool) -> bool {
        (first.min(second) == Self::Rare) & (is_affix | (first.max(second) < Self::Function))
    }
}
