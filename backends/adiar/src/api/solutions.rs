//! The solutions of a BDD: all of them as cubes, or one at random.

use super::listing::Snapshot;
use crate::{Bdd, Node, Result, Var, operations};

impl Bdd {
    /// Its paths to true, each as the variables that it tests, ascending, with their values. These
    /// cubes are disjoint, and together they are the function. False comes before true.
    ///
    /// The iterator holds one path, and other operations may run while it lives. Of a BDD that is on
    /// disk, each step down a path may read one block.
    ///
    /// ```
    /// let engine = strata_adiar::Engine::new(64 << 20)?;
    /// let either = (engine.var(0)? | engine.var(5)?)?;
    /// let cubes = either.cubes()?.collect::<Result<Vec<_>, _>>()?;
    /// assert_eq!(cubes, [vec![(0, false), (5, true)], vec![(0, true)]]);
    /// # Ok::<(), strata_adiar::Error>(())
    /// ```
    pub fn cubes(&self) -> Result<Cubes> {
        let snapshot = self.snapshot()?;
        let next = Some(self.as_constant().map_or_else(|| snapshot.stored.form.root(), u64::from));
        Ok(Cubes { snapshot, path: Vec::new(), next })
    }

    /// A uniform random choice among the assignments to the variables `0..variables` that satisfy
    /// it, in the form that [`Bdd::evaluate`] takes, or `None` if it is false.
    ///
    /// The choice depends only on the function, the order, `variables` and `seed`, and not on the
    /// engine's budget or algorithm. It costs about as much as [`Bdd::count`]. The odds of a branch
    /// are computed with 63 significant bits, so rounding moves them by far less than any number of
    /// samples could show.
    ///
    /// ```
    /// let engine = strata_adiar::Engine::new(64 << 20)?;
    /// let either = (engine.var(0)? | engine.var(5)?)?;
    /// let solution = either.random_solution(8, 42)?.expect("it is satisfiable");
    /// assert!(solution.len() == 8 && either.evaluate(&solution)?);
    /// # Ok::<(), strata_adiar::Error>(())
    /// ```
    pub fn random_solution(&self, variables: u32, seed: u64) -> Result<Option<Vec<bool>>> {
        self.read_among(variables, |dispatcher, f, order| {
            let sample = operations::sample(dispatcher, f, order.levels_for(variables), seed)?;
            Ok(sample.map(|values| order.by_variable(values, variables)))
        })
    }
}

/// The iterator of [`Bdd::cubes`]. After an error, the next call tries the same step again.
pub struct Cubes {
    snapshot: Snapshot,
    /// The nodes from the root down, each with the side that the path takes.
    path: Vec<(Node, bool)>,
    /// The node at the end of the path, or `None` when all paths have been given.
    next: Option<u64>,
}

impl Cubes {
    /// Turns at the lowest node whose high side is still to come, and returns that child.
    fn backtrack(&mut self) -> Option<u64> {
        loop {
            if let (node, false) = self.path.pop()? {
                self.path.push((node, true));
                return Some(node.high);
            }
        }
    }
}

impl Iterator for Cubes {
    type Item = Result<Vec<(Var, bool)>>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            self.next = match self.next? {
                0 => self.backtrack(),
                1 => {
                    let mut cube: Vec<(Var, bool)> =
                        self.path.iter().map(|&(node, value)| (node.var, value)).collect();
                    cube.sort_unstable();
                    self.next = self.backtrack();
                    return Some(Ok(cube));
                }
                index => match self.snapshot.stored.form.node(index) {
                    Ok(node) => {
                        let node = self.snapshot.view(node);
                        self.path.push((node, false));
                        Some(node.low)
                    }
                    Err(stop) => return Some(Err(stop.into())),
                },
            };
        }
    }
}

impl std::fmt::Debug for Cubes {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_struct("Cubes").finish_non_exhaustive()
    }
}
