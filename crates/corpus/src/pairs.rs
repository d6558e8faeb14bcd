//! Reads a corpus one sentence pair at a time.

use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::error::excerpt;
use crate::sentence::is_ascii_space;
use crate::text::{display_name, is_standard_stream};
use crate::token_check::TokenCheck;
use crate::{Error, LineReader, ReadOptions, SentencePair, Split, Warnings};

const BARS: &str = "|||";
/// Tokenisation is judged by this many lines.
const CHECKED_LINES: u64 = 1000;

/// Where a corpus is. The path `-` is standard input.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CorpusSource {
    /// One file for each side.
    Sides {
        /// The source sentences.
        source: PathBuf,
        /// The target sentences.
        target: PathBuf,
    },
    /// One file, with ` ||| ` or a tab between the sides.
    Joint(PathBuf),
}

impl CorpusSource {
    /// The one or two files.
    pub fn paths(&self) -> Vec<&Path> {
        match self {
            Self::Sides { source, target } => vec![source, target],
            Self::Joint(path) => vec![path],
        }
    }
}

impl fmt::Display for CorpusSource {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<_> = self.paths().into_iter().map(display_name).collect();
        formatter.write_str(&names.join(" and "))
    }
}

/// Yields one [`SentencePair`] for every line of a corpus, with the tokens as typed.
///
/// Pairs that [cannot be aligned](SentencePair::is_alignable) come with a warning.
#[derive(Debug)]
pub struct PairReader {
    source: LineReader,
    /// `None` when `source` holds both sides.
    target: Option<LineReader>,
    options: ReadOptions,
    prefers_tabs: Option<bool>,
    is_for_aligning: bool,
    survives_extra_separators: bool,
    /// What becomes of a pair with an empty side.
    if_empty: &'static str,
    checks: Option<[TokenCheck; 2]>,
}

impl PairReader {
    /// Opens the files.
    pub fn open(
        corpus: &CorpusSource,
        options: &ReadOptions,
        warnings: &Warnings,
    ) -> Result<Self, Error> {
        let open = |path| LineReader::open(path, options, warnings);
        match corpus {
            CorpusSource::Sides { source, target }
                if is_standard_stream(source) && is_standard_stream(target) =>
            {
                Err(Error::new(display_name(source), "it cannot be both sides")
                    .with_remedy("pass `-i -`, with ` ||| ` between the sides"))
            }
            CorpusSource::Sides { source, target } => {
                Ok(Self::new(open(source)?, Some(open(target)?), options))
            }
            CorpusSource::Joint(path) => Ok(Self::new(open(path)?, None, options)),
        }
    }

    /// Reads from open files. Without a `target`, `source` holds both sides.
    pub fn new(source: LineReader, target: Option<LineReader>, options: &ReadOptions) -> Self {
        let checks = (!options.tokenize).then(Default::default);
        Self {
            source,
            target,
            options: options.clone(),
            prefers_tabs: None,
            is_for_aligning: true,
            survives_extra_separators: false,
            if_empty: "has no links",
            checks,
        }
    }

    /// Leaves out the warnings about text that is hard to align: untokenised, empty or overlong.
    #[must_use]
    pub fn for_running_text(self) -> Self {
        Self {
            is_for_aligning: false,
            checks: None,
            ..self
        }
    }

    /// Yields an empty pair, with a warning, for a line with several separators. A resident aligner
    /// must not stop at one.
    #[must_use]
    pub fn surviving_extra_separators(mut self) -> Self {
        self.survives_extra_separators = true;
        self
    }

    /// Words the warning about an empty side for a caller that leaves such pairs out.
    #[must_use]
    pub fn for_dropping_empty_pairs(mut self) -> Self {
        self.if_empty = "is left out, and later pairs no longer have the numbers of their lines";
        self
    }

    /// The number of pairs read, which is the 1-based line of the last one.
    pub fn line_number(&self) -> u64 {
        self.source.line_number()
    }

    /// Whether the next [`read`](Self::read) is sure not to wait for input.
    pub fn has_pair_ready(&self) -> bool {
        self.source.has_line_ready() && self.target.as_ref().is_none_or(LineReader::has_line_ready)
    }

    /// Overwrites `pair` with the next pair. Returns `false` at the end.
    pub fn read(&mut self, pair: &mut SentencePair) -> Result<bool, Error> {
        if !self.advance()? {
            self.judge_tokenisation()?;
            return Ok(false);
        }
        let (source, target) = match &self.target {
            Some(target) => (self.source.line(), target.line()),
            None => {
                let Some(separator) = self.find_separator()? else {
                    *pair = SentencePair::default();
                    return Ok(true);
                };
                let line = self.source.line();
                (&line[..separator.start], &line[separator.end..])
            }
        };
        let ((number, source), (target_number, target)) = (untag(source), untag(target));
        if let (Some((first, _)), Some((second, _))) = (number, target_number)
            && first != second
        {
            let cause = format!("sentence {second} stands beside sentence {first} of the source");
            return Err(self
                .file(1)
                .error(cause)
                .with_remedy("put both sides in the same order"));
        }
        let (number, width) = number.or(target_number).unzip();
        (pair.number, pair.number_width) = (number, width.unwrap_or(0));
        pair.source.set(source, &self.options);
        pair.target.set(target, &self.options);
        if self.is_for_aligning {
            self.check_spaces()?;
            self.check_lengths(pair)?;
        }
        if let Some([source, target]) = &mut self.checks {
            source.observe(&pair.source);
            target.observe(&pair.target);
            if self.line_number() == CHECKED_LINES {
                self.judge_tokenisation()?;
            }
        }
        Ok(true)
    }

