use crate::diagram::Handle;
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

    /// The result of one of the most frequent operations, from the cache or else from `compute`.
    /// An operation that `has_variables` is looked up only while they are their own levels.
    #[inline(always)]
    pub(crate) fn recall_or(
        &self,
        operation: &impl Operation,
        operands: &[&Handle],
        has_variables: bool,
        compute: impl FnOnce(Dispatcher) -> Result<Bdd>,
    ) -> Result<Bdd> {
        let mut dispatcher = self.engine.0.lock_unchecked()?;
        let may_recall = !has_variables || dispatcher.has_fixed_order();
        match if may_recall { dispatcher.recall(operation, operands) } else { None } {
            Some(handle) => {
                drop(dispatcher);
                Ok(Bdd::new(&self.engine, handle))
            }
            None => compute(dispatcher),
        }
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
