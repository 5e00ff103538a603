use std::sync::Mutex;

use crate::error::{Outcome, Stop};
use crate::memory::lock;

/// The input levels of a sweep. Its threads take them out one by one, so that each level's memory
/// is freed as soon as it has been read.
pub(crate) struct LevelQueue<T> {
    levels: Vec<Mutex<Option<T>>>,
    /// Called for a level two steps before it is taken.
    read_ahead: fn(&T),
}

impl<T> LevelQueue<T> {
    pub(crate) fn new(levels: impl Iterator<Item = T>, read_ahead: fn(&T)) -> Self {
        Self { levels: levels.map(|level| Mutex::new(Some(level))).collect(), read_ahead }
    }

    pub(crate) fn len(&self) -> usize {
        self.levels.len()
    }

    /// The levels that were not taken.
    pub(crate) fn into_rest(self) -> Vec<T> {
        self.levels.iter().filter_map(|level| lock(level).take()).collect()
    }

    pub(crate) fn take(&self, position: usize) -> Outcome<T> {
        if let Some(coming) = self.levels.get(position + 2) {
            lock(coming).iter().for_each(self.read_ahead);
        }
        lock(&self.levels[position]).take().ok_or_else(|| Stop::bug("a level was taken twice"))
    }
}
