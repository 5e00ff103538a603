//! FORCE (Aloul, Markov and Sakallah, 2003): each variable moves to the mean of the centres of its
//! transitions, again and again.
//!
//! By itself, FORCE interleaves processes that use the same shared places, since it pulls them to
//! the same spot. So its result is refined by moving clusters, and then reversed if that suits
//! saturation better.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::graph::MOST_PAIRS;
use super::multilevel::Ties;
use super::permutation::positions;
use crate::cnf::Cnf;
use crate::{Dynamics, Model};

const FORCE_ROUNDS: usize = 50;
/// The number of rounds of refinement is this divided by the size of the graph, but stays within
/// `REFINEMENT_ROUNDS`.
const REFINEMENT_WORK: usize = 400_000;
const REFINEMENT_ROUNDS: (usize, usize) = (2, 40);
/// The weight of two variables that share a transition but between which nothing flows.
const NO_FLOW: f32 = 0.25;

/// The variables of a transition, each with -1 if something flows out of it and 1 if into it.
pub type Edge = Vec<(u32, i8)>;

pub fn of_model(model: &Model) -> Vec<u32> {
    order(edges(model), model.variables.len())
}

/// A clause takes the place of a transition. It is an implication, so something flows from its
/// negative literals to its positive ones.
pub fn of_cnf(cnf: &Cnf) -> Vec<u32> {
    let end = |&(variable, value): &(u32, bool)| (variable, if value { 1 } else { -1 });
    order(
        cnf.clauses.iter().map(|clause| clause.iter().map(end).collect()).collect(),
        cnf.variables.len(),
    )
}

pub fn order(mut edges: Vec<Edge>, variables: usize) -> Vec<u32> {
    edges.retain(|edge| edge.len() > 1);
    edges.sort_unstable();
    edges.dedup();
    let ties = ties(&edges, variables);
    let mut random = ChaCha8Rng::seed_from_u64(0);
    let mut best: Vec<u32> = (0..variables as u32).collect();
    let mut shortest = ties.length(&best);
    let rounds =
        (REFINEMENT_WORK / ties.size().max(1)).clamp(REFINEMENT_ROUNDS.0, REFINEMENT_ROUNDS.1);
    for round in 0..=rounds {
        let start = if round == 0 { settle(best.clone(), &edges) } else { best.clone() };
        let refined = ties.refine(&start, &mut || random.random_range(0.75..1.25));
        let length = ties.length(&refined);
        if length < shortest {
            (best, shortest) = (refined, length);
        }
    }
    turned(best, &edges)
}

/// Returns the order or its reverse, whichever puts the top variables of the transitions further
/// from the root.
pub fn turned(order: Vec<u32>, edges: &[Edge]) -> Vec<u32> {
    let reversed: Vec<u32> = order.iter().rev().copied().collect();
    if depth(&reversed, edges) > depth(&order, edges) { reversed } else { order }
}

pub fn edges(model: &Model) -> Vec<Edge> {
    match &model.dynamics {
        Dynamics::Net(transitions) => (transitions.iter())
            .map(|effects| effects.iter().map(|e| (e.place, e.change().signum() as i8)).collect())
            .collect(),
        Dynamics::Network(rules) => (rules.iter())
            .map(|rule| {
                rule.support()
                    .into_iter()
                    .map(|v| (v, if v == rule.target { 1 } else { -1 }))
                    .collect()
            })
            .collect(),
    }
}

/// Joins the variables of each transition by weighted edges. An edge weighs less in a large
/// transition, and at a variable that many transitions share.
fn ties(edges: &[Edge], variables: usize) -> Ties {
    let mut degrees: Vec<f32> = vec![0.0; variables];
    edges.iter().flatten().for_each(|&(variable, _)| degrees[variable as usize] += 1.0);
    let mut ties = Ties::new(variables);
    for edge in edges {
        let reach = if edge.len() * edge.len() > MOST_PAIRS { 1 } else { edge.len() };
        for (index, &(a, a_flow)) in edge.iter().enumerate() {
            for &(b, b_flow) in edge[index + 1..].iter().take(reach) {
                let shared = (degrees[a as usize] * degrees[b as usize]).sqrt();
                let flow = if a_flow * b_flow < 0 { 1.0 } else { NO_FLOW };
                let weight = flow / shared / (edge.len() - 1) as f32;
                ties.add(a, b, weight);
                ties.add(b, a, weight);
            }
        }
    }
    ties.tidy();
    ties
}

/// Runs FORCE until the order stops changing.
fn settle(mut order: Vec<u32>, edges: &[Edge]) -> Vec<u32> {
    for _ in 0..FORCE_ROUNDS {
        let positions = positions(&order);
        let mut pulls: Vec<(f64, f64)> = vec![(0.0, 0.0); order.len()];
        for edge in edges {
            let sum: f64 =
                edge.iter().map(|&(variable, _)| f64::from(positions[variable as usize])).sum();
            for &(variable, _) in edge {
                let (centres, count) = &mut pulls[variable as usize];
                (*centres, *count) = (*centres + sum / edge.len() as f64, *count + 1.0);
            }
        }
        let goal = |variable: u32| match pulls[variable as usize] {
            (_, 0.0) => f64::MAX,
            (centres, count) => centres / count,
        };
        if order.is_sorted_by(|&a, &b| goal(a) <= goal(b)) {
            break;
        }
        order.sort_by(|&a, &b| goal(a).total_cmp(&goal(b)));
    }
    order
}

/// The sum of the positions of each transition's top variable. Saturation does best when it is
/// large.
fn depth(order: &[u32], edges: &[Edge]) -> u64 {
    let positions = positions(order);
    let top = |edge: &Edge| edge.iter().map(|&(variable, _)| positions[variable as usize]).min();
    edges.iter().filter_map(top).map(u64::from).sum()
}
