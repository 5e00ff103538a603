//! `int(u)` and its inverse, `BDD._add_int`.
//!
//! In CUDD that number is the address of a node, so it is valid for as long as the node is a part of
//! any live function. Our nodes move. So a table holds each function whose number was asked for, and
//! now and then lets go of those that it finds in no live function.

use std::collections::{HashMap, HashSet};

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use strata_adiar::{Bdd, Result};

use super::Manager;
use crate::lock::lock;
use crate::registry::Entry;

/// The table is pruned when it has doubled, and has grown by at least this many functions.
const LEAST_GROWTH: usize = 256;
/// Pruning is put off if the live functions have more nodes than this for each one in the table.
/// That bounds the work for each number.
const NODES_PER_NUMBER: usize = 64;
/// Formulas use 0 and 1 for the constants, so no function has these numbers.
const FIRST_NUMBER: u64 = 2;

/// The functions by the even numbers of their regular nodes. A negation has the next odd number.
#[derive(Default)]
pub struct Numbers {
    table: HashMap<u64, Numbered>,
    /// The size of the table after it was last pruned.
    survivors: usize,
}

struct Numbered {
    /// The function that was asked for first, and whether that is the negation of the regular node.
    entry: Entry,
    is_negated: bool,
    /// Whether the number was given out since the last pruning. Programs put the number of a
    /// temporary function into a formula, and in CUDD that works until the next collection.
    is_recent: bool,
}

fn regular(bdd: &Bdd) -> Result<Bdd> {
    Ok(if bdd.is_complemented()? { !bdd } else { bdd.clone() })
}

impl Numbers {
    fn number_of(&mut self, entry: &Entry) -> Result<u64> {
        let (node, is_negated) = (regular(&entry.bdd)?, entry.bdd.is_complemented()?);
        // A number that comes from the fingerprint is the same in every run of a program.
        let mut number = FIRST_NUMBER + ((node.fingerprint()? >> 2) & !1);
        loop {
            let new = || Numbered { entry: entry.clone(), is_negated, is_recent: true };
            let numbered = self.table.entry(number).or_insert_with(new);
            if regular(&numbered.entry.bdd)?.equals(&node)? {
                numbered.is_recent = true;
                return Ok(number + u64::from(is_negated));
            }
            number += 2;
        }
    }

    fn is_due(&self) -> bool {
        self.table.len() >= 2 * self.survivors + LEAST_GROWTH
    }

    fn prune(&mut self, live: Vec<Entry>) -> Result<()> {
        let recent = self.table.values().filter(|numbered| numbered.is_recent);
        let roots = live.into_iter().chain(recent.map(|numbered| numbered.entry.clone()));
        let limit = NODES_PER_NUMBER * self.table.len();
        if let Some(nodes) = fingerprints(roots.map(|entry| entry.bdd).collect(), limit)? {
            // A function whose fingerprint cannot be read is kept.
            self.table.retain(|_, Numbered { entry, .. }| {
                let node = regular(&entry.bdd).and_then(|node| node.fingerprint());
                node.map_or(true, |node| nodes.contains(&node))
            });
        }
        let older = self.table.values().filter(|numbered| !numbered.is_recent).count();
        self.table.values_mut().for_each(|numbered| numbered.is_recent = false);
        // The recent ones will be judged next time, so they do not count twice.
        self.survivors = older + (self.table.len() - older) / 2;
        Ok(())
    }
}

/// The fingerprints of the regular nodes below the roots, unless there are more than `limit`.
fn fingerprints(mut roots: Vec<Bdd>, limit: usize) -> Result<Option<HashSet<u64>>> {
    // Taking the children of a BDD on disk may be a pass over it, so large ones are not walked.
    if let Some(root) = roots.first()
        && root.engine().live_nodes()? > limit as u64
    {
        return Ok(None);
    }
    let mut found: HashSet<u64> = HashSet::new();
    while let Some(root) = roots.pop() {
        let node = regular(&root)?;
        if found.insert(node.fingerprint()?)
            && let Some((_, low, high)) = node.branch()?
        {
            roots.extend([low, high]);
        }
    }
    Ok(Some(found))
}

impl Manager {
    pub fn number_of(&self, py: Python<'_>, entry: &Entry) -> PyResult<u64> {
        let (number, is_due) = self.run(py, || {
            let mut numbers = lock(&self.numbers);
            Ok((numbers.number_of(entry)?, numbers.is_due()))
        })?;
        if is_due {
            let live = self.live(py);
            self.run(py, || lock(&self.numbers).prune(live))?;
        }
        Ok(number)
    }

    /// A function of the table, and whether the one with this number is its negation.
    pub(super) fn numbered(&self, py: Python<'_>, number: i128) -> PyResult<(Entry, bool)> {
        let found = self.run(py, || {
            let numbers = lock(&self.numbers);
            let numbered =
                u64::try_from(number & !1).ok().and_then(|even| numbers.table.get(&even));
            Ok(numbered.map(|it| (it.entry.clone(), it.is_negated != (number & 1 == 1))))
        })?;
        found.ok_or_else(|| {
            PyValueError::new_err(format!(
                "no live function of this manager has the number {number}"
            ))
        })
    }
}
