//! Word classes by exchange clustering (Kneser and Ney 1993; Martin, Liermann and Ney 1998).
//!
//! With N(c, d) the number of times that class d follows class c, and F(x) = x ln x, the log
//! likelihood of the class bigram model is, up to a constant,
//! Σ F(N(c, d)) − Σ F(N(c, ·)) − Σ F(N(·, d)). Each word in turn moves to the class that raises it
//! most. A block of words chooses in parallel against frozen counts; the moves are then checked
//! and made in order, so the likelihood never falls and threads do not change the result.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use rayon::prelude::*;

/// How often one word follows another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(C)]
pub struct Bigram {
    /// The first word.
    pub left: u32,
    /// The word after it.
    pub right: u32,
    /// Number of occurrences.
    pub count: u32,
}

/// Frozen counts go stale as words move, so a block holds only this fraction of the tokens.
const BLOCKS_PER_CORPUS: u64 = 32;
const BLOCK_WORDS: usize = 2048;
const TASK_WORDS: usize = 64;
/// Gains below this are rounding noise.
const LEAST_GAIN: f64 = 1e-6;

/// Groups words that occur in like contexts, and returns each word's class.
///
/// Words are numbered by falling frequency, and the id `frequencies.len()` stands for the sentence
/// boundary. `classes` is brought into 1 to 256. Clustering stops after `passes` passes over the
/// vocabulary, or sooner if no word moves. Four passes bring nearly all of the gain.
///
/// # Panics
///
/// If `bigrams` is not sorted by `(left, right)` or has an id above the boundary's.
pub fn cluster_words(
    frequencies: &[u64],
    bigrams: &[Bigram],
    classes: usize,
    passes: usize,
) -> Vec<u8> {
    cluster_around(frequencies, bigrams, classes, passes, &[])
}

/// The same as [`cluster_words`], but a word with a `fixed` class keeps it.
pub(crate) fn cluster_around(
    frequencies: &[u64],
    bigrams: &[Bigram],
    classes: usize,
    passes: usize,
    fixed: &[Option<u8>],
) -> Vec<u8> {
    let words = frequencies.len();
    let mut clustering = Clustering::new(words, bigrams, classes.clamp(1, 256), fixed);
    let blocks = blocks(frequencies);
    for _ in 0..passes {
        let moved: usize = blocks
            .iter()
            .map(|block| clustering.exchange(block.clone()))
            .sum();
        if moved == 0 {
            break;
        }
    }
    clustering.class_of[..words]
        .iter()
        .map(|&class| class as u8)
        .collect()
}

fn blocks(frequencies: &[u64]) -> Vec<Range<usize>> {
    let block_tokens = frequencies.iter().sum::<u64>() / BLOCKS_PER_CORPUS;
    let (mut blocks, mut start, mut tokens) = (Vec::new(), 0, 0);
    for (end, frequency) in (1..).zip(frequencies) {
        tokens += frequency;
        if tokens >= block_tokens || end - start == BLOCK_WORDS || end == frequencies.len() {
            blocks.push(start..end);
            (start, tokens) = (end, 0);
        }
    }
    blocks
}

/// F(x) = x ln x, from a table where x is small.
struct XLogX(Vec<f64>);

impl XLogX {
    fn new(largest: u64) -> Self {
        Self((0..=largest.min(1 << 18)).map(Self::compute).collect())
    }

    fn compute(x: u64) -> f64 {
        x as f64 * (x.max(1) as f64).ln()
    }

    /// F(x + step) − F(x).
    #[inline]
    fn rise(&self, x: u64, step: u64) -> f64 {
        match self.0.get((x + step) as usize) {
            Some(high) => high - self.0[x as usize],
            None => Self::compute(x + step) - Self::compute(x),
        }
    }
}

/// The bigrams, indexed by either word.
struct Neighbours<'a> {
    bigrams: &'a [Bigram],
    left_starts: Vec<usize>,
    /// (left word, count), grouped by right word.
    by_right: Vec<(u32, u32)>,
    right_starts: Vec<usize>,
}

