//! Which sweep to run: by appending in RAM, by sets, or nested.

use std::sync::Arc;

use super::{Desk, Operation};
use crate::batch::Context;
use crate::bdd::Body;
use crate::error::{Outcome, Stop, unless_outgrown};
use crate::resident::Flat;
use crate::stored::{Form, Stored, Width, narrow_or_wide};
use crate::sweep::{self, Layered, Operand, Quantification};
use crate::truth_table::TruthTable;
use crate::tuning::Strategy;
use crate::{Algorithm, Bdd};

/// Streaming has the better constants once the operands have more nodes than this.
const APPLY_IN_RAM_NODES: u64 = 1 << 16;

/// A handle, and its body outside the shared table.
type Input<'a> = (&'a Bdd, Arc<Stored>);

impl Desk<'_> {
    pub(super) fn sweep(&mut self, operation: Operation, f: &Bdd, g: &Bdd) -> Outcome<Bdd> {
        let inputs: [Input; 2] = [(f, self.stored(f)?), (g, self.stored(g)?)];
        let nodes: u64 = inputs[0].1.node_count + inputs[1].1.node_count;
        let is_paper: bool = matches!(self.core.algorithm, Algorithm::Paper(_));
        let strategies: &[Strategy] = match operation {
            Operation::Apply(_) if nodes <= APPLY_IN_RAM_NODES => &[Strategy::Append],
            Operation::Apply(_) => &[],
            _ if is_paper => &[],
            Operation::AndExists(_) => &[Strategy::Sets],
            Operation::Image(image) if self.is_local(image, &inputs[0].1)? => {
                &[Strategy::Append, Strategy::Sets]
            }
            Operation::Image(_) => &[Strategy::Sets, Strategy::Append],
        };
        for &strategy in strategies.iter().filter(|&&strategy| self.core.tuning.allows(strategy)) {
            let attempt: Outcome<Bdd> = match strategy {
                Strategy::Append => self.append(operation, &inputs),
                _ => self.stream(strategy, operation, &inputs),
            };
            if let Some(result) = unless_outgrown(attempt)? {
                return Ok(result);
            }
        }
        self.stream(Strategy::Nested, operation, &inputs)
    }

    fn append(&mut self, operation: Operation, inputs: &[Input; 2]) -> Outcome<Bdd> {
        let (core, bytes) = (self.core, self.workspace_bytes());
        let flat = |(bdd, stored): &Input| -> Outcome<Flat> {
            if stored.node_count > bytes as u64 / 32 {
                return Err(Stop::Outgrown);
            }
            stored.flat(&core.store, bdd.negated, bdd.shift)
        };
        let operands: (&Flat, &Flat) = (&flat(&inputs[0])?, &flat(&inputs[1])?);
        let workspace = &mut self.state.workspace;
        let result: Option<Flat> = match operation {
            Operation::Apply(operator) => {
                workspace.apply(operator, operands, bytes, &core.counters)
            }
            Operation::Image(image) => workspace.image(image, operands, bytes, &core.counters),
            Operation::AndExists(_) => Err(Stop::Outgrown),
        }?;
        let (f, stored) = &inputs[0];
        let flat: Flat = match result {
            Some(flat) => flat,
            None if matches!(stored.form, Form::Flat(_)) => return Ok((*f).clone()),
            // The next step will want it flat too.
            None => operands.0.clone(),
        };
        Ok(Bdd::new(&f.engine, Body::stored(core, Form::Flat(flat))?))
    }

    fn stream(
        &mut self,
        strategy: Strategy,
        operation: Operation,
        inputs: &[Input; 2],
    ) -> Outcome<Bdd> {
        let (context, algorithm) = (self.context(), self.core.algorithm);
        let form: Form =
            narrow_or_wide!(stream(&context, (algorithm, strategy), operation, inputs))?;
        Ok(Bdd::new(&inputs[0].0.engine, Body::stored(self.core, form)?))
    }
}

fn stream<W: Width>(
    context: &Context,
    (algorithm, strategy): (Algorithm, Strategy),
    operation: Operation,
    [(f, f_stored), (g, g_stored)]: &[Input; 2],
) -> Outcome<Form> {
    let (f_levels, g_levels) =
        (f_stored.form.layered::<W>(context)?, g_stored.form.layered(context)?);
    let f: Operand<W> = Operand { bdd: &f_levels, negated: f.negated, shift: f.shift };
    let g: Operand<W> = Operand { bdd: &g_levels, negated: g.negated, shift: g.shift };
    let quantify = |over: Quantification| sweep::and_exists(context, strategy, (f, g), over);
    let result: Layered<W> = match (operation, algorithm) {
        (Operation::Apply(operator), _) => sweep::apply(context, operator, f, g)?,
        (Operation::AndExists(vars), _) => quantify(Quantification::Variables(vars))?,
        (Operation::Image(image), Algorithm::Paper(version)) => {
            sweep::paper_image(context, version, (f, g), (image.direction, image.written))?
        }
        (Operation::Image(image), _) => {
            quantify(Quantification::Image(image.direction, image.written))?
        }
    };
    Ok(W::wrap(match operation {
        Operation::Image(image) if image.extend => {
            sweep::apply(context, TruthTable::OR, f, result.plain())?
        }
        _ => result,
    }))
}
