//! The set of rows that the Farkas algorithm works on.

use std::collections::{BTreeMap, BTreeSet};

use super::Row;

/// To rank a column anew takes about as long as to visit this many entries.
const WORK_TO_RANK: usize = 8;

/// The rows of the elimination. They are indexed, so that removing a transition visits only the rows
/// near it, and not the whole net.
pub(super) struct Rows {
    /// Each row under the number of rows that were added before it.
    rows: BTreeMap<u32, Row>,
    added: u32,
    /// For each column, the rows that it changes. Some of them may be gone.
    by_column: Vec<Vec<u32>>,
    /// For each place, the rows that start with it, and their signatures.
    by_first_place: Vec<Vec<(u32, u128)>>,
    /// For each column, how many rows it lowers and how many it raises.
    signs: Vec<[i64; 2]>,
    /// The columns that changed some row when they were last ranked, each after its cost then.
    ranking: BTreeSet<(i64, u32)>,
    /// The signs under which each column was last ranked.
    ranked_signs: Vec<[i64; 2]>,
    /// The columns whose signs have changed since.
    stale: Vec<u32>,
    /// The entries that the rows have, and those that were visited so far.
    pub entries: usize,
    pub work: usize,
}

impl Rows {
    pub fn new(places: usize, columns: usize) -> Self {
        Self {
            rows: BTreeMap::new(),
            added: 0,
            by_column: vec![Vec::new(); columns],
            by_first_place: vec![Vec::new(); places],
            signs: vec![[0; 2]; columns],
            ranking: BTreeSet::new(),
            ranked_signs: vec![[0; 2]; columns],
            stale: Vec::new(),
            entries: 0,
            work: 0,
        }
    }

    /// The column whose elimination adds the fewest rows.
    pub fn cheapest_column(&mut self) -> Option<u32> {
        let cost = |[down, up]: [i64; 2]| down * up - down - up;
        self.work += WORK_TO_RANK * self.stale.len();
        for column in self.stale.drain(..) {
            let signs = self.signs[column as usize];
            let old = std::mem::replace(&mut self.ranked_signs[column as usize], signs);
            self.ranking.remove(&(cost(old), column));
            self.ranking.extend((signs != [0; 2]).then_some((cost(signs), column)));
        }
        self.ranking.first().map(|&(_, column)| column)
    }

    pub fn add(&mut self, row: Row) {
        for &(column, _) in &row.changes {
            let list = &mut self.by_column[column as usize];
            if list.len() > 2 * self.signs[column as usize].iter().sum::<i64>() as usize + 8 {
                list.retain(|number| self.rows.contains_key(number));
            }
            list.push(self.added);
        }
        self.by_first_place[row.weights[0].0 as usize].push((self.added, row.signature));
        self.tally(&row, 1);
        self.entries += row.len();
        self.rows.insert(self.added, row);
        self.added += 1;
    }

    /// Removes the rows that `column` changes, and returns them in the order in which they were added.
    pub fn take(&mut self, column: u32) -> Vec<Row> {
        let mut taken: Vec<Row> = Vec::new();
        for number in std::mem::take(&mut self.by_column[column as usize]) {
            let Some(row) = self.rows.remove(&number) else { continue };
            let neighbours = &mut self.by_first_place[row.weights[0].0 as usize];
            self.work += neighbours.len() / 4;
            neighbours.retain(|&(other, _)| other != number);
            self.tally(&row, -1);
            self.entries -= row.len();
            taken.push(row);
        }
        taken
    }

    /// The rows, in the order in which they were added.
    pub fn finish(self) -> impl Iterator<Item = Row> {
        self.rows.into_values()
    }

    fn tally(&mut self, row: &Row, count: i64) {
        for &(column, by) in &row.changes {
            let signs = &mut self.signs[column as usize];
            if *signs == self.ranked_signs[column as usize] {
                self.stale.push(column);
            }
            signs[usize::from(by > 0)] += count;
        }
    }

    /// Whether all places of some row are among those of `sum`.
    pub fn has_one_within(&mut self, sum: &Row) -> bool {
        let lists = || sum.weights.iter().map(|&(place, _)| &self.by_first_place[place as usize]);
        self.work += 2 * sum.len() + lists().map(Vec::len).sum::<usize>() / 4;
        lists().flatten().any(|(number, signature)| {
            signature & !sum.signature == 0 && self.rows[number].is_within(sum)
        })
    }
}
