//! The HTML report: one file that needs no network.
//!
//! Scores and curves are written by the template, which escapes them. Sentences and mined pairs go
//! in as JSON, and the page's script only ever sets them as text.

mod chart;
mod log;

use std::ffi::OsStr;
use std::io::{self, Write};
use std::path::Path;

use askama::Template;
use serde::Serialize;
use translign_corpus::{CorpusSource, Sentence, WordPair};

pub use log::TrainingLog;

use crate::verdict::{Verdict, is_right_to_left};
use crate::{Evaluation, Example, Scores, Table};
use chart::Chart;

/// The highest-scoring mined pairs are shown, up to this many.
const MAX_MINED: usize = 20_000;

/// A page about an [`Evaluation`].
#[derive(Clone, Copy, Debug)]
pub struct Report<'a> {
    evaluation: &'a Evaluation,
    scores: Option<&'a Scores>,
    log: Option<&'a TrainingLog>,
    mined: &'a [WordPair],
}

impl<'a> Report<'a> {
    /// Shows the sentence pairs that the evaluation has kept, and the scores if there are any.
    pub fn new(evaluation: &'a Evaluation, scores: Option<&'a Scores>) -> Self {
        Self {
            evaluation,
            scores,
            log: None,
            mined: &[],
        }
    }

    /// Also draws the curves of a log.
    #[must_use]
    pub fn with_log(self, log: &'a TrainingLog) -> Self {
        Self {
            log: Some(log),
            ..self
        }
    }

    /// Also lists mined pairs, whose values are their scores.
    #[must_use]
    pub fn with_mined(self, mined: &'a [WordPair]) -> Self {
        Self { mined, ..self }
    }

    /// Writes the page.
    pub fn write(&self, output: &mut dyn Write) -> io::Result<()> {
        let evaluation = self.evaluation;
        let mut mined: Vec<_> = self
            .mined
            .iter()
            .map(|pair| (&*pair.source, &*pair.target, pair.value))
            .collect();
        mined.sort_by(|first, second| second.2.unwrap_or(0.0).total_cmp(&first.2.unwrap_or(0.0)));
        mined.truncate(MAX_MINED);
        let data = Data {
            systems: &evaluation.names,
            lines: evaluation.lines,
            pairs: evaluation.shown.iter().filter_map(Pair::new).collect(),
            mined_count: self.mined.len(),
            mined,
        };
        let paths = evaluation
            .inputs
            .corpus
            .iter()
            .flat_map(CorpusSource::paths);
        let file_names: Vec<_> = paths
            .filter_map(Path::file_name)
            .map(OsStr::to_string_lossy)
            .collect();
        let page = Page {
            corpus: file_names.join(" and "),
            lines: evaluation.lines,
            systems: evaluation
                .names
                .iter()
                .zip(evaluation.link_totals.iter().copied())
                .collect(),
            scores: self.scores,
            tables: self.scores.map(Scores::tables).unwrap_or_default(),
            charts: self.log.map(Chart::all).unwrap_or_default(),
            found: self.log.map_or(&[], |log| &log.found),
            // Inside a script element, only `<` can end the text or start a comment.
            data: serde_json::to_string(&data)?.replace('<', "\\u003c"),
        };
        output.write_all(page.render().map_err(io::Error::other)?.as_bytes())
    }
}

#[derive(Template)]
#[template(path = "report.html")]
struct Page<'a> {
    corpus: String,
    lines: u64,
    systems: Vec<(&'a String, u64)>,
    scores: Option<&'a Scores>,
    tables: Vec<Table>,
    charts: Vec<Chart>,
    found: &'a [log::Found],
    data: String,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Data<'a> {
    systems: &'a [String],
    lines: u64,
    pairs: Vec<Pair<'a>>,
    mined: Vec<(&'a str, &'a str, Option<f64>)>,
    mined_count: usize,
}

/// Source position, target position, verdict and confidence.
type DrawnLink = (u32, u32, Verdict, Option<f32>);

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Pair<'a> {
    line: u64,
    has_gold: bool,
    badness: f32,
    source: Side<'a>,
    target: Side<'a>,
    systems: Vec<Links>,
}

#[derive(Serialize)]
struct Side<'a> {
    words: Vec<&'a str>,
    dir: &'static str,
}

#[derive(Serialize)]
struct Links {
    links: Vec<DrawnLink>,
    score: Option<f64>,
}

impl<'a> Pair<'a> {
    fn new(example: &'a Example) -> Option<Self> {
        let pair = example.pair.as_ref()?;
        let side = |sentence: &'a Sentence| Side {
            words: sentence.tokens().collect(),
            dir: if is_right_to_left(sentence.tokens()) {
                "rtl"
            } else {
                "ltr"
            },
        };
        let links = |system| {
            let judged = example.judge(system).into_iter();
            let links = judged.map(|judged| {
                (
                    judged.link.source,
                    judged.link.target,
                    judged.verdict,
                    judged.confidence,
                )
            });
            Links {
                links: links.collect(),
                score: example.systems[system].score,
            }
        };
        Some(Self {
            line: example.line,
            has_gold: example.gold.is_some(),
            badness: example.badness() as f32,
            source: side(&pair.source),
            target: side(&pair.target),
            systems: (0..example.systems.len()).map(links).collect(),
        })
    }
}