    /// The file of side 0, the source, or of side 1.
    fn file(&self, side: usize) -> &LineReader {
        self.target
            .as_ref()
            .filter(|_| side == 1)
            .unwrap_or(&self.source)
    }

    fn advance(&mut self) -> Result<bool, Error> {
        let more = self.source.advance()?;
        if let Some(target) = &mut self.target
            && target.advance()? != more
        {
            let longer = if more { &mut self.source } else { &mut *target };
            let mut rest_is_blank = longer.line().trim().is_empty();
            while let Some(line) = longer.next_line()? {
                rest_is_blank &= line.trim().is_empty();
            }
            let remedy = if rest_is_blank {
                format!("remove the blank lines at the end of {}", longer.name())
            } else {
                "the two sides need one line for each sentence pair".to_owned()
            };
            let (ours, theirs) = (self.source.line_number(), target.line_number());
            let cause = format!("it has {ours} lines, but {} has {theirs}", target.name());
            return Err(Error::new(self.source.name(), cause).with_remedy(remedy));
        }
        Ok(more)
    }

    fn find_separator(&mut self) -> Result<Option<Range<usize>>, Error> {
        let line = self.source.line();
        let bytes = line.as_bytes();
        let is_edge = |index: usize| bytes.get(index).is_none_or(|&byte| is_ascii_space(byte));
        let mut bars = memchr::memchr_iter(b'|', bytes).filter(|&at| {
            line[at..].starts_with(BARS) && is_edge(at.wrapping_sub(1)) && is_edge(at + BARS.len())
        });
        let tab = line.find('\t');
        let (separator, is_repeated) = match (bars.next(), tab) {
            (Some(at), _) if tab.is_none() || self.prefers_tabs != Some(true) => {
                (at..at + BARS.len(), bars.next().is_some())
            }
            (_, Some(at)) => (at..at + 1, line[at + 1..].trim_ascii_end().contains('\t')),
            _ if line.trim().is_empty() => return Ok(Some(0..0)),
            _ => {
                let remedy = if line.contains(BARS) {
                    "put a space on each side of `|||`"
                } else {
                    "add it, or pass the sides as two files with -s and -t"
                };
                let cause = format!(
                    "no separator ` ||| ` or tab between the sides in {}",
                    excerpt(line)
                );
                return Err(self.source.error(cause).with_remedy(remedy));
            }
        };
        if is_repeated && self.survives_extra_separators {
            let cause = "more than one separator (` ||| ` or tab), so the pair has no links";
            self.source
                .warn("separators", cause, "keep only the source and the target")?;
            return Ok(None);
        }
        if is_repeated {
            let error = self
                .source
                .error("more than one separator (` ||| ` or tab)");
            return Err(error.with_remedy("keep only the source and the target column"));
        }
        self.prefers_tabs.get_or_insert(separator.len() == 1);
        Ok(Some(separator))
    }

    fn check_spaces(&self) -> Result<(), Error> {
        if self.options.split != Split::Ascii || self.options.tokenize {
            return Ok(());
        }
        for file in std::iter::once(&self.source).chain(&self.target) {
            // These bytes start every Unicode space but the one of Ogham.
            let line = file.line();
            let starts = memchr::memchr3_iter(0xC2, 0xE2, 0xE3, line.as_bytes());
            if let Some(space) = starts
                .filter_map(|at| line[at..].chars().next())
                .find(|next| next.is_whitespace())
            {
                let cause = format!(
                    "the space U+{:04X} does not separate tokens",
                    u32::from(space)
                );
                file.warn("space", cause, "pass `--split unicode` if it should")?;
            }
        }
        Ok(())
    }

    fn check_lengths(&self, pair: &SentencePair) -> Result<(), Error> {
        let limit = self.options.max_length;
        for (side, (name, sentence)) in [("source", &pair.source), ("target", &pair.target)]
            .iter()
            .enumerate()
        {
            if sentence.is_empty() {
                let cause = format!("the {name} side is empty, so the pair {}", self.if_empty);
                return self
                    .file(side)
                    .warn("empty", cause, "fill in or remove the pair");
            }
            if sentence.len() > limit {
                let cause = format!(
                    "the {name} side has {} tokens, more than {limit}, so the pair is not aligned",
                    sentence.len()
                );
                return self
                    .file(side)
                    .warn("long", cause, "split it or raise --max-length");
            }
        }
        Ok(())
    }

    fn judge_tokenisation(&mut self) -> Result<(), Error> {
        for (side, check) in self.checks.take().iter().flatten().enumerate() {
            if let Some((cause, remedy)) = check.verdict() {
                let file = self.file(side);
                let fault = Error::new(file.name(), cause).with_remedy(remedy);
                file.warnings().add(cause, fault)?;
            }
        }
        Ok(())
    }
}

/// Takes the number, its width and the text out of the WPT shared tasks' `<s snum=7> text </s>`.
fn untag(line: &str) -> (Option<(u64, usize)>, &str) {
    let tagged = || {
        let (number, rest) = line
            .trim_ascii()
            .strip_prefix("<s snum=")?
            .split_once('>')?;
        let digits = number.trim_matches(['"', ' ']);
        Some((
            Some((digits.parse().ok()?, digits.len())),
            rest.strip_suffix("</s>")?,
        ))
    };
    tagged().unwrap_or((None, line))
}
