//! Nested sweeping in RAM, with a cache of the ORs that outlives each inner sweep.
//!
//! The outer sweep goes up through tables with ORs. For each, an inner sweep does that level's ORs
//! on the nodes below, and appends what is new to them. Successive inner sweeps ask for mostly the
//! same ORs further down, so each level keeps its requests and their results. Every step handles a
//! batch on one level, which lets the loads from memory overlap.

use std::hint::select_unpredictable as select;
use std::sync::atomic::Ordering::Relaxed;

use super::tables::{Table, normalise_or};
use crate::Var;
use crate::batch::{Context, KeyTable, Word};
use crate::error::{Outcome, Stop, unless_outgrown};
use crate::memory::{Array, Sequence};
use crate::tuning::CACHED_SWEEP_NODES;

/// The nodes of one variable, numbered from 2, and the ORs of pairs of them, numbered from 0.
struct Level<W> {
    var: Var,
    nodes: KeyTable<W>,
    ors: KeyTable<W>,
    results: Array<W>,
}

/// A diagram without ORs in which no two nodes of a level stand for the same function.
pub(super) struct Forest<'a, W> {
    context: &'a Context<'a>,
    /// From the bottom up.
    levels: Vec<Level<W>>,
    /// What the terminals and the nodes of the last table have become.
    roots: Array<W>,
    root_count: usize,
    /// The two children of each request of an inner sweep: a node, or a flagged number of an OR.
    arcs: Array<W>,
    arc_count: usize,
    /// The bytes of all the levels, and the most that they may take.
    bytes: usize,
    most_bytes: usize,
    pairs: Vec<[W; 2]>,
    keys: Vec<[W; 2]>,
    numbers: Vec<W>,
    hashes: Vec<u32>,
    or_count: u64,
}

impl<W: Word> Level<W> {
    fn bytes(&self) -> usize {
        self.nodes.bytes() + self.ors.bytes() + size_of_val(&*self.results)
    }
}

impl<'a, W: Word> Forest<'a, W> {
    pub(super) fn new(context: &'a Context<'a>, most_bytes: usize) -> Outcome<Self> {
        let mut roots = Array::new(context.store, 2)?;
        roots[..2].copy_from_slice(&[W::FALSE, W::TRUE]);
        let room = 2 * context.tuning.batch + 1;
        Ok(Self {
            context,
            levels: Vec::new(),
            roots,
            root_count: 2,
            arcs: Array::empty(context.store),
            arc_count: 0,
            bytes: 0,
            most_bytes,
            pairs: vec![[W::FALSE; 2]; room],
            keys: vec![[W::FALSE; 2]; room],
            numbers: vec![W::FALSE; room],
            hashes: Vec::new(),
            or_count: 0,
        })
    }

    /// Takes tables off the end of `tables`, which is their bottom, for as long as there is room.
    /// When the cache has filled it, that is emptied, unless the nodes alone take half the room.
    pub(super) fn take_from(&mut self, tables: &mut Vec<Table<W>>) -> Outcome<()> {
        let context = self.context;
        let progress = context.store.monitor.start_sweep(tables.len());
        while let Some(table) = tables.last() {
            progress.next_level()?;
            if unless_outgrown(self.push(table))?.is_none() {
                self.clear_cache();
                if 2 * self.bytes > self.most_bytes || unless_outgrown(self.push(table))?.is_none()
                {
                    break;
                }
            }
            tables.pop();
        }
        context.counters.sweep(self.or_count);
        context.counters.cached_ors.fetch_add(self.or_count, Relaxed);
        Ok(())
    }

    fn clear_cache(&mut self) {
        self.arcs.release();
        for level in &mut self.levels {
            level.ors = KeyTable::new(self.context);
            level.results.release();
        }
        self.bytes = self.levels.iter().map(Level::bytes).sum();
    }

    /// The levels from the top down, under a table without a variable that names the roots.
    pub(super) fn into_tables(mut self) -> Outcome<Vec<Table<W>>> {
        self.clear_cache();
        let mut roots = self.context.writer();
        for &root in &self.roots[2..self.root_count] {
            roots.write(&[root, W::FALSE])?;
        }
        let mut tables = vec![Table { var: None, has_ors: false, nodes: roots.finish()? }];
        for level in self.levels.into_iter().rev() {
            let nodes = Sequence::from_slice(self.context.store, level.nodes.keys())?;
            tables.push(Table { var: Some(level.var), has_ors: false, nodes });
        }
        Ok(tables)
    }

