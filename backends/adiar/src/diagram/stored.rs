//! A BDD outside the shared table, in whichever of three forms it was made.

use std::borrow::Cow;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};

use super::identity::Identity;
use super::{Flat, Layered, Root};
use crate::batch::{Context, IndexWord};
use crate::error::{Outcome, Stop};
use crate::memory::{Charge, Store};
use crate::{Node, Var};

/// The body of a BDD that has its nodes to itself.
pub(crate) struct Stored {
    pub(crate) form: Form,
    pub(crate) node_count: u64,
    /// Its copy in the shared table, if it has had one.
    pub(crate) alias: OnceLock<Arc<Root>>,
    pub(crate) identity: Identity,
    /// Whether it has been the relation of an image.
    pub(crate) used_as_relation: AtomicBool,
    /// Blocks pay the ledger for the list of levels that holds them. A renamed BDD has a list of
    /// its own but no new blocks, so it pays for the list itself.
    _charge: Option<Charge>,
}

pub(crate) enum Form {
    Flat(Flat),
    /// Levels with indices of 32 bits.
    Narrow(Layered<u32>),
    /// Levels with indices of 64 bits.
    Wide(Layered<u64>),
}

/// Runs the same code on either layered form, and other code on the flat one.
macro_rules! by_form {
    ($form:expr, $flat:ident => $on_flat:expr, $layered:ident => $on_layered:expr) => {
        match $form {
            Form::Flat($flat) => $on_flat,
            Form::Narrow($layered) => $on_layered,
            Form::Wide($layered) => $on_layered,
        }
    };
}

/// Calls a function that is generic over a [`Width`] with `u32`, and with `u64` if that is too
/// narrow.
macro_rules! narrow_or_wide {
    ($function:ident $(::<$other:ty>)? ($($argument:expr),*)) => {
        match $function::<u32 $(, $other)?>($($argument),*) {
            Err($crate::error::Stop::TooWide) => $function::<u64 $(, $other)?>($($argument),*),
            narrow => narrow,
        }
    };
}
pub(crate) use narrow_or_wide;

/// A word that a form can be read in.
pub(crate) trait Width: IndexWord {
    fn wrap(bdd: Layered<Self>) -> Form;
    fn unwrap(form: &Form) -> Option<&Layered<Self>>;
}

impl Width for u32 {
    fn wrap(bdd: Layered<Self>) -> Form {
        Form::Narrow(bdd)
    }

    fn unwrap(form: &Form) -> Option<&Layered<Self>> {
        if let Form::Narrow(bdd) = form { Some(bdd) } else { None }
    }
}

impl Width for u64 {
    fn wrap(bdd: Layered<Self>) -> Form {
        Form::Wide(bdd)
    }

    fn unwrap(form: &Form) -> Option<&Layered<Self>> {
        if let Form::Wide(bdd) = form { Some(bdd) } else { None }
    }
}

impl Stored {
    pub(crate) fn new(form: Form) -> Arc<Self> {
        Self::charged(form, None)
    }

    fn charged(form: Form, _charge: Option<Charge>) -> Arc<Self> {
        let (alias, used_as_relation) = (OnceLock::new(), AtomicBool::new(false));
        let (node_count, identity) = (form.node_count(), Identity::new());
        Arc::new(Self { node_count, form, alias, identity, used_as_relation, _charge })
    }

    /// As one block, with a handle's negation and shift applied.
    pub(crate) fn flat(&self, store: &Arc<Store>, negated: bool, shift: i32) -> Outcome<Flat> {
        let flat = self.form.flat(store)?;
        if !negated && shift == 0 {
            return Ok(flat);
        }
        flat.transformed(store, negated, |var| var.wrapping_add_signed(shift))
    }

    /// The same BDD under a monotone renaming.
    pub(crate) fn renamed(
        &self,
        store: &Arc<Store>,
        rename: impl Fn(Var) -> Var,
    ) -> Outcome<Arc<Self>> {
        let (form, bytes) = by_form!(&self.form,
            flat => (Form::Flat(flat.transformed(store, false, rename)?), 0),
            layered => (Width::wrap(layered.clone().relabel(rename)), layered.list_bytes()));
        let mut charge = Charge::new(store);
        charge.raise_to(bytes)?;
        Ok(Self::charged(form, Some(charge)))
    }
}

impl Form {
    pub(crate) fn node_count(&self) -> u64 {
        by_form!(self, flat => flat.node_count(), layered => layered.node_count())
    }

    pub(crate) fn root(&self) -> u64 {
        by_form!(self, flat => flat.root.into(), layered => layered.root.get())
    }

    pub(crate) fn flat(&self, store: &Arc<Store>) -> Outcome<Flat> {
        by_form!(self, flat => Ok(flat.clone()), layered => Flat::from_layered(store, layered))
    }

    pub(crate) fn layered<W: Width>(&self, context: &Context) -> Outcome<Cow<'_, Layered<W>>> {
        if let Some(bdd) = W::unwrap(self) {
            return Ok(Cow::Borrowed(bdd));
        }
        context.check_width::<W>(self.root() + 1)?;
        let store = context.store;
        by_form!(self, flat => flat.to_layered(store), layered => layered.copy(store))
            .map(Cow::Owned)
    }

    /// Its variables, ascending.
    pub(crate) fn support(&self) -> Outcome<Vec<Var>> {
        Ok(by_form!(self,
            flat => flat.pin()?[2..].chunk_by(|a, b| a.var == b.var).rev().map(|l| l[0].var).collect(),
            layered => layered.levels.iter().rev().map(|level| level.var).collect()))
    }

    /// Its first and its last variable. It must not be constant.
    pub(crate) fn bounds(&self) -> Outcome<[Var; 2]> {
        Ok(by_form!(self,
            flat => { let nodes = flat.pin()?; [nodes[flat.root as usize].var, nodes[2].var] },
            layered => [layered.levels[layered.levels.len() - 1].var, layered.levels[0].var]))
    }

    /// Whether an even and whether an odd variable occurs.
    pub(crate) fn parities(&self) -> Outcome<[bool; 2]> {
        Ok(by_form!(self,
            flat => flat.pin()?[flat.root as usize].parities(),
            layered => [0, 1].map(|parity| layered.levels.iter().any(|l| l.var % 2 == parity))))
    }

    pub(crate) fn node(&self, index: u64) -> Outcome<Node> {
        by_form!(self, flat => Ok(flat.pin()?[index as usize].into()), layered => layered.node(index))
    }

    /// Visits the inner nodes from the bottom up, each with its index. The root's is the largest.
    pub(crate) fn for_each_with_index(
        &self,
        mut visit: impl FnMut(u64, Node) -> Outcome<()>,
    ) -> Outcome<()> {
        by_form!(self,
            flat => (2..).zip(&flat.pin()?[2..]).try_for_each(|(index, &node)| visit(index, node.into())),
            layered => layered.for_each_with_index(visit))
    }

    pub(crate) fn for_each<E: From<Stop>>(
        &self,
        mut visit: impl FnMut(Node) -> Result<(), E>,
    ) -> Result<(), E> {
        by_form!(self,
            flat => flat.pin()?[2..].iter().try_for_each(|&node| visit(node.into())),
            layered => layered.for_each(visit))
    }
}
