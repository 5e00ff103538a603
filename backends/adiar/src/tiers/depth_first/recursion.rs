//! The steps that recursive algorithms are made of. Each gives `None` when it gives up.

use std::hint::select_unpredictable as select;

use super::entry::Key;
use super::{Branch, CacheId, Edge, SharedTable, stack};
use crate::Var;

impl SharedTable {
    /// The first variable of a function and its cofactors. A constant's variable is below all.
    #[inline(always)]
    pub(crate) fn node(&self, edge: Edge) -> Branch {
        self.table.branch(edge)
    }

    /// The cofactors of a function on a variable that is not below its first.
    #[inline(always)]
    pub(crate) fn cofactors(&self, edge: Edge, var: Var) -> [Edge; 2] {
        let node = self.node(edge);
        [select(node.var == var, node.low, edge), select(node.var == var, node.high, edge)]
    }

    /// The first variable of any of the `operands`, their low cofactors on it, and their high ones.
    #[inline(always)]
    pub(crate) fn split<const N: usize>(&self, operands: [Edge; N]) -> (Var, [Edge; N], [Edge; N]) {
        let var = operands.iter().fold(Var::MAX, |top, &edge| top.min(self.node(edge).var));
        let (mut lows, mut highs) = (operands, operands);
        for at in 0..N {
            [lows[at], highs[at]] = self.cofactors(operands[at], var);
        }
        (var, lows, highs)
    }

    /// Accounts for one step, unless the recursion has to give up.
    #[inline(always)]
    pub(crate) fn step(&mut self) -> Option<()> {
        self.steps += 1;
        if self.steps >= self.next_checkpoint {
            self.checkpoint()?;
        }
        self.has_stack().then_some(())
    }

    /// Whether the recursion may go deeper.
    #[inline(always)]
    pub(crate) fn has_stack(&mut self) -> bool {
        stack::position() > self.stack_end || self.grow_stack()
    }

    /// The cached result for `key`, or else that of `expand`, which counts as one step.
    #[inline(always)]
    pub(crate) fn cached(
        &mut self,
        key: Key,
        expand: impl FnOnce(&mut Self) -> Option<Edge>,
    ) -> Option<Edge> {
        if let Some(result) = self.recall(key) {
            return Some(result);
        }
        self.step()?;
        let first_step = self.steps;
        let result = expand(self)?;
        self.remember(key, result, first_step);
        Some(result)
    }

    #[inline(always)]
    pub(crate) fn recall(&mut self, key: Key) -> Option<Edge> {
        self.cache.get(key)
    }

    /// Stores the result of a call that started at `first_step`.
    #[inline(always)]
    pub(crate) fn remember(&mut self, key: Key, result: Edge, first_step: u64) {
        self.cache.put(key, result, self.steps - first_step);
    }

    /// The first of `count` opcodes that belong to `id`. They are valid until the next call.
    #[inline]
    pub(crate) fn opcodes(&mut self, id: &CacheId, count: u32) -> Option<u32> {
        self.opcodes.of(id, count, || self.cache.clear())
    }

    /// Starts to load what a step on `key` reads first, since that step will come soon.
    #[inline(always)]
    pub(crate) fn prefetch(&self, key: Key) {
        self.cache.prefetch(key);
        key[..2].iter().for_each(|&edge| self.table.prefetch(edge));
    }

    /// The function with these cofactors on `var`, which is above the variables of both.
    #[inline(always)]
    pub(crate) fn make(&mut self, var: Var, low: Edge, high: Edge) -> Option<Edge> {
        self.table.make(var, low, high)
    }

    /// Like [`make`](Self::make), for a result that is often the operand `old`, whose variable and
    /// cofactors are `node`. Then the table need not be searched.
    #[inline(always)]
    pub(crate) fn remake(
        &mut self,
        (old, node): (Edge, Branch),
        var: Var,
        low: Edge,
        high: Edge,
    ) -> Option<Edge> {
        if (node.var == var) & (node.low == low) & (node.high == high) {
            return Some(old);
        }
        self.make(var, low, high)
    }
}
