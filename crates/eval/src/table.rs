//! Scores as tables in percent, for the terminal and the report alike.

use std::fmt;
use std::iter::once;

use unicode_width::UnicodeWidthStr;

use crate::{Breakdown, Part, Scores, SystemScores};

/// Rows of text under headings. It prints with its columns lined up.
#[derive(Clone, Debug)]
pub struct Table {
    pub(crate) title: String,
    pub(crate) headings: Vec<String>,
    pub(crate) rows: Vec<Vec<String>>,
}

impl Table {
    fn new(
        title: impl Into<String>,
        headings: &[&str],
        rows: impl Iterator<Item = Vec<String>>,
    ) -> Self {
        let headings = headings.iter().map(ToString::to_string).collect();
        Self {
            title: title.into(),
            headings,
            rows: rows.collect(),
        }
    }
}

impl fmt::Display for Table {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rows = || once(&self.headings).chain(&self.rows);
        let width = |column: usize| rows().map(|row| row[column].width()).max().unwrap_or(0);
        writeln!(out, "{}", self.title)?;
        for row in rows() {
            for (column, cell) in row.iter().enumerate() {
                let padding = " ".repeat(width(column) - cell.width());
                match column {
                    0 => write!(out, "{cell}{padding}")?,
                    _ => write!(out, "  {padding}{cell}")?,
                }
            }
            writeln!(out)?;
        }
        Ok(())
    }
}

impl Scores {
    /// The scores, then the comparisons with the first system, then each system's errors.
    pub fn tables(&self) -> Vec<Table> {
        let errors = self
            .systems
            .iter()
            .filter_map(|system| Some(error_table(&system.name, system.errors.as_ref()?)));
        once(self.score_table())
            .chain(self.comparison_table())
            .chain(errors)
            .collect()
    }

    fn score_table(&self) -> Table {
        let has_intervals = self.systems.iter().all(|system| system.intervals.is_some());
        let f = if self.alpha == 0.5 {
            "F1".to_owned()
        } else {
            format!("F(α={})", self.alpha)
        };
        let mut headings = vec!["system", "precision", "recall", &f, "AER"];
        headings.extend(has_intervals.then_some("95% interval of AER"));
        let row = |system: &SystemScores| {
            let scores = system.measures;
            let scores = [scores.precision, scores.recall, scores.f_alpha, scores.aer].map(percent);
            let interval = system
                .intervals
                .map(|intervals| intervals.aer.map(percent).join(" to "));
            once(system.name.clone())
                .chain(scores)
                .chain(interval)
                .collect()
        };
        let title = if self.sentences < self.lines {
            format!(
                "Scores on lines {} to {} of {}, in percent",
                self.first_line,
                self.first_line + self.sentences - 1,
                self.lines
            )
        } else {
            format!("Scores on {} sentence pairs, in percent", self.sentences)
        };
        Table::new(title, &headings, self.systems.iter().map(row))
    }

    fn comparison_table(&self) -> Option<Table> {
        let signed = |share: f64| format!("{:+.2}", 100.0 * share);
        let rows = self.systems.iter().filter_map(|system| {
            let comparison = system.against_first?;
            let (difference, interval) = (
                signed(comparison.aer_difference),
                comparison.interval.map(signed).join(" to "),
            );
            Some(vec![
                system.name.clone(),
                difference,
                interval,
                format!("{:.4}", comparison.p_value),
            ])
        });
        let title = format!(
            "Against {}, by a paired randomisation test",
            self.systems.first()?.name
        );
        Some(Table::new(
            title,
            &["system", "AER difference", "95% interval", "p"],
            rows,
        ))
        .filter(|table| !table.rows.is_empty())
    }
}

fn error_table(system: &str, errors: &Breakdown) -> Table {
    let row = |name: String, part: &Part| {
        let counts = [
            part.counts.sure,
            part.counts.predicted,
            part.counts.wrong(),
            part.counts.missed(),
        ];
        let shares = [
            part.aer.map_or_else(|| "-".to_owned(), percent),
            percent(part.error_share),
        ];
        once(name)
            .chain(counts.map(|count| count.to_string()))
            .chain(shares)
            .collect()
    };
    let bands = errors
        .by_frequency
        .iter()
        .map(|part| row(format!("frequency {}", part.name), part));
    let rows = bands.chain(once(row(
        errors.transliterated.name.to_owned(),
        &errors.transliterated,
    )));
    let headings = [
        "links",
        "sure",
        "predicted",
        "wrong",
        "missed",
        "AER",
        "share of errors",
    ];
    Table::new(
        format!("Errors of {system}, by the rarer word of a link"),
        &headings,
        rows,
    )
}

fn percent(share: f64) -> String {
    format!("{:.2}", 100.0 * share)
}
