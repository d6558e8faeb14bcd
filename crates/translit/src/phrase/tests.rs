use std::collections::BTreeMap;

use super::*;
use crate::Symbol;

const PAIRS: [(&str, &str); 10] = [
    ("masha", "маша"),
    ("sasha", "саша"),
    ("misha", "миша"),
    ("marina", "марина"),
    ("irina", "ирина"),
    ("anna", "анна"),
    ("hanna", "хана"),
    ("maria", "мария"),
    ("samara", "самара"),
    ("isa", "иза"),
];

fn engine() -> PhraseEngine {
    PhraseEngine::train(&PAIRS, &[], PhraseSettings::default()).unwrap()
}

/// Every spelling of `word` with its best score, by trying all segmentations and choices.
fn enumerate(engine: &PhraseEngine, word: &str) -> BTreeMap<String, f64> {
    let mut partial: Vec<(usize, Vec<Symbol>, f32)> = vec![(0, Vec::new(), 0.0)];
    let (spans, mut spellings) = (engine.spans(word), BTreeMap::new());
    while let Some((position, symbols, score)) = partial.pop() {
        if position == word.chars().count() {
            let score = score + engine.weights[LANGUAGE] * engine.language.score(&symbols);
            let best = spellings
                .entry(engine.language.decode(&symbols))
                .or_insert(f64::MIN);
            *best = best.max(score.into());
        }
        for span in spans.iter().filter(|span| span.start == position) {
            partial.extend(span.choices.iter().map(|choice| {
                (
                    span.end,
                    [&symbols, choice.target.symbols()].concat(),
                    score + choice.score,
                )
            }));
        }
    }
    spellings
}

#[test]
fn both_searches_agree_with_enumeration() {
    let engine = engine();
    for word in ["risha", "nasa", "mia"] {
        let all = enumerate(&engine, word);
        let found = engine.candidates(word, 10_000);
        assert!(all.len() > 1 && found.len() == all.len());
        for Candidate { spelling, score } in &found {
            assert!((score - all[spelling]).abs() < 1e-4);
            assert!((engine.score(word, spelling).unwrap() - all[spelling]).abs() < 1e-4);
        }
        assert_eq!(engine.candidates(word, 1)[0].spelling, found[0].spelling);
        assert_eq!(
            engine.best_among(word, &[&found[1].spelling, &found[0].spelling]),
            Some(1)
        );
        assert_eq!(engine.score(word, "мммм"), None);
    }
}

#[test]
fn spells_new_words_and_copies_unknown_characters() {
    let engine = engine();
    assert_eq!(engine.candidates("marisha", 1)[0].spelling, "мариша");
    assert_eq!(engine.candidates("19-é", 1)[0].spelling, "19-é");
    assert!(engine.candidates("", 1).is_empty() && engine.score("", "").is_none());
    assert!(
        engine
            .candidates(&"a".repeat(MAX_WORD_LENGTH + 1), 1)
            .is_empty()
    );
}

#[test]
fn probabilities_are_normalised_over_cooccurring_and_ten_best() {
    let words = ["дом", "сарина", "зарина", "сарина", "марина"];
    let model = SpellingProbabilities::train(&PAIRS, &words, PhraseSettings::default()).unwrap();
    let language = LanguageModel::train(words);
    let engine =
        PhraseEngine::train_with(&PAIRS, &[], Some(&language), PhraseSettings::default()).unwrap();
    let all = enumerate(&engine, "sarina");
    let mut union: Vec<_> = engine
        .candidates("sarina", 10)
        .into_iter()
        .map(|it| it.spelling)
        .collect();
    union.extend(["сарина".to_owned(), "зарина".to_owned()]);
    union.sort();
    union.dedup();
    let total: f64 = union.iter().map(|spelling| all[spelling].exp()).sum();

    let given = model.given("sarina", &[0, 2, 1, 4, 99]);
    assert_eq!(
        given.iter().map(|entry| entry.0).collect::<Vec<_>>(),
        [2, 1]
    );
    for (id, probability) in given {
        assert!((f64::from(probability) - all[words[id as usize]].exp() / total).abs() < 1e-5);
    }
}
