//! A trained model of any engine, and its file.

use std::io::{self, Write};
use std::path::Path;
use std::str::FromStr;

use serde::{Deserialize, Serialize};
use translign_corpus::{Warnings, excerpt};
use translign_store::archive::{ArchiveError, ArchiveReader, ArchiveWriter, Archived, Format};

use crate::case::Casing;
use crate::ensemble::EnsembleEngine;
use crate::inventory::{Inventory, Piece};
use crate::maxent::MaxentEngine;
use crate::units::{self, UnitsEngine};
use crate::{Candidate, Engine, Error, MAX_WORD_LENGTH, NameFinder, PhraseEngine, PhraseSettings};

/// Version 2 adds a section about letter case. A model that needs none is written as version 1.
const FORMAT: Format = Format {
    kind: "transliterator",
    version: 2,
};

/// A pair with a longer side is not a name, and training skips it.
const LONGEST_TRAINING_WORD: usize = 100;

/// What each letter that a model cannot spell takes off a score: more than a long name's score.
const FOREIGN_LETTER: f64 = -30.0;

/// The ways to build a transliterator.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum EngineKind {
    /// Joint n-gram models and small networks that read in both directions. The most accurate.
    #[default]
    Ensemble,
    /// Phrase-based translation of characters, as in Moses.
    Phrase,
    /// A maximum-entropy Markov model over fixed-point alignments.
    Maxent,
    /// Independent units of up to six letters.
    Units,
}

impl EngineKind {
    /// Every engine.
    pub const ALL: &[Self] = &[Self::Ensemble, Self::Phrase, Self::Maxent, Self::Units];

    /// The name that [`FromStr`] reads.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ensemble => "ensemble",
            Self::Phrase => "phrase",
            Self::Maxent => "maxent",
            Self::Units => "units",
        }
    }
}

impl FromStr for EngineKind {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let known = Self::ALL.iter().find(|kind| kind.name() == name);
        known
            .copied()
            .ok_or_else(|| Error::UnknownEngine(name.to_owned()))
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
enum AnyEngine {
    Ensemble(Box<EnsembleEngine>),
    Maxent(MaxentEngine),
    Units(Box<UnitsEngine>),
    Phrase(Box<PhraseEngine>),
}

/// Spells words in another script. Unlike a bare engine it folds case, and takes any text: unknown
/// letters are replaced by similar known ones, and unknown digits and signs are copied. A letter
/// that has no similar one is copied too, at a great cost to the score.
///
/// ```
/// use translign_translit::{Engine, EngineKind, Transliterator};
///
/// let pairs = [("mira", "мира"), ("nina", "нина"), ("rim", "рим"), ("anna", "анна")];
/// let model = Transliterator::train(&pairs, &[], EngineKind::default())?;
/// assert_eq!(model.candidates("Marina", 5)[0].spelling, "марина");
/// # Ok::<(), translign_translit::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Transliterator(Parts, Casing);

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Parts {
    source: Inventory,
    target: Inventory,
    engine: AnyEngine,
    /// Every model can find names, whatever its engine.
    table: units::Table,
    /// Whether the table's units are on the target side.
    backwards: bool,
}

impl Transliterator {
    /// Trains on `pairs` of a word and its spelling. Engines that have weights tune them on `dev`,
    /// which may be empty.
    pub fn train<W: AsRef<str>>(
        pairs: &[(W, W)],
        dev: &[(W, W)],
        kind: EngineKind,
    ) -> Result<Self, Error> {
        Self::train_cased(pairs, dev, kind, Casing::of(pairs, false))
    }

    /// The same for a romanisation in which capitals are other letters, such as Buckwalter's.
    pub fn train_keeping_case<W: AsRef<str>>(
        pairs: &[(W, W)],
        dev: &[(W, W)],
        kind: EngineKind,
    ) -> Result<Self, Error> {
        Self::train_cased(pairs, dev, kind, Casing::of(pairs, true))
    }

