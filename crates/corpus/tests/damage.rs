//! Every parser meets arbitrary bytes and damaged files, and answers in proportion to them.

mod common;

use common::{alignments, plain_reader, seeded};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use translign_corpus::{
    LinkReader, PairReader, ReadOptions, SentencePair, normalize, word_pairs_from,
};

const FILES: &[&str] = &[
    "0-0 1?2 3p4:0.5 ||| -3.2\n\n2-2\n",
    "0001 1 1 S 0.5\n2 0 3 P\n5 2 2\n",
    "# Sentence pair (2) source length 1 target length 2 alignment score : 4e-06\nле ша \nNULL ({ 1 }) cat ({ 2 }) \n",
    "red door ||| 红 门\u{A0}。\nдом\thouse\n",
    "<s snum=26> a b </s>\t<s snum=26> é </s>\n",
    "Title\nsource,target,count\n\"a, b\",\"в\"\"\",3\nc,г,4\n",
    "<?xml version=\"1.0\"?>\n<T><Name><SourceName>a&amp;</SourceName><TargetName ID=\"1\">б</TargetName></Name></T>",
];
const SPLINTERS: &[&[u8]] = &[
    b"",
    b"\n",
    b"\r",
    b"\0",
    b"\"",
    b"\t",
    b" ||| ",
    b"99999",
    b"4294967295",
    b"18446744073709551615",
    b"\xFF\xFE",
    b"\xC2",
    b"\xE2\x80",
];

fn damaged_file() -> impl Strategy<Value = Vec<u8>> {
    let splinter = prop_oneof![
        select(SPLINTERS).prop_map(<[u8]>::to_vec),
        prop::collection::vec(any::<u8>(), 1..3)
    ];
    let edits = prop::collection::vec((any::<Index>(), 0..4_usize, splinter), 0..4);
    (select(FILES), edits).prop_map(|(file, edits)| {
        let mut bytes = file.as_bytes().to_vec();
        for (at, removed, inserted) in edits {
            let start = at.index(bytes.len());
            bytes.splice(start..bytes.len().min(start + removed), inserted);
        }
        bytes
    })
}

fn any_file() -> impl Strategy<Value = Vec<u8>> {
    prop_oneof![4 => damaged_file(), 1 => prop::collection::vec(any::<u8>(), 0..300)]
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn links(bytes in any_file(), one_based: bool) {
        match alignments(LinkReader::new(plain_reader(&bytes)).one_based(one_based)) {
            Ok(all) => {
                prop_assert!(all.len() <= 100_001 + 100 * bytes.len());
                prop_assert!(all.iter().map(|alignment| alignment.links().len()).sum::<usize>() <= bytes.len());
            }
            Err(error) => prop_assert_eq!(error.file(), "file"),
        }
    }

    #[test]
    fn sentence_pairs(bytes in any_file(), tokenize: bool, is_joint: bool) {
        let mut options = ReadOptions::default();
        options.tokenize = tokenize;
        let mut reader = PairReader::new(plain_reader(&bytes), (!is_joint).then(|| plain_reader(&bytes)), &options);
        let mut pair = SentencePair::default();
        while let Ok(true) = reader.read(&mut pair) {
            prop_assert!(reader.line_number() <= bytes.len() as u64);
            for token in pair.source.tokens().chain(pair.target.tokens()) {
                let key = normalize(token, false);
                prop_assert!(!key.is_empty() && !key.contains([' ', '\t', '\n']), "{token:?}");
            }
        }
    }

    #[test]
    fn word_pairs(bytes in any_file()) {
        match word_pairs_from(plain_reader(&bytes)) {
            Ok(pairs) => {
                prop_assert!((1..=bytes.len()).contains(&pairs.len()));
                prop_assert!(pairs.iter().all(|pair| !pair.source.is_empty() && !pair.target.is_empty()));
            }
            Err(error) => prop_assert_eq!(error.file(), "file"),
        }
    }
}
