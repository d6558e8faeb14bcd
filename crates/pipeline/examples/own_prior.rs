//! Gives training a prior of one's own, and shows the links that it changes.

use translign_corpus::{Bitext, BitextBuilder, ReadOptions, storage::Storage};
use translign_pipeline::{CallbackError, Config, Error, Prior, Step, Trainer};

/// The adjective and the noun always come together, so the corpus cannot tell which is which.
const CORPUS: [(&str, &str); 3] = [
    ("we like white wine", "nous aimons le vin blanc"),
    ("we like bread", "nous aimons le pain"),
    ("bread and white wine", "pain et vin blanc"),
];

fn glossary(step: &mut Step<'_>) -> Result<(), CallbackError> {
    let pairs = [("white", "blanc", 1.0), ("wine", "vin", 1.0)];
    // Each pair counts as if it had been linked 20 times.
    Ok(step.add_prior(Prior::new(step.model(), 20.0, pairs)?)?)
}

fn print_links(title: &str, trainer: &Trainer<'_>, bitext: &Bitext) -> Result<(), Error> {
    let [source, target] = [CORPUS[2].0, CORPUS[2].1].map(words);
    let trained = trainer.train(bitext)?;
    print!("{title}:");
    for link in trained.model().aligner().align(&source, &target)?.links {
        print!(
            " {}-{}",
            source[link.source as usize], target[link.target as usize]
        );
    }
    println!();
    Ok(())
}

fn words(sentence: &str) -> Vec<&str> {
    sentence.split(' ').collect()
}

fn main() -> Result<(), Error> {
    let mut builder = BitextBuilder::new(&ReadOptions::default(), &Storage::default());
    for (source, target) in CORPUS {
        builder.push(&words(source), &words(target))?;
    }
    let (bitext, trainer) = (builder.finish(), Trainer::new(Config::default()));
    print_links("without", &trainer, &bitext)?;
    print_links("with the prior", &trainer.with_callback(&glossary), &bitext)
}
