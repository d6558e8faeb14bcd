//! Runs the aligner's tasks in this process.

use translign_align::{Counts, Error, Executor, Model, Runtime, Shard, Task};
use translign_corpus::storage::Storage;

use super::observer::{Event, Observer, tell};

/// An executor whose state may be one shard that a checkpoint can hold.
pub(crate) trait Corpus: Executor {
    fn shard(&mut self) -> Option<&mut Shard>;
}

pub(crate) struct Local<'a> {
    pub shard: Shard,
    pub storage: &'a Storage,
    pub observer: &'a dyn Observer,
}

impl Executor for Local<'_> {
    fn count(&mut self, model: &Model, task: &Task) -> Result<Counts, Error> {
        let name = match task {
            Task::Expect(iteration) => format!(
                "{} {}/{}",
                iteration.stage.name(),
                iteration.number,
                iteration.of
            ),
            Task::Screen(_) => {
                return model.count(task, &mut self.shard, Runtime::new(self.storage));
            }
            Task::Evidence(_) => "testing evidence".to_owned(),
            Task::Bigrams => "word classes".to_owned(),
            _ => "word pairs".to_owned(),
        };
        tell(self.observer, Event::Started(&name, self.shard.len()))?;
        let progress = |pairs| self.observer.notify(Event::Advanced(pairs));
        model.count(
            task,
            &mut self.shard,
            Runtime::new(self.storage).with_progress(&progress),
        )
    }
}

impl Corpus for Local<'_> {
    fn shard(&mut self) -> Option<&mut Shard> {
        Some(&mut self.shard)
    }
}

/// The caller's executor, which keeps its shards elsewhere.
pub(crate) struct Remote<'a>(pub &'a mut dyn Executor);

impl Executor for Remote<'_> {
    fn count(&mut self, model: &Model, task: &Task) -> Result<Counts, Error> {
        self.0.count(model, task)
    }
}

impl Corpus for Remote<'_> {
    fn shard(&mut self) -> Option<&mut Shard> {
        None
    }
}
