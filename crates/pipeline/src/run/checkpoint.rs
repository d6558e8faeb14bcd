//! The state of a run after an iteration, in a file.

use std::io::{self, Write};
use std::path::Path;

use translign_align::{Model, Shard};
use translign_corpus::archive::{ArchiveReader, ArchiveWriter, Archived, Format};
use translign_corpus::{Bitext, Output};

use super::progress::Progress;
use super::setup::Setup;
use crate::config::{Config, TranslitMethod};
use crate::error::Error;

const FORMAT: Format = Format {
    kind: "checkpoint",
    version: 1,
};

/// Fails if a checkpoint at `path` would replace anything but a checkpoint or an empty file.
pub(super) fn create(path: &Path) -> Result<Output, Error> {
    Ok(Output::create_verbatim(&FORMAT.replaceable(path)?, &[])?)
}

/// Removes the file that `path` leads to, if it is a checkpoint.
pub(super) fn remove(path: &Path) -> Result<(), Error> {
    if let Some(file) = FORMAT.replaceable(path).ok().filter(|file| file.exists()) {
        std::fs::remove_file(&file)
            .map_err(|cause| translign_corpus::Error::io(file.display(), "remove", &cause))?;
    }
    Ok(())
}

pub(super) struct Checkpoint<'a> {
    path: &'a Path,
    resume: bool,
    config: &'a Config,
    /// A checksum of the corpus and of all else that the run was given.
    inputs: u32,
}

impl<'a> Checkpoint<'a> {
    pub fn new(
        setup: &'a Setup<'_>,
        bitext: &Bitext,
        shard: &Shard,
    ) -> Result<Option<Self>, Error> {
        let Some(path) = setup.checkpoint.as_deref() else {
            return Ok(None);
        };
        // Fails now, rather than after the first iteration, if the file cannot be written.
        let probe = create(path)?;
        let inputs = checksum(setup, bitext, shard).map_err(|error| probe.error(error))?;
        Ok(Some(Self {
            path,
            resume: setup.resume,
            config: &setup.config,
            inputs,
        }))
    }

    pub fn write(
        &self,
        model: &Model,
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
            archive.array(&progress.spelling)?;
            model.write(&mut archive)?;
            shard.state().write(&mut archive)?;
            archive.finish()
        });
        written.map_err(|error| output.error(error))?;
        Ok(output.finish()?)
    }

    /// `None` if the run starts afresh, as it also does when it was stopped before its first checkpoint.
    pub fn read(&self, shard: &mut Shard) -> Result<Option<(Model, Progress)>, Error> {
        if !self.resume || !self.path.metadata().is_ok_and(|file| file.len() > 0) {
            return Ok(None);
        }
        let mut archive = ArchiveReader::open(self.path, FORMAT)?;
        let (config, inputs, summary, matcher): (String, u32, _, _) = archive.value()?;
        let mut config = Config::classic().merged(&config)?;
        if self.config.translit.method == TranslitMethod::Gate {
            // These take effect only after training.
            config.links = self.config.links.clone();
        }
        let difference = if inputs != self.inputs {
            "another corpus or other word lists"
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
        let progress = Progress {
            summary,
            matcher,
            spelling: archive.array()?,
        };
        let model = Model::read(&mut archive)?;
        *shard.state() = Archived::read(&mut archive)?;
        Ok(Some((model, progress)))
    }
}

fn checksum(setup: &Setup<'_>, bitext: &Bitext, shard: &Shard) -> io::Result<u32> {
    let mut sum = Checksum::default();
    let mut archive = ArchiveWriter::new(&mut sum, FORMAT)?;
    shard.write(&mut archive)?;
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
