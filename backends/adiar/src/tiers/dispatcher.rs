//! Tries an operation on one tier after another, and brings the operands into each tier's form.

use std::sync::atomic::Ordering::Relaxed;

use super::depth_first::SharedTable;
use super::{Dispatcher, Input, Operation};
use crate::Algorithm;
use crate::batch::Context;
use crate::diagram::{Body, Flat, Form, Handle, Width, narrow_or_wide};
use crate::error::{Outcome, Stop, unless_outgrown};
use crate::tuning::{RESIDENT_BYTES_PER_NODE, Strategy};

impl Dispatcher<'_> {
    /// The result of `operation`, from the first tier that finishes it.
    pub(crate) fn compute(
        &mut self,
        operation: &impl Operation,
        operands: &[&Handle],
    ) -> Outcome<Handle> {
        let core = self.core;
        if let (Algorithm::Hybrid, Some(limit)) = (core.algorithm, core.step_limit) {
            let steps = limit.saturating_sub(self.shared()?.steps());
            let attempt =
                self.depth_first(steps, operands, |table| operation.depth_first(table, operands));
            return unless_outgrown(attempt)?.ok_or_else(|| crate::Error::Cancelled.into());
        }
        if core.algorithm == Algorithm::Hybrid
            && let Some(steps) = operation.depth_first_steps(core, operands)?
            && let Some(result) = unless_outgrown(
                self.depth_first(steps, operands, |table| operation.depth_first(table, operands)),
            )?
        {
            // The lock makes this safe, and an atomic addition would slow the smallest operations.
            let count = &core.counters.depth_first_operations;
            count.store(count.load(Relaxed) + 1, Relaxed);
            return Ok(result);
        }
        core.counters.sweep_operations.fetch_add(1, Relaxed);
        let result = self.by_sweeps(operation, operands);
        core.store.disk.close_if_empty();
        result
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
        let core = self.core;
        let inputs: Vec<Input> =
            operands.iter().map(|operand| self.input(operand)).collect::<Outcome<_>>()?;
        let strategies = operation.strategies(core, &inputs)?;
        let strategies = core.tuning.select(strategies);
        for (position, &strategy) in strategies.iter().enumerate() {
            let attempt = match strategy {
                Strategy::Append => self.resident(operation, &inputs),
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

    fn resident(&mut self, operation: &impl Operation, inputs: &[Input]) -> Outcome<Handle> {
        let (core, bytes) = (self.core, self.workspace_bytes());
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
