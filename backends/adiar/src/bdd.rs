use std::sync::Arc;

use crate::Engine;
use crate::depth_first::Root;
use crate::engine::Core;
use crate::error::Outcome;
use crate::stored::{Form, Stored};

/// A Boolean function. It never changes, is cheap to clone, and is `Send` and `Sync`.
///
/// `!&f` is its negation. `&f & &g`, `&f | &g` and `&f ^ &g` give a [`Result`](crate::Result),
/// since any operation may have to use the disk.
#[derive(Clone)]
pub struct Bdd {
    pub(crate) engine: Engine,
    pub(crate) body: Body,
    /// Invariant: a constant is not negated, and only a stored body is shifted.
    pub(crate) negated: bool,
    pub(crate) shift: i32,
}

#[derive(Clone)]
pub(crate) enum Body {
    Constant(bool),
    Shared(Arc<Root>),
    Stored(Arc<Stored>),
}

impl Body {
    /// A small BDD is kept flat, since each level of a layered one has bookkeeping of its own.
    pub(crate) fn stored(core: &Core, mut form: Form) -> Outcome<Self> {
        if form.root() < 2 {
            return Ok(Body::Constant(form.root() == 1));
        }
        if !matches!(form, Form::Flat(_)) && form.node_count() <= core.tuning.flat_nodes {
            form = Form::Flat(form.flat(&core.store)?);
        }
        Ok(Body::Stored(Stored::new(form)))
    }
}

impl Bdd {
    pub(crate) fn new(engine: &Engine, body: Body) -> Self {
        Self { engine: engine.clone(), body, negated: false, shift: 0 }
    }

    /// The engine that holds it.
    pub fn engine(&self) -> &Engine {
        &self.engine
    }

    /// Its value, if it is constant.
    pub fn as_constant(&self) -> Option<bool> {
        if let Body::Constant(value) = self.body { Some(value) } else { None }
    }
}

impl std::ops::Not for Bdd {
    type Output = Bdd;

    fn not(mut self) -> Bdd {
        match &mut self.body {
            Body::Constant(value) => *value = !*value,
            _ => self.negated = !self.negated,
        }
        self
    }
}

impl std::ops::Not for &Bdd {
    type Output = Bdd;

    fn not(self) -> Bdd {
        !self.clone()
    }
}

impl std::fmt::Debug for Bdd {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self.as_constant() {
            Some(value) => write!(formatter, "Bdd({value})"),
            None => write!(formatter, "Bdd(..)"),
        }
    }
}
