//! The [fingerprints](crate::fingerprint) of the table's nodes. They are computed on demand, and
//! kept until a collection renumbers the nodes.

use std::sync::Arc;

use super::unique_table::{Branch, Edge, UniqueTable};
use crate::diagram::Order;
use crate::error::Outcome;
use crate::fingerprint::{TERMINALS, of_node, signed};
use crate::memory::{Array, Store};

/// No fingerprint is this large.
const UNKNOWN: u64 = u64::MAX;

pub(super) struct Fingerprints {
    values: Array<u64>,
    /// How many of the values are initialised.
    len: usize,
    /// The epoch of the roots in which they were.
    epoch: u32,
}

impl Fingerprints {
    pub(super) fn new(store: &Arc<Store>) -> Self {
        Self { values: Array::empty(store), len: 0, epoch: 0 }
    }

    /// The fingerprint of a function of `table`, whose roots are in the epoch `now`.
    pub(super) fn of(
        &mut self,
        table: &UniqueTable,
        now: u32,
        root: Edge,
        order: &Order,
    ) -> Outcome<u64> {
        let Self { values, len, epoch } = self;
        if std::mem::replace(epoch, now) != now {
            *len = 0;
        }
        // No node below the root has a larger index.
        let top = root as usize / 2;
        if top >= *len {
            let known = std::mem::take(len);
            values.reserve(top + 1, known)?;
            values[known..=top].fill(UNKNOWN);
            (values[0], *len) = (TERMINALS[0], top + 1);
        }
        let (mut path, mut index): (Vec<usize>, usize) = (Vec::new(), top);
        while values[top] == UNKNOWN {
            let Branch { var, low, high } = table.branch(2 * index as Edge);
            match [low, high].into_iter().find(|&child| values[child as usize / 2] == UNKNOWN) {
                Some(child) => path.push(std::mem::replace(&mut index, child as usize / 2)),
                None => {
                    let value = |edge: Edge| signed(values[edge as usize / 2], edge % 2 == 1);
                    values[index] = of_node(order.var(var), [low, high].map(value));
                    index = path.pop().unwrap_or(top);
                }
            }
        }
        Ok(signed(values[top], root % 2 == 1))
    }
}
