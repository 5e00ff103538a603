//! Apply: any binary operator on two BDDs.

use crate::batch::{Context, Counters, IndexWord};
use crate::diagram::{Flat, Handle, Layered, Operand, split};
use crate::error::Outcome;
use crate::tiers::depth_first::{SharedTable, apply_opcode};
use crate::tiers::resident::Workspace;
use crate::tiers::{Core, Input, Operation, sweep};
use crate::truth_table::TruthTable;
use crate::tuning::{RESIDENT_NODES_PER_LEVEL, Strategy};

/// The operands are the operator's left and right one.
pub(crate) struct Apply(pub(crate) TruthTable);

impl Operation for Apply {
    fn depth_first(&self, table: &mut SharedTable, operands: &[&Handle]) -> Option<u32> {
        let (f, g) = (operands[0], operands[1]);
        // The operator absorbs the negations, so that no negated copy has to be made.
        let is_plain = !f.negated && !g.negated;
        let operator = if is_plain { self.0 } else { self.0.negating(f.negated, g.negated) };
        let (f, g) = (table.body_of(f)?, table.body_of(g)?);
        table.apply(operator, f, g)
    }

    fn strategies(&self, _: &Core, inputs: &[Input]) -> Outcome<&'static [Strategy]> {
        strategies_by_size(inputs)
    }

    fn resident(
        &self,
        workspace: &mut Workspace,
        operands: &[Flat],
        bytes: usize,
        counters: &Counters,
    ) -> Outcome<Option<Flat>> {
        workspace.apply(self.0, (&operands[0], &operands[1]), bytes, counters)
    }

    fn sweep<W: IndexWord>(
        &self,
        context: &Context,
        _: Strategy,
        operands: &[Operand<W>],
    ) -> Outcome<Layered<W>> {
        sweep::apply(context, self.0, operands[0], operands[1])
    }
}

/// The sweeps of an operation that quantifies nothing.
pub(super) fn strategies_by_size(inputs: &[Input]) -> Outcome<&'static [Strategy]> {
    let nodes: u64 = inputs.iter().map(|input| input.stored.node_count).sum();
    let is_resident = nodes <= RESIDENT_NODES_PER_LEVEL * Input::span(inputs)?;
    Ok(if is_resident { &[Strategy::Append, Strategy::Stream] } else { &[Strategy::Stream] })
}

// The recursion is compiled once for each common operator, and once for all others.
const AND: u8 = TruthTable::AND.0;
const OR: u8 = TruthTable::OR.0;
const DIFF: u8 = 0b0100;
/// Stands for the operator that is passed at run time.
const ANY: u8 = u8::MAX;

/// The depth-first recursion, which the recursions of other operations call too.
impl SharedTable {
    /// The node of `f`, with its negation applied.
    #[inline]
    pub(super) fn node_of(&mut self, f: &Handle) -> Option<u32> {
        let body = self.body_of(f)?;
        if f.negated { self.apply(TruthTable::XOR, body, 1) } else { Some(body) }
    }

    pub(super) fn apply(&mut self, operator: TruthTable, f: u32, g: u32) -> Option<u32> {
        match operator.0 {
            AND => self.binary::<AND>(operator, f, g),
            OR => self.binary::<OR>(operator, f, g),
            DIFF => self.binary::<DIFF>(operator, f, g),
            _ => self.binary::<ANY>(operator, f, g),
        }
    }

    #[inline(always)]
    pub(super) fn and(&mut self, f: u32, g: u32) -> Option<u32> {
        self.binary::<AND>(TruthTable::AND, f, g)
    }

    #[inline(always)]
    pub(super) fn or(&mut self, f: u32, g: u32) -> Option<u32> {
        self.binary::<OR>(TruthTable::OR, f, g)
    }

    #[inline(always)]
    fn binary<const OPERATOR: u8>(&mut self, any: TruthTable, f: u32, g: u32) -> Option<u32> {
        let operator = if OPERATOR == ANY { any } else { TruthTable(OPERATOR) };
        operator.resolve(f, g).or_else(|| self.expand::<OPERATOR>(any, f, g))
    }

    #[inline(always)]
    fn key<const OPERATOR: u8>(any: TruthTable, f: u32, g: u32) -> [u32; 3] {
        match OPERATOR {
            AND | OR => [f.min(g), f.max(g), apply_opcode(TruthTable(OPERATOR))],
            _ => [f, g, apply_opcode(any)],
        }
    }

    fn expand<const OPERATOR: u8>(&mut self, any: TruthTable, f: u32, g: u32) -> Option<u32> {
        self.cached(
            Self::key::<OPERATOR>(any, f, g),
            #[inline(always)]
            |table| {
                let (f_node, g_node) = (table.node(f), table.node(g));
                let var = f_node.var.min(g_node.var);
                let [[f0, g0], [f1, g1]] = split(table.nodes(), [f, g], var);
                table.prefetch(Self::key::<OPERATOR>(any, f1, g1));
                let low = table.binary::<OPERATOR>(any, f0, g0)?;
                let high = table.binary::<OPERATOR>(any, f1, g1)?;
                if (g_node.var == var) & (g0 == low) & (g1 == high) {
                    return Some(g);
                }
                table.remake((f, f_node), var, low, high)
            },
        )
    }
}
