//! The size of the forest with one variable at each higher position, without moving it.
//!
//! When the variable passes a level, each node there that depends on it is replaced by its two
//! cofactors. Those are only numbered, and not built. The variable itself then has one node for each
//! dependent node that is a root, or has a parent on a level that is still to come.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable};

use super::forest::{Forest, normalised};
use crate::error::{Outcome, Stop};
use crate::memory::{Array, Store};

/// What a pass knows of a node that depends on the variable. It is all zero for any other node.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Dependent {
    cofactors: [u32; 2],
    /// Its references from the levels that are still to come, and one more.
    references: u32,
}

/// The memory of a pass, which is kept for the next one.
pub(super) struct Upward {
    dependents: Array<Dependent>,
    /// The nodes whose entries are not zero.
    marked: Vec<u32>,
    independent: Vec<u32>,
}

impl Upward {
    pub(super) fn new(store: &Arc<Store>) -> Self {
        Self { dependents: Array::empty(store), marked: Vec::new(), independent: Vec::new() }
    }

    /// Calls `goes_on` with each position above `from`, the size with the variable there, and a lower
    /// bound on the size at all later positions, until it returns false.
    pub(super) fn run(
        &mut self,
        forest: &mut Forest,
        from: usize,
        mut goes_on: impl FnMut(usize, usize, usize) -> bool,
    ) -> Outcome<()> {
        let Forest { nodes, references, lists, vars, table, work, end, size, .. } = forest;
        let Self { dependents, marked, independent } = self;
        if dependents.len() < *end {
            dependents.reserve(*end, 0)?;
            dependents.fill(Dependent::zeroed());
        }
        let (nodes, references, dependents) = (&**nodes, &**references, &mut **dependents);
        let own = &lists[vars[from] as usize];
        for &index in own {
            let (cofactors, references) =
                (nodes[index as usize].children, references[index as usize] + 1);
            dependents[index as usize] = Dependent { cofactors, references };
        }
        marked.extend(own);
        let mut ahead: usize = vars[..from].iter().map(|&var| lists[var as usize].len()).sum();
        let (mut pending, mut behind) = (own.len(), *size - own.len() - ahead);
        let mut next = *end as u32;
        for position in (0..from).rev() {
            let (list, first) = (&lists[vars[position] as usize], marked.len());
            marked.resize(first + list.len(), 0);
            independent.resize(independent.len().max(list.len()), 0);
            let (level, mut count, mut others) = (&mut marked[first..], 0, 0);
            for &index in list {
                let [low, high] = nodes[index as usize].children.map(|edge| edge as usize / 2);
                let depends = dependents[low].references | dependents[high].references != 0;
                (level[count], independent[others]) = (index, index);
                (count, others) = (count + usize::from(depends), others + usize::from(!depends));
            }
            marked.truncate(first + count);
            let before = next;
            if count > 0 {
                (next as usize + 2 * count < 1 << 31).then_some(()).ok_or(Stop::Outgrown)?;
                let mut known = table.cleared(others + 2 * count)?;
                for &index in &independent[..others] {
                    known.find_or_add(nodes[index as usize].children, index);
                }
                for &index in &marked[first..] {
                    let mut take = |edge: u32| {
                        let child = &mut dependents[edge as usize / 2];
                        let depends = child.references != 0;
                        child.references -= u32::from(depends);
                        pending -= usize::from(child.references == 1);
                        // The cofactors of a child that does not depend on the variable are itself.
                        let mask = if depends { 1 } else { u32::MAX };
                        [child.cofactors[0] ^ edge & mask, child.cofactors[1] ^ edge & mask]
                    };
                    let [low, high] = nodes[index as usize].children;
                    let (low, high) = (take(low), take(high));
                    let mut cofactors: [u32; 2] = low;
                    for side in 0..2 {
                        if low[side] != high[side] {
                            let (pair, sign) = normalised([low[side], high[side]]);
                            let found = known.find_or_add(pair, next);
                            cofactors[side] = 2 * found.unwrap_or(next) + sign;
                            next += u32::from(found.is_none());
                        }
                    }
                    let references = references[index as usize] + 1;
                    dependents[index as usize] = Dependent { cofactors, references };
                }
                *work += (2 * count + others / 2) as u64;
            }
            *work += 1 + list.len() as u64 / 4;
            pending += count;
            (ahead, behind) = (ahead - list.len(), behind + others + (next - before) as usize);
            if !goes_on(position, behind + pending + ahead, behind + position) {
                break;
            }
        }
        marked.drain(..).for_each(|index| dependents[index as usize] = Dependent::zeroed());
        Ok(())
    }
}
