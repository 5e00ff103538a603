//! The built-in instance of Next and Prev: palindromes under the asynchronous rule 110.
//!
//! The model is a row of cells with dead cells beyond its ends. In a step, one cell changes by
//! rule 110 of the elementary cellular automata. The states are the rows that read the same both
//! ways, so the BDD must remember the whole first half. With `size - 1` cells in each half it has
//! `1.5 * 2^size - 3` nodes, and each node follows from its index, so listing them takes no memory.

use std::ops::RangeInclusive;

use strata_api::Operator::{And, Or};
use strata_api::{BddBackend, Node, Result, Var};

pub const SIZES: RangeInclusive<i64> = 4..=30;
pub const DEFAULT_SIZE: u32 = 20;

/// The neighbourhoods (left, centre, right) in which rule 110 changes the centre.
const UNSTABLE: [[bool; 3]; 3] = [[false, false, true], [true, false, true], [true, true, true]];

fn cells(size: u32) -> u32 {
    2 * (size - 1)
}

pub fn variables(size: u32) -> u32 {
    2 * cells(size)
}

/// The nodes of the set of palindromes, children first.
pub fn states(size: u32) -> impl Iterator<Item = Node> {
    let half = cells(size) / 2;
    // These nodes test the second half. The binary digits of a node's index, after the leading 1, are
    // the values that the remaining cells must have. The lowest digit is that of the next cell.
    let matching = (2..2u64 << half).map(move |index| {
        let (low, high) = if index % 2 == 0 { (index / 2, 0) } else { (0, index / 2) };
        Node { var: 2 * (cells(size) - index.ilog2()), low, high }
    });
    // The first half is a complete binary tree. Each of its nodes takes the next two unused nodes of
    // the list as its children.
    let tree_cells = (0..half).rev().flat_map(|cell| (0..1u64 << cell).map(move |_| cell));
    let lows = (1u64 << half..).step_by(2);
    let tree = tree_cells.zip(lows).map(|(cell, low)| Node { var: 2 * cell, low, high: low + 1 });
    matching.chain(tree)
}

/// The relation in which exactly one cell changes.
pub fn relation<B: BddBackend>(backend: &B, size: u32) -> Result<B::Bdd> {
    // Both relations are over the cells from `cell` to the last.
    let (mut none_changes, mut one_changes) = (backend.constant(true)?, backend.constant(false)?);
    for cell in (0..cells(size)).rev() {
        let stays_at = |value: bool| backend.cube(&[(2 * cell, value), (2 * cell + 1, value)]);
        let stays = backend.apply(Or, &stays_at(false)?, &stays_at(true)?)?;
        let here = backend.apply(And, &changes(backend, cell, cells(size))?, &none_changes)?;
        one_changes = backend.apply(Or, &here, &backend.apply(And, &stays, &one_changes)?)?;
        none_changes = backend.apply(And, &stays, &none_changes)?;
    }
    Ok(one_changes)
}

/// The steps in which `cell` changes by the rule, whatever the other cells do.
fn changes<B: BddBackend>(backend: &B, cell: u32, cells: u32) -> Result<B::Bdd> {
    let (has_left, has_right) = (cell > 0, cell + 1 < cells);
    let mut steps = backend.constant(false)?;
    for [left, centre, right] in UNSTABLE {
        if (has_left || !left) && (has_right || !right) {
            let mut literals: Vec<(Var, bool)> = Vec::new();
            literals.extend(has_left.then(|| (2 * cell - 2, left)));
            literals.extend([(2 * cell, centre), (2 * cell + 1, !centre)]);
            literals.extend(has_right.then_some((2 * cell + 2, right)));
            steps = backend.apply(Or, &steps, &backend.cube(&literals)?)?;
        }
    }
    Ok(steps)
}
