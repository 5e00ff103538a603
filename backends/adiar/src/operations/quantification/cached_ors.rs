//! Inner sweeps with a cache of ORs that outlives each of them.
//!
//! An inner sweep does a list of ORs on a minimal diagram, and appends the nodes that are new.
//! Successive sweeps ask for many of the same ORs further down, so [the levels](super::cached_levels)
//! keep their requests and results as far as memory allows. Only the tables of one level have to be
//! in RAM. Every step handles a batch on one level, which lets the loads from memory overlap.

use std::hint::select_unpredictable as select;
use std::mem::{replace, swap};

use super::cached_levels::{Level, Levels, Nodes};
use super::tables::{Table, normalise_or};
use crate::batch::{Context, IndexWord, KeyTable, PairNumbering};
use crate::error::Outcome;
use crate::memory::{Array, Reader, Sequence, Writer};

/// A minimal diagram without ORs. After a sweep has failed, only its nodes are still valid.
pub(super) struct CachedOrs<'a, W> {
    context: &'a Context<'a>,
    pub(super) levels: Levels<W>,
    /// The arcs into the level that is taking requests. An arc is a node, or the flagged number of an
    /// OR among those that are new on that level.
    arcs: Writer<'static, W>,
    /// On the way down, the requests of a level that has no cache. On the way up, the nodes of a
    /// level that is not hashed.
    table: KeyTable<W>,
    /// The nodes of the current level, if it is not hashed.
    loaded: Array<W>,
    /// The results of the new ORs of the level that was reduced last, and room for those of the next.
    results: [Array<W>; 2],
    pairs: Vec<[W; 2]>,
    words: Vec<W>,
    numbering: PairNumbering<W>,
    pub(super) work: Work,
}

#[derive(Default)]
pub(super) struct Work {
    /// The ORs that were not found in a cache.
    pub(super) misses: u64,
    /// Those of them whose result was neither an operand nor a terminal.
    pub(super) other_results: u64,
    /// The nodes that were read because their levels were not hashed.
    pub(super) loads: u64,
}

impl<'a, W: IndexWord> CachedOrs<'a, W> {
    pub(super) fn new(context: &'a Context<'a>, most_bytes: usize) -> Self {
        Self {
            context,
            levels: Levels::new(context, most_bytes),
            arcs: context.writer(),
            table: KeyTable::new(context),
            loaded: Array::empty(context.store),
            results: [(); 2].map(|()| Array::empty(context.store)),
            pairs: vec![[W::FALSE; 2]; 2 * context.tuning.batch],
            words: vec![W::FALSE; 2 * context.tuning.batch],
            numbering: PairNumbering::new(context),
            work: Work::default(),
        }
    }

    /// The levels from the top down.
    pub(super) fn into_tables(self) -> Outcome<Vec<Table<W>>> {
        let Self { context, levels: Levels { mut list, .. }, .. } = { self };
        list.iter_mut().for_each(|level| level.cache = None);
        let table = |mut level: Level<W>| {
            Ok(Table {
                var: Some(level.var),
                has_ors: false,
                nodes: level.make_spillable(context)?,
            })
        };
        list.into_iter().rev().map(table).collect()
    }

    /// Starts a new list of ORs.
    pub(super) fn start(&mut self) -> Outcome<()> {
        self.open(self.levels.list.len())
    }

    /// Adds up to two batches of ORs of nodes of the top level to the list.
    pub(super) fn ask(&mut self, ors: impl ExactSizeIterator<Item = [W; 2]>) -> Outcome<()> {
        let count = ors.len();
        self.pairs.iter_mut().zip(ors).for_each(|(pair, or)| *pair = or);
        self.request(self.levels.list.len(), count)
    }

