//! Word pairs as people and spreadsheets save them.

use std::borrow::Cow;
use std::iter::once;

use super::WordPair;
use crate::{Error, Warnings};

/// The layout is judged by this many rows.
const SAMPLE_ROWS: usize = 1000;
/// A header may follow this many title lines.
const TITLE_ROWS: usize = 4;
/// Columns past these are never looked at.
const MAX_COLUMNS: usize = 16;
const SOURCE_HEADINGS: &str = "source src sourcename input";
const TARGET_HEADINGS: &str = "target tgt trg targetname output";
const NAMED_HEADINGS: &str = "source target word name term latin roman romanized romanised native \
    foreign original transliteration translation candidate english arabic chinese french german \
    greek hebrew hindi japanese korean persian russian spanish tamil thai urdu";
const CODE_HEADINGS: &str = "en ar de el es fa fr he hi ja ko ru ta th ur zh";

struct Row<'a> {
    line: u64,
    cells: Vec<Cow<'a, str>>,
}

impl Row<'_> {
    fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }

    fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }
}

pub(super) fn parse(text: &str, file: &str, warnings: &Warnings) -> Result<Vec<WordPair>, Error> {
    let separator = choose_separator(text);
    let cells = CellReader::new(separator);
    let rows = (1..).zip(text.lines()).map(|(line, text)| Row {
        line,
        cells: cells.split(text),
    });
    let mut rows = rows
        .filter(|row| row.filled() > 0)
        .skip_while(|row| row.filled() < 2);
    let sample: Vec<_> = rows.by_ref().take(SAMPLE_ROWS).collect();
    let Some(mut columns) = Columns::of(&sample) else {
        return Ok(Vec::new());
    };
    let is_header = |index: &usize| columns.is_header(&sample, *index);
    let first_rows = 0..sample.len().min(TITLE_ROWS + 1);
    let header = first_rows
        .skip_while(|index| !is_header(index))
        .take_while(is_header)
        .last();
    if let Some(header) = header.map(|index| &sample[index])
        && is_one_of(header.cell(columns.source), TARGET_HEADINGS)
        && is_one_of(header.cell(columns.target), SOURCE_HEADINGS)
    {
        (columns.source, columns.target) = (columns.target, columns.source);
    }

    let mut pairs = Vec::new();
    for row in sample
        .into_iter()
        .skip(header.map_or(0, |index| index + 1))
        .chain(rows)
    {
        let (source, target) = (row.cell(columns.source), row.cell(columns.target));
        if source.is_empty() || target.is_empty() {
            let fault = Error::new(file, "the row does not have two words and was left out")
                .at_line(row.line);
            warnings.add(
                "row",
                fault.with_remedy(format!("separate the words with {separator:?}")),
            )?;
        } else {
            let value = columns.value.and_then(|column| number(row.cell(column)));
            pairs.push(WordPair {
                source: source.to_owned(),
                target: target.to_owned(),
                value,
            });
        }
    }
    Ok(pairs)
}

/// The first separator that most lines have.
fn choose_separator(text: &str) -> &'static str {
    let sample: Vec<_> = text
        .lines()
        .filter(|line| !line.trim().is_empty())
        .take(SAMPLE_ROWS)
        .collect();
    let is_common = |separator: &&str| {
        2 * sample
            .iter()
            .filter(|line| line.contains(separator))
            .count()
            >= sample.len()
    };
    ["\t", "|||", ";", ",", "|", " "]
        .into_iter()
        .find(is_common)
        .unwrap_or("\t")
}

/// Splits one line at a time, so that a stray quote cannot swallow the rows after it.
struct CellReader {
    separator: &'static str,
    csv: csv::ReaderBuilder,
}

impl CellReader {
    fn new(separator: &'static str) -> Self {
        let mut csv = csv::ReaderBuilder::new();
        csv.has_headers(false)
            .delimiter(separator.as_bytes()[0])
            .buffer_capacity(256);
        Self { separator, csv }
    }

    fn split<'a>(&self, line: &'a str) -> Vec<Cow<'a, str>> {
        if self.separator == "\t"
            && let Some((count, rest)) = leading_count(line)
        {
            return once(count)
                .chain(rest.split('\t').map(str::trim))
                .take(MAX_COLUMNS)
                .map(Cow::from)
                .collect();
        }
        let cells = line.split(self.separator).map(str::trim);
        let is_cut =
            |cell: &str| cell.starts_with('"') && (cell.len() == 1 || !cell.ends_with('"'));
        if self.separator == " " {
            cells
                .filter(|cell| !cell.is_empty())
                .take(MAX_COLUMNS)
                .map(unquote)
                .collect()
        } else if matches!(self.separator, "," | ";")
            && cells.clone().any(is_cut)
            && let Some(Ok(record)) = self.csv.from_reader(line.as_bytes()).records().next()
        {
            record
                .iter()
                .take(MAX_COLUMNS)
                .map(|cell| cell.trim().to_owned().into())
                .collect()
        } else {
            cells.take(MAX_COLUMNS).map(unquote).collect()
        }
    }
}

