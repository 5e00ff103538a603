//! Sloan's order (1989), with the parameters of the paper that Strata implements (see
//! `docs/paper.md`), so that its BDDs have the paper's sizes.
//!
//! Each component is numbered outward from its last variable, which is both the start and the end
//! vertex, and the result is reversed. The front is the set of vertices next to those that are
//! numbered, and the next vertex is the one that adds least to it.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::graph::Graph;

/// The weight of the front's growth against that of the distance.
const DEGREE_WEIGHT: i64 = 2;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Inactive,
    /// Next to the front.
    Preactive,
    /// In the front: next to a numbered vertex.
    Active,
    Numbered,
}

/// A vertex's place in the queue: by priority, and then by a ticket number that breaks ties.
type Key = (Reverse<i64>, i64, u32);

struct Numbering<'a> {
    graph: &'a Graph,
    status: Vec<Status>,
    priorities: Vec<i64>,
    queue: BTreeSet<Key>,
    keys: Vec<Option<Key>>,
    /// The vertices whose priority has risen in this step, in the order of their first rise.
    raised: Vec<u32>,
    is_raised: Vec<bool>,
    tickets: i64,
}

pub fn order(graph: &Graph) -> Vec<u32> {
    let size = graph.len();
    let mut numbering = Numbering {
        graph,
        status: vec![Status::Inactive; size],
        priorities: vec![0; size],
        queue: BTreeSet::new(),
        keys: vec![None; size],
        raised: Vec::new(),
        is_raised: vec![false; size],
        tickets: 0,
    };
    let mut distances: Vec<Option<u32>> = vec![None; size];
    let mut order: Vec<u32> = Vec::with_capacity(size);
    for start in (0..size as u32).rev() {
        if distances[start as usize].is_some() {
            continue;
        }
        for vertex in graph.search(start, &mut distances) {
            let distance = i64::from(distances[vertex as usize].unwrap_or(0));
            numbering.priorities[vertex as usize] =
                distance - DEGREE_WEIGHT * graph.degree(vertex) as i64;
        }
        numbering.raise(start);
        while let Some(vertex) = numbering.best() {
            numbering.number(vertex);
            order.push(vertex);
        }
    }
    order.reverse();
    order
}

impl Numbering<'_> {
    fn number(&mut self, vertex: u32) {
        let graph = self.graph;
        if std::mem::replace(&mut self.status[vertex as usize], Status::Numbered)
            == Status::Preactive
        {
            graph.neighbours(vertex).iter().for_each(|&neighbour| self.raise(neighbour));
        }
        for &neighbour in graph.neighbours(vertex) {
            if self.status[neighbour as usize] == Status::Preactive {
                self.status[neighbour as usize] = Status::Active;
                self.raise(neighbour);
                graph.neighbours(neighbour).iter().for_each(|&beyond| self.raise(beyond));
            }
        }
    }

    fn raise(&mut self, vertex: u32) {
        let index = vertex as usize;
        match self.status[index] {
            Status::Numbered => return,
            Status::Inactive => self.status[index] = Status::Preactive,
            Status::Preactive | Status::Active => {}
        }
        self.priorities[index] += DEGREE_WEIGHT;
        if !std::mem::replace(&mut self.is_raised[index], true) {
            self.raised.push(vertex);
        }
    }

    /// Among equal priorities, a vertex that is new to the queue goes first, and one whose priority
    /// has risen goes last.
    fn best(&mut self) -> Option<u32> {
        self.raised.sort_by_key(|&vertex| self.keys[vertex as usize]);
        for vertex in self.raised.drain(..) {
            let index = vertex as usize;
            self.tickets += 1;
            let queued = self.keys[index].is_some_and(|key| self.queue.remove(&key));
            let ticket = if queued { self.tickets } else { -self.tickets };
            let key: Key = (Reverse(self.priorities[index]), ticket, vertex);
            self.queue.insert(key);
            (self.keys[index], self.is_raised[index]) = (Some(key), false);
        }
        self.queue.pop_first().map(|(.., vertex)| vertex)
    }
}
