//! Swaps two neighbouring levels in place.
//!
//! An upper node that has a child on the lower level gets the lower variable, and two new children
//! with the upper one. Only those children can equal another node. So no level needs a lasting hash
//! table: a small one is filled for each swap.

use std::mem::take;

use super::forest::{Forest, ForestNode, normalised, split, trim};
use crate::error::Outcome;

impl Forest {
    /// Swaps the variables at `position` and just below it. After an error the forest is unusable.
    pub(super) fn swap(&mut self, position: usize) -> Outcome<()> {
        self.poll()?;
        let (x, y) = (self.vars[position], self.vars[position + 1]);
        self.vars.swap(position, position + 1);
        self.positions.swap(x as usize, y as usize);
        let (mut upper, mut lower) =
            (take(&mut self.lists[x as usize]), take(&mut self.lists[y as usize]));
        let (old_upper, old_lower) = (upper.len(), lower.len());
        self.work += 1 + old_upper as u64 / 4;

        // The nodes that depend on both variables join the lower list, and the others stay.
        lower.resize(old_lower + old_upper, 0);
        let (nodes, mut staying, mut end) = (&*self.nodes, 0, old_lower);
        for at in 0..old_upper {
            let index = upper[at];
            let [low, high] = nodes[index as usize].children;
            let moves = (nodes[low as usize / 2].var == y) | (nodes[high as usize / 2].var == y);
            (upper[staying], lower[end]) = (index, index);
            (staying, end) = (staying + usize::from(!moves), end + usize::from(moves));
        }
        upper.truncate(staying);
        lower.truncate(end);
        if end > old_lower {
            self.rebuild(&lower[old_lower..], &mut upper, [x, y])?;
            self.free_dead_nodes(&mut lower);
            self.size = self.size + upper.len() + lower.len() - old_upper - old_lower;
            self.work += (staying + 2 * (end - old_lower) + old_lower / 4) as u64;
        }
        for (mut list, var) in [(upper, x), (lower, y)] {
            let len = list.len();
            trim(&mut list, len);
            self.lists[var as usize] = list;
        }
        Ok(())
    }

    /// Gives the nodes in `moving` the variable `y`, and adds their new children to `x_nodes`.
    fn rebuild(&mut self, moving: &[u32], x_nodes: &mut Vec<u32>, [x, y]: [u32; 2]) -> Outcome<()> {
        self.reserve(2 * moving.len())?;
        let Self { nodes, references, table, free, end, .. } = self;
        let (nodes, references) = (&mut **nodes, &mut **references);
        let mut known = table.cleared(x_nodes.len() + 2 * moving.len())?;
        for &index in x_nodes.iter() {
            known.find_or_add(nodes[index as usize].children, index);
        }
        for &index in moving {
            let old = nodes[index as usize].children;
            let mut children: [u32; 2] = [0; 2];
            for (child, pair) in children.iter_mut().zip(split(nodes, old, y)) {
                *child = pair[0];
                if pair[0] != pair[1] {
                    let (pair, sign) = normalised(pair);
                    let new = free.last().copied().unwrap_or(*end as u32);
                    let found = known.find_or_add(pair, new).unwrap_or_else(|| {
                        *end += usize::from(free.pop().is_none());
                        nodes[new as usize] = ForestNode { var: x, children: pair };
                        references[new as usize] = 0;
                        pair.into_iter().for_each(|edge| references[edge as usize / 2] += 1);
                        x_nodes.push(new);
                        new
                    });
                    *child = 2 * found + sign;
                }
                references[*child as usize / 2] += 1;
            }
            old.into_iter().for_each(|edge| references[edge as usize / 2] -= 1);
            nodes[index as usize] = ForestNode { var: y, children };
        }
        Ok(())
    }

    /// The children of a dead node stay alive, since the new nodes refer to them.
    fn free_dead_nodes(&mut self, list: &mut Vec<u32>) {
        let (nodes, references) = (&*self.nodes, &mut *self.references);
        let first = self.free.len();
        self.free.resize(first + list.len(), 0);
        let (free, mut alive, mut dead) = (&mut self.free[first..], 0, 0);
        for at in 0..list.len() {
            let index = list[at];
            let is_dead = references[index as usize] == 0;
            (list[alive], free[dead]) = (index, index);
            (alive, dead) = (alive + usize::from(!is_dead), dead + usize::from(is_dead));
        }
        for &index in &free[..dead] {
            let children = nodes[index as usize].children;
            children.into_iter().for_each(|edge| references[edge as usize / 2] -= 1);
        }
        list.truncate(alive);
        self.free.truncate(first + dead);
    }
}
