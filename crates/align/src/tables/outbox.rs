//! One thread's additions to a tally that is locked in parts.

use std::sync::Mutex;

use super::units::unpoisoned;

/// A thread hands over this many additions to a part at a time.
const BATCH: usize = 48;
/// While the part is busy, it holds back up to this many and works on.
const MOST_HELD: usize = 4 * BATCH;

/// What has not reached each part yet.
pub(super) struct Outbox<T>(Vec<Vec<T>>);

impl<T: Clone> Outbox<T> {
    pub fn new(parts: usize) -> Self {
        Self(vec![Vec::new(); parts])
    }

    /// Returns whether it is time to [`deliver`](Self::deliver).
    #[inline]
    pub fn push(&mut self, part: usize, addition: T) -> bool {
        self.0[part].push(addition);
        self.0[part].len().is_multiple_of(BATCH)
    }

    /// Hands a part its additions, unless it is busy and they can wait.
    #[inline]
    pub fn deliver<Part>(
        &mut self,
        parts: &[Mutex<Part>],
        part: usize,
        is_last: bool,
        add: impl FnOnce(&mut Part, &[T]),
    ) {
        let (held, lock) = (&mut self.0[part], &parts[part]);
        let turn = if is_last || held.len() >= MOST_HELD {
            Some(unpoisoned(lock.lock()))
        } else {
            lock.try_lock().ok()
        };
        if let Some(mut part) = turn {
            add(&mut part, held);
            held.clear();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_busy_part_gets_its_additions_later() {
        let (parts, mut outbox) = ([Mutex::new(Vec::new())], Outbox::new(1));
        let busy = parts[0].lock();
        outbox.push(0, 1);
        outbox.deliver(&parts, 0, false, Vec::extend_from_slice);
        drop(busy);
        assert!(parts[0].lock().unwrap().is_empty());

        outbox.push(0, 2);
        for is_last in [false, true] {
            outbox.deliver(&parts, 0, is_last, Vec::extend_from_slice);
            assert_eq!(*parts[0].lock().unwrap(), [1, 2]);
        }
    }
}