    /// Works out the ORs in the list, and the new ones further down that they need. Returns the
    /// arcs from which [`CachedOrs::answers`] reads their results.
    pub(super) fn sweep(&mut self) -> Outcome<Reader<'static, W>> {
        let mut at = self.levels.list.len();
        let (asked, mut new) = self.close(at)?;
        let mut expanded: Vec<[Sequence<W>; 2]> = Vec::new();
        while !new.is_empty() {
            at -= 1;
            self.levels.reached = self.levels.reached.min(at);
            self.expand(at, &new)?;
            let (arcs, below) = self.close(at)?;
            expanded.push([replace(&mut new, below), arcs]);
        }
        for (at, ors_and_arcs) in (at..).zip(expanded.into_iter().rev()) {
            self.reduce(at, ors_and_arcs)?;
        }
        Ok(asked.into_reader())
    }

    /// The results of the next `count` pairs of `arcs`, which lead to the level that was reduced last.
    pub(super) fn answers(&mut self, arcs: &mut Reader<W>, count: usize) -> Outcome<&[[W; 2]]> {
        let results: &[W] = if self.results[0].is_empty() { &[W::FALSE] } else { &self.results[0] };
        let children = self.pairs[..count].as_flattened_mut();
        arcs.fill(children)?;
        for arc in children {
            let or = select(arc.is_flagged(), arc.unflagged(), W::FALSE);
            *arc = select(arc.is_flagged(), results[or.get() as usize], *arc);
        }
        Ok(&self.pairs[..count])
    }

    /// Prepares the level below `above` for requests.
    fn open(&mut self, above: usize) -> Outcome<()> {
        self.keep_to_limit()?;
        let Some(at) = above.checked_sub(1) else { return Ok(()) };
        self.levels.prepare_cache(self.context, at);
        match self.levels.list[at].cache {
            Some(_) => Ok(()),
            None => self.table.clear(self.context),
        }
    }

    /// Adds an arc for the OR of each of the first `count` pairs, which lie below level `above`.
    fn request(&mut self, above: usize, count: usize) -> Outcome<()> {
        let (arcs, pairs) = (&mut self.words[..count], &mut self.pairs[..count]);
        for (arc, pair) in arcs.iter_mut().zip(&mut *pairs) {
            *pair = normalise_or(pair[0], pair[1]);
            *arc = select(pair[1] != W::FALSE, W::FLAG, pair[0]);
        }
        let Levels { list, bytes, .. } = &mut self.levels;
        let Some(cache) = list[..above].last_mut().and_then(|level| level.cache.as_mut()) else {
            self.numbering.replace_flagged(
                self.context,
                &mut self.table,
                (arcs, pairs),
                W::FLAG,
            )?;
            return self.arcs.write(arcs);
        };
        *bytes -= cache.ors.bytes();
        self.numbering.replace_flagged(self.context, &mut cache.ors, (arcs, pairs), W::FLAG)?;
        *bytes += cache.ors.bytes();
        // Known results are taken at once, so that the cache may be dropped during the sweep.
        let finished = W::of(cache.finished as u64);
        for arc in arcs.iter_mut().filter(|_| cache.finished > 0) {
            let is_known = arc.is_flagged() & (arc.unflagged() < finished);
            let known = cache.results[select(is_known, arc.unflagged(), W::FALSE).get() as usize];
            *arc = select(is_known, known, *arc - select(arc.is_flagged(), finished, W::FALSE));
        }
        self.arcs.write(arcs)
    }

    /// The arcs into the level below `above`, and the ORs that are new there.
    fn close(&mut self, above: usize) -> Outcome<(Sequence<W>, Sequence<W>)> {
        let new: &[W] = match self.levels.list[..above].last() {
            Some(Level { cache: Some(cache), .. }) => &cache.ors.keys()[2 * cache.finished..],
            Some(_) => self.table.keys(),
            None => &[],
        };
        let arcs = replace(&mut self.arcs, self.context.writer()).finish()?;
        Ok((arcs, Sequence::from_slice(self.context.store, new)?))
    }

    /// Requests the two sides of each of the `ors` of a level.
    fn expand(&mut self, at: usize, ors: &Sequence<W>) -> Outcome<()> {
        self.open(at)?;
        self.load(at)?;
        self.work.misses += ors.len() / 2;
        self.arcs = Writer::expecting(self.context.store, ors.len())?;
        let mut ors = ors.reader();
        while let Some(ors) = ors.next(2 * self.context.tuning.batch)? {
            let nodes = nodes_in_ram(&self.levels.list[at].nodes, &self.loaded);
            for (sides, pair) in self.pairs.as_chunks_mut().0.iter_mut().zip(ors.as_chunks().0) {
                let [a, b] = <[W; 2]>::map(*pair, |id| nodes[id.get() as usize - 2]);
                *sides = [[a[0], b[0]], [a[1], b[1]]];
            }
            self.request(at, ors.len())?;
        }
        Ok(())
    }

    /// Finds the results of a level's new ORs.
    fn reduce(&mut self, at: usize, [ors, arcs]: [Sequence<W>; 2]) -> Outcome<()> {
        self.keep_to_limit()?;
        let (context, count, old_words) = (self.context, ors.len() as usize / 2, self.load(at)?);
        self.results[1].reserve(count, 0)?;
        self.levels.bytes -= self.levels.list[at].bytes();
        let (mut ors, mut arcs) = (ors.into_reader(), arcs.into_reader());
        let (mut done, mut is_hashed) = (0, false);
        while let Some(ors) = ors.next(2 * context.tuning.batch)? {
            let len = self.answers(&mut arcs, ors.len() / 2)?.len();
            let (pairs, made) = (&self.pairs[..len], &mut self.results[1][done..done + len]);
            let nodes = &mut self.levels.list[at].nodes;
            let others = find_operands(nodes_in_ram(nodes, &self.loaded), ors, pairs, made);
            let table = match nodes {
                Nodes::Hashed(table) => table,
                Nodes::Spillable(_) => {
                    if others > 0 && !replace(&mut is_hashed, true) {
                        self.numbering.refill(
                            context,
                            &mut self.table,
                            &self.loaded[..old_words],
                        )?;
                    }
                    &mut self.table
                }
            };
            self.numbering.replace_flagged(context, table, (made, pairs), W::of(2))?;
            (done, self.work.other_results) = (done + len, self.work.other_results + others);
        }
        let level = &mut self.levels.list[at];
        if is_hashed && self.table.keys().len() > old_words {
            level.nodes = Nodes::Spillable(Sequence::from_slice(context.store, self.table.keys())?);
        }
        if let Some(cache) = &mut level.cache {
            cache.results.reserve(cache.finished + count, cache.finished)?;
            cache.results[cache.finished..][..count].copy_from_slice(&self.results[1][..count]);
            cache.finished += count;
        }
        self.levels.bytes += level.bytes();
        let [below, own] = &mut self.results;
        swap(below, own);
        Ok(())
    }

    /// Reads the nodes of a level unless they are hashed, and returns how many words it has read.
    fn load(&mut self, at: usize) -> Outcome<usize> {
        let Nodes::Spillable(nodes) = &self.levels.list[at].nodes else { return Ok(0) };
        let words = nodes.len() as usize;
        self.work.loads += nodes.len() / 2;
        self.loaded.reserve(words, 0)?;
        nodes.reader().fill(&mut self.loaded[..words]).map(|()| words)
    }

    fn keep_to_limit(&mut self) -> Outcome<()> {
        let arrays = self.results.iter().chain([&self.loaded]).map(|array| size_of_val(&**array));
        self.levels.keep_to_limit(self.context, self.table.bytes() + arrays.sum::<usize>())
    }
}

fn nodes_in_ram<'n, W: IndexWord>(nodes: &'n Nodes<W>, loaded: &'n [W]) -> &'n [[W; 2]] {
    if let Nodes::Hashed(table) = nodes { table.keys() } else { loaded }.as_chunks().0
}

/// Most ORs result in one of their two operands, and those need not be hashed. Given the `children`
/// of each result, this writes that operand, or true, or else the flag. It counts the flags.
fn find_operands<W: IndexWord>(
    nodes: &[[W; 2]],
    ors: &[W],
    children: &[[W; 2]],
    results: &mut [W],
) -> u64 {
    for ((result, &[low, high]), &[a, b]) in results.iter_mut().zip(children).zip(ors.as_chunks().0)
    {
        let is = |id: W| {
            let node = nodes[id.get() as usize - 2];
            (node[0] == low) & (node[1] == high)
        };
        let other = select((low == W::TRUE) & (high == W::TRUE), W::TRUE, W::FLAG);
        *result = select(is(a), a, select(is(b), b, other));
    }
    results.iter().filter(|result| result.is_flagged()).count() as u64
}
