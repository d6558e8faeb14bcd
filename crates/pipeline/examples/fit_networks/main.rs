//! Fits the calibration and the selector's start that ship, to the dev parts of annotated corpora.
//! Then measures both on each corpus, fitted anew without its languages. See `scripts/fit-networks`.

mod corpora;
mod tables;

use std::error::Error;
use std::fs;
use std::path::Path;

use translign_align::{Calibration, Selector};

use crate::corpora::Corpus;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [data, evidence, weights, part] = arguments.as_slice() else {
        return Err("usage: fit_networks DATA EVIDENCE WEIGHTS dev|test".into());
    };
    let corpora = corpora::train_all(&Path::new(data).join("align"), Path::new(evidence), part)?;
    let all: Vec<&Corpus> = corpora.iter().collect();
    let folder = Path::new(weights);
    fs::write(
        folder.join("calibration.weights"),
        calibration(&all).to_string(),
    )?;
    fs::write(folder.join("selector.weights"), selector(&all).to_string())?;

    let strangers = |corpus: &Corpus| {
        let others = corpora
            .iter()
            .filter(|other| !other.shares_language(corpus));
        others.collect::<Vec<_>>()
    };
    tables::reliability(&corpora, |corpus| calibration(&strangers(corpus)));
    tables::learning_curve(&corpora, |corpus| selector(&strangers(corpus)));
    Ok(())
}

fn calibration(corpora: &[&Corpus]) -> Calibration {
    let examples = Vec::from_iter(
        corpora
            .iter()
            .map(|it| [it.fitted(), &it.with_evidence, &it.hard].concat()),
    );
    Calibration::fit(&Vec::from_iter(examples.iter().map(Vec::as_slice)))
}

fn selector(corpora: &[&Corpus]) -> Selector {
    let examples = Vec::from_iter(
        corpora
            .iter()
            .map(|it| [it.fitted(), &it.with_evidence].concat()),
    );
    Selector::fit(&Vec::from_iter(examples.iter().map(Vec::as_slice)))
}
