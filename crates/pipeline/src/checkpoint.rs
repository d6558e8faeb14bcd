//! The state of a run after an iteration, in a file.

use std::io::{self, Write};
use std::path::Path;

use translign_align::{Model, Shard};
use translign_corpus::archive::{ArchiveReader, ArchiveWriter, Archived, Format};
use translign_corpus::{Bitext, Output};

use crate::flow::Progress;
use crate::{Config, Error, Trainer};

const FORMAT: Format = Format {
    kind: "checkpoint",
    version: 1,
};

impl Trainer<'_> {
    /// Fails if a checkpoint at `path` would replace anything but a checkpoint or an empty file.
    /// Training checks this too; call it to find out before the corpus is read.
    pub fn check_checkpoint(path: &Path) -> Result<(), Error> {
        Output::create_verbatim(&FORMAT.replaceable(path)?, &[])?;
        Ok(())
    }

    /// Removes the checkpoint, once the results are safe. A symbolic link to it stays, and so does
    /// any other file that has taken its name.
    pub fn remove_checkpoint(&self) -> Result<(), Error> {
        let own = self.checkpoint.iter();
        for file in own.filter_map(|path| FORMAT.replaceable(path).ok()) {
            if file.exists() {
                std::fs::remove_file(&file).map_err(|cause| {
                    translign_corpus::Error::io(file.display(), "remove", &cause)
                })?;
            }
        }
        Ok(())
    }
}

pub(crate) struct Checkpoint<'a> {
    path: &'a Path,
    resume: bool,
    config: &'a Config,
    /// A checksum of the corpus and of all else that the run was given.
    inputs: u32,
}

impl<'a> Checkpoint<'a> {
    pub fn new(
        trainer: &'a Trainer<'_>,
        bitext: &Bitext,
        shard: &Shard,
    ) -> Result<Option<Self>, Error> {
        let Some(path) = trainer.checkpoint.as_deref() else {
            return Ok(None);
        };
        // Fails now, rather than after the first iteration, if the file cannot be written.
        let probe = Output::create_verbatim(&FORMAT.replaceable(path)?, &[])?;
        let inputs = checksum(trainer, bitext, shard).map_err(|error| probe.error(error))?;
        Ok(Some(Self {
            path,
            resume: trainer.resume,
            config: &trainer.config,
            inputs,
        }))
    }

    pub fn write(&self, model: &Model, progress: &Progress, shard: &Shard) -> Result<(), Error> {
        let mut output = Output::create_verbatim(&FORMAT.replaceable(self.path)?, &[])?;
        let written = ArchiveWriter::new(&mut output, FORMAT).and_then(|mut archive| {
            archive.value(&(
                self.config.to_string(),
                self.inputs,
                &progress.summary,
                &progress.matcher,
            ))?;
            archive.array(&progress.spelling)?;
            model.write(&mut archive)?;
            shard.write_state(&mut archive)?;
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
        if self.config.translit.method == crate::TranslitMethod::Gate {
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
        shard.read_state(&mut archive)?;
        Ok(Some((model, progress)))
    }
}

fn checksum(trainer: &Trainer<'_>, bitext: &Bitext, shard: &Shard) -> io::Result<u32> {
    let mut sum = Checksum::default();
    let mut archive = ArchiveWriter::new(&mut sum, FORMAT)?;
    shard.write(&mut archive)?;
    bitext.source_vocabulary().write(&mut archive)?;
    bitext.target_vocabulary().write(&mut archive)?;
    let knowledge = &trainer.knowledge;
    archive.value(&(&knowledge.dictionary, &knowledge.seed_pairs))?;
    knowledge
        .transliterator
        .iter()
        .try_for_each(|transliterator| transliterator.write(&mut archive))?;
    trainer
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
