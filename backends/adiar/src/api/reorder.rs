//! Finding a better order of the variables.

use crate::operations::reorder;
use crate::{Bdd, Engine, Result, Var};

/// An order that [`Engine::reorder`] has found, and the BDDs renamed to follow it.
///
/// The order of an engine is always that of the variables' numbers, so a new order is a renaming.
/// It permutes the variables that occur in the BDDs, and leaves all others alone.
#[derive(Clone, Debug)]
pub struct Reordering {
    bdds: Vec<Bdd>,
    order: Vec<Var>,
    /// The variables that occur, ascending, and the new name of each.
    vars: Vec<Var>,
    new_vars: Vec<Var>,
}

impl Engine {
    /// Looks for an order in which `bdds` have fewer nodes, by sifting each variable once. A node
    /// that several of them have counts once. The result is never larger, and reordering it again
    /// may shrink it further. The given BDDs do not change.
    ///
    /// ```
    /// let engine = strata_adiar::Engine::new(64 << 20)?;
    /// let same = |bit| Ok::<_, strata_adiar::Error>(!(engine.var(bit)? ^ engine.var(bit + 8)?)?);
    /// let equal = (0..8).try_fold(engine.constant(true), |rest, bit| rest & same(bit)?)?;
    ///
    /// let reordering = engine.reorder([&equal])?;
    /// let smaller = &reordering.bdds()[0];
    /// assert_eq!((equal.node_count()?, smaller.node_count()?), (765, 24));
    /// assert!(smaller.replace(|var| reordering.old_var(var))?.equals(&equal)?);
    /// # Ok::<(), strata_adiar::Error>(())
    /// ```
    pub fn reorder<'a>(&self, bdds: impl IntoIterator<Item = &'a Bdd>) -> Result<Reordering> {
        let handles = self.handles(bdds)?;
        let (order, handles) = reorder(&mut self.lock()?, &handles)?;
        let mut vars = order.clone();
        vars.sort_unstable();
        let mut renaming: Vec<(Var, Var)> = order.iter().copied().zip(vars.clone()).collect();
        renaming.sort_unstable();
        Ok(Reordering {
            bdds: handles.into_iter().map(|handle| Bdd::new(self, handle)).collect(),
            order,
            vars,
            new_vars: renaming.into_iter().map(|(_, new)| new).collect(),
        })
    }
}

impl Reordering {
    /// Each BDD that was given, with its variables renamed by [`new_var`](Self::new_var).
    pub fn bdds(&self) -> &[Bdd] {
        &self.bdds
    }

    /// The variables that occur, under their old names, in the new order from the root down.
    pub fn order(&self) -> &[Var] {
        &self.order
    }

    /// The new name of a variable. [`Bdd::replace`] with this takes any BDD to the new order.
    pub fn new_var(&self, old: Var) -> Var {
        self.vars.binary_search(&old).map_or(old, |at| self.new_vars[at])
    }

    /// The inverse of [`new_var`](Self::new_var).
    pub fn old_var(&self, new: Var) -> Var {
        self.vars.binary_search(&new).map_or(new, |at| self.order[at])
    }
}
