//! A3 records that Moses' own `giza2bal.pl` and `symal` can read.

use translign_corpus::{Alignment, LinkFormat, Output, Sentence, SentencePair, ranked_score};
use translign_pipeline::{Aligned, Direction};

use crate::{Error, Host};

/// `symal` stops at a sentence of 400 words.
const MOST_WORDS: usize = 399;
/// Stands for an empty side, to which `giza2bal.pl` would give a length of -1.
const FILLER: &str = "<empty>";

/// Writes the pair with this 0-based index in the file `corpus`. Moses matches the records of its
/// two runs by their order, and both runs pad and shorten a pair alike.
pub(super) fn write(
    output: &mut Output,
    (corpus, index): (&str, usize),
    mut tokens: [Vec<&str>; 2],
    aligned: &Aligned,
    host: &Host<'_>,
) -> Result<(), Error> {
    let number = index as u64 + 1;
    let warn = |kind, cause: String, remedy| {
        let fault = translign_corpus::Error::new(corpus, cause).with_remedy(remedy);
        host.warnings.add(kind, fault)
    };
    if tokens.iter().any(Vec::is_empty) {
        let cause = format!("the empty side of pair {number} is written as the word {FILLER}");
        warn("padded", cause, "Moses cannot read an empty one")?;
    }
    if tokens.iter().any(|side| side.len() > MOST_WORDS) {
        let cause = format!(
            "only the first {MOST_WORDS} words a side of pair {number} are written, as Moses' symal reads no more"
        );
        warn("shortened", cause, "split it, or use `translign align`")?;
    }
    for side in &mut tokens {
        side.truncate(MOST_WORDS);
        side.extend(side.is_empty().then_some(FILLER));
    }
    let forward = Direction::Forward.index();
    let links = &aligned.directed[forward];
    let mut alignment: Alignment = links.iter().copied().collect();
    alignment.score = Some(ranked_score(aligned.log_probabilities[forward], links));
    let [source, target] = tokens.map(Sentence::from_iter);
    let pair = SentencePair::new(source, target);
    Ok(LinkFormat::A3.write(output, number, &pair, &alignment)?)
}
