//! Apply in the shared table. With complemented edges, AND and XOR give all sixteen operators, so
//! all of them share their entries in the cache. Other recursions call these too.

use std::hint::select_unpredictable as select;

use crate::tiers::depth_first::{Edge, SharedTable, opcode};
use crate::truth_table::TruthTable;

/// For each operator with one row that differs from the other three: it is an AND, and bits 0, 1
/// and 2 say whether its left operand, its right operand and its result are negated.
const AS_AND: [Option<u8>; 16] = {
    let (mut table, mut row) = ([None; 16], 0);
    while row < 4 {
        let negated_operands = (!row >> 1 & 1) | (!row & 1) << 1;
        (table[1 << row], table[15 - (1 << row)]) =
            (Some(negated_operands), Some(negated_operands | 4));
        row += 1;
    }
    table
};

/// The operands of the AND that `operator` is, and whether to negate its result.
#[inline(always)]
fn as_and(operator: TruthTable, f: Edge, g: Edge) -> Option<[Edge; 3]> {
    let negated = Edge::from(AS_AND[usize::from(operator.0 % 16)]?);
    Some([f ^ (negated & 1), g ^ (negated >> 1 & 1), negated >> 2])
}

impl SharedTable {
    /// The result from the cache, if the operator is an AND with any negations.
    #[inline(always)]
    pub(super) fn recall_and(&mut self, operator: TruthTable, f: Edge, g: Edge) -> Option<Edge> {
        let [f, g, sign] = as_and(operator, f, g)?;
        Some(self.recall([f.min(g), f.max(g), opcode::AND])? ^ sign)
    }

    #[inline(always)]
    pub(super) fn apply(&mut self, operator: TruthTable, f: Edge, g: Edge) -> Option<Edge> {
        if let Some([f, g, sign]) = as_and(operator, f, g) {
            return Some(self.and(f, g)? ^ sign);
        }
        // The operator is the XOR of a constant and of the operands that it depends on.
        let value = |row: u8| Edge::from(operator.0 >> row & 1);
        Some(self.xor(f * (value(0) ^ value(2)), g * (value(0) ^ value(1)))? ^ value(0))
    }

    #[inline(always)]
    pub(crate) fn and(&mut self, f: Edge, g: Edge) -> Option<Edge> {
        let (f, g) = (f.min(g), f.max(g));
        if (f < 2) | (f ^ g < 2) {
            return Some(select((f == 1) | (f == g), g, 0));
        }
        self.expand::<{ opcode::AND }>(f, g)
    }

    #[inline(always)]
    pub(crate) fn or(&mut self, f: Edge, g: Edge) -> Option<Edge> {
        Some(self.and(f ^ 1, g ^ 1)? ^ 1)
    }

    #[inline(always)]
    pub(crate) fn xor(&mut self, f: Edge, g: Edge) -> Option<Edge> {
        let (f, g) = (f.min(g), f.max(g));
        if (f < 2) | (f ^ g < 2) {
            return Some(f ^ g);
        }
        Some(self.expand::<{ opcode::XOR }>(f & !1, g & !1)? ^ ((f ^ g) & 1))
    }

    fn expand<const OPCODE: u32>(&mut self, f: Edge, g: Edge) -> Option<Edge> {
        self.cached(
            [f, g, OPCODE],
            #[inline(always)]
            |table| {
                let (f_var, g_var) = (table.node(f).var, table.node(g).var);
                let (var, [f0, g0], [f1, g1]) = table.split([f, g]);
                let (low, high) = if OPCODE == opcode::AND {
                    table.prefetch([f1.min(g1), f1.max(g1), OPCODE]);
                    (table.and(f0, g0)?, table.and(f1, g1)?)
                } else {
                    table.prefetch([f1.min(g1) & !1, f1.max(g1) & !1, OPCODE]);
                    (table.xor(f0, g0)?, table.xor(f1, g1)?)
                };
                // The result is often an operand, and then the table need not be searched.
                let is_f = (f_var == var) & (low == f0) & (high == f1);
                if is_f | (g_var == var) & (low == g0) & (high == g1) {
                    return Some(select(is_f, f, g));
                }
                table.make(var, low, high)
            },
        )
    }
}
