//! Cofactors of nodes in RAM: the one step that every recursion and every sweep in RAM repeats.

use super::Packed;
use crate::Var;
use crate::transition::Image;

/// The cofactors of the node at `index` on a variable that is not below it.
#[inline(always)]
pub(crate) fn cofactors(nodes: &[Packed], index: u32, var: Var) -> [u32; 2] {
    let node = &nodes[index as usize];
    if node.var == var { [node.low, node.high] } else { [index; 2] }
}

/// The variable nearest the root among those of the `operands`.
#[inline(always)]
pub(crate) fn top_var<const N: usize>(nodes: &[Packed], operands: [u32; N]) -> Var {
    operands.iter().fold(Var::MAX, |top, &index| top.min(nodes[index as usize].var))
}

/// The low cofactors of all the `operands`, and then their high ones.
#[inline(always)]
pub(crate) fn split<const N: usize>(
    nodes: &[Packed],
    operands: [u32; N],
    var: Var,
) -> [[u32; N]; 2] {
    let (mut lows, mut highs) = (operands, operands);
    for at in 0..N {
        [lows[at], highs[at]] = cofactors(nodes, operands[at], var);
    }
    [lows, highs]
}

/// The cofactors of a relation on both variables of a written bit, of which `var` is the first.
/// They come in the order of [`Direction::arrange`](crate::transition::Direction::arrange).
#[inline(always)]
pub(crate) fn relation_cofactors(nodes: &[Packed], index: u32, var: Var, image: Image) -> [u32; 4] {
    let [low, high] = cofactors(nodes, index, var);
    image.direction.arrange([cofactors(nodes, low, var + 1), cofactors(nodes, high, var + 1)])
}