impl<'a> Neighbours<'a> {
    fn new(ids: usize, bigrams: &'a [Bigram]) -> Self {
        assert!(bigrams.is_sorted(), "bigrams must be sorted");
        let starts = |word: fn(&Bigram) -> u32| {
            let mut starts = vec![0; ids + 1];
            bigrams
                .iter()
                .for_each(|bigram| starts[word(bigram) as usize + 1] += 1);
            (0..ids).for_each(|id| starts[id + 1] += starts[id]);
            starts
        };
        let (left_starts, right_starts) = (starts(|b| b.left), starts(|b| b.right));
        let mut by_right = vec![(0, 0); bigrams.len()];
        let mut next = right_starts.clone();
        for bigram in bigrams {
            let slot = &mut next[bigram.right as usize];
            by_right[*slot] = (bigram.left, bigram.count);
            *slot += 1;
        }
        Self {
            bigrams,
            left_starts,
            by_right,
            right_starts,
        }
    }

    /// Counts the classes on either side of `word`.
    fn context(&self, word: usize, class_of: &[u16], context: &mut Context) {
        let [after, before] = &mut context.sides;
        after.fill(0);
        before.fill(0);
        context.repeats = 0;
        for bigram in &self.bigrams[self.left_starts[word]..self.left_starts[word + 1]] {
            if bigram.right as usize == word {
                context.repeats += u64::from(bigram.count);
            } else {
                after[usize::from(class_of[bigram.right as usize])] += u64::from(bigram.count);
            }
        }
        for &(left, count) in &self.by_right[self.right_starts[word]..self.right_starts[word + 1]] {
            if left as usize != word {
                before[usize::from(class_of[left as usize])] += u64::from(count);
            }
        }
        context.totals = [after, before].map(|side| side.iter().sum::<u64>() + context.repeats);
    }
}

/// One word's bigrams by class. Side 0 has the word on the left, side 1 on the right.
struct Context {
    sides: [Vec<u64>; 2],
    /// Times that the word follows itself; these are in neither side.
    repeats: u64,
    totals: [u64; 2],
}

impl Context {
    fn new(width: usize) -> Self {
        Self {
            sides: [vec![0; width], vec![0; width]],
            repeats: 0,
            totals: [0; 2],
        }
    }

    /// (side, neighbouring class, count), for the counts above zero.
    fn entries(&self) -> impl Iterator<Item = (usize, usize, u64)> {
        self.sides.iter().enumerate().flat_map(|(side, counts)| {
            let seen = counts.iter().enumerate().filter(|&(_, &count)| count > 0);
            seen.map(move |(class, &count)| (side, class, count))
        })
    }
}

/// N(c, d), stored both ways so that the classes that a word may join are always adjacent.
#[derive(Clone)]
struct ClassCounts {
    /// The number of classes, with the boundary's.
    width: usize,
    /// For each side, `[neighbour * width + class]`.
    pairs: [Vec<u64>; 2],
    totals: [Vec<u64>; 2],
}

impl ClassCounts {
    fn update_pair(
        &mut self,
        side: usize,
        class: usize,
        neighbour: usize,
        change: impl Fn(u64) -> u64,
    ) {
        let count = change(self.pairs[side][neighbour * self.width + class]);
        self.pairs[side][neighbour * self.width + class] = count;
        self.pairs[1 - side][class * self.width + neighbour] = count;
    }

    fn update(&mut self, context: &Context, class: usize, change: impl Fn(u64, u64) -> u64) {
        for (side, neighbour, count) in context.entries() {
            self.update_pair(side, class, neighbour, |old| change(old, count));
        }
        self.update_pair(0, class, class, |old| change(old, context.repeats));
        for (totals, &count) in self.totals.iter_mut().zip(&context.totals) {
            totals[class] = change(totals[class], count);
        }
    }

    fn insert(&mut self, context: &Context, class: usize) {
        self.update(context, class, |old, count| old + count);
    }

    fn remove(&mut self, context: &Context, class: usize) {
        self.update(context, class, |old, count| old - count);
    }

