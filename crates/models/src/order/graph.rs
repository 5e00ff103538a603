//! The incidence graph, which joins the variables that share a transition.

use crate::cnf::Cnf;
use crate::{Dynamics, Model};

/// A transition with more pairs than this joins its variables in a path, so that the size of the
/// graph stays linear in that of the model.
pub const MOST_PAIRS: usize = 4096;

/// An undirected graph on the model's variables.
pub struct Graph {
    /// The neighbours of each vertex, in ascending order and with no repeats.
    neighbours: Vec<Vec<u32>>,
}

impl Graph {
    /// Joins each place that a transition tests with all its other places, and each target of a
    /// rule with its regulators.
    pub fn incidence(model: &Model) -> Self {
        let mut graph = Self { neighbours: vec![Vec::new(); model.variables.len()] };
        match &model.dynamics {
            Dynamics::Net(transitions) => {
                for effects in transitions {
                    let all: Vec<u32> = effects.iter().map(|effect| effect.place).collect();
                    let tests = effects.iter().filter(|e| e.take > 0 || e.inhibit.is_some());
                    let tested: Vec<u32> = tests.map(|effect| effect.place).collect();
                    graph.join(if tested.is_empty() { &all } else { &tested }, &all);
                }
            }
            Dynamics::Network(rules) => {
                rules.iter().for_each(|rule| graph.join(&[rule.target], &rule.support()));
            }
        }
        graph.neighbours.iter_mut().for_each(tidy);
        graph
    }

    /// Joins the variables that share a clause.
    pub fn primal(cnf: &Cnf) -> Self {
        let mut graph = Self { neighbours: vec![Vec::new(); cnf.variables.len()] };
        for clause in &cnf.clauses {
            let variables: Vec<u32> = clause.iter().map(|&(variable, _)| variable).collect();
            graph.join(&variables, &variables);
        }
        graph.neighbours.iter_mut().for_each(tidy);
        graph
    }

    pub fn len(&self) -> usize {
        self.neighbours.len()
    }

    pub fn neighbours(&self, vertex: u32) -> &[u32] {
        &self.neighbours[vertex as usize]
    }

    pub fn degree(&self, vertex: u32) -> usize {
        self.neighbours(vertex).len()
    }

    /// Searches the component of `start` breadth-first, lower degrees first, and returns it in that
    /// order. The `distances` of its vertices must be `None` before, and are filled in.
    pub fn search(&self, start: u32, distances: &mut [Option<u32>]) -> Vec<u32> {
        distances[start as usize] = Some(0);
        let mut visited: Vec<u32> = vec![start];
        let mut done: usize = 0;
        while let Some(&vertex) = visited.get(done) {
            let (known, distance) = (visited.len(), distances[vertex as usize].map(|d| d + 1));
            for &neighbour in self.neighbours(vertex) {
                if distances[neighbour as usize].is_none() {
                    distances[neighbour as usize] = distance;
                    visited.push(neighbour);
                }
            }
            visited[known..].sort_by_key(|&vertex| self.degree(vertex));
            done += 1;
        }
        visited
    }

    fn join(&mut self, some: &[u32], all: &[u32]) {
        if some.len() > 1 && some.len() * all.len() > MOST_PAIRS {
            all.windows(2).for_each(|pair| self.edge(pair[0], pair[1]));
        } else {
            some.iter().for_each(|&from| all.iter().for_each(|&to| self.edge(from, to)));
        }
    }

    fn edge(&mut self, a: u32, b: u32) {
        for (from, to) in [(a, b), (b, a)].into_iter().filter(|_| a != b) {
            let list = &mut self.neighbours[from as usize];
            // Repeats are dropped before the list grows, so that it stays near its final size.
            if list.len() == list.capacity() {
                tidy(list);
                list.reserve(list.len());
            }
            list.push(to);
        }
    }
}

fn tidy(list: &mut Vec<u32>) {
    list.sort_unstable();
    list.dedup();
}
