//! The order of an engine's variables: reading it, setting it, and improving it.

use crate::diagram::Order;
use crate::node::check_variable;
use crate::operations::order;
use crate::{Engine, Error, Result, Var};

impl Engine {
    /// Turns automatic reordering on or off. It is off at the start.
    ///
    /// While it is on, the engine [sifts](Self::sift) when its BDDs have grown, and may interrupt an
    /// operation for that. Variables keep their numbers, and every BDD keeps its function.
    ///
    /// ```
    /// let engine = strata_adiar::Engine::new(64 << 20)?;
    /// engine.set_auto_reorder(true)?;
    /// // In the order of the numbers, this would take three trillion nodes.
    /// let mut equal = engine.constant(true);
    /// for bit in 0..40 {
    ///     equal = (equal & engine.var(bit)?.iff(&engine.var(bit + 40)?))?;
    /// }
    /// assert_eq!(equal.count(80)?, (1u64 << 40).into());
    /// # Ok::<(), strata_adiar::Error>(())
    /// ```
    pub fn set_auto_reorder(&self, on: bool) -> Result<()> {
        let mut dispatcher = self.lock()?;
        if on || !dispatcher.has_fixed_order() {
            dispatcher.ordering().is_automatic = on;
        }
        Ok(())
    }

    /// Whether automatic reordering is on.
    pub fn auto_reorder(&self) -> Result<bool> {
        let mut dispatcher = self.lock()?;
        Ok(!dispatcher.has_fixed_order() && dispatcher.ordering().is_automatic)
    }

    /// Keeps `vars` together from now on, in the order that they have among themselves. They must be
    /// on consecutive levels. Groups that share a variable become one.
    pub fn group(&self, vars: &[Var]) -> Result<()> {
        vars.iter().try_for_each(|&var| check_variable(var.into()).map(drop))?;
        let mut dispatcher = self.lock()?;
        let ordering = dispatcher.ordering();
        Ok(ordering.groups.add(vars, &ordering.order)?)
    }

    /// Looks for an order in which all live BDDs together have fewer nodes, by sifting each variable
    /// or group once, and takes it. After an error the order is as it was.
    pub fn sift(&self) -> Result<()> {
        Ok(order::sift(&mut self.lock()?)?)
    }

    /// Puts the variables `0..order.len()` in this order, from the root down. The others follow in
    /// the order that they have. It must keep each [group](Self::group) together.
    ///
    /// BDDs that outgrow the budget in the new order go to disk. After an error the order is as it
    /// was.
    pub fn set_order(&self, order: &[Var]) -> Result<()> {
        check_permutation(order)?;
        let mut dispatcher = self.lock()?;
        let old = &dispatcher.ordering().order;
        let others = (0..old.len()).map(|level| old.var(level));
        let vars = order.iter().copied().chain(others.filter(|&var| var as usize >= order.len()));
        let new = Order::new(&self.0.store, vars.collect())?;
        Ok(order::set_order(&mut dispatcher, new)?)
    }

    /// The position of a variable in the order, with 0 at the root. It is the variable's number until
    /// the order is changed.
    pub fn level_of(&self, var: Var) -> Result<u32> {
        check_variable(var.into())?;
        self.read([], |_, [], order| Ok(order.level(var)))
    }

    /// The variable at a position in the order.
    pub fn var_at(&self, level: u32) -> Result<Var> {
        check_variable(level.into())?;
        self.read([], |_, [], order| Ok(order.var(level)))
    }
}

fn check_permutation(order: &[Var]) -> Result<()> {
    let mut is_listed = vec![false; order.len()];
    for &var in order {
        check_variable(var.into())?;
        let cause = match is_listed.get_mut(var as usize).map(|seen| std::mem::replace(seen, true))
        {
            Some(false) => continue,
            Some(true) => format!("lists variable {var} twice"),
            None => format!("has variable {var}"),
        };
        return Err(Error::Invalid(format!(
            "an order must list each variable below {} once, but this one {cause}",
            order.len()
        )));
    }
    Ok(())
}
