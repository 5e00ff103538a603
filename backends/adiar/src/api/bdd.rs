use crate::diagram::Handle;
use crate::error::Outcome;
use crate::tiers::{Dispatcher, Operation};
use crate::{Engine, Result};

/// A Boolean function. It never changes, is cheap to clone, and is `Send` and `Sync`.
///
/// `!&f` is its negation. `&f & &g`, `&f | &g` and `&f ^ &g` give a [`Result`](crate::Result),
/// since any operation may have to use the disk. One operand may be such a result itself, so
/// `(&f & &g | &h)?` needs only one `?`. `==` and `Hash` go by the function.
#[derive(Clone)]
pub struct Bdd {
    pub(crate) engine: Engine,
    pub(crate) handle: Handle,
}

impl Bdd {
    #[inline]
    pub(crate) fn new(engine: &Engine, handle: Handle) -> Self {
        Self { engine: engine.clone(), handle }
    }

    /// The BDD that `work` makes while it has this BDD's engine locked.
    #[inline(always)]
    pub(crate) fn derive(
        &self,
        work: impl FnOnce(&mut Dispatcher) -> Outcome<Handle>,
    ) -> Result<Bdd> {
        let handle = work(&mut self.engine.lock()?)?;
        Ok(Bdd::new(&self.engine, handle))
    }

    /// The result of one of the most frequent operations, from the cache or else from `compute`.
    #[inline(always)]
    pub(crate) fn recall_or(
        &self,
        operation: &impl Operation,
        operands: &[&Handle],
        compute: impl FnOnce(Dispatcher) -> Result<Bdd>,
    ) -> Result<Bdd> {
        let mut dispatcher = self.engine.0.lock_unchecked()?;
        match dispatcher.recall(operation, operands) {
            Some(handle) => {
                drop(dispatcher);
                Ok(Bdd::new(&self.engine, handle))
            }
            None => compute(dispatcher),
        }
    }

    /// The result of an operation that the cache did not have.
    #[inline(always)]
    pub(crate) fn compute(
        &self,
        mut dispatcher: Dispatcher,
        operation: &impl Operation,
        operands: &[&Handle],
    ) -> Result<Bdd> {
        dispatcher.check_memory()?;
        Ok(Bdd::new(&self.engine, dispatcher.compute(operation, operands)?))
    }

    #[inline]
    pub(crate) fn check_engine(&self, other: &Bdd) -> Result<()> {
        self.engine.check_is(&other.engine)
    }

    /// The engine that holds it.
    pub fn engine(&self) -> &Engine {
        &self.engine
    }

    /// Its value, if it is constant.
    #[inline]
    pub fn as_constant(&self) -> Option<bool> {
        self.handle.as_constant()
    }
}

impl Engine {
    /// The handles of `bdds`, which must all be of this engine.
    pub(crate) fn handles<'a>(
        &self,
        bdds: impl IntoIterator<Item = &'a Bdd>,
    ) -> Result<Vec<&'a Handle>> {
        bdds.into_iter().map(|f| self.check_is(&f.engine).map(|()| &f.handle)).collect()
    }
}

impl std::ops::Not for Bdd {
    type Output = Bdd;

    #[inline]
    fn not(self) -> Bdd {
        Bdd { engine: self.engine, handle: !self.handle }
    }
}

impl std::ops::Not for &Bdd {
    type Output = Bdd;

    #[inline]
    fn not(self) -> Bdd {
        !self.clone()
    }
}
