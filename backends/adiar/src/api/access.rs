//! How the public methods reach the algorithms: with the engine locked, with the operands in the
//! current order, and with that order, by which they translate between variables and levels.

use crate::diagram::{Handle, Order};
use crate::error::Outcome;
use crate::node::check_among_first;
use crate::operations::order;
use crate::tiers::Dispatcher;
use crate::{Bdd, Engine, Result};

impl Engine {
    /// Runs `work`, during which the order does not change.
    #[inline(always)]
    pub(crate) fn read<const N: usize, T>(
        &self,
        operands: [&Handle; N],
        work: impl FnOnce(&mut Dispatcher, [&Handle; N], &Order) -> Outcome<T>,
    ) -> Result<T> {
        Ok(order::read(&mut self.lock()?, operands, work)?)
    }

    /// The same for any number of `bdds`, which must all be of this engine.
    pub(crate) fn read_all<'a, T>(
        &self,
        bdds: impl IntoIterator<Item = &'a Bdd>,
        work: impl FnOnce(&mut Dispatcher, &[&Handle], &Order) -> Outcome<T>,
    ) -> Result<T> {
        let handles = bdds.into_iter().map(|f| self.check_is(&f.engine).map(|()| &f.handle));
        let handles: Vec<&Handle> = handles.collect::<Result<_>>()?;
        self.read([], |dispatcher, [], order| {
            let current = order::current_list(dispatcher, handles)?;
            work(dispatcher, &Vec::from_iter(current.iter().map(AsRef::as_ref)), order)
        })
    }

    /// The BDD that `work` makes. The engine may reorder before it, or interrupt it for that and then
    /// run it again.
    #[inline(always)]
    pub(crate) fn make<const N: usize>(
        &self,
        operands: [&Handle; N],
        work: impl FnMut(&mut Dispatcher, [&Handle; N], &Order) -> Outcome<Handle>,
    ) -> Result<Bdd> {
        let handle = order::make(&mut self.lock()?, operands, work)?;
        Ok(Bdd::new(self, handle))
    }

    /// The same under a lock that has been taken to look in the cache.
    #[inline(always)]
    pub(crate) fn make_locked<const N: usize>(
        &self,
        mut dispatcher: Dispatcher,
        operands: [&Handle; N],
        work: impl FnMut(&mut Dispatcher, [&Handle; N], &Order) -> Outcome<Handle>,
    ) -> Result<Bdd> {
        dispatcher.check_memory()?;
        Ok(Bdd::new(self, order::make(&mut dispatcher, operands, work)?))
    }
}

impl Bdd {
    /// [`Engine::read`] with this BDD as the operand.
    #[inline(always)]
    pub(crate) fn read<T>(
        &self,
        work: impl FnOnce(&mut Dispatcher, &Handle, &Order) -> Outcome<T>,
    ) -> Result<T> {
        self.engine.read([&self.handle], |dispatcher, [f], order| work(dispatcher, f, order))
    }

    /// The same for a question about the variables `0..variables`. They may lie among others, so
    /// `work` has to ask it about all of [`Order::levels_for`] them. It is checked here that the BDD
    /// has none of those others.
    #[inline(always)]
    pub(crate) fn read_among<T>(
        &self,
        variables: u32,
        work: impl FnOnce(&mut Dispatcher, &Handle, &Order) -> Outcome<T>,
    ) -> Result<T> {
        self.read(|dispatcher, f, order| {
            if variables < order.len() {
                let vars = order.vars_on(dispatcher.support(f)?);
                check_among_first(vars.last().copied(), variables)?;
            }
            work(dispatcher, f, order)
        })
    }
}
