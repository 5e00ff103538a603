//! Counts the states in each of many small sets, and adds the counts up, in one pass from the root down.
//!
//! The pass carries the number of paths that lead to each pair of a node of the layers and a node of a
//! small set. A set joins in on its first level, with the paths that lead to the nodes there. Sets
//! that end alike share their nodes, so their numbers are added as soon as they meet.

use num_bigint::BigUint;
use rustc_hash::FxHashMap;
use strata_api::{BddBackend, Result};

use super::layers::{Diagram, Layers, NONE};
use crate::encode::{FALSE, TRUE};

/// The memory for a pair and its number, apart from the number's digits.
const BYTES_PER_PAIR: usize = 128;

/// Nodes of one level, each with a number of paths.
type Paths = Vec<(u32, BigUint)>;

impl Layers {
    /// The sum over `sets` of the states in each. It gives up if that needs too much memory.
    pub(super) fn count_each<B: BddBackend>(
        &self,
        backend: &B,
        sets: impl Iterator<Item = Result<B::Bdd>>,
        poll: &dyn Fn() -> Result<()>,
    ) -> Result<Option<BigUint>> {
        let (mut diagram, mut roots) = (Diagram::default(), FxHashMap::<u64, u64>::default());
        for set in sets {
            let Some(root) = diagram.add(backend, &set?, self.most_bytes / 2)? else {
                return Ok(None);
            };
            *roots.entry(root).or_default() += 1;
        }
        let mut roots: Vec<(u64, u64)> = roots.into_iter().filter(|root| root.0 != FALSE).collect();
        roots.sort_unstable_by_key(|&(root, _)| std::cmp::Reverse(diagram.top(root)));
        let most_pairs = self.most_bytes / (BYTES_PER_PAIR + self.levels.len() / 2);
        let mut all: Paths = vec![(0, 1u8.into())];
        let mut pairs: FxHashMap<u64, Paths> = FxHashMap::default();
        let mut slots: Vec<u32> = Vec::new();
        for (level, bit) in self.levels.windows(2).zip(0..) {
            poll()?;
            let mut count: usize = pairs.values().map(Vec::len).sum();
            while count <= most_pairs
                && let Some((root, times)) = roots.pop_if(|(root, _)| diagram.top(*root) == bit)
            {
                let joining = all.iter().map(|(node, paths)| (*node, paths * times));
                pairs.entry(root).or_default().extend(joining);
                count += all.len();
            }
            if count > most_pairs {
                return Ok(None);
            }
            let mut next: FxHashMap<u64, Paths> = FxHashMap::default();
            for (rest, paths) in pairs {
                let rests = diagram.cofactors(rest, bit);
                let sides = descend(paths, &level[0], rests.map(|rest| rest != FALSE));
                for (rest, side) in rests.into_iter().zip(sides).filter(|(_, it)| !it.is_empty()) {
                    next.entry(rest).or_default().extend(side);
                }
            }
            all = descend(all, &level[0], [true; 2]).into_iter().flatten().collect();
            slots.resize(level[1].len(), NONE);
            next.values_mut().chain([&mut all]).for_each(|paths| merge(paths, &mut slots));
            pairs = next;
        }
        Ok(Some(pairs.remove(&TRUE).into_iter().flatten().map(|(_, paths)| paths).sum()))
    }
}

/// Hands the paths of each node on to its low and its high child, where that side `is_open`.
fn descend(paths: Paths, level: &[[u32; 2]], is_open: [bool; 2]) -> [Paths; 2] {
    let (mut lows, mut highs) = (Paths::new(), Paths::new());
    for (node, number) in paths {
        let [low, high] = level[node as usize];
        match (low != NONE && is_open[0], high != NONE && is_open[1]) {
            (true, true) => {
                lows.push((low, number.clone()));
                highs.push((high, number));
            }
            (true, false) => lows.push((low, number)),
            (false, true) => highs.push((high, number)),
            (false, false) => {}
        }
    }
    [lows, highs]
}

/// Adds up the numbers of each node. `slots` has `NONE` for every node before and after.
fn merge(paths: &mut Paths, slots: &mut [u32]) {
    let empty = Paths::with_capacity(paths.len());
    for (node, number) in std::mem::replace(paths, empty) {
        match paths.get_mut(slots[node as usize] as usize) {
            Some((_, known)) => *known += number,
            None => {
                slots[node as usize] = paths.len() as u32;
                paths.push((node, number));
            }
        }
    }
    paths.iter().for_each(|(node, _)| slots[*node as usize] = NONE);
}
