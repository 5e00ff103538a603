//! Counts the nodes of each variable, in memory that does not grow with the variables' numbers.

use std::collections::HashMap;

use crate::Var;

/// Variables below this are looked up directly.
const DIRECT: Var = 1 << 16;

/// Numbers the variables in the order in which they first occur.
#[derive(Default)]
pub(super) struct LevelCounts {
    /// For each variable: its number plus one, or zero if it has not occurred.
    direct: Vec<u32>,
    others: HashMap<Var, u32>,
    /// For each number: its variable, and how many nodes that has.
    pub(super) levels: Vec<(Var, u64)>,
}

impl LevelCounts {
    /// Counts a node, and returns the number of its variable.
    #[inline]
    pub(super) fn add(&mut self, var: Var) -> u32 {
        if var < DIRECT && var as usize >= self.direct.len() {
            self.direct.resize(var as usize + 1, 0);
        }
        let entry: &mut u32 = self
            .direct
            .get_mut(var as usize)
            .unwrap_or_else(|| self.others.entry(var).or_default());
        if *entry == 0 {
            self.levels.push((var, 0));
            *entry = self.levels.len() as u32;
        }
        self.levels[*entry as usize - 1].1 += 1;
        *entry - 1
    }

    /// The numbers, from the bottom level up.
    pub(super) fn upwards(&self) -> Vec<usize> {
        let mut numbers: Vec<usize> = (0..self.levels.len()).collect();
        numbers.sort_unstable_by_key(|&number| std::cmp::Reverse(self.levels[number].0));
        numbers
    }

    /// For each number, the index of the first node of its level.
    pub(super) fn starts(&self) -> Vec<u64> {
        let (mut starts, mut end) = (vec![0; self.levels.len()], 2);
        for number in self.upwards() {
            (starts[number], end) = (end, end + self.levels[number].1);
        }
        starts
    }
}