    fn train_cased<W: AsRef<str>>(
        pairs: &[(W, W)],
        dev: &[(W, W)],
        kind: EngineKind,
        casing: Casing,
    ) -> Result<Self, Error> {
        let (pairs, dev) = (usable(pairs, casing), usable(dev, casing));
        let (pairs, dev) = (borrowed(&pairs), borrowed(&dev));
        if pairs.is_empty() {
            return Err(Error::NoPairs);
        }
        let (table, backwards) = units::train_table(&pairs);
        let engine = match kind {
            EngineKind::Ensemble => {
                AnyEngine::Ensemble(Box::new(EnsembleEngine::train(&pairs, &dev)?))
            }
            EngineKind::Phrase => AnyEngine::Phrase(Box::new(PhraseEngine::train(
                &pairs,
                &dev,
                PhraseSettings::default(),
            )?)),
            EngineKind::Maxent => AnyEngine::Maxent(MaxentEngine::train(&pairs)),
            EngineKind::Units => {
                AnyEngine::Units(Box::new(UnitsEngine::new(table.clone(), backwards, &pairs)))
            }
        };
        let source = Inventory::new(pairs.iter().map(|pair| pair.0));
        let target = Inventory::new(pairs.iter().map(|pair| pair.1));
        Ok(Self(
            Parts {
                source,
                target,
                engine,
                table,
                backwards,
            },
            casing,
        ))
    }

    /// Reads a model file.
    pub fn open(path: &Path) -> Result<Self, ArchiveError> {
        Self::read_file(ArchiveReader::open(path, FORMAT)?)
    }

    /// Reads the bytes of a model file.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, ArchiveError> {
        Self::read_file(ArchiveReader::from_bytes(bytes, FORMAT)?)
    }

    /// Writes a model file.
    pub fn save(&self, output: &mut dyn Write) -> io::Result<()> {
        let casing = Some(self.1).filter(|&casing| casing != Casing::default());
        let version = casing.map_or(1, |_| FORMAT.version);
        let mut archive = ArchiveWriter::new(output, Format { version, ..FORMAT })?;
        self.write(&mut archive)?;
        casing.iter().try_for_each(|casing| archive.value(casing))?;
        archive.finish()
    }

    /// Whether capitals are letters of their own to this model.
    pub fn keeps_case(&self) -> bool {
        self.1.is_kept
    }

    /// Gives one of the model's spellings the case of its `word`, by the target language's rules.
    pub fn match_case(&self, word: &str, spelling: &str) -> String {
        self.1.restore(word, spelling)
    }

    /// A word and a spelling in the form in which the model takes and gives them.
    pub fn fold(&self, word: &str, spelling: &str) -> (String, String) {
        (self.1.fold(0, word).into(), self.1.fold(1, spelling).into())
    }

    /// The commonest source and target letter, which stand for the model's scripts.
    pub fn typical_pair(&self) -> (String, String) {
        let letter = |side: &Inventory| String::from_iter(side.commonest());
        (letter(&self.0.source), letter(&self.0.target))
    }

    /// Warns if the model cannot spell all letters of a `word` on the 1-based `line` of `file`.
    pub fn check_letters(
        &self,
        word: &str,
        file: &str,
        line: u64,
        warnings: &Warnings,
    ) -> Result<(), translign_corpus::Error> {
        if self.foreign_letters(word) == 0 {
            return Ok(());
        }
        let Parts { source, target, .. } = &self.0;
        let (kind, cause, remedy) = if target.writes(word) && !source.writes(word) {
            let remedy = "use a model of the other direction, as trained with --reverse";
            (
                "script",
                "is in the script that the model spells into",
                remedy,
            )
        } else {
            let cause = "has letters that the model does not know, which are copied or guessed";
            ("letters", cause, "train on pairs that have them")
        };
        let fault = translign_corpus::Error::new(file, format!("{} {cause}", excerpt(word)));
        warnings.add(kind, fault.at_line(line).with_remedy(remedy))
    }

    fn foreign_letters(&self, word: &str) -> usize {
        let word = self.1.fold(0, word);
        let letters = word.chars().take(MAX_WORD_LENGTH);
        letters
            .filter(|&letter| self.0.source.is_foreign(letter))
            .count()
    }

    fn penalty(&self, word: &str) -> f64 {
        FOREIGN_LETTER * self.foreign_letters(word) as f64
    }

    fn read_file(mut archive: ArchiveReader) -> Result<Self, ArchiveError> {
        let mut model = Self::read(&mut archive)?;
        if archive.version() >= 2 {
            model.1 = archive.value()?;
        }
        Ok(model)
    }

