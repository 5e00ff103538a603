//! Tries an operation on one tier after another, and brings the operands into each tier's form.

use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use super::core::State;
use super::depth_first::SharedTable;
use super::resident::Workspace;
use super::{Dispatcher, Input, Operation, Start};
use crate::batch::Context;
use crate::diagram::{Body, Flat, Form, Handle, Width, narrow_or_wide};
use crate::error::{Outcome, Stop, unless_outgrown};
use crate::tuning::{
    FIRST_ROUND_STEPS, RESIDENT_BYTES_PER_NODE, RESIDENT_GROWTH, RESIDENT_NODES_PER_LEVEL, Strategy,
};
use crate::{Algorithm, Error};

impl Dispatcher<'_> {
    /// The result of `operation`, from the first tier that finishes it.
    pub(crate) fn compute(
        &mut self,
        operation: &impl Operation,
        operands: &[&Handle],
    ) -> Outcome<Handle> {
        let core = self.core;
        if core.algorithm != Algorithm::Hybrid {
            return self.by_sweeps(operation, operands);
        }
        if let Some(result) = self.depth_first_while_it_pays(operation, operands)? {
            // The lock makes this safe, and an atomic addition would slow the smallest operations.
            let count = &core.counters.depth_first_operations;
            count.store(count.load(Relaxed) + 1, Relaxed);
            return Ok(result);
        }
        let (start, before) = (Instant::now(), core.counters.nodes.load(Relaxed));
        let result = self.by_sweeps(operation, operands)?;
        // A request is counted on its way down and again on its way up, except in RAM.
        let requests = core.counters.nodes.load(Relaxed) - before;
        let is_streamed =
            result.as_stored().is_some_and(|stored| !matches!(stored.form, Form::Flat(_)));
        let nodes = operands.iter().map(|operand| operand.stored_nodes()).sum();
        let requests = u64::max(requests >> u32::from(is_streamed), nodes);
        self.state.costs.add_requests(start.elapsed(), requests);
        Ok(result)
    }

    /// Runs the recursion in rounds that double, and decides after each whether to go on. The cache
    /// has what the earlier rounds finished, so a new one soon is where the last one stopped.
    fn depth_first_while_it_pays(
        &mut self,
        operation: &impl Operation,
        operands: &[&Handle],
    ) -> Outcome<Option<Handle>> {
        let recursion = |table: &mut SharedTable| operation.depth_first(table, operands);
        if let Some(limit) = self.core.step_limit {
            let steps = limit.saturating_sub(self.shared()?.steps());
            let result = unless_outgrown(self.depth_first(steps, operands, recursion))?;
            return Ok(Some(result.ok_or(Error::Cancelled)?));
        }
        let outside = || operands.iter().map(|f| f.nodes_outside_the_table()).sum();
        let mut round = match operation.start(self.core, operands)? {
            Start::Sweeps => return Ok(None),
            Start::Measured
                if outside() > FIRST_ROUND_STEPS && !self.state.costs.allows_copy(outside()) =>
            {
                return Ok(None);
            }
            Start::Measured | Start::DepthFirst => FIRST_ROUND_STEPS,
            Start::DepthFirstToTheEnd => u64::MAX,
        };
        let first_step = self.shared()?.steps();
        let mut timer = self.state.costs.expects_many_steps().then(|| (Instant::now(), first_step));
        loop {
            let result = unless_outgrown(self.depth_first(round, operands, recursion))?;
            let State { shared: Some(table), costs, .. } = &mut *self.state else {
                return Ok(result);
            };
            let (now, steps) = (table.steps(), table.steps() - first_step);
            if let Some((start, step)) = timer {
                costs.add_steps(start.elapsed(), now - step);
            }
            costs.note_operation(steps);
            if result.is_some()
                || !table.has_only_run_out_of_steps(steps)
                || costs.favours_sweeps(steps, now, || table.count(operands))
            {
                return Ok(result);
            }
            table.resume();
            (round, timer) = (steps, Some((Instant::now(), now)));
        }
    }

    /// Runs `recursion` for at most `steps` cache misses, if the operands fit in the shared table.
    pub(super) fn depth_first(
        &mut self,
        steps: u64,
        operands: &[&Handle],
        recursion: impl FnMut(&mut SharedTable) -> Option<u32>,
    ) -> Outcome<Handle> {
        let table = self.shared()?;
        if operands.iter().any(|operand| operand.stored_nodes() > table.largest_operand()) {
            return Err(Stop::Outgrown);
        }
        let result = table.attempt(steps, recursion)?;
        Ok(Handle::from(match operands.first().map(|first| &first.body) {
            _ if result < 2 => Body::Constant(result == 1),
            Some(body @ Body::Shared(root)) if root.index() == result => body.clone(),
            _ => Body::Shared(table.root(result)?),
        }))
    }

    fn by_sweeps(&mut self, operation: &impl Operation, operands: &[&Handle]) -> Outcome<Handle> {
        self.core.counters.sweep_operations.fetch_add(1, Relaxed);
        let result = self.by_strategies(operation, operands);
        self.core.store.disk.close_if_empty();
        result
    }

    fn by_strategies(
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
