use std::sync::Mutex;

use crate::error::{Outcome, Stop};
use crate::memory::lock;

/// The levels of a sweep, for its threads to take one by one, so that each is freed when it is done.
pub(super) struct Shelf<T> {
    levels: Vec<Mutex<Option<T>>>,
    /// Called for a level that is about to be taken.
    announce: fn(&T),
}

impl<T> Shelf<T> {
    pub(super) fn new(levels: impl Iterator<Item = T>, announce: fn(&T)) -> Self {
        Self { levels: levels.map(|level| Mutex::new(Some(level))).collect(), announce }
    }

    pub(super) fn len(&self) -> usize {
        self.levels.len()
    }

    pub(super) fn take(&self, position: usize) -> Outcome<T> {
        if let Some(coming) = self.levels.get(position + 2) {
            lock(coming).iter().for_each(self.announce);
        }
        lock(&self.levels[position]).take().ok_or(Stop::Interrupted)
    }
}