    /// A finder of this model's names in sentences, in either direction.
    pub fn finder(&self) -> NameFinder<'_> {
        let Parts {
            source,
            target,
            table,
            backwards,
            ..
        } = &self.0;
        if *backwards {
            NameFinder::new(table, target, source)
        } else {
            NameFinder::new(table, source, target)
        }
    }

    /// Whether `word` has letters of the source script, if that is not the target's script too.
    pub(crate) fn is_source_word(&self, word: &str) -> bool {
        self.0.source.script() != self.0.target.script() && self.0.source.writes(word)
    }

    fn engine(&self) -> &dyn Engine {
        match &self.0.engine {
            AnyEngine::Ensemble(engine) => engine.as_ref(),
            AnyEngine::Maxent(engine) => engine,
            AnyEngine::Phrase(engine) => engine.as_ref(),
            AnyEngine::Units(engine) => engine.as_ref(),
        }
    }

    fn pieces(&self, word: &str) -> Vec<Piece> {
        if is_longer(word, MAX_WORD_LENGTH) {
            Vec::new()
        } else {
            self.0.source.pieces(&self.1.fold(0, word))
        }
    }
}

impl Engine for Transliterator {
    fn candidates(&self, word: &str, n: usize) -> Vec<Candidate> {
        let spell = |piece| match piece {
            Piece::Spell(letters) => self.engine().candidates(&letters, n),
            Piece::Copy(character) => vec![Candidate::new(character, 0.0)],
        };
        let join = |heads: Vec<Candidate>, tails: Vec<Candidate>| {
            let mut joined = Vec::new();
            for (rank, head) in (1..).zip(&heads) {
                // At least `rank * k` combinations are as good as the one with the k-th tail.
                for tail in tails.iter().take(n / rank) {
                    joined.push(Candidate::new(
                        head.spelling.clone() + &tail.spelling,
                        head.score + tail.score,
                    ));
                }
            }
            Candidate::best(joined, n)
        };
        let lists = self
            .pieces(word)
            .into_iter()
            .map(spell)
            .filter(|list| !list.is_empty());
        let mut candidates = lists.reduce(join).unwrap_or_default();
        candidates.truncate(n);
        let penalty = self.penalty(word);
        candidates
            .iter_mut()
            .for_each(|found| found.score += penalty);
        candidates
    }

    fn score(&self, word: &str, spelling: &str) -> Option<f64> {
        let pieces = self.pieces(word);
        if pieces.is_empty() || is_longer(spelling, MAX_WORD_LENGTH) {
            return None;
        }
        let spelling = self.1.fold(1, spelling);
        let (mut rest, mut total) = (spelling.as_ref(), self.penalty(word));
        for (index, piece) in pieces.iter().enumerate() {
            match piece {
                Piece::Copy(character) => rest = rest.strip_prefix(*character)?,
                Piece::Spell(letters) => {
                    let end = match pieces.get(index + 1) {
                        Some(Piece::Copy(next)) => rest.find(*next)?,
                        _ => rest.len(),
                    };
                    total += self.engine().score(letters, &rest[..end])?;
                    rest = &rest[end..];
                }
            }
        }
        rest.is_empty().then_some(total)
    }
}

impl Archived for Transliterator {
    fn write(&self, archive: &mut ArchiveWriter<'_>) -> io::Result<()> {
        archive.value(&self.0)
    }

    fn read(archive: &mut ArchiveReader) -> Result<Self, ArchiveError> {
        let parts: Parts = archive.value()?;
        let sound = match &parts.engine {
            AnyEngine::Ensemble(engine) => engine.is_sound(),
            AnyEngine::Maxent(engine) => engine.is_sound(),
            AnyEngine::Units(_) | AnyEngine::Phrase(_) => true,
        };
        if sound {
            Ok(Self(parts, Casing::default()))
        } else {
            Err(archive.damaged("its tables do not fit together"))
        }
    }
}

fn is_longer(word: &str, characters: usize) -> bool {
    word.chars().nth(characters).is_some()
}

fn usable<W: AsRef<str>>(pairs: &[(W, W)], casing: Casing) -> Vec<(String, String)> {
    let fold = |side, word: &W| {
        let word = casing.fold(side, word.as_ref());
        (!word.is_empty() && !is_longer(&word, LONGEST_TRAINING_WORD)).then(|| word.into_owned())
    };
    pairs
        .iter()
        .filter_map(|(source, target)| fold(0, source).zip(fold(1, target)))
        .collect()
}

fn borrowed(pairs: &[(String, String)]) -> Vec<(&str, &str)> {
    pairs
        .iter()
        .map(|(source, target)| (source.as_str(), target.as_str()))
        .collect()
}
