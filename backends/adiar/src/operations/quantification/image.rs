//! The relational product: the successors or predecessors of a set of states under a relation.

use super::choice::{self, RelationFacts};
use super::{paper, sweeps};
use crate::batch::{Context, Counters, IndexWord};
use crate::diagram::{Flat, Handle, Layered, Operand};
use crate::error::Outcome;
use crate::operations::apply::sweep::apply;
use crate::tiers::depth_first::{Branch, CacheId, SharedTable};
use crate::tiers::resident::Workspace;
use crate::tiers::sweep::Quantification;
use crate::tiers::{Core, IMAGE_PARAMETERS, Input, Operation, Start};
use crate::transition::{Direction, Image};
use crate::truth_table::TruthTable;
use crate::tuning::Strategy;
use crate::{Algorithm, Var};

/// The operands are the states and the relation.
pub(crate) struct RelationalProduct<'a> {
    pub(crate) image: Image<'a>,
    pub(crate) algorithm: Algorithm,
    /// What stands for the written bits in the cache.
    pub(crate) cache_id: &'a CacheId,
    /// Whether the relation has at most `Tuning::small_relation` nodes.
    pub(crate) is_small: bool,
}

impl RelationalProduct<'_> {
    fn facts(&self) -> RelationFacts<'_> {
        RelationFacts { written: self.image.written, is_small: self.is_small }
    }
}

impl Operation for RelationalProduct<'_> {
    fn start(&self, core: &Core, operands: &[&Handle]) -> Outcome<Start> {
        choice::start_of_image(&core.tuning, self.facts(), [operands[0], operands[1]])
    }

    #[inline(always)]
    fn parameters(&self) -> Option<u32> {
        Some(IMAGE_PARAMETERS)
    }

    fn depth_first(&self, table: &mut SharedTable, operands: &[&Handle]) -> Option<u32> {
        let image = self.image;
        let opcode =
            table.opcodes(self.cache_id, 4)? + u32::from(image.direction == Direction::Prev);
        let (s, r) = (table.edge_of(operands[0])?, table.edge_of(operands[1])?);
        let (top, end) = (image.top_var(table.node(r).var), image.written.end_var());
        let recursion = Recursion { image, opcode, top, end };
        match (s, r, image.extend) {
            (0, _, _) | (_, 0, false) => Some(0),
            (_, 0, true) => Some(s),
            (_, _, true) => recursion.above::<true>(table, s, r),
            (_, _, false) => recursion.above::<false>(table, s, r),
        }
    }

    fn strategies(&self, core: &Core, inputs: &[Input]) -> Outcome<&'static [Strategy]> {
        choice::image_strategies(core, self.facts(), &inputs[0].stored)
    }

    fn resident(
        &self,
        workspace: &mut Workspace,
        operands: &[Flat],
        bytes: usize,
        counters: &Counters,
    ) -> Outcome<Option<Flat>> {
        workspace.image(self.image, (&operands[0], &operands[1]), bytes, counters)
    }

    fn sweep<W: IndexWord>(
        &self,
        context: &Context,
        strategy: Strategy,
        operands: &[Operand<W>],
    ) -> Outcome<Layered<W>> {
        let Image { direction, written, extend } = self.image;
        let (states, relation) = (operands[0], operands[1]);
        let image = match choice::paper_version(self.algorithm, context.tuning) {
            Some(version) => {
                paper::image(context, version, (states, relation), (direction, written))?
            }
            None => {
                let quantification = Quantification::Image(direction, written);
                sweeps::and_exists(context, strategy, (states, relation), quantification)?
            }
        };
        if extend { apply(context, TruthTable::OR, states, image.plain()) } else { Ok(image) }
    }
}

/// The depth-first recursion over pairs of a node `s` of the states and a node `r` of the relation.
struct Recursion<'a> {
    image: Image<'a>,
    /// The cache opcode of an image. The opcode of an image joined with its states is two higher.
    opcode: u32,
    /// The first variable that the relation reads or writes.
    top: Var,
    /// The first variable below all that the relation writes.
    end: Var,
}

impl Recursion<'_> {
    /// Copies the part of `s` that is above the relation. Neither `s` nor `r` is false.
    fn above<const EXTEND: bool>(&self, table: &mut SharedTable, s: u32, r: u32) -> Option<u32> {
        let node = table.node(s);
        if node.var >= self.top {
            let image = self.pair(table, s, r)?;
            return if EXTEND { table.or(s, image) } else { Some(image) };
        }
        if is_uncached(node) {
            table.step()?;
            let child = self.above::<EXTEND>(table, node.low | node.high, r)?;
            return with_only_child(table, (s, node), child);
        }
        table.cached(
            [s, r, self.opcode + 2 * u32::from(EXTEND)],
            #[inline(always)]
            |table| {
                let Branch { var, low, high, .. } = node;
                let low = if low == 0 { 0 } else { self.above::<EXTEND>(table, low, r)? };
                let high = if high == 0 { 0 } else { self.above::<EXTEND>(table, high, r)? };
                table.remake((s, node), var, low, high)
            },
        )
    }

    #[inline(always)]
    fn pair(&self, table: &mut SharedTable, s: u32, r: u32) -> Option<u32> {
        if s == 0 || r == 0 {
            return Some(0);
        }
        if r == 1 && table.node(s).var >= self.end {
            return Some(s);
        }
        self.expand(table, s, r)
    }

    fn expand(&self, table: &mut SharedTable, s: u32, r: u32) -> Option<u32> {
        let (node, r_var, written) = (table.node(s), table.node(r).var, self.image.written);
        if is_uncached(node) && node.var + 1 < r_var && !written.contains(node.var / 2) {
            table.step()?;
            let child = self.pair(table, node.low | node.high, r)?;
            return with_only_child(table, (s, node), child);
        }
        table.cached(
            [s, r, self.opcode],
            #[inline(always)]
            |table| {
                let var = node.var.min(r_var & !1);
                let states = table.cofactors(s, var);
                let (low, high) = if written.contains(var / 2) {
                    let both = table.cofactors(r, var).map(|half| table.cofactors(half, var + 1));
                    let [a, b, c, d] = self.image.direction.arrange(both);
                    (self.union(table, states, [a, b])?, self.union(table, states, [c, d])?)
                } else {
                    let [r0, r1] = table.cofactors(r, var);
                    (self.pair(table, states[0], r0)?, self.pair(table, states[1], r1)?)
                };
                table.remake((s, node), var, low, high)
            },
        )
    }

    /// The OR of the images of two pairs.
    #[inline(always)]
    fn union(&self, table: &mut SharedTable, s: [u32; 2], r: [u32; 2]) -> Option<u32> {
        let first = self.pair(table, s[0], r[0])?;
        if first == 1 {
            return Some(1);
        }
        let second = self.pair(table, s[1], r[1])?;
        table.or(first, second)
    }
}

/// Whether a node has a false child and its result is not to be cached. Most nodes of a set of
/// states lie on chains of such nodes. Walking a few of them again costs less than caching them
/// all, so only those on every eighth state bit are cached.
#[inline(always)]
pub(crate) fn is_uncached(node: Branch) -> bool {
    (node.low.min(node.high) == 0) & (!node.var.is_multiple_of(16))
}

/// The node `old`, which has one false child, with `child` in place of its other one.
#[inline(always)]
fn with_only_child(table: &mut SharedTable, (old, node): (u32, Branch), child: u32) -> Option<u32> {
    let (low, high) = if node.low == 0 { (0, child) } else { (child, 0) };
    table.remake((old, node), node.var, low, high)
}
