//! The size of the forest with one variable at each lower position, without moving it.
//!
//! A node of the moving variable is a pair of old nodes. It waits at the level of the first of
//! them. When the variable passes that level, the pair becomes a node of the level, and its two
//! pairs of cofactors wait further down. An old node of the level dies if only such pairs led to it.
//! The levels that are still to come do not change.

use std::sync::Arc;

use super::forest::{Forest, normalised, split, trim};
use crate::error::Outcome;
use crate::memory::{Array, Store};

/// The memory of a pass, which is kept for the next one.
pub(super) struct Downward {
    references: Array<u32>,
    /// The pairs that wait at each position, and last the pair of the two constants.
    waiting: Vec<Vec<[u32; 2]>>,
}

impl Downward {
    pub(super) fn new(store: &Arc<Store>, variables: usize) -> Self {
        Self { references: Array::empty(store), waiting: vec![Vec::new(); variables + 1] }
    }

    /// Calls `goes_on` with each position below `from`, the size with the variable there, and a lower
    /// bound on the size at all later positions, until it returns false.
    pub(super) fn run(
        &mut self,
        forest: &mut Forest,
        from: usize,
        mut goes_on: impl FnMut(usize, usize, usize) -> bool,
    ) -> Outcome<()> {
        let Forest { nodes, lists, vars, positions, table, work, end, .. } = forest;
        self.references.reserve(*end, 0)?;
        let (nodes, references) = (&**nodes, &mut self.references[..*end]);
        references.copy_from_slice(&forest.references[..*end]);
        let waiting = &mut self.waiting[..];
        let first = |[f, g]: [u32; 2]| {
            let position = |edge: u32| positions[nodes[edge as usize / 2].var as usize];
            position(f).min(position(g)) as usize
        };
        let own = &lists[vars[from] as usize];
        for &index in own {
            let pair = nodes[index as usize].children;
            pair.into_iter().for_each(|edge| references[edge as usize / 2] -= 1);
            waiting[first(pair)].push(pair);
        }
        let mut ahead: usize = vars[from + 1..].iter().map(|&v| lists[v as usize].len()).sum();
        let (mut pending, mut behind) = (own.len(), forest.size - own.len() - ahead);
        let (mut known, mut room) = (table.cleared(0)?, 0);
        for (position, &var) in vars.iter().enumerate().skip(from + 1) {
            let (list, count) = (&lists[var as usize], waiting[position].len());
            // The pairs of passed levels are dropped from the hash table only when it is full.
            if 2 * count > room {
                room = (2 * pending + 2 * count).next_power_of_two();
                known = table.cleared(room)?;
                for &pair in waiting[position + 1..].iter().flatten() {
                    known.find_or_add(pair, 0);
                }
                room -= pending;
                *work += pending as u64 / 2;
            }
            let mut pairs = std::mem::take(&mut waiting[position]);
            let (mut added, mut dead) = (0, 0);
            for &pair in &pairs {
                for half in split(nodes, pair, var) {
                    if half[0] == half[1] {
                        references[half[0] as usize / 2] += 1;
                    } else if let (half, _) = normalised(half)
                        && known.find_or_add(half, 0).is_none()
                    {
                        waiting[first(half)].push(half);
                        added += 1;
                    }
                }
            }
            if count > 0 {
                for &index in list {
                    let is_dead = u32::from(references[index as usize] == 0);
                    for child in nodes[index as usize].children {
                        references[child as usize / 2] -= is_dead;
                    }
                    dead += is_dead as usize;
                }
                *work += (2 * count + list.len() / 4) as u64;
            }
            pairs.clear();
            waiting[position] = pairs;
            (room, pending) = (room - added, pending + added - count);
            (ahead, behind) = (ahead - list.len(), behind + list.len() + count - dead);
            // A level keeps half of its nodes, since each dead one is a cofactor of a new one.
            if !goes_on(position, behind + pending + ahead, behind + ahead / 2) {
                break;
            }
        }
        *work += (*end / 64 + vars.len() - from) as u64;
        for (pairs, position) in waiting.iter_mut().zip(0..).skip(from) {
            pairs.clear();
            trim(pairs, vars.get(position).map_or(1, |&var| lists[var as usize].len()));
        }
        Ok(())
    }
}
