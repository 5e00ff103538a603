//! The nodes that handles refer to. A collection keeps them, and tells them their new indices.

use std::sync::Arc;

use crate::diagram::Root;

#[derive(Default)]
pub(super) struct Roots {
    all: Vec<Arc<Root>>,
    /// Roots without a handle, to be given out again.
    spare: Vec<Arc<Root>>,
    next_pruning: usize,
}

impl Roots {
    pub(super) fn add(&mut self, index: u32, is_alias: bool) -> Arc<Root> {
        if self.all.len() >= self.next_pruning {
            self.prune();
        }
        let spare: Option<Arc<Root>> = if is_alias { None } else { self.spare.pop() };
        let root = spare.unwrap_or_else(|| Arc::new(Root::new(is_alias)));
        root.set(Some(index));
        self.all.push(Arc::clone(&root));
        root
    }

    pub(super) fn prune(&mut self) {
        self.spare.truncate(256);
        let dropped = self.all.extract_if(.., |root| Arc::strong_count(root) == 1);
        self.spare.extend(dropped.filter(|root| !root.is_alias()));
        self.next_pruning = 2 * self.all.len() + 256;
    }

    pub(super) fn kept(&self) -> impl Iterator<Item = u32> {
        self.all.iter().filter(|root| !root.is_alias()).map(|root| root.index())
    }

    pub(super) fn rename(&self, rename: impl Fn(u32) -> Option<u32>) {
        for root in &self.all {
            root.set(root.unless_lost().and_then(&rename));
        }
    }
}
