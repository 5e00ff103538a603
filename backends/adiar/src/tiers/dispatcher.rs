//! Tries an operation on one tier after another, and brings the operands into each tier's form.

use std::sync::atomic::Ordering::Relaxed;

use super::depth_first::{Edge, Persistence, SharedTable};
use super::resident::Workspace;
use super::{Dispatcher, Input, Operation, Start};
use crate::batch::Context;
use crate::diagram::{Flat, Form, Handle, Width, narrow_or_wide};
use crate::error::{Outcome, Stop, unless_outgrown};
use crate::tuning::{
    DIRECT_REQUESTS_PER_LEVEL, RESIDENT_BYTES_PER_NODE, RESIDENT_GROWTH, RESIDENT_NODES_PER_LEVEL,
    Strategy,
};
use crate::{Algorithm, Error};

impl Dispatcher<'_> {
    /// The result of `operation`, if the cache has it. Many calls of a real program end here.
    #[inline(always)]
    pub(crate) fn recall(
        &mut self,
        operation: &impl Operation,
        operands: &[&Handle],
    ) -> Option<Handle> {
        let table = self.state.shared.as_mut()?;
        let result = operation.recall(table, operands)?;
        let result = table.handle_at_once(result)?;
        table.costs.note_operation(operation.parameters());
        self.core.counters.count_depth_first_operation();
        Some(result)
    }

    /// The result of `operation`, from the first tier that finishes it.
    #[inline(always)]
    pub(crate) fn compute(
        &mut self,
        operation: &impl Operation,
        operands: &[&Handle],
    ) -> Outcome<Handle> {
        let core = self.core;
        let persistence = match core.algorithm {
            Algorithm::Hybrid => self.persistence(operation, operands)?,
            _ => None,
        };
        let Some(persistence) = persistence else {
            return self.by_sweeps(operation, operands, Stop::Outgrown);
        };
        let recursion = |table: &mut SharedTable| operation.depth_first(table, operands);
        match self.depth_first(persistence, recursion) {
            Ok(result) => {
                core.counters.count_depth_first_operation();
                Ok(result)
            }
            Err(stop) => self.by_sweeps(operation, operands, stop),
        }
    }

    /// How long an operation may stay in the shared table, or `None` if it does not start there.
    #[inline(always)]
    fn persistence(
        &mut self,
        operation: &impl Operation,
        operands: &[&Handle],
    ) -> Outcome<Option<Persistence>> {
        if let Some(table) = &mut self.state.shared {
            table.costs.note_operation(operation.parameters());
        }
        let start = match self.core.step_limit {
            Some(_) => Start::DepthFirstToTheEnd,
            None => operation.start(self.core, operands)?,
        };
        let is_shared = operands.iter().all(|f| f.as_stored().is_none());
        Ok(match start {
            Start::Sweeps => None,
            _ if !is_shared && !self.may_copy_in(operands, start != Start::ByCosts)? => None,
            Start::ByCosts | Start::DepthFirst => Some(Persistence::WhileItPays),
            Start::DepthFirstToTheEnd => Some(Persistence::UntilItThrashes),
        })
    }

    /// Whether the stored ones among the operands fit in the shared table and, unless they are
    /// wanted there `at_any_cost`, are worth copying.
    #[inline(never)]
    pub(super) fn may_copy_in(&mut self, operands: &[&Handle], at_any_cost: bool) -> Outcome<bool> {
        let Some(table) = unless_outgrown(self.shared())? else { return Ok(false) };
        let outside: u64 = operands.iter().map(|f| f.nodes_outside_the_table()).sum();
        Ok(operands.iter().all(|f| f.stored_nodes() <= table.largest_operand())
            && (at_any_cost || table.costs.allows_copy(outside)))
    }

    /// Runs `recursion` in the shared table.
    #[inline(always)]
    pub(crate) fn depth_first(
        &mut self,
        persistence: Persistence,
        recursion: impl FnMut(&mut SharedTable) -> Option<Edge>,
    ) -> Outcome<Handle> {
        let table = self.shared()?;
        let result = table.attempt(persistence, recursion)?;
        table.handle(result)
    }

    /// Goes on with the sweeps, unless the `cause` for leaving the depth-first tier is an error.
    #[inline(never)]
    fn by_sweeps(
        &mut self,
        operation: &impl Operation,
        operands: &[&Handle],
        cause: Stop,
    ) -> Outcome<Handle> {
        unless_outgrown::<()>(Err(cause))?;
        if self.has_step_limit() {
            return Err(Error::Cancelled.into());
        }
        self.core.counters.sweep_operations.fetch_add(1, Relaxed);
        let result = self.by_strategies(operation, operands);
        self.core.store.disk.close_if_empty();
        result
    }

    /// The result of `operation` from the sweeps, which leave the shared table as it is.
    pub(crate) fn by_strategies(
        &mut self,
        operation: &impl Operation,
        operands: &[&Handle],
    ) -> Outcome<Handle> {
        let core = self.core;
        let inputs: Vec<Input> =
            operands.iter().map(|operand| self.input(operand)).collect::<Outcome<_>>()?;
        let strategies = operation.strategies(core, &inputs)?;
        let strategies = core.tuning.select(strategies);
        for (position, &strategy) in strategies.iter().enumerate() {
            let attempt = match strategy {
                Strategy::Append if strategies.contains(&Strategy::Direct) => {
                    let nodes: u64 = inputs.iter().map(|input| input.stored.node_count).sum();
                    let requests =
                        RESIDENT_GROWTH * nodes + DIRECT_REQUESTS_PER_LEVEL * Input::span(&inputs)?;
                    self.resident(operation, &inputs, Workspace::bytes_for(requests))
                }
                Strategy::Append if strategies.contains(&Strategy::Stream) => {
                    let requests =
                        RESIDENT_GROWTH * RESIDENT_NODES_PER_LEVEL * Input::span(&inputs)?;
                    self.resident(operation, &inputs, Workspace::bytes_for(requests))
                }
                Strategy::Append => self.resident(operation, &inputs, usize::MAX),
                _ => {
                    let context = self.context();
                    narrow_or_wide!(sweep(&context, operation, strategy, &inputs))
                        .and_then(|form| core.handle(form))
                }
            };
            if position + 1 == strategies.len() {
                return attempt;
            }
            if let Some(result) = unless_outgrown(attempt)? {
                return Ok(result);
            }
        }
        Err(Stop::Outgrown)
    }

    fn resident(
        &mut self,
        operation: &impl Operation,
        inputs: &[Input],
        most_bytes: usize,
    ) -> Outcome<Handle> {
        let (core, bytes) = (self.core, self.workspace_bytes().min(most_bytes));
        let flat = |Input { handle, stored }: &Input| {
            if stored.node_count > bytes as u64 / RESIDENT_BYTES_PER_NODE {
                return Err(Stop::Outgrown);
            }
            stored.flat(&core.store, handle.negated, handle.shift)
        };
        let operands: Vec<Flat> = inputs.iter().map(flat).collect::<Outcome<_>>()?;
        let workspace = &mut self.state.workspace;
        let result = match operation.resident(workspace, &operands, bytes, &core.counters)? {
            Some(result) => result,
            None if matches!(inputs[0].stored.form, Form::Flat(_)) => {
                return Ok(inputs[0].handle.clone());
            }
            // The flat copy is returned, since the next operation will probably want it flat too.
            None => operands[0].clone(),
        };
        core.handle(Form::Flat(result))
    }
}

fn sweep<W: Width>(
    context: &Context,
    operation: &impl Operation,
    strategy: Strategy,
    inputs: &[Input],
) -> Outcome<Form> {
    let levels: Vec<_> =
        inputs.iter().map(|input| input.levels::<W>(context)).collect::<Outcome<_>>()?;
    let operands: Vec<_> =
        inputs.iter().zip(&levels).map(|(input, levels)| input.operand(levels)).collect();
    operation.sweep(context, strategy, &operands).map(W::wrap)
}