/// Splits off the count that `uniq -c` puts before a line, seven characters wide.
fn leading_count(line: &str) -> Option<(&str, &str)> {
    let (count, rest) = line.split_at_checked(7)?;
    let is_count = count.starts_with(' ') && count.trim_start().parse::<u64>().is_ok();
    Some((
        count.trim_start(),
        rest.strip_prefix(' ').filter(|_| is_count)?,
    ))
}

fn unquote(cell: &str) -> Cow<'_, str> {
    match cell
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'))
    {
        Some(inner) => inner.trim().replace("\"\"", "\"").into(),
        None => cell.into(),
    }
}

fn number(cell: &str) -> Option<f64> {
    cell.replace(',', ".")
        .parse()
        .ok()
        .filter(|value: &f64| value.is_finite())
}

/// Whether a cell is one of the space-separated headings, as in `Source`, `source_word` or `word1`.
fn is_one_of(cell: &str, headings: &str) -> bool {
    let cell = cell.to_ascii_lowercase();
    let first_word = cell
        .split([' ', '_', '-', '1', '2'])
        .next()
        .unwrap_or_default();
    headings.split(' ').any(|heading| heading == first_word)
}

struct Columns {
    source: usize,
    target: usize,
    value: Option<usize>,
}

impl Columns {
    /// The words are the first two columns that hold text; `None` if only one does. Numbers
    /// before them may be row numbers.
    fn of(sample: &[Row<'_>]) -> Option<Self> {
        let (mut words, mut numbers) = (Vec::new(), Vec::new());
        for column in 0..MAX_COLUMNS {
            let cells = || {
                sample
                    .iter()
                    .map(|row| row.cell(column))
                    .filter(|cell| !cell.is_empty())
            };
            let values: Vec<f64> = cells().filter_map(number).collect();
            let counts_rows =
                values.len() > 2 && values.windows(2).all(|two| two[1] == two[0] + 1.0);
            if 2 * values.len() < cells().count() {
                words.push(column);
            } else if !(values.is_empty() || (counts_rows && words.is_empty())) {
                numbers.push(column);
            }
        }
        let (source, target) = match words[..] {
            [source, target, ..] => (source, target),
            [_] => return None,
            [] => (0, 1),
        };
        numbers.retain(|&column| column != source && column != target);
        let after = numbers.iter().find(|&&column| column > target);
        Some(Self {
            source,
            target,
            value: after.or(numbers.last()).copied(),
        })
    }

    fn is_header(&self, sample: &[Row<'_>], index: usize) -> bool {
        let (row, below) = (&sample[index], &sample[index + 1..]);
        let (first, second) = (row.cell(self.source), row.cell(self.target));
        // Both cells must be of one kind: `name` and `ja` may be a word pair.
        let kinds = [
            (SOURCE_HEADINGS, TARGET_HEADINGS),
            (TARGET_HEADINGS, SOURCE_HEADINGS),
            (NAMED_HEADINGS, NAMED_HEADINGS),
            (CODE_HEADINGS, CODE_HEADINGS),
        ];
        let has_headings = kinds
            .iter()
            .any(|kind| is_one_of(first, kind.0) && is_one_of(second, kind.1));
        let is_word = |cell: &str| !cell.is_empty() && number(cell).is_none();
        let heads_numbers = self.value.is_some_and(|column| is_word(row.cell(column)));
        let heads_other_script = |column| {
            let is_latin = |row: &Row<'_>| {
                row.cell(column)
                    .bytes()
                    .any(|byte| byte.is_ascii_alphabetic())
            };
            is_latin(row) && below.len() >= 2 && !below.iter().any(is_latin)
        };
        let (source, target) = (self.source, self.target);
        // Further down, a title must have come first: rows of data would be lost otherwise.
        let is_title = |above: &Row<'_>| {
            let has_spaces = above.cell(source).contains(' ') && above.cell(target).is_ascii();
            has_spaces || self.value.is_some_and(|column| is_word(above.cell(column)))
        };
        let follows_titles = sample[..index].iter().all(is_title);
        let is_named = has_headings || heads_other_script(source) || heads_other_script(target);
        follows_titles && (heads_numbers || (first != second && is_named))
    }
}
