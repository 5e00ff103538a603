//! The calls of a saturation: their cache, their collections, and how they stop.
//!
//! The recursion outlives collections, so its nodes are kept in frames and read again after each
//! call. Every result in it is a set of reachable states. When it has to stop, each call returns
//! what it has, and so the outermost one returns all that was found.

use super::events::{Event, Events};
use crate::Var;
use crate::error::{Stop, unless_outgrown};
use crate::operations::quantification::is_uncached;
use crate::tiers::depth_first::Table;

/// A recursion that has halted still collects this often, to keep what its calls have found.
const COLLECTIONS_AFTER_HALTING: u32 = 24;

/// Why a recursion stopped before its set was complete.
pub(super) enum Halt {
    /// It has taken the steps that were asked for.
    Paused,
    /// The table or the stack is too small.
    Outgrown,
    Failed(Stop),
}

/// The nodes of one call, at these offsets: its set, the states that it may visit, the second node
/// of its key in the cache, and the two children of its result so far.
pub(super) type Frame = [u32; 5];
pub(super) const SET: usize = 0;
pub(super) const WITHIN: usize = 1;
const KEY: usize = 2;
pub(super) const CHILDREN: usize = 3;

/// Where a call stands.
#[derive(Clone, Copy)]
pub(super) struct Call {
    pub(super) frame: usize,
    pub(super) var: Var,
    opcode: u32,
    /// The step at which the call started.
    first_step: u64,
    /// The first level below `var`.
    pub(super) below: usize,
}

pub(super) struct Saturation<'a, T> {
    pub(super) table: &'a mut T,
    pub(super) events: &'a Events,
    pub(super) frames: Vec<Frame>,
    pub(super) is_confined: bool,
    /// Each event has two opcodes in the cache, from this one on.
    first_opcode: u32,
    /// The step at which the recursion halts, and whether that is only a pause.
    last_step: u64,
    pauses: bool,
    late_collections: u32,
    pub(super) halt: Option<Halt>,
}

impl<'a, T: Table> Saturation<'a, T> {
    pub(super) fn new(
        table: &'a mut T,
        events: &'a Events,
        is_confined: bool,
        steps: u64,
    ) -> Option<Self> {
        let first_opcode = table.opcodes(&events.cache_id, 2 * events.count())?;
        let most = table.most_steps();
        let (last_step, pauses) = (table.steps().saturating_add(steps.min(most)), steps <= most);
        Some(Self {
            table,
            events,
            frames: Vec::new(),
            is_confined,
            first_opcode,
            last_step,
            pauses,
            late_collections: 0,
            halt: None,
        })
    }

    #[inline(always)]
    pub(super) fn is_halted(&self) -> bool {
        self.halt.is_some()
    }

    /// Starts a call, unless the cache has its result. `kind` is which of the event's opcodes it has.
    #[inline(always)]
    pub(super) fn enter(
        &mut self,
        set: u32,
        within: u32,
        event: Event,
        kind: u32,
        level: usize,
    ) -> Result<Call, u32> {
        let (level_var, opcode) =
            (self.events.levels[level].var, self.first_opcode + 2 * event + kind);
        let node = self.table.node(set);
        let others = self.table.node(within).var.min(self.events.var(event));
        let top = node.var.min(others);
        // The operands imply the level, unless they all skip it. Then a node stands for it in the
        // key. A key of zero is not cached, which suits a node of a chain that is only copied.
        let key = match top <= level_var {
            true if node.var < others.min(level_var) && is_uncached(node) => 0,
            true => within,
            false => {
                self.table.make(level_var + 1, 0, within).unwrap_or_else(|| self.without_key())
            }
        };
        if key != 0
            && let Some(known) = self.table.recall([set, key, opcode])
        {
            return Err(known);
        }
        if self.table.step().is_none() {
            let stop = self.table.stop();
            self.stop(stop);
        } else if self.table.steps() >= self.last_step {
            self.halt.get_or_insert(if self.pauses { Halt::Paused } else { Halt::Outgrown });
        }
        self.frames.push([set, within, key, 0, 0]);
        let (frame, var) = (self.frames.len() - 1, top.min(level_var));
        Ok(Call {
            frame,
            var,
            opcode,
            first_step: self.table.steps(),
            below: level + usize::from(var == level_var),
        })
    }

