//! Shortens the weighted edges of an order, by moving whole clusters and then their parts.
//!
//! Vertices are merged in pairs along their heaviest edges, again and again. From the coarsest
//! graph back to the given one, each vertex is then moved to its best position nearby.

use super::permutation::positions;

/// How many positions a vertex may move at once, either way.
const WINDOW: usize = 200;
/// The most passes over the vertices of each graph.
const PASSES: usize = 6;

/// A graph with weighted edges. The width of a vertex is the number of variables that it stands
/// for.
pub struct Ties {
    widths: Vec<f64>,
    neighbours: Vec<Vec<(u32, f32)>>,
}

impl Ties {
    pub fn new(vertices: usize) -> Self {
        Self { widths: vec![1.0; vertices], neighbours: vec![Vec::new(); vertices] }
    }

    /// Adds `weight` to the edge from `from` to `to`. Call it both ways, and [`Self::tidy`] last.
    pub fn add(&mut self, from: u32, to: u32, weight: f32) {
        let list = &mut self.neighbours[from as usize];
        if list.len() == list.capacity() {
            sum_parallel(list);
            list.reserve(list.len());
        }
        list.extend((from != to).then_some((to, weight)));
    }

    pub fn tidy(&mut self) {
        self.neighbours.iter_mut().for_each(sum_parallel);
    }

    /// The number of vertices and edges together.
    pub fn size(&self) -> usize {
        self.neighbours.iter().map(|list| 1 + list.len()).sum()
    }

    /// The weighted length of all edges.
    pub fn length(&self, order: &[u32]) -> f64 {
        let positions = positions(order);
        let of = |(list, &from): (&Vec<(u32, f32)>, &u32)| -> f64 {
            list.iter()
                .map(|&(to, weight)| {
                    f64::from(weight) * f64::from(from.abs_diff(positions[to as usize]))
                })
                .sum()
        };
        self.neighbours.iter().zip(&positions).map(of).sum()
    }

    /// Improves an order in one round down to the coarsest graph and back. `noise` gives random
    /// factors near 1, so that each round merges other pairs.
    pub fn refine(&self, order: &[u32], noise: &mut impl FnMut() -> f64) -> Vec<u32> {
        let mut clusters = self.pairs(noise);
        let mut refined = order.to_vec();
        // Stopping where few vertices merge keeps the work linear.
        if clusters.len() > 1 && 10 * clusters.len() <= 9 * order.len() {
            let positions = positions(order);
            clusters
                .iter_mut()
                .for_each(|cluster| cluster.sort_by_key(|&vertex| positions[vertex as usize]));
            clusters.sort_by_key(|[a, b]| positions[*a as usize] + positions[*b as usize]);
            let coarse_order: Vec<u32> = (0..clusters.len() as u32).collect();
            let coarse_order = self.coarsen(&clusters).refine(&coarse_order, noise);
            refined =
                coarse_order.into_iter().flat_map(|cluster| clusters[cluster as usize]).collect();
            refined.dedup();
        }
        self.sift(&mut refined);
        refined
    }

    /// Matches vertices along the edges that are heaviest for their widths. One that stays alone
    /// is paired with itself.
    fn pairs(&self, noise: &mut impl FnMut() -> f64) -> Vec<[u32; 2]> {
        let mut edges: Vec<(f32, u32, u32)> = Vec::new();
        let mut strongest: Vec<f32> = vec![0.0; self.widths.len()];
        for (list, from) in self.neighbours.iter().zip(0..) {
            for &(to, weight) in list.iter().filter(|(to, _)| from < *to) {
                let widths = self.widths[from as usize] * self.widths[to as usize];
                let strength = (f64::from(weight) * noise() / widths) as f32;
                edges.push((strength, from, to));
                for end in [from, to] {
                    strongest[end as usize] = strongest[end as usize].max(strength);
                }
            }
        }
        edges.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut alone: Vec<bool> = vec![true; self.widths.len()];
        let mut pairs: Vec<[u32; 2]> = Vec::new();
        for (strength, a, b) in edges {
            // If the best partner of a vertex is taken, the vertex stays alone and does not take a
            // much weaker one. It can join its partner in the next coarser graph.
            if [a, b]
                .iter()
                .all(|&end| alone[end as usize] && 2.0 * strength >= strongest[end as usize])
            {
                (alone[a as usize], alone[b as usize]) = (false, false);
                pairs.push([a, b]);
            }
        }
        pairs.extend((0..).zip(alone).filter(|(_, alone)| *alone).map(|(vertex, _)| [vertex; 2]));
        pairs
    }

    fn coarsen(&self, clusters: &[[u32; 2]]) -> Self {
        let mut owners: Vec<u32> = vec![0; self.widths.len()];
        for (cluster, index) in clusters.iter().zip(0..) {
            cluster.iter().for_each(|&vertex| owners[vertex as usize] = index);
        }
        let mut coarse = Self { widths: vec![0.0; clusters.len()], ..Self::new(clusters.len()) };
        for ((list, width), &owner) in self.neighbours.iter().zip(&self.widths).zip(&owners) {
            coarse.widths[owner as usize] += width;
            list.iter().for_each(|&(to, weight)| coarse.add(owner, owners[to as usize], weight));
        }
        coarse.tidy();
        coarse
    }

    fn sift(&self, order: &mut [u32]) {
        let mut positions = positions(order);
        // The weight of each vertex's edges to later vertices, less that to earlier ones.
        let pull = |(list, from): (&Vec<(u32, f32)>, &u32)| -> f64 {
            list.iter()
                .map(|&(to, w)| f64::from(if positions[to as usize] > *from { w } else { -w }))
                .sum()
        };
        let mut pulls: Vec<f64> = self.neighbours.iter().zip(&positions).map(pull).collect();
        let mut weights: Vec<f64> = vec![0.0; order.len()];
        for _ in 0..PASSES {
            let mut moved = false;
            for (vertex, list) in self.neighbours.iter().enumerate() {
                list.iter().for_each(|&(to, weight)| weights[to as usize] = weight.into());
                let mut at = positions[vertex] as usize;
                let mut best: (f64, isize) = (-1e-9, 0);
                for (step, room) in [(1, order.len() - 1 - at), (-1, at)] {
                    let (mut change, mut pull) = (0.0, step as f64 * pulls[vertex]);
                    for distance in (1..=room.min(WINDOW) as isize).map(|distance| step * distance)
                    {
                        let other = order[at.wrapping_add_signed(distance)] as usize;
                        change += self.widths[other] * (weights[other] - pull)
                            + self.widths[vertex] * (weights[other] + step as f64 * pulls[other]);
                        pull -= 2.0 * weights[other];
                        best = if change < best.0 { (change, distance) } else { best };
                    }
                }
                for _ in 0..best.1.abs() {
                    let next = at.wrapping_add_signed(best.1.signum());
                    let other = order[next] as usize;
                    let turned = 2.0 * best.1.signum() as f64 * weights[other];
                    (pulls[vertex], pulls[other]) = (pulls[vertex] - turned, pulls[other] + turned);
                    order.swap(at, next);
                    positions.swap(vertex, other);
                    (at, moved) = (next, true);
                }
                list.iter().for_each(|&(to, _)| weights[to as usize] = 0.0);
            }
            if !moved {
                return;
            }
        }
    }
}

fn sum_parallel(list: &mut Vec<(u32, f32)>) {
    list.sort_by_key(|&(to, _)| to);
    list.dedup_by(|later, kept| {
        kept.1 += if later.0 == kept.0 { later.1 } else { 0.0 };
        later.0 == kept.0
    });
}
