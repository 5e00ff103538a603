//! The last forward and the last backward search, as a checkpoint saves them.

use strata_api::{BddBackend, Direction, Result};

use super::explorer::Explorer;
use super::space::Space;

/// One search in each direction. A step never has more.
pub struct Searches<'a, B: BddBackend>([Search<'a, B>; 2]);

pub struct Search<'a, B: BddBackend> {
    pub explorer: Explorer<'a, B>,
    /// Where the last search started, the set that it stays in, and what it has found. A step that is
    /// taken again after a checkpoint asks for the same search, and so goes on from there.
    pub sets: [B::Bdd; 3],
    pub is_running: bool,
    pub steps: u64,
}

impl<'a, B: BddBackend> Searches<'a, B> {
    /// `saved` are the sets that [`saved`](Self::saved) gave, or empty ones.
    pub fn new(space: Space<'a, B>, saved: [B::Bdd; 6]) -> Result<Self> {
        let search = |direction: Direction, first: usize| -> Result<Search<'a, B>> {
            let sets = std::array::from_fn(|at| saved[first + at].clone());
            let explorer = Explorer::new(space, direction)?;
            Ok(Search { explorer, sets, is_running: false, steps: 0 })
        };
        Ok(Self([search(Direction::Forward, 0)?, search(Direction::Backward, 3)?]))
    }

    /// What a checkpoint has to save.
    pub fn saved(&self) -> impl Iterator<Item = &B::Bdd> {
        self.0.iter().flat_map(|search| &search.sets)
    }

    pub fn of(&mut self, direction: Direction) -> &mut Search<'a, B> {
        &mut self.0[usize::from(direction == Direction::Backward)]
    }
}