    /// Puts a table on top. If that stops midway, the levels and the roots are still valid.
    fn push(&mut self, table: &Table<W>) -> Outcome<()> {
        let (context, batch) = (self.context, self.context.tuning.batch);
        let root_count = table.width() as usize + 2;
        if root_count * size_of::<W>() > context.quota / 4 {
            return Err(Stop::Outgrown);
        }
        let mut roots: Array<W> = Array::new(context.store, root_count)?;
        roots[..2].copy_from_slice(&[W::FALSE, W::TRUE]);
        let mut nodes = KeyTable::new(context);
        let (mut reader, mut done) = (table.nodes.reader(), 2);
        while done < root_count {
            self.arc_count = 0;
            let top = self.levels.len();
            let first = self.levels.last().map_or(0, |level| level.ors.len());
            while self.arc_count < 2 * CACHED_SWEEP_NODES
                && let Some(words) = reader.next(4 * batch)?
            {
                for (pair, ids) in self.pairs.iter_mut().zip(words.as_chunks::<2>().0) {
                    *pair = ids.map(|id| self.roots[id.get() as usize]);
                }
                self.request(top, words.len() / 2)?;
            }
            self.inner_sweep(first)?;
            for start in (0..self.arc_count).step_by(2 * batch) {
                let count = batch.min((self.arc_count - start) / 2);
                self.children(top, start, count);
                let (pairs, made) = (&self.pairs[..count], &mut roots[done..done + count]);
                for (made, &[low, high]) in made.iter_mut().zip(pairs) {
                    let is_low = table.var.is_none() | ((low <= W::TRUE) & (low == high));
                    *made = select(is_low, low, W::FLAG);
                }
                let count = gather_flagged(made, pairs, &mut self.keys);
                nodes.insert(
                    context,
                    &self.keys[..count],
                    2,
                    &mut self.numbers,
                    &mut self.hashes,
                )?;
                fill_flagged(made, &self.numbers, W::FALSE);
                done += made.len();
            }
        }
        (self.roots, self.root_count) = (roots, root_count);
        if let Some(var) = table.var {
            let results = Array::empty(context.store);
            self.bytes += nodes.bytes();
            self.levels.push(Level { var, nodes, ors: KeyTable::new(context), results });
        }
        Ok(())
    }

    /// Adds an arc for the OR of each of the first `count` pairs, which lie below level `above`.
    fn request(&mut self, above: usize, count: usize) -> Outcome<()> {
        let start = self.arc_count;
        self.arc_count += count;
        self.arcs.reserve(self.arc_count, start)?;
        let arcs = &mut self.arcs[start..start + count];
        let mut asked = 0;
        for (arc, &[a, b]) in arcs.iter_mut().zip(&self.pairs) {
            let key = normalise_or(a, b);
            self.keys[asked] = key;
            asked += usize::from(key[1] != W::FALSE);
            *arc = select(key[1] != W::FALSE, W::FLAG, key[0]);
        }
        if asked > 0 {
            let ors = &mut self.levels[above - 1].ors;
            self.bytes -= ors.bytes();
            ors.insert(self.context, &self.keys[..asked], 0, &mut self.numbers, &mut self.hashes)?;
            self.bytes += ors.bytes();
            fill_flagged(arcs, &self.numbers, W::FLAG);
        }
        self.check_room()
    }

    fn check_room(&self) -> Outcome<()> {
        let fits = self.bytes + 3 * size_of_val(&*self.arcs) <= self.most_bytes;
        if fits { Ok(()) } else { Err(Stop::Outgrown) }
    }

