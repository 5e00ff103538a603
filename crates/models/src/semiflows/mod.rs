//! Finds semiflows, which are place invariants with no negative weight, by the Farkas algorithm.
//!
//! No firing changes the weighted sum of the tokens on a semiflow's places, so that sum bounds the
//! tokens on each of them. A net can have exponentially many. The search keeps to an amount of work
//! that is linear in the net and may miss some, but each one that it returns is a real semiflow.

mod rows;

use self::rows::Rows;
use super::{Dynamics, Model, Transition};

/// The entries of rows that one search may visit: a fixed part, and a part for each arc.
const WORK: (usize, usize) = (12_000_000, 64);
/// The entries that all rows together may have: a fixed part, and a part for each arc.
const ENTRIES: (usize, usize) = (100_000, 8);
/// The most rows that the elimination of one transition adds.
const NEW_ROWS: usize = 400;

/// A sparse vector: the index and the value of each entry that is not zero, in ascending order.
pub type Sparse = Vec<(u32, i64)>;

/// A weighted sum of places, and how each transition changes it.
struct Row {
    weights: Sparse,
    changes: Sparse,
    /// Bit `p % 128` is set for each place `p` of the sum. It rules out most subsets quickly.
    signature: u128,
}

/// The incidence matrix: for each place, how each transition changes it. Transitions that make the
/// same changes share one column.
pub fn incidence(net: &[Transition], places: usize) -> Vec<Sparse> {
    let column = |effects: &Transition| -> Sparse {
        let mut column: Sparse = effects.iter().map(|e| (e.place, e.change())).collect();
        column.retain(|&(_, change)| change != 0);
        // A transition and its reverse have the same invariants.
        let sign = column.first().map_or(1, |first| first.1.signum());
        column.into_iter().map(|(place, change)| (place, sign * change)).collect()
    };
    let mut columns: Vec<Sparse> = net.iter().map(column).collect();
    columns.sort_unstable();
    columns.dedup();
    let mut rows: Vec<Sparse> = vec![Vec::new(); places];
    for (column, index) in columns.iter().zip(0..) {
        column.iter().for_each(|&(place, change)| rows[place as usize].push((index, change)));
    }
    rows
}

/// Merges two vectors by `combine`, which gets zero for a missing entry and may fail.
pub fn merge(a: &Sparse, b: &Sparse, combine: impl Fn(i64, i64) -> Option<i64>) -> Option<Sparse> {
    let (mut merged, mut i, mut j) = (Vec::with_capacity(a.len() + b.len()), 0, 0);
    while i < a.len() || j < b.len() {
        let [x, y] = [a.get(i), b.get(j)].map(|entry| entry.copied().unwrap_or((u32::MAX, 0)));
        let index = x.0.min(y.0);
        let [x_value, y_value] = [x, y].map(|entry| if entry.0 == index { entry.1 } else { 0 });
        (i, j) = (i + usize::from(x.0 == index), j + usize::from(y.0 == index));
        merged.extend(Some((index, combine(x_value, y_value)?)).filter(|entry| entry.1 != 0));
    }
    Some(merged)
}

pub fn entry(vector: &Sparse, index: u32) -> i64 {
    vector.binary_search_by_key(&index, |entry| entry.0).map_or(0, |at| vector[at].1)
}

/// The weights of the places in each semiflow found. A network has none.
pub fn find(model: &Model) -> Vec<Sparse> {
    let Dynamics::Net(net) = &model.dynamics else { return Vec::new() };
    let single = |(changes, place): (Sparse, u32)| Row {
        weights: vec![(place, 1)],
        changes,
        signature: 1 << (place % 128),
    };
    let mut rows = Rows::new(model.variables.len(), net.len());
    incidence(net, model.variables.len())
        .into_iter()
        .zip(0..)
        .for_each(|row| rows.add(single(row)));
    let most_entries = ENTRIES.0 + ENTRIES.1 * rows.entries;
    let most_work = WORK.0 + WORK.1 * rows.entries;
    while rows.work < most_work && rows.entries < most_entries {
        let Some(column) = rows.cheapest_column() else { break };
        let (mut up, mut down): (Vec<Row>, Vec<Row>) =
            rows.take(column).into_iter().partition(|row| entry(&row.changes, column) > 0);
        [&mut up, &mut down].into_iter().for_each(|rows| rows.sort_by_key(|row| row.weights.len()));
        let pairs = up.iter().flat_map(|a| down.iter().map(move |b| (a, b)));
        let mut sums: Vec<Row> =
            pairs.take(NEW_ROWS).filter_map(|(a, b)| a.cancel(b, column)).collect();
        sums.sort_by_key(|row| row.weights.len());
        for sum in sums {
            if !rows.has_one_within(&sum) {
                rows.add(sum);
            }
        }
    }
    rows.finish().filter(|row| row.changes.is_empty()).map(|row| row.weights).collect()
}

/// The most tokens that the semiflows allow on each place.
pub fn limits(model: &Model, semiflows: &[Sparse]) -> Vec<Option<u32>> {
    let mut limits: Vec<Option<u32>> = vec![None; model.variables.len()];
    let tokens = |place: u32| i128::from(model.variables[place as usize].initial.unwrap_or(0));
    for semiflow in semiflows {
        let sum: i128 = semiflow.iter().map(|&(place, by)| tokens(place) * i128::from(by)).sum();
        for &(place, weight) in semiflow {
            let (known, new) = (&mut limits[place as usize], sum / i128::from(weight));
            *known = known.iter().copied().chain(u32::try_from(new).ok()).min();
        }
    }
    limits
}

impl Row {
    fn len(&self) -> usize {
        self.weights.len() + self.changes.len()
    }

    /// Adds multiples of two rows, so that the transition `column` does not change their sum. It
    /// returns `None` on overflow.
    fn cancel(&self, other: &Self, column: u32) -> Option<Self> {
        let (up, down) =
            (entry(&self.changes, column), entry(&other.changes, column).checked_neg()?);
        let sum = |a: i64, b: i64| a.checked_mul(down)?.checked_add(b.checked_mul(up)?);
        let mut weights = merge(&self.weights, &other.weights, sum)?;
        let mut changes = merge(&self.changes, &other.changes, sum)?;
        // Each change is a sum of multiples of the weights, so their divisor divides it too.
        let divisor = weights.iter().fold(0, |divisor, entry| gcd(entry.1, divisor));
        weights.iter_mut().chain(&mut changes).for_each(|entry| entry.1 /= divisor);
        Some(Self { weights, changes, signature: self.signature | other.signature })
    }

    /// Whether every place of this row is also in `other`.
    fn is_within(&self, other: &Self) -> bool {
        self.weights.iter().all(|&(place, _)| entry(&other.weights, place) != 0)
    }
}

fn gcd(a: i64, b: i64) -> i64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_work_allowed_is_enough_to_bound_every_place_of_a_long_net() {
        let model = Model::load("builtin:buffers-20000").unwrap();
        assert_eq!(limits(&model, &find(&model)), vec![Some(3); 40_000]);
    }
}
