//! The state of a run after an iteration, in a file.

use std::io::{self, Write};
use std::path::Path;

use translign_align::{Parameters, Pass, Shard};
use translign_corpus::storage::Rows;
use translign_corpus::{Bitext, Output, Vocabulary};
use translign_store::archive::{ArchiveReader, ArchiveWriter, Archived, Format};

use translign_mine::Matcher;

use super::observer::Summary;
use super::progress::Progress;
use super::setup::Setup;
use crate::config::{Config, TranslitMethod, VERSION};
use crate::error::Error;

const FORMAT: Format = Format {
    kind: "checkpoint",
    version: VERSION,
};

/// Fails if a checkpoint at `path` would replace anything but a checkpoint or an empty file.
pub(super) fn create(path: &Path) -> Result<Output, Error> {
    Ok(Output::create_verbatim(
        &translign_corpus::replaceable(FORMAT, path)?,
        &[],
    )?)
}

/// Removes the file that `path` leads to, if it is a checkpoint.
pub(super) fn remove(path: &Path) -> Result<(), Error> {
    if let Some(file) = translign_corpus::replaceable(FORMAT, path)
        .ok()
        .filter(|file| file.exists())
    {
        std::fs::remove_file(&file)
            .map_err(|cause| translign_corpus::Error::io(file.display(), "remove", &cause))?;
    }
    Ok(())
}

fn holds_a_run(path: &Path) -> bool {
    path.metadata().is_ok_and(|file| file.len() > 0)
}

/// The settings, the checksum of the inputs, and what the run has learnt besides its tables.
type Head = (String, u32, Summary, Matcher);

/// The version that the run began with, from the section after the head.
fn first_version(archive: &mut ArchiveReader) -> Result<u32, Error> {
    Ok(match archive.version() {
        1 => 1,
        2 => 2 - u32::from(archive.value::<bool>()?),
        _ => archive.value()?,
    })
}

/// The version and the settings that a run began with, if it resumes from a checkpoint.
pub(super) fn beginning(setup: &Setup<'_>) -> Result<Option<(u32, String)>, Error> {
    let Some(path) = setup.checkpoint.as_deref().filter(|_| setup.resume) else {
        return Ok(None);
    };
    create(path)?;
    if !holds_a_run(path) {
        return Ok(None);
    }
    let mut archive = ArchiveReader::open(path, FORMAT)?;
    let (config, ..): Head = archive.value()?;
    Ok(Some((first_version(&mut archive)?, config)))
}

/// The presets change between versions. A run that began with an earlier one keeps the values that
/// it had, for all keys that its command leaves to a preset.
pub(super) fn adopt_earlier_settings(setup: &mut Setup<'_>) -> Result<(), Error> {
    if let Some((version, config)) = beginning(setup)? {
        setup.resumed_version = Some(version);
        if version < VERSION {
            let earlier = Config::classic().merged(&config)?;
            setup.config = setup.config.with_presets_of(&earlier, version)?;
        }
    }
    Ok(())
}

pub(super) struct Checkpoint<'a> {
    path: &'a Path,
    resume: bool,
    config: &'a Config,
    /// A checksum of the corpus and of all else that the run was given.
    inputs: u32,
    has_parent: bool,
    is_weighted: bool,
    first_version: u32,
    /// Only a run with outside evidence has a section for it.
    has_evidence: bool,
}

impl<'a> Checkpoint<'a> {
    pub fn new(setup: &'a Setup<'_>, bitext: &Bitext) -> Result<Option<Self>, Error> {
        let Some(path) = setup.checkpoint.as_deref() else {
            return Ok(None);
        };
        // Fails now, rather than after the first iteration, if the file cannot be written.
        let probe = create(path)?;
        let inputs = checksum(setup, bitext).map_err(|error| probe.error(error))?;
        Ok(Some(Self {
            path,
            resume: setup.resume,
            config: &setup.config,
            inputs,
            has_parent: setup.parent.is_some(),
            is_weighted: !setup.weights.is_empty(),
            first_version: setup.resumed_version.unwrap_or(VERSION),
            has_evidence: setup.evidence.is_some(),
        }))
    }

