//! The steps of training on a cluster. Shards, requests and counts are bytes here, for a framework
//! such as Spark to store and send.

mod messages;
mod reading;

use std::io;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use translign_align::{Counts, Executor, Parameters, Runtime, Screening, Shard, Statistics, Task};
use translign_corpus::storage::Storage;
use translign_pipeline::Shards;
use translign_store::archive::{ArchiveError, ArchiveReader, ArchiveWriter, Archived};

use self::messages::{FORMAT, pack, packed, unpack};
pub(crate) use self::reading::{draft_shard, make_shard, make_vocabularies, read_vocabularies};
use crate::error::{Error, Result};
use crate::job::{self, Caller};

const MISMATCH: translign_align::Error = translign_align::Error::Mismatch("counts");

type Answer<T> = std::result::Result<T, translign_align::Error>;

/// Does a step of screening that a [`Cluster`] requests. Returns its statistics and the changed shard.
#[pyfunction]
pub(crate) fn screen_shard(
    py: Python<'_>,
    request: PyBackedBytes,
    shard: PyBackedBytes,
    threads: usize,
) -> Result<(Vec<u8>, Vec<u8>)> {
    job::run(py, threads, move |_| {
        let mut shard: Shard = unpack(&shard)?;
        let reply = Reply::Screened(screening(&request)?.run(&mut shard, &Storage::default())?);
        Ok((packed(&reply)?, packed(&shard)?))
    })
}

/// Does a task that a [`Cluster`] requests. Returns the counts, and the state that the next task needs.
#[pyfunction]
pub(crate) fn count_shard(
    py: Python<'_>,
    request: PyBackedBytes,
    shard: PyBackedBytes,
    state: Option<PyBackedBytes>,
    threads: usize,
) -> Result<(Vec<u8>, Vec<u8>)> {
    job::run(py, threads, move |_| {
        let request = &mut ArchiveReader::from_bytes(&request, FORMAT)?;
        let (task, mut model): (Task, _) = (request.value()?, Parameters::read(request)?);
        model.evidence_weight = request.value()?;
        let (mut shard, storage): (Shard, _) = (unpack(&shard)?, Storage::default());
        if let Some(state) = state {
            *shard.state() = unpack(&state)?;
        }
        let reply = Reply::Counted(model.count(&task, &mut shard, Runtime::new(&storage))?);
        Ok((packed(&reply)?, packed(shard.state())?))
    })
}

fn screening(request: &[u8]) -> Result<Screening> {
    Ok(ArchiveReader::from_bytes(request, FORMAT)?.value()?)
}

/// Deals the pairs of shard `number` out to `parts` shards, as a request to regroup needs them.
#[pyfunction]
pub(crate) fn split_shard(
    py: Python<'_>,
    request: PyBackedBytes,
    shard: PyBackedBytes,
    number: u32,
    parts: usize,
) -> Result<Vec<Vec<u8>>> {
    job::run(py, 1, move |_| {
        let step = screening(&request)?;
        let key =
            (step.regrouping()).ok_or_else(|| Error::value("the request regroups nothing"))?;
        let parts = unpack::<Shard>(&shard)?.split(number, parts, key, &Storage::default())?;
        parts.iter().map(packed).collect()
    })
}

/// Makes one shard of what [`split_shard`] dealt to it, and compares its pairs as requested.
#[pyfunction]
pub(crate) fn join_shards(
    py: Python<'_>,
    request: PyBackedBytes,
    parts: Vec<PyBackedBytes>,
    threads: usize,
) -> Result<Vec<u8>> {
    job::run(py, threads, move |_| {
        let parts = parts.into_iter().map(|part| unpack(&part));
        let storage = Storage::default();
        let mut shard = Shard::join(&parts.collect::<Result<Vec<_>>>()?, &storage)?;
        screening(&request)?.run(&mut shard, &storage)?;
        packed(&shard)
    })
}

/// What some shards answer to a request.
enum Reply {
    Screened(Statistics),
    Counted(Counts),
}

impl Archived for Reply {
    fn write(&self, archive: &mut ArchiveWriter<'_>) -> io::Result<()> {
        match self {
            Self::Screened(statistics) => archive.value(&Some(statistics)),
            Self::Counted(counts) => {
                archive.value(&None::<Statistics>)?;
                counts.write(archive)
            }
        }
    }

    fn read(archive: &mut ArchiveReader) -> std::result::Result<Self, ArchiveError> {
        match archive.value()? {
            Some(statistics) => Ok(Self::Screened(statistics)),
            None => Counts::read(archive).map(Self::Counted),
        }
    }
}

/// Adds two shards' counts. They are integers, so the order makes no difference.
#[pyfunction]
pub(crate) fn merge_counts(
    py: Python<'_>,
    first: PyBackedBytes,
    second: PyBackedBytes,
    threads: usize,
) -> Result<Vec<u8>> {
    job::run(py, threads, move |_| {
        let sum = match (unpack(&first)?, unpack(&second)?) {
            (Reply::Screened(first), Reply::Screened(second)) => {
                Reply::Screened(first.merge(second))
            }
            (Reply::Counted(first), Reply::Counted(second)) => {
                Reply::Counted(first.merge(&second, &Storage::default())?)
            }
            _ => return Err(MISMATCH.into()),
        };
        packed(&sum)
    })
}

/// Shards behind a Python function, which gets a request and the name of its kind:
///
/// | Kind | For | Returns |
/// |---|---|---|
/// | `compare` | [`split_shard`] and [`join_shards`] | nothing, so the work can wait |
/// | `screen` | [`screen_shard`] | the merged statistics |
/// | `expect` | [`count_shard`], whose state must be kept | the merged counts |
/// | `count` | [`count_shard`] | the merged counts |
pub(crate) struct Cluster<'a> {
    pub caller: &'a Caller,
    pub count: Arc<Py<PyAny>>,
}

impl Cluster<'_> {
    fn ask(&self, request: io::Result<Vec<u8>>, kind: &'static str) -> Answer<Option<Reply>> {
        let arguments = (request.map_err(failed)?, kind);
        let count = Arc::clone(&self.count);
        let reply: Option<PyBackedBytes> = self.caller.ask(move |py| {
            count
                .bind(py)
                .call1(arguments)?
                .extract::<Option<PyBackedBytes>>()
                .map_err(Into::into)
        })?;
        let read =
            |reply: PyBackedBytes| Reply::read(&mut ArchiveReader::from_bytes(&reply, FORMAT)?);
        reply.map(read).transpose().map_err(failed)
    }
}

impl Executor for Cluster<'_> {
    fn count(&mut self, model: &Parameters, task: &Task) -> Answer<Counts> {
        let request = pack(|archive| {
            archive.value(task)?;
            model.write(archive)?;
            archive.value(&model.evidence_weight)
        });
        let kind = match task {
            Task::Expect(_) => "expect",
            _ => "count",
        };
        match self.ask(request, kind)? {
            Some(Reply::Counted(counts)) => Ok(counts),
            _ => Err(MISMATCH),
        }
    }
}

impl Shards for Cluster<'_> {
    fn screen(&mut self, step: &Screening) -> Answer<Statistics> {
        let kind = step.regrouping().map_or("screen", |_| "compare");
        match self.ask(pack(|archive| archive.value(step)), kind)? {
            Some(Reply::Screened(statistics)) => Ok(statistics),
            Some(Reply::Counted(_)) => Err(MISMATCH),
            None => Ok(Statistics::default()),
        }
    }
}

fn failed(cause: impl std::error::Error + Send + Sync + 'static) -> translign_align::Error {
    translign_align::Error::Executor(Box::new(cause))
}
