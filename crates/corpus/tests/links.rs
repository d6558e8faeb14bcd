//! The three formats of links.

mod common;

use common::{alignments, plain_reader, seeded};
use proptest::prelude::*;
use translign_corpus::{Alignment, Link, LinkFormat, LinkReader, Mark, SentencePair};

fn as_pharaoh(text: &str) -> String {
    let mut written = Vec::new();
    for alignment in alignments(LinkReader::new(plain_reader(text))).unwrap() {
        LinkFormat::Pharaoh
            .write(&mut written, 1, &SentencePair::default(), &alignment)
            .unwrap();
    }
    String::from_utf8(written).unwrap()
}

fn refusal(text: &str) -> String {
    alignments(LinkReader::new(plain_reader(text)))
        .unwrap_err()
        .to_string()
}

#[test]
fn pharaoh_links_are_sorted_and_keep_their_marks() {
    let text = "\n\n2p1  0-0 0?0 10-3:0.97 ||| -3.21\n ||| 0\n1?1";
    assert_eq!(
        as_pharaoh(text),
        "\n\n0-0 2?1 10-3:0.97 ||| -3.21\n ||| 0\n1?1\n"
    );
    for word in [
        "1-",
        "-1",
        "1-2-3",
        "a-1",
        "1-2:x",
        "1-2:nan",
        "99999999999-1",
        "0-0 ||| x",
    ] {
        assert!(
            refusal(&format!("0-0\n{word}\n")).starts_with("file, line 2: "),
            "{word}"
        );
    }
}

#[test]
fn wpt_links_may_be_padded_labelled_null_and_in_any_order() {
    assert_eq!(
        as_pharaoh("\n004 2 1 P 0.5\n1 1 1\n0001 2 0 S\n1 02 3 0.25\n\n4 1 1 s\n"),
        "0-0 1-2:0.25\n\n\n0-0 1?0:0.5\n"
    );
    assert_eq!(as_pharaoh("1001 1 1\n1003 2 2\n"), "0-0\n1-1\n");
    assert!(refusal("1 1 1\n1 2 x\n").contains("line 2: `1 2 x` is not a WPT link"));
    assert!(refusal("1 1 1\n99999999999 1 1\n").contains("line 2: sentence number 99999999999"));
}

#[test]
fn a3_words_are_known_by_their_place_and_skipped_pairs_are_empty() {
    let header = |number| {
        format!("# Sentence pair ({number}) source length 3 target length 2 alignment score : 1\n")
    };
    let text = header(2) + "}) NULL \nNULL ({ }) NULL ({ 2 }) ({ ({ 1 }) }) ({ }) \n";
    assert_eq!(as_pharaoh(&text), "\n0-1 1-0\n");
    assert!(
        refusal(&(header(1) + "a\nNULL ({ }) b ({ 2 })\n"))
            .contains("line 3: position `2` lies outside")
    );
    assert!(refusal(&(header(1) + "a\n")).contains("ends inside an A3 record"));
    assert!(refusal(&(header(u64::MAX) + "a\nNULL ({ 1 })\n")).contains("too far"));
}

#[test]
fn a3_scores_below_the_smallest_float_survive() {
    let mut alignment = Alignment::default();
    for (score, written) in [
        (-2000.0, "2.57654e-869\n"),
        (0.0042_f64.ln(), "0.0042\n"),
        (1e-20_f64.ln(), "1e-20\n"),
    ] {
        alignment.score = Some(score);
        let mut text = Vec::new();
        LinkFormat::A3
            .write(&mut text, 1, &SentencePair::default(), &alignment)
            .unwrap();
        assert!(
            str::from_utf8(&text).unwrap().contains(written),
            "{written}"
        );
        let read = alignments(LinkReader::new(plain_reader(text))).unwrap();
        assert!((read[0].score.unwrap() - score).abs() < 1e-5);
    }
}

fn any_alignment() -> impl Strategy<Value = Alignment> {
    let link = (
        0..5_u32,
        0..5_u32,
        any::<bool>(),
        prop::option::of(0..=100_u8),
    );
    let marked = link.prop_map(|(source, target, possible, percent)| {
        let mut mark = Mark::default();
        (mark.possible, mark.confidence) =
            (possible, percent.map(|percent| f32::from(percent) / 100.0));
        (Link::new(source, target), mark)
    });
    prop::collection::vec(marked, 0..8).prop_map(Alignment::from_iter)
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn what_is_written_is_read_back(mut written in prop::collection::vec(any_alignment(), 0..8), format in prop::sample::select(LinkFormat::ALL)) {
        // WPT cannot show pairs without links at the end.
        written.push([Link::new(0, 0)].into_iter().collect());
        let words = || ["NULL", "({", "})", "7", "#"].into_iter().collect();
        let mut text = Vec::new();
        for (line, alignment) in (1..).zip(&mut written) {
            format.write(&mut text, line, &SentencePair::new(words(), words()), alignment).unwrap();
            if format == LinkFormat::A3 {
                *alignment = alignment.links().iter().copied().collect();
            }
        }
        let mut reader = LinkReader::new(plain_reader(text));
        prop_assert_eq!(reader.format().unwrap(), format);
        prop_assert_eq!(alignments(reader).unwrap(), written);
    }
}
