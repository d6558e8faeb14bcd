//! Sentence pairs, vocabularies and bitexts.

mod common;

use common::{plain_reader, said, seeded};
use proptest::prelude::*;
use translign_corpus::storage::Storage;
use translign_corpus::{
    Bitext, BitextBuilder, CorpusSource, PairReader, ReadOptions, Sentence, SentencePair, Split,
    Vocabulary, Warnings, normalize,
};
use translign_store::archive::{ArchiveReader, ArchiveWriter, Archived, Format};

fn joint(text: &str) -> Result<Vec<String>, String> {
    let mut reader = PairReader::new(plain_reader(text), None, &ReadOptions::default());
    let (mut pairs, mut pair) = (Vec::new(), SentencePair::default());
    while reader.read(&mut pair).map_err(|error| error.to_string())? {
        pairs.push(format!("{}/{}", pair.source, pair.target));
    }
    Ok(pairs)
}

#[test]
fn the_separator_is_a_token_of_three_bars_or_a_tab() {
    assert_eq!(
        joint("a|b |||| ||| c\td\n\n||| e\nf |||\ng\th\t\n").unwrap(),
        ["a|b ||||/c d", "/", "/e", "f/", "g/h"]
    );
    assert_eq!(joint("a\tb\nc ||| d\te\n").unwrap(), ["a/b", "c ||| d/e"]);
    assert!(
        joint("a ||| b\na ||| b ||| c\n")
            .unwrap_err()
            .contains("line 2: more than one separator")
    );
}

#[test]
fn tokens_are_split_as_the_options_say() {
    let mut options = ReadOptions::default();
    let split = |options: &ReadOptions| {
        Sentence::new(" Don't,\u{B}10\u{A0}km: 3.5 北京。", options).to_string()
    };
    assert_eq!(split(&options), "Don't, 10\u{A0}km: 3.5 北京。");
    options.split = Split::Unicode;
    assert_eq!(split(&options), "Don't, 10 km: 3.5 北京。");
    options.tokenize = true;
    assert_eq!(split(&options), "Don't , 10 km : 3.5 北 京 。");
}

#[test]
fn spellings_of_one_word_share_a_key() {
    for (typed, key) in [
        ("ΟΔΟΣ", "οδος"),
        ("İzmir", "izmir"),
        ("i\u{307}zmir", "izmir"),
        ("E\u{301}TE\u{301}", "été"),
        ("\u{FEFB}", "لا"),
        ("ﬁn", "fin"),
    ] {
        assert_eq!(normalize(typed, false), key);
    }
    assert_eq!(normalize("E\u{301}te", true), "Éte");
}

#[test]
fn pairs_that_cannot_be_aligned_keep_their_place_and_add_no_words() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("corpus");
    std::fs::write(
        &path,
        "b A ||| x\nlost |||\n1 2 3 4 ||| y\nA a c ||| x x\n".repeat(3000),
    )
    .unwrap();
    let mut options = ReadOptions::default();
    (options.max_length, options.keep_tokens) = (3, true);
    let storage = Storage::with_heap_allowance(0);
    let bitext = Bitext::read(
        &CorpusSource::Joint(path),
        &options,
        &storage,
        &Warnings::default(),
    )
    .unwrap();

    assert_eq!(bitext.len(), 12_000);
    let last: Vec<_> = (11_996..12_000).map(|index| bitext.pair(index)).collect();
    assert_eq!(
        last,
        [
            (&[1, 0][..], &[0][..]),
            (&[], &[]),
            (&[], &[]),
            (&[0, 0, 2], &[0, 0])
        ]
    );
    let words = bitext.source_vocabulary();
    assert_eq!(words.frequencies(), [9000, 3000, 3000]);
    assert_eq!(
        (words.key(0), words.surface(0), words.id("lost")),
        ("a", "A", None)
    );
    assert_eq!(bitext.typed_pair(2).unwrap().source.to_string(), "1 2 3 4");
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn lowering_a_token_first_does_not_change_its_key(token in "[a-zA-ZİIıΣσςΑẞßÉ\u{301}\u{307}\u{FB01}\u{FEFB}Ǆǅ.]{1,6}|\\PC{1,4}") {
        let key = normalize(&token, false);
        let lowered = token.to_lowercase();
        prop_assert_eq!(&normalize(&lowered, false), &key);
    }

    #[test]
    fn splitting_agrees_with_the_standard_library(line in "[aя \t\r]{0,200}") {
        let sentence = Sentence::new(&line, &ReadOptions::default());
        prop_assert!(sentence.tokens().eq(line.split_ascii_whitespace()));
    }

    #[test]
    fn a_stored_vocabulary_finds_every_word(counts in prop::collection::vec(("[a-cA-Cя]{1,3}", 1..5_u64), 0..60)) {
        const FORMAT: Format = Format { kind: "words", version: 1 };
        let mut bytes = Vec::new();
        let mut archive = ArchiveWriter::new(&mut bytes, FORMAT).unwrap();
        Vocabulary::from_counts(counts.clone(), false).write(&mut archive).unwrap();
        archive.finish().unwrap();
        let words = Vocabulary::read(&mut ArchiveReader::from_bytes(&bytes, FORMAT).unwrap()).unwrap();

        for (token, _) in &counts {
            let same = counts.iter().filter(|(other, _)| other.to_lowercase() == token.to_lowercase());
            let id = words.id_of_token(token).unwrap();
            prop_assert_eq!(words.frequencies()[id as usize], same.map(|(_, count)| count).sum::<u64>());
        }
        prop_assert_eq!(words.id("absent"), None);
        let order = (0..).zip(words.frequencies()).map(|(id, &count)| (std::cmp::Reverse(count), words.key(id)));
        prop_assert!(order.is_sorted());
    }
}

#[test]
fn any_number_of_threads_reads_the_same_ids_and_warnings_as_a_builder_gives() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("corpus");
    let line = |n: u64| match n % 9001 {
        9000 => "alone |||".to_owned(),
        _ => format!(
            "The w{} W{} the ||| x{n} y{}",
            n * n % 70_001,
            n % 977,
            n % 13
        ),
    };
    std::fs::write(&path, Vec::from_iter((0..80_000).map(line)).join("\n")).unwrap();
    let (options, storage) = (ReadOptions::default(), Storage::default());
    let mut builder = BitextBuilder::new(&options, &storage);
    for line in (0..80_000).map(line) {
        let (source, target) = line.split_once("|||").unwrap();
        let [source, target] = [source, target].map(|side| Vec::from_iter(side.split_whitespace()));
        builder.push(&source, &target).unwrap();
    }
    let built = builder.finish();
    assert_eq!(built.source_vocabulary().frequencies()[0], 2 * 79_992);
    assert!(
        built
            .target_vocabulary()
            .frequencies()
            .ends_with(&[1; 79_992])
    );
    for threads in [1, 2, 7] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        let (corpus, warnings) = (CorpusSource::Joint(path.clone()), Warnings::default());
        let read = || Bitext::read(&corpus, &options, &storage, &warnings).unwrap();
        let read = pool.unwrap().install(read);
        assert_eq!(read.len(), built.len());
        assert!((0..read.len()).all(|index| read.pair(index) == built.pair(index)));
        assert!(said(&warnings).contains("(8 times, also on line 18002, 27003, 36004, 45005, …)"));
    }
}
