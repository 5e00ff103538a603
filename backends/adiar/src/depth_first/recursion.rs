//! The recursive algorithms. Each gives `None` when it gives up.

use super::cache::Key;
use super::{SharedTable, stack};
use crate::Var;
use crate::relation::{Direction, Image};
use crate::resident::Packed;
use crate::truth_table::TruthTable;

const AND: u8 = TruthTable::AND.0;
const OR: u8 = TruthTable::OR.0;
const DIFF: u8 = 0b0100;
/// Stands for the operator that is passed at run time.
const ANY: u8 = u8::MAX;

/// Cache words from this one on belong to quantifications, four to each.
const FIRST_QUANTIFICATION: u32 = 32;

/// An image with what its recursion needs at hand.
struct Walk<'a> {
    image: Image<'a>,
    word: u32,
    /// The first variable that the relation reads or writes, and the first below what it writes.
    top: Var,
    end: Var,
}

impl SharedTable {
    #[inline(always)]
    fn node(&self, index: u32) -> Packed {
        self.table.nodes[index as usize]
    }

    /// Accounts for one step, unless the steps or the stack have run out.
    #[inline(always)]
    fn step(&mut self) -> Option<()> {
        self.steps += 1;
        if self.steps >= self.next_review {
            self.review()?;
        }
        (stack::position() > self.stack_end).then_some(())
    }

    /// The node with these children. It is often the operand `old`, which spares the hashing.
    #[inline(always)]
    fn remake(&mut self, (old, node): (u32, Packed), var: Var, low: u32, high: u32) -> Option<u32> {
        if (node.var == var) & (node.low == low) & (node.high == high) {
            return Some(old);
        }
        self.table.make(var, low, high)
    }

    /// Whether a node has a false child and is not to be cached. Most nodes of a set of states lie on
    /// chains of such nodes, and it is cheaper to walk a few links again than to cache more than one in eight.
    #[inline(always)]
    fn is_link(&self, node: Packed) -> bool {
        (node.low.min(node.high) == 0) & (!node.var.is_multiple_of(16))
    }

    /// The link `old` with another child.
    #[inline(always)]
    fn relink(&mut self, (old, node): (u32, Packed), child: u32) -> Option<u32> {
        let (low, high) = if node.low == 0 { (0, child) } else { (child, 0) };
        self.remake((old, node), node.var, low, high)
    }

    pub(crate) fn apply(&mut self, operator: TruthTable, f: u32, g: u32) -> Option<u32> {
        match operator.0 {
            AND => self.binary::<AND>(operator, f, g),
            OR => self.binary::<OR>(operator, f, g),
            DIFF => self.binary::<DIFF>(operator, f, g),
            _ => self.binary::<ANY>(operator, f, g),
        }
    }

    #[inline(always)]
    fn or(&mut self, f: u32, g: u32) -> Option<u32> {
        self.binary::<OR>(TruthTable::OR, f, g)
    }

    #[inline(always)]
    fn binary<const OPERATOR: u8>(&mut self, any: TruthTable, f: u32, g: u32) -> Option<u32> {
        let operator: TruthTable = if OPERATOR == ANY { any } else { TruthTable(OPERATOR) };
        operator.resolve(f, g).or_else(|| self.expand_binary::<OPERATOR>(any, f, g))
    }

    fn expand_binary<const OPERATOR: u8>(
        &mut self,
        any: TruthTable,
        f: u32,
        g: u32,
    ) -> Option<u32> {
        let key: Key = match OPERATOR {
            AND | OR => [f.min(g), f.max(g), 16 + u32::from(OPERATOR)],
            _ => [f, g, 16 + u32::from(any.0)],
        };
        if let Some(result) = self.cache.get(key) {
            return Some(result);
        }
        self.step()?;
        let (f_node, g_node) = (self.node(f), self.node(g));
        let var: Var = f_node.var.min(g_node.var);
        let ([f0, f1], [g0, g1]) = (f_node.split(f, var), g_node.split(g, var));
        let low: u32 = self.binary::<OPERATOR>(any, f0, g0)?;
        let high: u32 = self.binary::<OPERATOR>(any, f1, g1)?;
        let result: u32 = self.remake((f, f_node), var, low, high)?;
        self.cache.put(key, result);
        Some(result)
    }

