//! Transition relations, and images under them.

use std::sync::atomic::Ordering::Relaxed;

use crate::dispatch::Operation;
use crate::node::check_variable;
use crate::{Bdd, Error, MAX_VARIABLES, Result, Var};

/// A transition relation. State bit `i` is variable `2i`, and `2i + 1` in the next state.
#[derive(Clone, Debug)]
pub struct Relation {
    bdd: Bdd,
    written: Written,
    id: u64,
    is_small: bool,
}

/// The state bits that a relation may change.
#[derive(Clone, Debug)]
pub(crate) struct Written {
    /// From the first to just past the last.
    bits: std::ops::Range<u32>,
    /// Those in that range, ascending, unless that is all of them.
    listed: Vec<u32>,
    /// The first 64 of the range, as a set.
    front: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Direction {
    Next,
    Prev,
}

#[derive(Clone, Copy)]
pub(crate) struct Image<'a> {
    pub(crate) direction: Direction,
    pub(crate) written: &'a Written,
    /// The result includes the states themselves.
    pub(crate) extend: bool,
    /// Stands for `written` in the cache.
    pub(crate) id: u64,
    pub(crate) is_small: bool,
}

impl Written {
    fn new(mut listed: Vec<u32>) -> Self {
        let bits =
            listed.first().map_or(0, |&first| first)..listed.last().map_or(0, |last| last + 1);
        let front: u64 = listed.iter().filter_map(|bit| 1u64.checked_shl(bit - bits.start)).sum();
        if listed.len() == bits.len() {
            listed = Vec::new();
        }
        Self { bits, listed, front }
    }

    #[inline(always)]
    pub(crate) fn contains(&self, bit: u32) -> bool {
        match bit.wrapping_sub(self.bits.start) {
            offset @ 0..64 => self.front >> offset & 1 == 1,
            _ if !self.bits.contains(&bit) => false,
            _ => self.listed.is_empty() || self.listed.binary_search(&bit).is_ok(),
        }
    }

    pub(crate) fn count(&self) -> usize {
        if self.listed.is_empty() { self.bits.len() } else { self.listed.len() }
    }

    pub(crate) fn first_var(&self) -> Var {
        2 * self.bits.start
    }

    /// No variable from this one on is written.
    pub(crate) fn end_var(&self) -> Var {
        2 * self.bits.end
    }
}

impl Relation {
    /// A relation over all state bits. A bit whose next value it does not constrain can take any.
    pub fn new(bdd: &Bdd) -> Result<Self> {
        let all = Written { bits: 0..MAX_VARIABLES / 2, listed: Vec::new(), front: u64::MAX };
        Self::writing(bdd, all)
    }

    /// A relation that changes only the state bits in `support`. All others keep their value, so
    /// it needs no frame. It may read any bit.
    pub fn with_support(bdd: &Bdd, support: impl IntoIterator<Item = u32>) -> Result<Self> {
        let mut bits: Vec<u32> = support.into_iter().collect();
        bits.sort_unstable();
        bits.dedup();
        bits.last().map(|&last| check_variable(2 * i64::from(last))).transpose()?;
        let written: Written = Written::new(bits);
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
        let is_small: bool = bdd.node_count()? <= core.tuning.small_relation;
        Ok(Self { bdd: bdd.clone(), written, id: core.next_id.fetch_add(1, Relaxed), is_small })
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
        let Relation { bdd, written, id, is_small } = relation;
        self.check_engine(bdd)?;
        if self.as_constant() == Some(false) {
            return Ok(self.clone());
        }
        let mut desk = self.engine.desk();
        if desk.has_odd_variable(self)? {
            return Err(Error::Invalid("a set of states has a next-state (odd) variable".into()));
        }
        let image = Image { direction, written, extend, id: *id, is_small: *is_small };
        desk.compute(Operation::Image(image), self, bdd)
    }
}
