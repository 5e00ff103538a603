//! Rudell's sifting: each group of variables in turn moves to where the forest is smallest.

use std::cmp::Reverse;
use std::sync::Arc;

use super::downward::Downward;
use super::forest::Forest;
use super::upward::Upward;
use crate::allowance::Allowance;
use crate::error::{Outcome, Stop};
use crate::tuning::{SIFTED_NODES_PER_STEP, SIFTING_GROWTH};

/// The best position so far of the variable or the group that is being sifted.
struct Best {
    position: usize,
    size: usize,
    /// The smallest size on the way in the present direction.
    smallest: usize,
}

impl Best {
    fn new(position: usize, size: usize) -> Self {
        Self { position, size, smallest: size }
    }

    /// Notes the `size` at a position, and says whether to go further in this direction.
    fn consider(&mut self, position: usize, size: usize) -> bool {
        if size < self.size {
            (self.position, self.size) = (position, size);
        }
        self.smallest = self.smallest.min(size);
        size as f64 <= SIFTING_GROWTH * self.smallest as f64
    }
}

impl Forest {
    /// Sifts for as long as the `allowance` says. A variable is `tied` if it is in one group with
    /// the variable below it.
    pub(crate) fn sift(&mut self, tied: &[bool], allowance: Allowance) -> Outcome<()> {
        let first = self.size();
        let goes_on = |forest: &Self| {
            allowance.permits(forest.work / SIFTED_NODES_PER_STEP, [first, forest.size()])
        };
        loop {
            let before = self.size();
            self.sift_once(tied, goes_on)?;
            if !allowance.repeats([before, self.size()]) {
                return Ok(());
            }
        }
    }

    /// Sifts each group, from the one with the most nodes on.
    fn sift_once(&mut self, tied: &[bool], goes_on: impl Fn(&Self) -> bool) -> Outcome<()> {
        let store = Arc::clone(&self.store);
        let mut groups: Vec<(Reverse<usize>, u32, usize)> = Vec::new();
        for group in self.vars.chunk_by(|&above, _| tied[above as usize]) {
            let nodes = group.iter().map(|&var| self.lists[var as usize].len()).sum();
            groups.push((Reverse(nodes), group[0], group.len()));
        }
        groups.sort_unstable();
        let mut passes = (Downward::new(&store, self.vars.len()), Upward::new(&store));
        let progress = store.monitor.start_sweep(groups.len());
        for (_, first, len) in groups {
            if !goes_on(self) {
                break;
            }
            progress.next_level()?;
            let from = self.positions[first as usize] as usize;
            match len {
                1 => self.sift_variable(from, tied, &mut passes)?,
                _ => self.sift_group(from, len, tied)?,
            }
        }
        Ok(())
    }

    fn sift_variable(
        &mut self,
        from: usize,
        tied: &[bool],
        (downward, upward): &mut (Downward, Upward),
    ) -> Outcome<()> {
        let mut best = Best::new(from, self.size);
        let splits_group: Vec<bool> = self.vars.iter().map(|&var| tied[var as usize]).collect();
        downward.run(self, from, |position, size, least| {
            splits_group[position] || best.consider(position, size) && least < best.size
        })?;
        best.smallest = self.size;
        upward.run(self, from, |position, size, least| {
            position > 0 && splits_group[position - 1]
                || best.consider(position, size) && least < best.size
        })?;
        self.move_group(from, 1, best.position)?;
        if self.size != best.size {
            return Err(Stop::bug("sifting has mispredicted the size of a move"));
        }
        Ok(())
    }

    /// A group of `len` variables is really moved to each position, towards the nearer end first.
    fn sift_group(&mut self, from: usize, len: usize, tied: &[bool]) -> Outcome<()> {
        let (mut best, mut at) = (Best::new(from, self.size), from);
        let last = self.vars.len() - len;
        for goes_down in [2 * from > last, 2 * from <= last] {
            self.move_group(at, len, from)?;
            (at, best.smallest) = (from, self.size);
            while at != if goes_down { last } else { 0 } {
                let next = if goes_down { at + 1 } else { at - 1 };
                self.move_group(at, len, next)?;
                at = next;
                let splits_group = at > 0 && tied[self.vars[at - 1] as usize];
                if !splits_group && !best.consider(at, self.size) {
                    break;
                }
            }
        }
        self.move_group(at, len, best.position)
    }

    /// Moves the `len` variables at `from`, so that the first of them is at `to`.
    fn move_group(&mut self, from: usize, len: usize, to: usize) -> Outcome<()> {
        let down = (from..to).flat_map(|at| (at..at + len).rev());
        let up = (to..from).rev().flat_map(|at| at..at + len);
        down.chain(up).try_for_each(|position| self.swap(position))
    }

    /// Sorts the variables by their `ranks`. It gives up at more than `most_nodes`.
    pub(crate) fn sort(&mut self, ranks: &[u32], most_nodes: u64) -> Outcome<()> {
        for mut position in 1..self.vars.len() {
            let rank = |forest: &Self, position: usize| ranks[forest.vars[position] as usize];
            while position > 0 && rank(self, position - 1) > rank(self, position) {
                position -= 1;
                self.swap(position)?;
                (self.size() <= most_nodes).then_some(()).ok_or(Stop::Outgrown)?;
            }
        }
        Ok(())
    }
}