    pub fn write(
        &self,
        model: &Parameters,
        progress: &Progress,
        shard: &mut Shard,
    ) -> Result<(), Error> {
        let mut output = create(self.path)?;
        let written = ArchiveWriter::new(&mut output, FORMAT).and_then(|mut archive| {
            archive.value(&(
                self.config.to_string(),
                self.inputs,
                &progress.summary,
                &progress.matcher,
            ))?;
            archive.value(&self.first_version)?;
            let iterations = progress.summary.iterations.iter();
            archive.value(&Vec::from_iter(iterations.map(|done| done.share_read)))?;
            archive.array(&progress.spelling)?;
            model.write(&mut archive)?;
            shard.state().write(&mut archive)?;
            if self.has_evidence {
                archive.value(&progress.evidence_rate)?;
            }
            archive.finish()
        });
        written.map_err(|error| output.error(error))?;
        Ok(output.finish()?)
    }

    /// `None` if the run starts afresh, as it also does when it was stopped before its first checkpoint.
    pub fn read(
        &self,
        untrained: &Parameters,
        passes: &[Pass],
        shard: &mut Shard,
    ) -> Result<Option<(Parameters, Progress)>, Error> {
        if !self.resume || !holds_a_run(self.path) {
            return Ok(None);
        }
        let mut archive = ArchiveReader::open(self.path, FORMAT)?;
        let (config, mut inputs, mut summary, matcher): Head = archive.value()?;
        first_version(&mut archive)?;
        let shares: Vec<f64> = match archive.version() {
            1 | 2 => passes.iter().map(|pass| pass.sample.share).collect(),
            _ => archive.value()?,
        };
        for (done, share) in summary.iterations.iter_mut().zip(shares) {
            done.share_read = share;
        }
        let mut progress = Progress {
            summary,
            matcher,
            spelling: archive.array()?,
            ..Progress::default()
        };
        let model = Parameters::read(&mut archive)?.scheduled_as(untrained);
        // Earlier versions summed a parent as it was then stored, so the words have to do.
        if archive.version() < FORMAT.version
            && self.has_parent
            && model.vocabularies().map(Vocabulary::frequencies)
                == untrained.vocabularies().map(Vocabulary::frequencies)
        {
            inputs = self.inputs;
        }
        let mut config = Config::classic().merged(&config)?;
        if self.config.translit.method == TranslitMethod::Posterior {
            // These take effect only after training.
            config.links = self.config.links.clone();
        }
        if self.is_weighted {
            // These have no effect on weighted pairs, and earlier versions stored them as off.
            config.models.screen = self.config.models.screen.clone();
            config.models.lexical.enough = self.config.models.lexical.enough;
        }
        let difference = if inputs != self.inputs {
            "another corpus or other word lists or evidence"
        } else {
            "other settings"
        };
        if inputs != self.inputs || config != *self.config {
            let error = translign_corpus::Error::new(
                self.path.display(),
                format_args!("the checkpoint is of a run with {difference}"),
            );
            return Err(error
                .with_remedy("repeat that run's command, or leave out --resume")
                .into());
        }
        *shard.state() = Archived::read(&mut archive)?;
        if self.has_evidence {
            progress.evidence_rate = archive.value()?;
        }
        Ok(Some((model, progress)))
    }
}

/// Stored checkpoints depend on these very bytes.
fn checksum(setup: &Setup<'_>, bitext: &Bitext) -> io::Result<u32> {
    let mut sum = Checksum::default();
    let mut archive = ArchiveWriter::new(
        &mut sum,
        Format {
            version: 1,
            ..FORMAT
        },
    )?;
    bitext.source().write(&mut archive)?;
    bitext.target().write(&mut archive)?;
    archive.array(&setup.weights)?;
    Rows::<u8>::default().write(&mut archive)?;
    bitext.source_vocabulary().write(&mut archive)?;
    bitext.target_vocabulary().write(&mut archive)?;
    let knowledge = &setup.knowledge;
    archive.value(&(&knowledge.dictionary, &knowledge.seed_pairs))?;
    knowledge
        .transliterator
        .iter()
        .try_for_each(|transliterator| transliterator.write(&mut archive))?;
    setup
        .parent
        .iter()
        .try_for_each(|parent| parent.tables().write(&mut archive))?;
    if let Some(evidence) = &setup.evidence {
        evidence.outside_links.write(&mut archive)?;
    }
    Ok(sum.0.finalize())
}

#[derive(Default)]
struct Checksum(crc32fast::Hasher);

impl Write for Checksum {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.update(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
