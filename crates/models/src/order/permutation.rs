//! An order is a permutation: it lists the variables from the root of the BDD down.

/// The position of each variable in `order`.
pub fn positions(order: &[u32]) -> Vec<u32> {
    let mut positions: Vec<u32> = vec![0; order.len()];
    order.iter().zip(0..).for_each(|(&variable, position)| positions[variable as usize] = position);
    positions
}

pub fn reversed(mut order: Vec<u32>) -> Vec<u32> {
    order.reverse();
    order
}
