//! What a callback can do, and what models and checkpoints keep of it.

use std::sync::Mutex;

use translign_corpus::storage::Storage;
use translign_corpus::{Bitext, BitextBuilder, Link, ReadOptions};
use translign_pipeline::{
    CallbackError, Config, Direction, Error, Knowledge, Model, Preset, Prior, Stage, Step, Trainer,
};

fn bitext() -> Bitext {
    let mut builder = BitextBuilder::new(&ReadOptions::default(), &Storage::default());
    for (source, target) in [
        ("white wine", "vin blanc"),
        ("black cat", "chat noir"),
        ("marina bread", "pain марина"),
        ("one two", "un deux"),
    ] {
        let [source, target] = [source, target].map(|side| Vec::from_iter(side.split(' ')));
        builder.push(&source, &target).unwrap();
    }
    builder.finish()
}

fn wine(step: &mut Step<'_>) -> Result<(), CallbackError> {
    let pairs = [
        ("Wine", "vin", 1.0),
        ("white", "blanc", 1.0),
        ("beer", "bière", 1.0),
    ];
    let prior = Prior::new(step.model(), 20.0, pairs)?;
    assert_eq!(prior.len(), 2);
    Ok(step.add_prior(prior)?)
}

fn best<'a>(model: &'a Model, word: &str) -> &'a str {
    model.translations(word, Direction::Forward).unwrap()[0].word
}

fn saved(model: &Model) -> Vec<u8> {
    let mut bytes = Vec::new();
    model.save(&mut bytes).unwrap();
    bytes
}

#[test]
fn a_prior_works_beside_spelling_and_the_dictionary_and_stays_in_the_saved_model() {
    let mut knowledge = Knowledge::default();
    knowledge.dictionary = vec![("cat".into(), "chat".into())];
    let trainer = Trainer::new(Config::default()).with_knowledge(knowledge);
    let straight = |step: &mut Step<'_>| {
        let pairs = [("white", "vin", 1.0), ("wine", "blanc", 1.0)];
        Ok(step.add_prior(Prior::new(step.model(), 20.0, pairs)?)?)
    };
    let opposite = trainer
        .clone()
        .with_callback(&straight)
        .train(&bitext())
        .unwrap();

    let trained = trainer.with_callback(&wine).train(&bitext()).unwrap();
    let model = Model::from_bytes(&saved(trained.model())).unwrap();
    assert_eq!(
        ["wine", "cat", "marina"].map(|word| best(&model, word)),
        ["vin", "chat", "марина"]
    );
    let probability =
        |model: &Model| model.translations("wine", Direction::Forward).unwrap()[0].probability;
    let crossed = |model: &Model| {
        let aligned = model.aligner().align(&["white", "wine"], &["vin", "blanc"]);
        aligned.unwrap().links.contains(&Link::new(1, 0))
    };
    assert!(crossed(&model) && !crossed(opposite.model()));
    assert_eq!(probability(&model), probability(trained.model()));
}

#[test]
fn a_callback_sees_each_iteration_and_can_stop_the_run() {
    let seen = Mutex::new(Vec::new());
    let watch = |step: &mut Step<'_>| {
        seen.lock()
            .unwrap()
            .push((step.model().stage(), step.iteration().number));
        if step.iteration().stage == Stage::Hmm {
            step.stop();
        }
        Ok(())
    };
    let config = Config::default().merged("model1.iterations = 2").unwrap();
    let trained = Trainer::new(config)
        .with_callback(&watch)
        .train(&bitext())
        .unwrap();
    assert_eq!(
        *seen.lock().unwrap(),
        [(Stage::Model1, 1), (Stage::Model1, 2), (Stage::Hmm, 1)]
    );
    assert_eq!(trained.summary().iterations.len(), 3);
    assert_eq!(best(trained.model(), "one"), "un");
}

#[test]
fn a_run_that_resumes_with_its_callback_ends_as_if_it_had_never_stopped() {
    for preset in [Preset::Default, Preset::Paper] {
        let trainer = Trainer::new(preset.config()).with_callback(&wine);
        let whole = trainer.train(&bitext()).unwrap();
        let iterations = whole.summary().iterations.len();
        for last in [1, iterations / 2, iterations - 1] {
            let (folder, left) = (tempfile::tempdir().unwrap(), Mutex::new(last));
            let stop = |step: &mut Step<'_>| {
                *left.lock().unwrap() -= 1;
                if *left.lock().unwrap() == 0 {
                    step.stop();
                }
                Ok(())
            };
            let trainer = trainer
                .clone()
                .with_checkpoint(folder.path().join("state"), true);
            let stopped = trainer
                .clone()
                .with_callback(&stop)
                .train(&bitext())
                .unwrap();
            assert_eq!(stopped.summary().iterations.len(), last);
            assert!(
                stopped
                    .model()
                    .translations("one", Direction::Forward)
                    .is_some_and(|found| !found.is_empty())
            );
            assert!(
                saved(trainer.train(&bitext()).unwrap().model()) == saved(whole.model()),
                "{preset} {last}"
            );
        }
    }
}

#[test]
fn a_checkpoint_does_not_keep_the_callback() {
    let folder = tempfile::tempdir().unwrap();
    let trainer =
        Trainer::new(Config::default()).with_checkpoint(folder.path().join("state"), true);
    let stop = |step: &mut Step<'_>| {
        step.stop();
        Ok(())
    };
    trainer
        .clone()
        .with_callback(&wine)
        .with_callback(&stop)
        .train(&bitext())
        .unwrap();
    let with = Trainer::new(Config::default())
        .with_callback(&wine)
        .train(&bitext())
        .unwrap();
    assert!(saved(trainer.train(&bitext()).unwrap().model()) != saved(with.model()));
}

#[test]
fn a_bad_prior_fails_the_run_with_its_cause() {
    let bad = |step: &mut Step<'_>| {
        Ok(step.add_prior(Prior::new(step.model(), 1.0, [("a", "b", f64::NAN)])?)?)
    };
    let failure = Trainer::new(Config::default())
        .with_callback(&bad)
        .train(&bitext())
        .err()
        .unwrap();
    assert!(matches!(failure, Error::Callback(_)));
    assert!(failure.to_string().contains("a prior's strength"));
}
