//! The nodes of BDDs: the first one and its children, and how many there are.

use crate::diagram::Handle;
use crate::operations::{self, forest};
use crate::{Bdd, Engine, Result, Var};

impl Bdd {
    /// The variable of its root, unless it is constant.
    pub fn top_var(&self) -> Result<Option<Var>> {
        self.read(|dispatcher, f, order| {
            Ok(operations::top_var(dispatcher, f)?.map(|level| order.var(level)))
        })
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
        let bdd = |handle: Handle| Bdd::new(&self.engine, handle);
        self.read(|dispatcher, f, order| {
            let branch = operations::branch(dispatcher, f)?;
            Ok(branch.map(|(level, low, high)| (order.var(level), bdd(low), bdd(high))))
        })
    }

    /// Whether a package with complemented edges, such as CUDD, would hold it as the negation of a
    /// node. That is so if it is false where all variables are true.
    pub fn is_complemented(&self) -> Result<bool> {
        self.read(|dispatcher, f, _| Ok(!operations::walk(dispatcher, f, |_| Ok(true))?))
    }

    /// Its inner nodes, as a plain reduced BDD in the current order.
    pub fn node_count(&self) -> Result<u64> {
        self.read(|dispatcher, f, _| dispatcher.node_count(f))
    }
}

impl Engine {
    /// The nodes of `bdds` as CUDD counts them. A function and its negation are one node, a node that
    /// several have counts once, and so does the terminal.
    pub fn complemented_size<'a>(&self, bdds: impl IntoIterator<Item = &'a Bdd>) -> Result<u64> {
        self.read_all(bdds, |dispatcher, roots, _| {
            Ok(forest::complemented_size(dispatcher, roots)? + u64::from(!roots.is_empty()))
        })
    }

    /// The inner nodes that the engine holds for all BDDs that are still alive. Those in the shared
    /// table have complemented edges and count once, and every other BDD adds its own.
    pub fn live_nodes(&self) -> Result<u64> {
        Ok(self.lock()?.live_nodes()?)
    }
}
