//! The nodes of BDDs: the first one and its children, and how many there are.

use crate::diagram::Handle;
use crate::operations::{self, forest};
use crate::{Bdd, Engine, Result, Var};

impl Bdd {
    /// The variable of its root, unless it is constant.
    pub fn top_var(&self) -> Result<Option<Var>> {
        Ok(operations::top_var(&mut self.engine.lock()?, &self.handle)?)
    }

    /// The variable of its root, and the functions that are left if that is false and if it is true.
    /// A constant has none.
    ///
    /// It takes constant time in the hybrid engine's shared table. Another BDD is first copied
    /// there if it fits, and otherwise each child takes a sweep.
    ///
    /// ```
    /// let engine = strata_adiar::Engine::new(16 << 20)?;
    /// let (a, b) = (engine.var(0)?, engine.var(1)?);
    /// assert_eq!((&a ^ &b)?.branch()?, Some((0, b.clone(), !b)));
    /// # Ok::<(), strata_adiar::Error>(())
    /// ```
    pub fn branch(&self) -> Result<Option<(Var, Bdd, Bdd)>> {
        let branch = operations::branch(&mut self.engine.lock()?, &self.handle)?;
        let bdd = |handle: Handle| Bdd::new(&self.engine, handle);
        Ok(branch.map(|(var, low, high)| (var, bdd(low), bdd(high))))
    }

    /// Whether a package with complemented edges, such as CUDD, would hold it as the negation of a
    /// node. That is so if it is false where all variables are true.
    pub fn is_complemented(&self) -> Result<bool> {
        Ok(!self.walk(|_| Ok(true))?)
    }

    /// Its inner nodes, as a plain reduced BDD.
    pub fn node_count(&self) -> Result<u64> {
        Ok(self.engine.lock()?.node_count(&self.handle)?)
    }
}

impl Engine {
    /// The nodes of `bdds` as CUDD counts them. A function and its negation are one node, a node that
    /// several have counts once, and so does the terminal.
    pub fn complemented_size<'a>(&self, bdds: impl IntoIterator<Item = &'a Bdd>) -> Result<u64> {
        let handles = self.handles(bdds)?;
        let terminal = u64::from(!handles.is_empty());
        Ok(forest::complemented_size(&mut self.lock()?, &handles)? + terminal)
    }

    /// The inner nodes that the engine holds for all BDDs that are still alive. Those in the shared
    /// table have complemented edges and count once, and every other BDD adds its own.
    pub fn live_nodes(&self) -> Result<u64> {
        Ok(self.lock()?.live_nodes()?)
    }
}
