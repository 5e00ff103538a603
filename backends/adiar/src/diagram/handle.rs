//! A BDD as operations take and return it.

use std::sync::Arc;

use super::{Root, Stored};
use crate::fingerprint::{TERMINALS, signed};
use crate::{Node, Var};

/// A body, with two changes that take constant time because they are applied only when it is read.
///
/// Invariant: a constant is not negated, and only a stored body is shifted.
#[derive(Clone)]
pub(crate) struct Handle {
    pub(crate) body: Body,
    /// Whether the terminals are exchanged.
    pub(crate) negated: bool,
    /// What is added to every variable (the paper's Proposition 3).
    pub(crate) shift: i32,
}

/// Where the nodes of a BDD are.
#[derive(Clone)]
pub(crate) enum Body {
    Constant(bool),
    Shared(Arc<Root>),
    Stored(Arc<Stored>),
}

impl From<Body> for Handle {
    #[inline]
    fn from(body: Body) -> Self {
        Self { body, negated: false, shift: 0 }
    }
}

impl Handle {
    #[inline]
    pub(crate) fn constant(value: bool) -> Self {
        Body::Constant(value).into()
    }

    #[inline]
    pub(crate) fn as_constant(&self) -> Option<bool> {
        if let Body::Constant(value) = self.body { Some(value) } else { None }
    }

    #[inline]
    pub(crate) fn as_stored(&self) -> Option<&Stored> {
        if let Body::Stored(stored) = &self.body { Some(stored) } else { None }
    }

    #[inline]
    pub(crate) fn negated_if(self, negate: bool) -> Self {
        if negate { !self } else { self }
    }

    /// Its nodes if it is stored, and otherwise zero.
    pub(crate) fn stored_nodes(&self) -> u64 {
        self.as_stored().map_or(0, |stored| stored.node_count)
    }

    /// Its edge in the shared table, if it is there or has a copy there.
    #[inline]
    pub(crate) fn edge(&self) -> Option<u32> {
        let body = match &self.body {
            Body::Constant(value) => (*value).into(),
            Body::Shared(root) => root.edge(),
            Body::Stored(stored) if self.shift == 0 => stored.alias.get()?.unless_lost()?,
            Body::Stored(_) => return None,
        };
        Some(body ^ u32::from(self.negated))
    }

    /// Its edge, if its body is in the shared table.
    #[inline(always)]
    pub(crate) fn shared_edge(&self) -> Option<u32> {
        let Body::Shared(root) = &self.body else { return None };
        Some(root.edge() ^ u32::from(self.negated))
    }

    /// Whether both are the same function, if that can be seen without the engine's lock.
    #[inline(always)]
    pub(crate) fn equals_at_once(&self, other: &Self) -> Option<bool> {
        let (Body::Shared(f), Body::Shared(g)) = (&self.body, &other.body) else { return None };
        Some(f.difference(g)? == u32::from(self.negated != other.negated))
    }

    /// Whether both are the same function, if one is constant or an earlier call has shown that.
    pub(crate) fn known_equality(&self, other: &Self) -> Option<bool> {
        if self.as_constant().is_some() || other.as_constant().is_some() {
            return Some(self.as_constant() == other.as_constant());
        }
        let (f, g) = (self.as_stored()?, other.as_stored()?);
        if self.shift == other.shift && f.identity.is_known_to_equal(&g.identity) {
            return Some(self.negated == other.negated);
        }
        (self.known_fingerprint()? != other.known_fingerprint()?).then_some(false)
    }

    /// Its fingerprint, if it is constant, or is stored and has been hashed before.
    pub(crate) fn known_fingerprint(&self) -> Option<u64> {
        match &self.body {
            Body::Constant(value) => Some(TERMINALS[usize::from(*value)]),
            Body::Shared(_) => None,
            Body::Stored(stored) => {
                Some(signed(stored.identity.fingerprint(self.shift)?, self.negated))
            }
        }
    }

    /// The nodes that have to be copied before it can be used in the shared table.
    pub(crate) fn nodes_outside_the_table(&self) -> u64 {
        self.as_stored().filter(|_| self.edge().is_none()).map_or(0, |stored| stored.node_count)
    }

    /// A variable of the body, with the shift applied.
    pub(crate) fn shifted(&self, var: Var) -> Var {
        var.wrapping_add_signed(self.shift)
    }

    /// A node of the body, with the negation and the shift applied.
    pub(crate) fn view(&self, Node { var, low, high }: Node) -> Node {
        let flip = |index: u64| index ^ u64::from(self.negated && index < 2);
        Node { var: self.shifted(var), low: flip(low), high: flip(high) }
    }
}

impl std::ops::Not for Handle {
    type Output = Self;

    #[inline]
    fn not(mut self) -> Self {
        match &mut self.body {
            Body::Constant(value) => *value = !*value,
            _ => self.negated = !self.negated,
        }
        self
    }
}