    /// What inserting a removed word adds to the log likelihood, for the classes from `first` on.
    fn gains(&self, context: &Context, f: &XLogX, first: usize, gains: &mut [f64]) {
        for (class, gain) in (first..).zip(gains.iter_mut()) {
            *gain = -f.rise(self.totals[0][class], context.totals[0])
                - f.rise(self.totals[1][class], context.totals[1]);
            // Both sides and the repeats meet in N(class, class); the loop below takes them apart.
            let [after, before] = [context.sides[0][class], context.sides[1][class]];
            if context.repeats > 0 || (after > 0 && before > 0) {
                let within = self.pairs[0][class * self.width + class];
                *gain += f.rise(within + after, before + context.repeats) - f.rise(within, before);
            }
        }
        for (side, neighbour, count) in context.entries() {
            let row = &self.pairs[side][neighbour * self.width + first..];
            for (gain, &old) in gains.iter_mut().zip(row) {
                *gain += f.rise(old, count);
            }
        }
    }
}

struct Clustering<'a> {
    neighbours: Neighbours<'a>,
    /// Each word's class. The boundary comes last, in a class of its own.
    class_of: Vec<u16>,
    counts: ClassCounts,
    f: XLogX,
    fixed: &'a [Option<u8>],
}

impl<'a> Clustering<'a> {
    /// Deals the words out to the classes in turn.
    fn new(words: usize, bigrams: &'a [Bigram], classes: usize, fixed: &'a [Option<u8>]) -> Self {
        let first =
            |word: usize| fixed.get(word).copied().flatten().map_or(word, usize::from) % classes;
        let dealt = (0..words).map(first).chain([classes]);
        let class_of: Vec<u16> = dealt.map(|class| class as u16).collect();
        let width = classes + 1;
        let mut counts = ClassCounts {
            width,
            pairs: [vec![0; width * width], vec![0; width * width]],
            totals: [vec![0; width], vec![0; width]],
        };
        for bigram in bigrams {
            let [left, right] =
                [bigram.left, bigram.right].map(|word| usize::from(class_of[word as usize]));
            let count = u64::from(bigram.count);
            counts.update_pair(0, left, right, |old| old + count);
            counts.totals[0][left] += count;
            counts.totals[1][right] += count;
        }
        let f = XLogX::new(counts.totals[0].iter().sum());
        Self {
            neighbours: Neighbours::new(words + 1, bigrams),
            class_of,
            counts,
            f,
            fixed,
        }
    }

    /// Moves the words of a block to better classes, and returns how many moved.
    fn exchange(&mut self, block: Range<usize>) -> usize {
        let width = self.counts.width;
        let choices: Vec<usize> = block
            .clone()
            .into_par_iter()
            .with_min_len(TASK_WORDS)
            .map_init(
                || {
                    (
                        self.counts.clone(),
                        Context::new(width),
                        vec![0.0; width - 1],
                    )
                },
                |(counts, context, gains), word| match self.fixed.get(word) {
                    Some(Some(_)) => self.class_of[word].into(),
                    _ => self.best_class(word, counts, context, gains),
                },
            )
            .collect();
        let mut context = Context::new(width);
        block
            .zip(choices)
            .filter(|&(word, class)| self.move_if_better(word, class, &mut context))
            .count()
    }

    fn best_class(
        &self,
        word: usize,
        counts: &mut ClassCounts,
        context: &mut Context,
        gains: &mut [f64],
    ) -> usize {
        let current = usize::from(self.class_of[word]);
        self.neighbours.context(word, &self.class_of, context);
        // A sample lacks many rare words.
        if context.totals == [0; 2] {
            return current;
        }
        counts.remove(context, current);
        counts.gains(context, &self.f, 0, gains);
        counts.insert(context, current);
        (0..gains.len()).fold(current, |best, class| {
            if gains[class] > gains[best] {
                class
            } else {
                best
            }
        })
    }

    fn move_if_better(&mut self, word: usize, chosen: usize, context: &mut Context) -> bool {
        let current = usize::from(self.class_of[word]);
        if chosen == current {
            return false;
        }
        self.neighbours.context(word, &self.class_of, context);
        self.counts.remove(context, current);
        let gain = |class| {
            let mut gain = [0.0];
            self.counts.gains(context, &self.f, class, &mut gain);
            gain[0]
        };
        let better = gain(chosen) > gain(current) + LEAST_GAIN;
        let class = if better { chosen } else { current };
        self.counts.insert(context, class);
        self.class_of[word] = class as u16;
        better
    }
}
