//! Transition relations, and images under them.

use std::sync::Arc;

use crate::diagram::{Handle, Order};
use crate::error::Outcome;
use crate::memory::Charge;
use crate::node::check_variable;
use crate::operations::order::{keep_pairs, unpaired_image};
use crate::operations::{RelationalProduct, Transition};
use crate::tiers::Dispatcher;
use crate::tiers::depth_first::CacheId;
use crate::transition::{Direction, Image, Written};
use crate::{Bdd, Error, Result, Var};

/// A transition relation. State bit `i` is variable `2i`, and `2i + 1` in the next state.
///
/// Images are fastest while the two variables of each bit are side by side in the order. Once an
/// engine has had a relation, sifting keeps them so. If automatic reordering has parted them before,
/// making a relation joins them again.
#[derive(Clone, Debug)]
pub struct Relation {
    bdd: Bdd,
    written: Written,
    cache_id: Arc<CacheId>,
    is_small: bool,
    /// A model may have thousands of relations, so each pays for itself and for its list of bits.
    _charge: Arc<Charge>,
}

impl Relation {
    /// A relation over all state bits. A bit whose next value it does not constrain can take any.
    pub fn new(bdd: &Bdd) -> Result<Self> {
        Self::writing(bdd, Written::all())
    }

    /// A relation that changes only the state bits in `support`. All others keep their value, so
    /// it needs no frame. It may read any bit.
    pub fn with_support(bdd: &Bdd, support: impl IntoIterator<Item = u32>) -> Result<Self> {
        let mut bits: Vec<u32> = support.into_iter().collect();
        bits.sort_unstable();
        bits.dedup();
        bits.last().map(|&last| check_variable(2 * i64::from(last))).transpose()?;
        let written = Written::new(bits);
        let is_stray = |var: &Var| var % 2 == 1 && !written.contains(var / 2);
        if let Some(var) = bdd.support()?.into_iter().find(is_stray) {
            return Err(Error::Invalid(format!(
                "the relation tests variable {var}, the next value of bit {}, which is not in its support",
                var / 2
            )));
        }
        Self::writing(bdd, written)
    }

    fn writing(bdd: &Bdd, written: Written) -> Result<Self> {
        let core = &bdd.engine.0;
        keep_pairs(&mut bdd.engine.lock()?)?;
        let is_small = bdd.node_count()? <= core.tuning.small_relation;
        let mut charge = Charge::new(&core.store);
        charge.raise_to(2 * size_of::<Self>() + written.heap_bytes())?;
        let (cache_id, _charge) = (Arc::default(), Arc::new(charge));
        Ok(Self { bdd: bdd.clone(), written, cache_id, is_small, _charge })
    }

    /// The relation as a search from `states` holds it.
    pub(super) fn transition(&self, states: &Bdd) -> Result<Transition> {
        let Self { ref bdd, ref written, ref cache_id, is_small, .. } = *self;
        states.check_engine(bdd)?;
        Ok(Transition {
            relation: bdd.handle.clone(),
            written: written.clone(),
            cache_id: Arc::clone(cache_id),
            is_small,
        })
    }
}

impl Bdd {
    /// The successors of these states, which must have no next-state variable.
    pub fn relnext(&self, relation: &Relation) -> Result<Bdd> {
        self.image(relation, Direction::Next, false)
    }

    /// The predecessors of these states, which must have no next-state variable.
    pub fn relprev(&self, relation: &Relation) -> Result<Bdd> {
        self.image(relation, Direction::Prev, false)
    }

    /// These states and their successors: one step of reachability, faster than `relnext` and `|`.
    pub fn extend(&self, relation: &Relation) -> Result<Bdd> {
        self.image(relation, Direction::Next, true)
    }

    fn image(&self, relation: &Relation, direction: Direction, extend: bool) -> Result<Bdd> {
        let Relation { bdd, written, cache_id, is_small, .. } = relation;
        self.check_engine(bdd)?;
        if self.as_constant() == Some(false) {
            return Ok(self.clone());
        }
        let (algorithm, is_small) = (self.engine.0.algorithm, *is_small);
        self.engine.make([&self.handle, &bdd.handle], |dispatcher, operands, order| {
            check_is_set(dispatcher, operands[0], order)?;
            let image = Image { direction, written, extend };
            if !order.has_pairs() {
                return unpaired_image(dispatcher, image, operands, order);
            }
            let moved = (!order.is_identity()).then(|| written.moved(|var| order.level(var)));
            let image = Image { written: moved.as_ref().unwrap_or(written), ..image };
            dispatcher
                .compute(&RelationalProduct { image, algorithm, cache_id, is_small }, &operands)
        })
    }
}

#[inline]
pub(super) fn check_is_set(dispatcher: &mut Dispatcher, f: &Handle, order: &Order) -> Outcome<()> {
    let has_odd_variable = match order.has_pairs() {
        true => dispatcher.has_odd_variable(f)?,
        false => dispatcher.support(f)?.into_iter().any(|level| order.var(level) % 2 == 1),
    };
    if has_odd_variable {
        return Err(Error::Invalid("a set of states has a next-state (odd) variable".into()).into());
    }
    Ok(())
}
