//! Exchange clustering against the likelihood computed from scratch.

use std::collections::BTreeMap;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use translign_align::{Bigram, cluster_words};

/// Frequencies and bigrams of sentences drawn by `sentence`.
fn corpus(
    words: u32,
    sentences: usize,
    sentence: impl Fn(&mut ChaCha8Rng) -> Vec<u32>,
) -> (Vec<u64>, Vec<Bigram>) {
    let mut random = ChaCha8Rng::seed_from_u64(2);
    let mut frequencies = vec![0; words as usize];
    let mut counts = BTreeMap::new();
    for _ in 0..sentences {
        let tokens = sentence(&mut random);
        tokens
            .iter()
            .for_each(|&word| frequencies[word as usize] += 1);
        for pair in [&[words], &tokens[..], &[words]].concat().windows(2) {
            *counts.entry((pair[0], pair[1])).or_insert(0) += 1;
        }
    }
    let bigrams = counts
        .into_iter()
        .map(|((left, right), count)| Bigram { left, right, count });
    (frequencies, bigrams.collect())
}

fn noise(words: u32, sentences: usize) -> (Vec<u64>, Vec<Bigram>) {
    corpus(words, sentences, |random| {
        (0..6).map(|_| random.random_range(0..words)).collect()
    })
}

fn log_likelihood(classes: &[u8], bigrams: &[Bigram]) -> f64 {
    let class = |word: u32| classes.get(word as usize).copied();
    let (mut pairs, mut lefts, mut rights) = (BTreeMap::new(), BTreeMap::new(), BTreeMap::new());
    for bigram in bigrams {
        let (left, right, count) = (
            class(bigram.left),
            class(bigram.right),
            f64::from(bigram.count),
        );
        *pairs.entry((left, right)).or_insert(0.0) += count;
        *lefts.entry(left).or_insert(0.0) += count;
        *rights.entry(right).or_insert(0.0) += count;
    }
    pairs
        .iter()
        .map(|((left, right), count)| count * f64::ln(count / lefts[left] / rights[right]))
        .sum()
}

#[test]
fn no_single_move_improves_the_result() {
    let (frequencies, bigrams) = noise(40, 150);
    let classes = cluster_words(&frequencies, &bigrams, 5, 100);
    let reached = log_likelihood(&classes, &bigrams);
    for word in 0..classes.len() {
        for class in 0..5 {
            let mut moved = classes.clone();
            moved[word] = class;
            assert!(
                log_likelihood(&moved, &bigrams) < reached + 1e-5,
                "{word} to {class}"
            );
        }
    }
}

#[test]
fn parts_of_speech_are_found() {
    let (frequencies, bigrams) = corpus(30, 500, |random| {
        (0..3)
            .map(|part| part * 10 + random.random_range(0..10))
            .collect()
    });
    let classes = cluster_words(&frequencies, &bigrams, 3, 10);
    let sizes: Vec<usize> = classes.chunk_by(u8::eq).map(<[u8]>::len).collect();
    assert_eq!(sizes, [10, 10, 10]);
    assert_ne!(classes[0], classes[20]);
}

#[test]
fn threads_do_not_change_the_classes() {
    let (frequencies, bigrams) = noise(9000, 3000);
    let [one, four] = [1, 4].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| cluster_words(&frequencies, &bigrams, 8, 2))
    });
    assert_eq!(one, four);
}

#[test]
fn extreme_sizes_are_accepted() {
    assert!(cluster_words(&[], &[], 50, 3).is_empty());
    let (frequencies, bigrams) = noise(300, 20);
    assert_eq!(cluster_words(&frequencies, &bigrams, 0, 3), [0; 300]);
    assert_eq!(cluster_words(&frequencies, &bigrams, 1000, 3).len(), 300);
}
