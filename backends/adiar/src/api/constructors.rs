//! The ways to make a BDD from nothing.

use super::lists::ascending;
use crate::diagram::Handle;
use crate::node::check_variable;
use crate::{Bdd, Builder, Engine, Node, Result, Var};

impl Engine {
    /// The constant function.
    #[inline]
    pub fn constant(&self, value: bool) -> Bdd {
        Bdd::new(self, Handle::constant(value))
    }

    /// The function that is true when `var` is.
    pub fn var(&self, var: Var) -> Result<Bdd> {
        self.cube(&[(var, true)])
    }

    /// The function that is true when each variable has the value beside it.
    pub fn cube(&self, literals: &[(Var, bool)]) -> Result<Bdd> {
        let literals = ascending(literals);
        let Some(&(last, _)) = literals.last() else { return Ok(self.constant(true)) };
        check_variable(last.into())?;
        if literals.windows(2).any(|pair| pair[0].0 == pair[1].0) {
            return Ok(self.constant(false));
        }
        let cube = self.read(
            [],
            #[inline(always)]
            |dispatcher, [], order| dispatcher.cube(&order.literals_by_level(&literals)),
        )?;
        Ok(Bdd::new(self, cube))
    }

    /// The BDD of the last of `nodes`, or false if there is none. They need not be reduced, and
    /// may be more than fit in memory. Whatever the engine's order is, a child must have a larger
    /// variable than its parent.
    pub fn from_nodes(&self, nodes: impl IntoIterator<Item = Node>) -> Result<Bdd> {
        let mut builder = Builder::new(self);
        nodes.into_iter().try_for_each(|node| builder.push(node))?;
        builder.finish()
    }
}