    /// Ends the innermost call, and makes its node.
    #[inline(always)]
    pub(super) fn leave(&mut self, call: Call) -> u32 {
        let result = self.finish(call);
        self.frames.pop();
        result
    }

    /// The same, for a call that would return its own result unchanged. The cache is told so too.
    pub(super) fn leave_closed(&mut self, call: Call) -> u32 {
        let result = self.finish(call);
        // A result that skips the variable would have the key of a call on a later level.
        if let Some([set, _, key, ..]) = self.frames.pop()
            && key != 0
            && result != set
            && !self.is_halted()
            && self.table.node(result).var == call.var
        {
            self.table.remember([result, key, call.opcode], result, call.first_step);
        }
        result
    }

    #[inline(always)]
    fn finish(&mut self, Call { frame, var, opcode, first_step, .. }: Call) -> u32 {
        let result =
            self.with_room(|table, [set, _, _, low, high]| table.remake(set, var, low, high));
        let (result, set, key) =
            (result.unwrap_or(0), self.frames[frame][SET], self.frames[frame][KEY]);
        if key != 0 && !self.is_halted() {
            self.table.remember([set, key, opcode], result, first_step);
        }
        result
    }

    /// One cofactor of the node at `offset` in a call's frame.
    #[inline(always)]
    pub(super) fn half(&mut self, call: Call, offset: usize, side: usize) -> u32 {
        self.table.cofactors(self.frames[call.frame][offset], call.var)[side]
    }

    /// Runs `work` on the last frame, and again after a collection if the table is full. If that
    /// does not help, the recursion halts.
    #[inline(always)]
    pub(super) fn with_room(&mut self, work: impl Fn(&mut T, Frame) -> Option<u32>) -> Option<u32> {
        let mut failures: u32 = 0;
        loop {
            if let Some(result) = work(self.table, *self.frames.last()?) {
                return Some(result);
            }
            failures += 1;
            self.recover(failures)?;
        }
    }

    /// The key of a call that is not cached because no node could be made for its key. A lack of
    /// room is harmless here, but any other failure halts the recursion.
    #[cold]
    fn without_key(&mut self) -> u32 {
        if let Err(stop) = unless_outgrown::<()>(Err(self.table.stop())) {
            self.stop(stop);
        }
        0
    }

    /// Makes room after the table has given up, if that is why it did. The first collection for one
    /// piece of work keeps the nodes of costly results, and the second frees all that it can.
    #[cold]
    fn recover(&mut self, failures: u32) -> Option<()> {
        let stop = self.table.stop();
        self.late_collections += u32::from(self.is_halted());
        let may_collect = failures <= 2 && self.late_collections <= COLLECTIONS_AFTER_HALTING;
        if !(may_collect && matches!(stop, Stop::Outgrown) && self.table.is_full()) {
            self.stop(stop);
            return None;
        }
        let is_urgent = failures > 1 || self.is_halted();
        if self.table.make_room(self.frames.as_flattened_mut(), is_urgent).is_none() {
            let stop = self.table.stop();
            self.stop(stop);
        }
        Some(())
    }

    /// Halts the recursion. A failure is never replaced by a lesser cause.
    #[cold]
    fn stop(&mut self, stop: Stop) {
        if !matches!(self.halt, Some(Halt::Failed(_))) {
            let is_outgrown = matches!(stop, Stop::Outgrown) || stop.is_lack_of_memory();
            self.halt = Some(if is_outgrown { Halt::Outgrown } else { Halt::Failed(stop) });
        }
    }
}
