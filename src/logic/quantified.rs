//! Decides a quantified formula: builds its matrix, and quantifies the blocks from the inside out.

use strata_api::{BddBackend, Error, Result, Var};
use strata_models::circuit::{Qbf, Quantifier};

use super::gates::{Schedule, assignment};
use super::signal::Signal;

/// The plan for deciding a formula. It is made before the clock starts.
pub struct Elimination<'a> {
    qbf: &'a Qbf,
    pub matrix: Schedule<'a>,
}

impl<'a> Elimination<'a> {
    pub fn new(qbf: &'a Qbf) -> Self {
        Self { qbf, matrix: Schedule::in_file_order(qbf.matrix()) }
    }

    /// The most times that [`Self::build`] calls `step`.
    pub fn steps(&self) -> usize {
        self.matrix.steps() + self.qbf.prefix.len().saturating_sub(1)
    }

    /// Builds the matrix and quantifies every block but the outermost, which is left so that a
    /// witness can be read from the result.
    pub fn build<B: BddBackend>(
        &self,
        backend: &B,
        vars: &[Var],
        step: &mut dyn FnMut() -> Result<()>,
    ) -> Result<Signal<B::Bdd>> {
        let mut rest = self.matrix.build(backend, vars, step)?.swap_remove(0);
        for (quantifier, inputs) in self.qbf.prefix.iter().skip(1).rev() {
            if rest.as_ref().as_constant(backend).is_some() {
                break;
            }
            step()?;
            let block = inputs.iter().map(|&input| vars[input as usize]).collect();
            rest = rest.as_ref().quantified(backend, *quantifier, block)?;
        }
        Ok(rest)
    }

    /// Reads the formula's truth from the result of [`Self::build`]. The second value is a witness:
    /// values of the outermost block that make an existential formula true, or a universal one
    /// false.
    pub fn decide<B: BddBackend>(
        &self,
        backend: &B,
        vars: &[Var],
        rest: Signal<&B::Bdd>,
    ) -> Result<(bool, Option<String>)> {
        let constant = rest.as_constant(backend);
        let Some((quantifier, inputs)) = self.qbf.prefix.first() else {
            let fault = || Error::Failed("a formula with no free variable is not constant".into());
            return Ok((constant.ok_or_else(fault)?, None));
        };
        // A BDD that is not constant has a path to either terminal, so the outermost block can
        // reach the one that it wants.
        let wanted = *quantifier == Quantifier::Exists;
        let inputs = inputs.iter().map(|&input| input as usize);
        let witness =
            assignment(backend, rest.negated_if(!wanted), (self.qbf.matrix(), vars), inputs)?;
        Ok((constant.unwrap_or(wanted), witness))
    }
}