    /// `vars` ascend, and `id` is this call's own.
    pub(crate) fn and_exists(&mut self, vars: &[Var], id: u32, f: u32, g: u32) -> Option<u32> {
        if f == 0 || g == 0 {
            return Some(0);
        }
        let (f_node, g_node) = (self.node(f), self.node(g));
        let var: Var = f_node.var.min(g_node.var);
        let vars: &[Var] = &vars[vars.partition_point(|&quantified| quantified < var)..];
        if vars.is_empty() {
            return self.binary::<AND>(TruthTable::AND, f, g);
        }
        let key: Key = [f.min(g), f.max(g), FIRST_QUANTIFICATION + 4 * id];
        if let Some(result) = self.cache.get(key) {
            return Some(result);
        }
        self.step()?;
        let ([f0, f1], [g0, g1]) = (f_node.split(f, var), g_node.split(g, var));
        let low: u32 = self.and_exists(vars, id, f0, g0)?;
        let result: u32 = if vars[0] == var && low == 1 {
            1
        } else {
            let high: u32 = self.and_exists(vars, id, f1, g1)?;
            if vars[0] == var { self.or(low, high)? } else { self.table.make(var, low, high)? }
        };
        self.cache.put(key, result);
        Some(result)
    }

    /// `id` stands for the written bits.
    pub(crate) fn image(&mut self, image: Image, id: u32, s: u32, r: u32) -> Option<u32> {
        let word: u32 =
            FIRST_QUANTIFICATION + 4 * id + u32::from(image.direction == Direction::Prev);
        let top: Var = (self.node(r).var & !1).min(image.written.first_var());
        let walk = Walk { image, word, top, end: image.written.end_var() };
        match (s, r, image.extend) {
            (0, _, _) | (_, 0, false) => Some(0),
            (_, 0, true) => Some(s),
            (_, _, true) => self.above::<true>(&walk, s, r),
            (_, _, false) => self.above::<false>(&walk, s, r),
        }
    }

    /// Copies the part of `s` that is above the relation. `s` and `r` are not false.
    fn above<const EXTEND: bool>(&mut self, walk: &Walk, s: u32, r: u32) -> Option<u32> {
        let node: Packed = self.node(s);
        if node.var >= walk.top {
            let image: u32 = self.pair(walk, s, r)?;
            return if EXTEND { self.or(s, image) } else { Some(image) };
        }
        if self.is_link(node) {
            self.step()?;
            let child: u32 = self.above::<EXTEND>(walk, node.low | node.high, r)?;
            return self.relink((s, node), child);
        }
        let key: Key = [s, r, walk.word + 2 * u32::from(EXTEND)];
        if let Some(result) = self.cache.get(key) {
            return Some(result);
        }
        self.step()?;
        let low: u32 = if node.low == 0 { 0 } else { self.above::<EXTEND>(walk, node.low, r)? };
        let high: u32 = if node.high == 0 { 0 } else { self.above::<EXTEND>(walk, node.high, r)? };
        let result: u32 = self.remake((s, node), node.var, low, high)?;
        self.cache.put(key, result);
        Some(result)
    }

    #[inline(always)]
    fn pair(&mut self, walk: &Walk, s: u32, r: u32) -> Option<u32> {
        if s == 0 || r == 0 {
            return Some(0);
        }
        if r == 1 && self.node(s).var >= walk.end {
            return Some(s);
        }
        self.expand_pair(walk, s, r)
    }

    fn expand_pair(&mut self, walk: &Walk, s: u32, r: u32) -> Option<u32> {
        let (s_node, r_node) = (self.node(s), self.node(r));
        if self.is_link(s_node)
            && s_node.var + 1 < r_node.var
            && !walk.image.written.contains(s_node.var / 2)
        {
            self.step()?;
            let child: u32 = self.pair(walk, s_node.low | s_node.high, r)?;
            return self.relink((s, s_node), child);
        }
        let key: Key = [s, r, walk.word];
        if let Some(result) = self.cache.get(key) {
            return Some(result);
        }
        self.step()?;
        let var: Var = s_node.var.min(r_node.var & !1);
        let ([s0, s1], [r0, r1]) = (s_node.split(s, var), r_node.split(r, var));
        let (low, high) = if walk.image.written.contains(var / 2) {
            let [r00, mut r01] = self.node(r0).split(r0, var + 1);
            let [mut r10, r11] = self.node(r1).split(r1, var + 1);
            if walk.image.direction == Direction::Prev {
                (r01, r10) = (r10, r01);
            }
            (self.either(walk, [s0, s1], [r00, r10])?, self.either(walk, [s0, s1], [r01, r11])?)
        } else {
            (self.pair(walk, s0, r0)?, self.pair(walk, s1, r1)?)
        };
        let result: u32 = self.remake((s, s_node), var, low, high)?;
        self.cache.put(key, result);
        Some(result)
    }

    #[inline(always)]
    fn either(&mut self, walk: &Walk, s: [u32; 2], r: [u32; 2]) -> Option<u32> {
        let first: u32 = self.pair(walk, s[0], r[0])?;
        if first == 1 {
            return Some(1);
        }
        let second: u32 = self.pair(walk, s[1], r[1])?;
        self.or(first, second)
    }
}
