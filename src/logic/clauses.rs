//! Builds the conjunction of a CNF's clauses as a balanced tree, in the order of the file.
//!
//! A variable outside the projection is quantified away at the lowest node of the tree that has all
//! of its clauses below it. The BDDs above that node are then smaller than they would be with it.

use std::cmp::Reverse;
use std::ops::Range;

use strata_api::{BddBackend, Node, Operator, Result, Var};
use strata_models::Cnf;

/// The plan for a conjunction. It is made before the clock starts.
pub struct Conjunction<'a> {
    cnf: &'a Cnf,
    hidden: Vec<Hidden>,
}

/// A variable outside the projection, with the positions of its first and its last clause.
#[derive(Clone, Copy)]
struct Hidden {
    variable: u32,
    first: usize,
    last: usize,
}

impl<'a> Conjunction<'a> {
    pub fn new(cnf: &'a Cnf) -> Self {
        let Some(projection) = cnf.projection() else { return Self { cnf, hidden: Vec::new() } };
        let mut spans: Vec<Option<Hidden>> = vec![None; cnf.variable_count()];
        for (at, clause) in cnf.clauses().iter().enumerate() {
            for &(variable, _) in clause {
                let new = Hidden { variable, first: at, last: at };
                spans[variable as usize].get_or_insert(new).last = at;
            }
        }
        projection.iter().for_each(|&variable| spans[variable as usize] = None);
        Self { cnf, hidden: spans.into_iter().flatten().collect() }
    }

    /// Builds the BDD, in which variable `i` of the formula is `vars[i]`. It calls `step` before
    /// each AND.
    pub fn build<B: BddBackend>(
        &self,
        backend: &B,
        vars: &[Var],
        step: &mut dyn FnMut() -> Result<()>,
    ) -> Result<B::Bdd> {
        self.subtree(backend, vars, 0..self.cnf.clauses().len(), self.hidden.clone(), step)
    }

    /// The variables that the solutions are counted over, in ascending order.
    pub fn counted(&self, vars: &[Var]) -> Vec<Var> {
        match self.cnf.projection() {
            Some(projection) => ascending(projection.iter().copied(), vars),
            None => (0..vars.len() as Var).collect(),
        }
    }

    /// The variables in `hidden` occur in no clause outside `range`.
    fn subtree<B: BddBackend>(
        &self,
        backend: &B,
        vars: &[Var],
        range: Range<usize>,
        mut hidden: Vec<Hidden>,
        step: &mut dyn FnMut() -> Result<()>,
    ) -> Result<B::Bdd> {
        let conjunction = match &self.cnf.clauses()[range.clone()] {
            [] => backend.constant(true)?,
            [literals] => clause(backend, literals, vars)?,
            _ => {
                let middle = range.start + range.len() / 2;
                let of_left = hidden.extract_if(.., |span| span.last < middle).collect();
                let left = self.subtree(backend, vars, range.start..middle, of_left, step)?;
                let of_right = hidden.extract_if(.., |span| span.first >= middle).collect();
                let right = self.subtree(backend, vars, middle..range.end, of_right, step)?;
                step()?;
                backend.apply(Operator::And, &left, &right)?
            }
        };
        if hidden.is_empty() {
            return Ok(conjunction);
        }
        backend.exists(&conjunction, &ascending(hidden.iter().map(|span| span.variable), vars))
    }
}

/// The BDD variables of some variables of the formula.
fn ascending(variables: impl Iterator<Item = u32>, vars: &[Var]) -> Vec<Var> {
    let mut chosen: Vec<Var> = variables.map(|variable| vars[variable as usize]).collect();
    chosen.sort_unstable();
    chosen
}

/// A clause is a chain with one node for each literal, so it is imported and needs no operation.
fn clause<B: BddBackend>(backend: &B, literals: &[(u32, bool)], vars: &[Var]) -> Result<B::Bdd> {
    let mut literals: Vec<(Var, bool)> =
        literals.iter().map(|&(variable, value)| (vars[variable as usize], value)).collect();
    literals.sort_unstable_by_key(|&literal| Reverse(literal));
    // Where its literal is false, the lowest node leads to false (index 0), and every other node
    // leads to the one listed before it.
    let others = std::iter::once(0).chain(2..);
    backend.import(literals.into_iter().zip(others).map(|((var, value), other)| {
        let (low, high) = if value { (other, 1) } else { (1, other) };
        Ok(Node { var, low, high })
    }))
}
