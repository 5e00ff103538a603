//! FORCE (Aloul, Markov and Sakallah, 2003): each variable moves to the mean of the centres of its
//! transitions, again and again. It finds a local optimum, so it starts from several orders.

use super::graph::Graph;
use super::{cuthill_mckee, sloan};
use crate::models::{Dynamics, Model};

const ROUNDS: usize = 100;

pub fn order(model: &Model) -> Vec<u32> {
    let mut edges: Vec<Vec<u32>> = match &model.dynamics {
        Dynamics::Net(transitions) => {
            transitions.iter().map(|t| t.iter().map(|e| e.place).collect()).collect()
        }
        Dynamics::Network(rules) => rules.iter().map(|rule| rule.support()).collect(),
    };
    edges.retain(|edge| edge.len() > 1);
    edges.sort_unstable();
    edges.dedup();
    let graph = Graph::incidence(model);
    let starts =
        [(0..graph.len() as u32).collect(), sloan::order(&graph), cuthill_mckee::order(&graph)];
    starts.into_iter().map(|start| settle(start, &edges)).min().unwrap_or_default().1
}

/// The order with the least total span that the iteration passes, and that span.
fn settle(mut order: Vec<u32>, edges: &[Vec<u32>]) -> (u64, Vec<u32>) {
    let mut best: (u64, Vec<u32>) = (u64::MAX, Vec::new());
    let mut positions: Vec<u32> = vec![0; order.len()];
    for _ in 0..ROUNDS {
        order
            .iter()
            .zip(0..)
            .for_each(|(&variable, position)| positions[variable as usize] = position);
        let mut pulls: Vec<(f64, f64)> = vec![(0.0, 0.0); order.len()];
        let mut span: u64 = 0;
        for edge in edges {
            let places = || edge.iter().map(|&variable| positions[variable as usize]);
            span += u64::from(places().max().unwrap_or(0) - places().min().unwrap_or(0));
            let centre = places().map(f64::from).sum::<f64>() / edge.len() as f64;
            for &variable in edge {
                let (sum, count) = &mut pulls[variable as usize];
                (*sum, *count) = (*sum + centre, *count + 1.0);
            }
        }
        if span < best.0 {
            best = (span, order.clone());
        }
        let goal = |variable: u32| match pulls[variable as usize] {
            (_, 0.0) => f64::MAX,
            (sum, count) => sum / count,
        };
        if order.is_sorted_by(|&a, &b| goal(a) <= goal(b)) {
            break;
        }
        order.sort_by(|&a, &b| goal(a).total_cmp(&goal(b)));
    }
    best
}
