//! A BDD with the odds of each branch, and the paths through it.
//!
//! The nodes are listed children first, so a path only moves towards the front of the list. Many
//! paths can therefore be followed together, in one scan that reads each block at most once.

use std::collections::BinaryHeap;

use bytemuck::{Pod, Zeroable};

use crate::Var;
use crate::diagram::Handle;
use crate::error::Outcome;
use crate::memory::{Sequence, Writer};
use crate::operations::fold::fold;
use crate::tiers::Dispatcher;

/// The odds of a branch that is always taken.
pub(super) const CERTAIN: u64 = 1 << 63;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Branch {
    var: u64,
    /// The indices of the low and the high child. The first branch has the index 2.
    children: [u64; 2],
    /// The odds of the high child, out of [`CERTAIN`].
    odds: u64,
}

/// The value of a node, and the index of its branch.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
struct Indexed<T> {
    value: T,
    index: u64,
}

pub(super) struct Branches {
    list: Sequence<Branch>,
    root: u64,
}

impl Branches {
    /// `decide` gives the value of a node and the odds of its high child, from its variable and the
    /// values of its children.
    pub(super) fn new<T: Pod>(
        dispatcher: &mut Dispatcher,
        function: (&Handle, u32),
        [if_false, if_true]: [T; 2],
        decide: impl Fn(Var, [T; 2]) -> (T, u64),
    ) -> Outcome<Self> {
        let mut list: Writer<Branch> = Writer::new(&dispatcher.core.store);
        let terminals =
            [(if_false, 0), (if_true, 1)].map(|(value, index)| Indexed { value, index });
        let root = fold(dispatcher, function, terminals, |var, [low, high]| {
            let children = [low.index, high.index];
            if children[0] == children[1] {
                return Ok(low);
            }
            let (value, odds) = decide(var, [low.value, high.value]);
            list.write(&[Branch { var: var.into(), children, odds }])?;
            Ok(Indexed { value, index: list.len() + 1 })
        })?;
        Ok(Self { list: list.finish()?, root: root.index })
    }

    pub(super) fn is_false(&self) -> bool {
        self.root == 0
    }

    pub(super) fn block_count(&self) -> usize {
        self.list.block_count()
    }

    /// Follows so many `paths` from the root to a terminal. `takes_high` is given the number of a
    /// path, and the variable and the odds of a node on it. Each path's nodes come from the top down.
    pub(super) fn follow(
        &self,
        paths: usize,
        mut takes_high: impl FnMut(usize, Var, u64) -> bool,
    ) -> Outcome<()> {
        let mut waiting: BinaryHeap<(u64, usize)> =
            (0..paths).map(|path| (self.root, path)).collect();
        for (start, block) in self.list.blocks_backwards() {
            let first = start + 2;
            let is_reached = |waiting: &BinaryHeap<(u64, usize)>| {
                waiting.peek().is_some_and(|&(index, _)| index >= first)
            };
            if !is_reached(&waiting) {
                continue;
            }
            let buffer = block.read()?;
            let branches: &[Branch] = buffer.items();
            while is_reached(&waiting)
                && let Some((mut index, path)) = waiting.pop()
            {
                while index >= first {
                    let Branch { var, children, odds } = branches[(index - first) as usize];
                    index = children[usize::from(takes_high(path, var as Var, odds))];
                }
                waiting.extend((index >= 2).then_some((index, path)));
            }
        }
        Ok(())
    }

    /// The variables that one path tests, with their values, if all odds are zero or certain.
    pub(super) fn only_path(&self, mut visit: impl FnMut(Var, bool)) -> Outcome<()> {
        self.follow(1, |_, var, odds| {
            visit(var, odds == CERTAIN);
            odds == CERTAIN
        })
    }
}