    /// Works out the ORs of the top level from number `first` on, and the new ones that they need.
    fn inner_sweep(&mut self, mut first: usize) -> Outcome<()> {
        let batch = self.context.tuning.batch;
        let mut firsts: Vec<usize> = Vec::new();
        for at in (0..self.levels.len()).rev() {
            let end = self.levels[at].ors.len();
            if first == end {
                break;
            }
            firsts.push(first);
            self.or_count += (end - first) as u64;
            let first_below = at.checked_sub(1).map_or(0, |below| self.levels[below].ors.len());
            for start in (first..end).step_by(batch) {
                let count = batch.min(end - start);
                let Level { nodes, ors, .. } = &self.levels[at];
                let (nodes, ors) = (nodes.keys().as_chunks::<2>().0, ors.keys().as_chunks::<2>().0);
                let sides = self.pairs.as_chunks_mut::<2>().0;
                for (sides, pair) in sides.iter_mut().zip(&ors[start..start + count]) {
                    let [a, b] = pair.map(|id| nodes[id.get() as usize - 2]);
                    *sides = [[a[0], b[0]], [a[1], b[1]]];
                }
                self.request(at, 2 * count)?;
            }
            first = first_below;
        }
        let top = self.levels.len();
        firsts
            .into_iter()
            .enumerate()
            .rev()
            .try_for_each(|(depth, first)| self.reduce(top - 1 - depth, first))
    }

    /// Finds the results of a level's ORs from number `first` on, whose arcs are the last ones.
    fn reduce(&mut self, at: usize, first: usize) -> Outcome<()> {
        let (context, batch) = (self.context, self.context.tuning.batch);
        let end = self.levels[at].ors.len();
        self.bytes -= self.levels[at].bytes();
        self.levels[at].results.reserve(end, first)?;
        self.arc_count -= 2 * (end - first);
        for start in (first..end).step_by(batch) {
            let count = batch.min(end - start);
            self.children(at, self.arc_count + 2 * (start - first), count);
            let Level { nodes, ors, results, .. } = &mut self.levels[at];
            let (known, ors) = (nodes.keys().as_chunks::<2>().0, ors.keys().as_chunks::<2>().0);
            let (pairs, made) = (&self.pairs[..count], &mut results[start..start + count]);
            // Most results are one of the operands, which spares the hashing.
            for ((made, &[low, high]), &[a, b]) in made.iter_mut().zip(pairs).zip(&ors[start..]) {
                let is = |id: W| {
                    let node = known[id.get() as usize - 2];
                    (node[0] == low) & (node[1] == high)
                };
                let other = select((low == W::TRUE) & (high == W::TRUE), W::TRUE, W::FLAG);
                *made = select(is(a), a, select(is(b), b, other));
            }
            let count = gather_flagged(made, pairs, &mut self.keys);
            if count > 0 {
                nodes.insert(
                    context,
                    &self.keys[..count],
                    2,
                    &mut self.numbers,
                    &mut self.hashes,
                )?;
                fill_flagged(made, &self.numbers, W::FALSE);
            }
        }
        self.bytes += self.levels[at].bytes();
        self.check_room()
    }

    /// Sets `count` pairs to the nodes that the arcs from `start` on lead to, below level `above`.
    fn children(&mut self, above: usize, start: usize, count: usize) {
        let below = above.checked_sub(1).map_or(&[][..], |below| &self.levels[below].results);
        let results = if below.is_empty() { &[W::FALSE] } else { below };
        let arcs = &self.arcs[start..start + 2 * count];
        for (child, &arc) in self.pairs.as_flattened_mut().iter_mut().zip(arcs) {
            let or = select(arc.is_flagged(), arc.unflagged(), W::FALSE);
            *child = select(arc.is_flagged(), results[or.get() as usize], arc);
        }
    }
}

/// Copies to `keys` the pairs that stand beside a flagged word, and counts them.
#[inline(always)]
fn gather_flagged<W: Word>(words: &[W], pairs: &[[W; 2]], keys: &mut [[W; 2]]) -> usize {
    let mut count = 0;
    for (word, &pair) in words.iter().zip(pairs) {
        keys[count] = pair;
        count += usize::from(word.is_flagged());
    }
    count
}

/// Replaces each flagged word by the next of `numbers`, with `flag` added.
#[inline(always)]
fn fill_flagged<W: Word>(words: &mut [W], numbers: &[W], flag: W) {
    let mut next = 0;
    for word in words {
        let is_flagged = word.is_flagged();
        *word = select(is_flagged, numbers[next] | flag, *word);
        next += usize::from(is_flagged);
    }
}
