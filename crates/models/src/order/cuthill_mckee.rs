//! The Cuthill-McKee order: a breadth-first search of each component, which starts at a vertex far
//! from the others and visits vertices of lower degree first.

use super::graph::Graph;

/// How many searches are spent on finding that start. Each begins at the farthest vertex of the one
/// before.
const RIM_SEARCHES: usize = 4;

pub fn order(graph: &Graph) -> Vec<u32> {
    let mut distances: Vec<Option<u32>> = vec![None; graph.len()];
    let mut order: Vec<u32> = Vec::with_capacity(graph.len());
    for vertex in 0..graph.len() as u32 {
        if distances[vertex as usize].is_some() {
            continue;
        }
        let mut component = graph.search(vertex, &mut distances);
        for _ in 0..RIM_SEARCHES {
            let remoteness =
                |&&v: &&u32| (distances[v as usize], std::cmp::Reverse(graph.degree(v)));
            let far = *component.iter().max_by_key(remoteness).unwrap_or(&vertex);
            component.iter().for_each(|&member| distances[member as usize] = None);
            component = graph.search(far, &mut distances);
        }
        order.extend(component);
    }
    order
}
