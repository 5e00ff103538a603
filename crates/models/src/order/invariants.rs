//! The place invariants that cross each cut of an order.
//!
//! A BDD has to remember, at each level, the partial sum of every invariant that has places both
//! above and below. To count the independent ones, we keep a basis in which no two rows start at
//! the same place, and no two end at the same place. Exchanging two neighbours in the order changes
//! at most two rows. The weights are taken modulo a prime, so they cannot overflow.

use std::collections::HashMap;

use crate::semiflows::{Sparse, entry, incidence, merge};
use crate::{Dynamics, Model};

const PRIME: i64 = (1 << 31) - 1;
/// The entries that finding a basis may visit. After that we use the invariants found so far.
const WORK: usize = 6_000_000;

const FIRST: usize = 0;
const LAST: usize = 1;

#[derive(Clone)]
pub struct Invariants {
    rows: Vec<Sparse>,
    /// The first and the last place of each row.
    ends: Vec<[u32; 2]>,
    /// For each place, the row that starts there and the row that ends there.
    owners: Vec<[Option<u32>; 2]>,
}

/// Subtracts a multiple of `pivot` from a multiple of `row`, so that the entry in which the two
/// have `values` becomes zero.
fn cancel(row: &Sparse, pivot: &Sparse, values: (i64, i64)) -> Sparse {
    merge(row, pivot, |a, b| Some((a * values.1 - b * values.0) % PRIME)).unwrap_or_default()
}

/// Independent invariants of a model, by Gaussian elimination. A network has none.
pub fn basis(model: &Model) -> Vec<Sparse> {
    let Dynamics::Net(net) = &model.dynamics else { return Vec::new() };
    let mut pivots: HashMap<u32, (Sparse, Sparse)> = HashMap::new();
    let (mut basis, mut work) = (Vec::new(), 0);
    for (mut changes, place) in incidence(net, model.variables.len()).into_iter().zip(0..) {
        changes.iter_mut().for_each(|entry| entry.1 %= PRIME);
        changes.retain(|entry| entry.1 != 0);
        let mut weights: Sparse = vec![(place, 1)];
        while let Some(&(column, value)) = changes.last()
            && let Some((pivot_changes, pivot_weights)) = pivots.get(&column)
        {
            let values = (value, entry(pivot_changes, column));
            changes = cancel(&changes, pivot_changes, values);
            weights = cancel(&weights, pivot_weights, values);
            work += changes.len() + weights.len();
        }
        match changes.last() {
            None => basis.push(weights),
            Some(&(column, _)) => drop(pivots.insert(column, (changes, weights))),
        }
        if work > WORK {
            break;
        }
    }
    basis
}

impl Invariants {
    /// `positions` says where each place stands.
    pub fn new(basis: &[Sparse], positions: &[u32]) -> Self {
        let (ends, owners) = (vec![[0; 2]; basis.len()], vec![[None; 2]; positions.len()]);
        let mut this = Self { rows: basis.to_vec(), ends, owners };
        let (mut rows, mut work): (Vec<u32>, usize) = ((0..basis.len() as u32).collect(), 0);
        for side in [LAST, FIRST] {
            for &row in &rows {
                work += this.settle(row, side, positions);
                if work > WORK {
                    return Self::new(&[], positions);
                }
            }
            // A row is then only reduced by rows that end before it, which keeps its own end.
            rows.sort_by_key(|&row| positions[this.ends[row as usize][LAST] as usize]);
        }
        this
    }

    /// Reduces a row until no other has the same end on this side. Returns the work done.
    fn settle(&mut self, row: u32, side: usize, positions: &[u32]) -> usize {
        let mut work: usize = 0;
        loop {
            let places = self.rows[row as usize].iter().map(|entry| entry.0);
            let position = |place: &u32| positions[*place as usize];
            let end = if side == FIRST {
                places.min_by_key(position)
            } else {
                places.max_by_key(position)
            };
            let Some(end) = end else { return work };
            match self.owners[end as usize][side] {
                Some(owner) => work += self.eliminate(row, owner, end),
                None => {
                    self.assign(row, side, end);
                    return work;
                }
            }
        }
    }

    /// How many more invariants cross the cut below a place than the cut above it.
    pub fn change_at(&self, place: u32) -> i32 {
        let [first, last] = self.owners[place as usize];
        i32::from(first.is_some()) - i32::from(last.is_some())
    }

