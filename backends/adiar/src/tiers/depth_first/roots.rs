//! The nodes that handles refer to. A collection keeps them, and tells the handles their new edges.

use std::sync::Arc;
use std::sync::atomic::{Ordering::Acquire, fence};

use super::unique_table::Edge;
use crate::diagram::Root;
use crate::error::Outcome;
use crate::memory::{Charge, Store};

/// A root's allocation, and its place in a list that may be three times as long while it grows.
const BYTES_PER_ROOT: usize = 56;
/// New roots are allocated this many at a time.
const ROOTS_PER_ALLOCATION: usize = 16;

/// A root is free when this list has the only reference to it. So dropping a handle needs no lock.
pub(super) struct Roots {
    /// The roots of shared BDDs. They are searched in rounds for a free one.
    all: Vec<Arc<Root>>,
    /// Where that search goes on, and how many free roots it has found in this round.
    position: usize,
    found: usize,
    /// The roots that name the table's copies of stored BDDs. One keeps its copy alive only if it
    /// has been used since the last collection, which is so if it has the current epoch.
    aliases: Vec<Arc<Root>>,
    /// The number of aliases at which the free ones are dropped next.
    most_aliases: usize,
    /// The collections so far.
    epoch: u32,
    charge: Charge,
}

impl Roots {
    pub(super) fn new(store: &Arc<Store>) -> Self {
        let (all, aliases, charge) = (Vec::new(), Vec::new(), Charge::new(store));
        Self { all, position: 0, found: 0, aliases, most_aliases: 0, epoch: 0, charge }
    }

    #[inline(always)]
    pub(super) fn add(&mut self, edge: Edge) -> Outcome<Arc<Root>> {
        loop {
            if let Some(root) = self.reuse(edge) {
                return Ok(root);
            }
            self.allocate()?;
        }
    }

    /// A free root that is set to `edge`, unless too few are free.
    #[inline(always)]
    pub(super) fn reuse(&mut self, edge: Edge) -> Option<Arc<Root>> {
        loop {
            let Some(root) = self.all.get(self.position) else {
                // A search passes at most two roots on average if half of them are free.
                (2 * self.found > self.all.len()).then_some(())?;
                (self.position, self.found) = (0, 0);
                continue;
            };
            self.position += 1;
            if is_free(root) {
                // Another thread's last reading of this root comes before our writing.
                fence(Acquire);
                root.set(Some(edge), self.epoch);
                self.found += 1;
                return Some(Arc::clone(root));
            }
        }
    }

    /// Adds free roots. If the budget has no room for them, the search goes over the old ones again.
    #[inline(never)]
    fn allocate(&mut self) -> Outcome<()> {
        match self.charge.raise_to(self.bytes() + ROOTS_PER_ALLOCATION * BYTES_PER_ROOT) {
            Ok(()) => self.all.resize_with(self.all.len() + ROOTS_PER_ALLOCATION, Arc::default),
            Err(stop) if !stop.is_lack_of_memory() || !self.all.iter().any(is_free) => {
                return Err(stop);
            }
            Err(_) => (self.position, self.found) = (0, 0),
        }
        Ok(())
    }

    /// A root that follows `edge` through collections, and is lost once it is no longer used.
    pub(super) fn add_alias(&mut self, edge: Edge) -> Outcome<Arc<Root>> {
        if self.aliases.len() >= self.most_aliases {
            self.aliases.retain(|alias| !is_free(alias));
            self.most_aliases = 2 * self.aliases.len() + ROOTS_PER_ALLOCATION;
        }
        self.charge.raise_to(self.bytes() + BYTES_PER_ROOT)?;
        let alias: Arc<Root> = Arc::default();
        self.point(&alias, edge);
        self.aliases.push(Arc::clone(&alias));
        Ok(alias)
    }

    /// Points an alias at a copy, and notes that it is in use.
    pub(super) fn point(&self, alias: &Root, edge: Edge) {
        alias.set(Some(edge), self.epoch);
    }

    fn bytes(&self) -> usize {
        (self.all.len() + self.aliases.len()) * BYTES_PER_ROOT
    }

    /// Gives back the memory of the free roots.
    pub(super) fn prune(&mut self) {
        for roots in [&mut self.all, &mut self.aliases] {
            roots.retain(|root| !is_free(root));
            roots.shrink_to(2 * roots.len());
        }
        (self.position, self.found) = (self.all.len(), 0);
        self.charge.lower_to(self.bytes());
    }

    /// The edges that a collection must keep, after [`Roots::prune`].
    pub(super) fn kept(&self) -> impl Iterator<Item = Edge> {
        self.all.iter().map(|root| root.edge())
    }

    /// The edges that a handle refers to.
    pub(super) fn in_use(&self) -> impl Iterator<Item = Edge> {
        self.all.iter().filter(|root| !is_free(root)).map(|root| root.edge())
    }

    pub(super) fn all(&self) -> &[Arc<Root>] {
        &self.all
    }

    /// Stops following the roots, all of which have been evicted.
    pub(super) fn forget_all(&mut self) {
        self.all.clear();
        self.prune();
    }

    /// Tells the aliases that their copies are gone.
    pub(super) fn forget_copies(&mut self) {
        self.aliases.iter().for_each(|alias| alias.set(None, self.epoch));
    }

    pub(super) fn epoch(&self) -> u32 {
        self.epoch
    }

    /// The copies of stored BDDs that are in use, and would soon be made again if they were lost.
    pub(super) fn copies_in_use(&self) -> impl Iterator<Item = Edge> {
        let in_use = self.aliases.iter().filter(|alias| alias.epoch() == self.epoch);
        in_use.filter_map(|alias| alias.unless_lost())
    }

    pub(super) fn rename(&mut self, rename: impl Fn(Edge) -> Option<Edge>) {
        let epochs = [self.epoch.wrapping_add(1), self.epoch];
        for (roots, epoch) in [&self.all, &self.aliases].into_iter().zip(epochs) {
            roots.iter().for_each(|root| root.set(root.unless_lost().and_then(&rename), epoch));
        }
        self.epoch = epochs[0];
    }
}

#[inline(always)]
fn is_free(root: &Arc<Root>) -> bool {
    Arc::strong_count(root) == 1
}
