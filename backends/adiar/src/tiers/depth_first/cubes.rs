//! Conjunctions of literals. As an operand, such a cube stands for a set of variables or for their
//! values, so that operations on equal sets share their entries in the cache.

use super::SharedTable;
use super::shared::RECENT_CUBES;
use super::unique_table::Edge;
use crate::Var;
use crate::node::fingerprint;

impl SharedTable {
    /// The conjunction of `literals`, whose variables must ascend.
    #[inline]
    pub(crate) fn cube(
        &mut self,
        literals: impl DoubleEndedIterator<Item = (Var, bool)>,
    ) -> Option<Edge> {
        literals.rev().try_fold(1, |rest, (var, value)| match value {
            true => self.make(var, 0, rest),
            false => self.make(var, rest, 0),
        })
    }

    /// The conjunction of `vars`, which must ascend.
    #[inline(always)]
    pub(crate) fn cube_of_variables(&mut self, vars: &[Var]) -> Option<Edge> {
        self.recent_cube(vars).or_else(|| self.build_recent_cube(vars))
    }

    /// The conjunction of `vars` if the table remembers it. It remembers only lists that ascend.
    #[inline(always)]
    pub(crate) fn recent_cube(&self, vars: &[Var]) -> Option<Edge> {
        let cube = self.recent_cubes[fingerprint(vars) as usize % RECENT_CUBES];
        let rest = vars.iter().try_fold(cube, |rest, &var| {
            let node = self.table.nodes.get(rest as usize / 2)?;
            (node.var == var).then_some(node.high)
        });
        (rest == Some(1)).then_some(cube)
    }

    #[inline(never)]
    fn build_recent_cube(&mut self, vars: &[Var]) -> Option<Edge> {
        let cube = self.cube(vars.iter().map(|&var| (var, true)))?;
        self.recent_cubes[fingerprint(vars) as usize % RECENT_CUBES] = cube;
        Some(cube)
    }

    /// The part of a cube of variables from `var` on, the first variable of that part, and the
    /// cube of its other variables.
    #[inline(always)]
    pub(crate) fn variables_from(&self, mut cube: Edge, var: Var) -> (Edge, Var, Edge) {
        loop {
            let node = &self.table.nodes[cube as usize / 2];
            if node.var >= var {
                return (cube, node.var, node.high);
            }
            cube = node.high;
        }
    }
}