    /// Updates the basis for the exchange of `upper` with `lower`, which stands just below it in
    /// `positions`. Returns the work done.
    pub fn exchange(&mut self, upper: u32, lower: u32, positions: &[u32]) -> usize {
        let mut work: usize = 0;
        for (side, outer, inner) in [(FIRST, upper, lower), (LAST, lower, upper)] {
            let Some(row) = self.owners[outer as usize][side] else { continue };
            if entry(&self.rows[row as usize], inner) == 0 {
                continue;
            }
            let Some(rival) = self.owners[inner as usize][side] else {
                self.owners[outer as usize][side] = None;
                self.assign(row, side, inner);
                continue;
            };
            // Both would end at `inner`. The longer one is reduced, and keeps its far end.
            let far = |row: u32| positions[self.ends[row as usize][1 - side] as usize];
            let is_longer = (far(row) > far(rival)) == (side == FIRST);
            let (long, short) = if is_longer { (row, rival) } else { (rival, row) };
            work += self.eliminate(long, short, inner);
            self.assign(long, side, outer);
            self.assign(short, side, inner);
        }
        work
    }

    fn assign(&mut self, row: u32, side: usize, place: u32) {
        self.ends[row as usize][side] = place;
        self.owners[place as usize][side] = Some(row);
    }

    fn eliminate(&mut self, row: u32, pivot: u32, place: u32) -> usize {
        let (old, pivot) = (&self.rows[row as usize], &self.rows[pivot as usize]);
        let work = 8 + old.len() + pivot.len();
        self.rows[row as usize] = cancel(old, pivot, (entry(old, place), entry(pivot, place)));
        work
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::{Effect, Variable, positions, semiflows};

    const PLACES: u32 = 9;

    fn random_net(random: &mut ChaCha8Rng) -> (Model, Vec<Vec<f64>>) {
        let mut changes: Vec<Vec<f64>> = vec![Vec::new(); PLACES as usize];
        let transition = |_| {
            let effect = |place: u32| {
                let [take, give] = [(); 2].map(|()| random.random_range(0..8u32).saturating_sub(5));
                changes[place as usize].push(f64::from(give) - f64::from(take));
                Effect { place, take, give, inhibit: None }
            };
            (0..PLACES).map(effect).collect()
        };
        let net = Dynamics::Net((0..5).map(transition).collect());
        let place =
            |at: u32| Variable { id: at.to_string().into(), name: None, max: 1, initial: Some(1) };
        (Model::new((0..PLACES).map(place).collect(), net), changes)
    }

    /// The rank of some rows, by elimination without division. All numbers stay small and whole.
    fn rank(changes: &[Vec<f64>], places: &[u32]) -> i32 {
        let row = |&place: &u32| changes[place as usize].iter().map(|&x| x as i128).collect();
        let (mut rows, mut rank): (Vec<Vec<i128>>, i32) = (places.iter().map(row).collect(), 0);
        while let Some(pivot) = rows.pop() {
            let Some(column) = pivot.iter().position(|&x| x != 0) else { continue };
            for row in &mut rows {
                let factor = row[column];
                row.iter_mut().zip(&pivot).for_each(|(x, p)| *x = *x * pivot[column] - p * factor);
            }
            rank += 1;
        }
        rank
    }

    #[test]
    fn the_invariants_across_a_cut_match_the_ranks_of_its_sides() {
        for seed in 0..100 {
            let random = &mut ChaCha8Rng::seed_from_u64(seed);
            let (model, changes) = random_net(random);
            let mut order: Vec<u32> = (0..PLACES).rev().collect();
            let mut invariants = Invariants::new(&basis(&model), &positions(&order));
            for _ in 0..40 {
                for cut in 0..=order.len() {
                    let (above, below) = order.split_at(cut);
                    let crossing: i32 =
                        above.iter().map(|&place| invariants.change_at(place)).sum();
                    let ranks =
                        rank(&changes, above) + rank(&changes, below) - rank(&changes, &order);
                    assert_eq!(crossing, ranks, "seed {seed}");
                }
                let at = random.random_range(0..order.len() - 1);
                invariants.exchange(order[at], order[at + 1], &positions(&order));
                order.swap(at, at + 1);
            }
        }
    }

    #[test]
    fn no_transition_changes_a_semiflow() {
        let mut found: usize = 0;
        for seed in 0..200 {
            let (model, changes) = random_net(&mut ChaCha8Rng::seed_from_u64(seed));
            for semiflow in semiflows::find(&model) {
                let change = |t: usize| -> f64 {
                    semiflow.iter().map(|&(place, by)| by as f64 * changes[place as usize][t]).sum()
                };
                assert!(
                    semiflow.iter().all(|entry| entry.1 > 0) && (0..5).all(|t| change(t) == 0.0)
                );
                found += usize::from(semiflow.len() > 2);
            }
        }
        assert!(found > 100, "{found}");
    }
}
