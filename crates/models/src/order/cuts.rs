//! A measure that predicts the size of a model's BDDs under an order, and a search that lowers it.
//!
//! A cut lies between two neighbouring variables of the order. Its load is the number of
//! independent invariants that cross it, plus a share for each transition that does. The measure is
//! the sum of the cubes of the loads, because the widest levels of a BDD dominate its size.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::force;
use super::invariants::{self, Invariants};
use super::permutation::positions;
use crate::Model;
use crate::semiflows::Sparse;

/// The entries that a search may visit: a fixed limit, and a limit for each pair of variables. The
/// smaller one applies.
const WORK: (usize, usize) = (24_000_000, 8_000);
/// How many positions a variable may move at once, either way.
const WINDOW: usize = 64;

/// What the measure needs to know of a model.
pub struct Structure {
    basis: Vec<Sparse>,
    /// The variables of each transition, and its share of a load. The transitions of one variable
    /// together count for about as much as one invariant.
    edges: Vec<(Vec<u32>, f64)>,
    /// The edges of each variable.
    incident: Vec<Vec<u32>>,
}

/// An order, with the loads of its cuts kept up to date.
#[derive(Clone)]
struct Cuts<'a> {
    structure: &'a Structure,
    order: Vec<u32>,
    positions: Vec<u32>,
    invariants: Invariants,
    /// The first and the last position of each edge.
    spans: Vec<[u32; 2]>,
    /// The load of the cut above each position.
    loads: Vec<f64>,
    work: usize,
}

impl Structure {
    pub fn new(model: &Model) -> Self {
        let variables = |edge: force::Edge| edge.into_iter().map(|end| end.0).collect();
        let mut edges: Vec<Vec<u32>> = force::edges(model).into_iter().map(variables).collect();
        edges.retain(|edge| edge.len() > 1);
        edges.sort_unstable();
        edges.dedup();
        let mut incident: Vec<Vec<u32>> = vec![Vec::new(); model.variables.len()];
        for (edge, index) in edges.iter().zip(0..) {
            edge.iter().for_each(|&variable| incident[variable as usize].push(index));
        }
        let with_share = |edge: Vec<u32>| {
            let shares = edge.iter().map(|&v| 1.0 / incident[v as usize].len() as f64);
            let share = shares.sum::<f64>() / edge.len() as f64;
            (edge, share)
        };
        let edges = edges.into_iter().map(with_share).collect();
        Self { basis: invariants::basis(model), edges, incident }
    }

    pub fn measure(&self, order: &[u32]) -> f64 {
        Cuts::new(self, order).measure()
    }

    /// Moves each variable to its best position nearby, until none moves. While work is left, it
    /// then moves a random run of variables elsewhere, does the same, and keeps the better order.
    pub fn improve(&self, order: &[u32]) -> Vec<u32> {
        let mut work_left = WORK.0.min(WORK.1 * order.len() * order.len());
        let mut random = ChaCha8Rng::seed_from_u64(0);
        let (mut best, mut start) = ((f64::MAX, order.to_vec()), order.to_vec());
        while work_left > 0 {
            let mut cuts = Cuts::new(self, &start);
            while cuts.sift(work_left) {}
            work_left = work_left.saturating_sub(cuts.work);
            if cuts.measure() < best.0 {
                best = (cuts.measure(), cuts.order);
            }
            start.clone_from(&best.1);
            let mut ends = [(); 3].map(|()| random.random_range(0..=order.len()));
            ends.sort_unstable();
            if random.random() {
                start[ends[0]..ends[1]].reverse();
            }
            start[ends[0]..ends[2]].rotate_left(ends[1] - ends[0]);
        }
        best.1
    }
}

fn cube(load: f64) -> f64 {
    load * load * load
}

impl<'a> Cuts<'a> {
    fn new(structure: &'a Structure, order: &[u32]) -> Self {
        let positions = positions(order);
        let span = |(edge, _): &(Vec<u32>, f64)| {
            let all = edge.iter().map(|&variable| positions[variable as usize]);
            all.fold([u32::MAX, 0], |[first, last], at| [first.min(at), last.max(at)])
        };
        let spans = structure.edges.iter().map(span).collect();
        let invariants = Invariants::new(&structure.basis, &positions);
        let (order, loads) = (order.to_vec(), vec![0.0; order.len() + 1]);
        let mut cuts = Self { structure, order, positions, invariants, spans, loads, work: 1 };
        (0..cuts.order.len()).for_each(|at| cuts.update_below(at));
        cuts
    }

    fn measure(&self) -> f64 {
        self.loads.iter().copied().map(cube).sum()
    }

    /// Works out the load of the cut below a position from that of the cut above.
    fn update_below(&mut self, at: usize) {
        let variable = self.order[at];
        let incident = &self.structure.incident[variable as usize];
        let change = |&edge: &u32| {
            let [starts, ends] = self.spans[edge as usize].map(|end| i8::from(end as usize == at));
            f64::from(starts - ends) * self.structure.edges[edge as usize].1
        };
        let by_edges: f64 = incident.iter().map(change).sum();
        self.loads[at + 1] =
            self.loads[at] + by_edges + f64::from(self.invariants.change_at(variable));
        self.work += 4 + incident.len();
    }

    /// Exchanges a position with the next, and returns the change in the measure.
    fn exchange(&mut self, at: usize) -> f64 {
        let (upper, lower, old) = (self.order[at], self.order[at + 1], self.loads[at + 1]);
        self.work += self.invariants.exchange(upper, lower, &self.positions);
        let [mut ups, mut downs] =
            [upper, lower].map(|variable| &self.structure.incident[variable as usize][..]);
        self.work += ups.len() + downs.len();
        // An edge that has both variables keeps its span.
        while let Some(&edge) = ups.first().into_iter().chain(downs.first()).min() {
            let (has_upper, has_lower) = (ups.first() == Some(&edge), downs.first() == Some(&edge));
            (ups, downs) = (&ups[usize::from(has_upper)..], &downs[usize::from(has_lower)..]);
            let (from, to) = (at as u32 + u32::from(has_lower), at as u32 + u32::from(has_upper));
            for end in &mut self.spans[edge as usize] {
                *end = if *end == from { to } else { *end };
            }
        }
        self.order.swap(at, at + 1);
        self.positions.swap(upper as usize, lower as usize);
        self.update_below(at);
        cube(self.loads[at + 1]) - cube(old)
    }

    /// Moves each variable to its best position nearby, until `most_work` is used up. Returns
    /// whether that lowered the measure by enough to make another pass worth while.
    fn sift(&mut self, most_work: usize) -> bool {
        let (mut gain, last) = (0.0, self.order.len() - 1);
        for variable in self.order.clone() {
            if self.work > most_work {
                return false;
            }
            let mut at = self.positions[variable as usize] as usize;
            let (mut change, mut best) = (0.0, (0.0, at));
            for goal in [Some(at.saturating_sub(WINDOW)), Some(last.min(at + WINDOW)), None] {
                let goal = goal.unwrap_or(best.1);
                while at != goal {
                    let next = if goal > at { at + 1 } else { at - 1 };
                    change += self.exchange(at.min(next));
                    at = next;
                    // Rounding must not count as a gain.
                    if change < best.0 - 1e-4 {
                        best = (change, at);
                    }
                }
            }
            gain -= best.0;
        }
        gain > self.measure() / 1000.0
    }
}
