//! A number that depends on a BDD's function, and not on its order.
//!
//! A node stands for the polynomial `low + x * (high - low)`. Its value is taken at a random point
//! modulo the prime 2^61 - 1. Two different functions of n variables get the same value with a
//! probability of at most n in 2^61. So each answer is checked against the input, without trusting
//! any of the packages.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use strata_adiar::{Node, Var};
use strata_api::graph::{self, Graph};

const PRIME: u64 = (1 << 61) - 1;

#[derive(Clone, Copy)]
pub struct Fingerprint {
    pub value: u64,
    /// The inner nodes, with no complement edges.
    pub nodes: u64,
}

/// Takes the nodes of a BDD, children first and the root last.
pub struct Fingerprinter {
    /// The value of each variable, and of each node so far.
    point: Vec<u64>,
    values: Vec<u64>,
}

impl Fingerprinter {
    /// For a BDD in which the input's variable `i` is called `targets[i]`.
    pub fn new(targets: &[Var]) -> Self {
        let mut random: ChaCha8Rng = ChaCha8Rng::seed_from_u64(0);
        let mut point: Vec<u64> = vec![0; targets.len()];
        for &var in targets {
            point[var as usize] = random.random_range(0..PRIME);
        }
        Self { point, values: vec![0, 1] }
    }

    pub fn push(&mut self, Node { var, low, high }: Node) {
        let [low, high] = [low, high].map(|child| u128::from(self.values[child as usize]));
        let (x, prime) = (u128::from(self.point[var as usize]), u128::from(PRIME));
        self.values.push(((low + x * (prime + high - low)) % prime) as u64);
    }

    pub fn finish(self) -> Fingerprint {
        let nodes: usize = self.values.len() - 2;
        Fingerprint { value: self.values[nodes + 1], nodes: nodes as u64 }
    }

    /// The fingerprint of a peer's BDD.
    pub fn walk<G: Graph>(mut self, peer: &G, root: G::Edge) -> strata_api::Result<Fingerprint> {
        graph::export(peer, root, |node| {
            self.push(node);
            Ok(())
        })?;
        Ok(self.finish())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_follows_the_function_and_not_the_order() {
        let value = |targets: [Var; 2], nodes: [(Var, u64, u64); 2]| {
            let mut fingerprinter = Fingerprinter::new(&targets);
            for (var, low, high) in nodes {
                fingerprinter.push(Node { var, low, high });
            }
            fingerprinter.finish().value
        };
        let only_first = [(1, 1, 0), (0, 0, 2)];
        let only_second = [(1, 0, 1), (0, 2, 0)];
        assert_eq!(value([0, 1], only_first), value([1, 0], only_second));
        assert_ne!(value([0, 1], only_first), value([0, 1], only_second));
        assert_ne!(value([0, 1], only_first), value([1, 0], only_first));
    }
}
