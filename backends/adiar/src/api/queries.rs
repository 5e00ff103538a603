//! The operations that read a BDD.

use num_bigint::BigUint;

use crate::{Bdd, Error, Result, Var, operations};

impl Bdd {
    /// The variables that it depends on, ascending.
    pub fn support(&self) -> Result<Vec<Var>> {
        self.read(|dispatcher, f, order| Ok(order.vars_on(dispatcher.support(f)?)))
    }

    /// The conjunction of the variables that it depends on.
    pub fn support_cube(&self) -> Result<Bdd> {
        match self.read(|dispatcher, f, _| operations::support_cube(dispatcher, f))? {
            Some(cube) => Ok(Bdd::new(&self.engine, cube)),
            None => self
                .engine
                .cube(&Vec::from_iter(self.support()?.into_iter().map(|var| (var, true)))),
        }
    }

    /// The exact number of assignments to the variables `0..variables` that satisfy it.
    pub fn count(&self, variables: u32) -> Result<BigUint> {
        self.read_among(variables, |dispatcher, f, order| {
            let levels = order.levels_for(variables);
            let count = dispatcher.answer(&operations::Count(levels), f)?;
            Ok(if levels == variables { count } else { count >> (levels - variables) })
        })
    }

    /// Its value when each variable has the value at its index in `assignment`.
    pub fn evaluate(&self, assignment: &[bool]) -> Result<bool> {
        self.read(|dispatcher, f, order| {
            operations::walk(dispatcher, f, |node| {
                let var = order.var(node.var);
                assignment.get(var as usize).copied().ok_or_else(|| {
                    Error::Invalid(format!("the assignment has no value for variable {var}")).into()
                })
            })
        })
    }

    /// The true variables, ascending, of the least assignment that satisfies it: the one that sets
    /// each variable false where it can, from variable 0 on. It is the same in every order, but once
    /// the order has changed, [`Bdd::pick_cube`] is much faster.
    pub fn pick(&self) -> Result<Option<Vec<Var>>> {
        self.read(operations::least_solution)
    }

    /// One path to true, as the variables that it tests, ascending, with their values. Every
    /// assignment that agrees with it is a solution. It is the first of [`Bdd::cubes`].
    pub fn pick_cube(&self) -> Result<Option<Vec<(Var, bool)>>> {
        let mut cube = self.read(operations::first_path)?;
        cube.iter_mut().for_each(|cube| cube.sort_unstable());
        Ok(cube)
    }
}
