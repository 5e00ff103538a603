//! Draws a satisfying assignment. Both tiers draw the same one from the same seed.

mod sweep;
mod weight;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};

use self::weight::Weight;
use crate::Var;
use crate::batch::{Context, IndexWord};
use crate::diagram::{Handle, Operand};
use crate::error::Outcome;
use crate::node::check_among_first;
use crate::tiers::depth_first::{Edge, SharedTable};
use crate::tiers::{Dispatcher, Query};

/// A uniform choice among the assignments to the variables `0..variables` that satisfy `f`.
pub(crate) fn sample(
    dispatcher: &mut Dispatcher,
    f: &Handle,
    variables: u32,
    seed: u64,
) -> Outcome<Option<Vec<bool>>> {
    let support = dispatcher.support(f)?;
    check_among_first(support.last().copied(), variables)?;
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    // A variable that the path does not test keeps this toss of a coin.
    let mut assignment: Vec<bool> = (0..variables).map(|_| random.next_u32() & 1 == 1).collect();
    if let Some(value) = f.as_constant() {
        return Ok(value.then_some(assignment));
    }
    for (var, value) in dispatcher.answer(&RandomPath { support, random }, f)? {
        assignment[var as usize] = value;
    }
    Ok(Some(assignment))
}

/// Asks for the values along a random path to true, of a function that is not constant.
struct RandomPath {
    support: Vec<Var>,
    /// It gives one number for each variable of the support, from the last to the first.
    random: ChaCha8Rng,
}

impl Query for RandomPath {
    type Answer = Vec<(Var, bool)>;

    fn depth_first(&self, table: &mut SharedTable, mut f: Edge) -> Outcome<Self::Answer> {
        let weights =
            table.fold(f, [Weight::ZERO, Weight::ONE], |_, both| Weight::choose(both, 0).0)?;
        let mut random = self.random.clone();
        let draws: Vec<u64> = self.support.iter().map(|_| random.next_u64()).collect();
        let mut path = Vec::with_capacity(draws.len());
        for (&var, &draw) in self.support.iter().zip(draws.iter().rev()) {
            if f < 2 {
                break;
            }
            let children = table.cofactors(f, var);
            let both = children.map(|child| weights[table.index_in_list(child) as usize]);
            let takes_high = Weight::choose(both, draw).1;
            path.push((var, takes_high));
            f = children[usize::from(takes_high)];
        }
        Ok(path)
    }

    fn sweep<W: IndexWord>(&self, context: &Context, f: Operand<W>) -> Outcome<Self::Answer> {
        let mut random = self.random.clone();
        sweep::sample(context, f, || random.next_u64())
    }
}
