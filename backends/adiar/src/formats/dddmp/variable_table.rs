//! A table with the variable of each node of a file. It may be larger than the budget.
//!
//! Binary mode gives a node's variable relative to those of its children, so a reader must look
//! these up. The table is divided into pages of one block each. The lookups for the nodes of one page
//! are sorted, so that each earlier page is read at most once for them.

use std::sync::Arc;

use super::nodes::Record;
use crate::error::Outcome;
use crate::memory::{Array, Sequence, Store};

pub(super) struct VariableTable {
    store: Arc<Store>,
    pages: Vec<Page>,
    /// The variables of the page that is being filled.
    current: Array<u32>,
    /// For each of its nodes, the least variable among the children that are on earlier pages.
    least: Array<u32>,
    /// Pairs of a child's position in the file, and its parent's position on the page.
    lookups: Array<[u64; 2]>,
}

enum Page {
    /// All its nodes have this variable, as is usual in a file that goes level by level.
    Same(u32),
    Mixed(Sequence<u32>),
}

impl VariableTable {
    /// A table for a file with this many nodes.
    pub(super) fn new(store: &Arc<Store>, nodes: u64) -> Outcome<Self> {
        let len = Self::page_len(store).min(nodes as usize);
        let (current, least) = (Array::new(store, len)?, Array::new(store, len)?);
        let lookups = Array::new(store, 2 * len)?;
        Ok(Self { store: Arc::clone(store), pages: Vec::new(), current, least, lookups })
    }

    /// The nodes on each page but the last.
    pub(super) fn page_len(store: &Store) -> usize {
        store.block_bytes / size_of::<u32>()
    }

    /// Takes the next page of nodes, and makes their variables absolute. Stops at a node that is not
    /// above both of its children, and returns its position.
    pub(super) fn resolve(&mut self, records: &mut [Record]) -> Outcome<Option<usize>> {
        let start = (self.pages.len() * Self::page_len(&self.store)) as u64;
        self.look_up_earlier(records, start)?;
        for (position, record) in records.iter_mut().enumerate() {
            if !record.is_terminal() {
                let nearby = children(record).filter_map(|child| child.checked_sub(start));
                let variables = nearby.map(|child| self.current[child as usize]);
                let least = i64::from(variables.fold(self.least[position], u32::min));
                if record.variable < 0 {
                    record.variable += least;
                }
                if !(0..least).contains(&record.variable) {
                    return Ok(Some(position));
                }
            }
            self.current[position] = record.variable as u32;
        }
        let variables = &self.current[..records.len()];
        self.pages.push(match variables {
            [first, rest @ ..] if rest.iter().all(|other| other == first) => Page::Same(*first),
            _ => Page::Mixed(Sequence::from_slice(&self.store, variables)?),
        });
        Ok(None)
    }

    fn look_up_earlier(&mut self, records: &[Record], start: u64) -> Outcome<()> {
        let page_len = Self::page_len(&self.store) as u64;
        let mut count = 0;
        for (parent, record) in (0..).zip(records).filter(|(_, record)| !record.is_terminal()) {
            for child in children(record).filter(|&child| child < start) {
                self.lookups[count] = [child, parent];
                count += 1;
            }
        }
        self.lookups[..count].sort_unstable_by_key(|[child, _]| child / page_len);
        self.least.fill(u32::MAX);
        for lookups in self.lookups[..count].chunk_by(|a, b| a[0] / page_len == b[0] / page_len) {
            let mut answer = |variable_at: &dyn Fn(usize) -> u32| {
                for &[child, parent] in lookups {
                    let least = &mut self.least[parent as usize];
                    *least = variable_at((child % page_len) as usize).min(*least);
                }
            };
            match &self.pages[(lookups[0][0] / page_len) as usize] {
                Page::Same(variable) => answer(&|_| *variable),
                Page::Mixed(page) => {
                    let mut reader = page.reader();
                    let variables = reader.next(usize::MAX)?.unwrap_or_default();
                    answer(&|position| variables[position]);
                }
            }
        }
        Ok(())
    }
}

/// The positions of an inner node's children in the file, counted from 0.
fn children(record: &Record) -> impl Iterator<Item = u64> + use<> {
    record.children.into_iter().map(|edge| edge / 2 - 1)
}
