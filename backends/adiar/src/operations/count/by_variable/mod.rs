//! Counts, for all variables together, the solutions in which each is true.
//!
//! A pass up gives each node the share of all assignments that satisfy it. Its *slope* is its high
//! child's share minus its low child's. A pass down gives each node the assignments that reach it. A
//! variable's *excess* of true solutions over false ones is then the sum, over its nodes, of half of
//! those assignments times the slope. An arc that skips the variable adds nothing to that.
//!
//! The numbers can have thousands of digits. So both passes work with [remainders](moduli), which
//! have a fixed size, and run once for every 126 bits of the count.

mod moduli;
mod sweep;

use num_bigint::BigUint;

use self::moduli::{Moduli, Remainders, reconstruct};
use super::Count;
use crate::Var;
use crate::batch::Context;
use crate::diagram::{Handle, Width, narrow_or_wide};
use crate::error::Outcome;
use crate::memory::Array;
use crate::operations::fold::transposed;
use crate::tiers::{Dispatcher, Input, NodeList};

/// The shares of false and true.
const TERMINALS: [Remainders; 2] = [[0; 2], [1; 2]];

/// For each of the variables `0..variables`, the solutions over all of them in which it is true.
pub(crate) fn count_by_variable(
    dispatcher: &mut Dispatcher,
    f: &Handle,
    variables: u32,
) -> Outcome<Vec<BigUint>> {
    let total = dispatcher.answer(&Count(variables), f)?;
    let mut counts = vec![&total >> 1u8; variables as usize];
    if f.as_constant().is_some() {
        return Ok(counts);
    }
    let support = dispatcher.support(f)?;
    let free = variables as usize - support.len();
    let levels = Levels { count: support.len(), solutions: total >> free };
    let of_support = match dispatcher.node_list(f, size_of::<Remainders>())? {
        Some(mut list) => {
            list.relabel(|var| support.partition_point(|&other| other < var) as Var);
            let context = dispatcher.context();
            levels.counts(|moduli, root| in_ram(&context, &list, levels.count, moduli, root))
        }
        None => {
            let input = dispatcher.input(f)?;
            let context = dispatcher.context();
            narrow_or_wide!(by_sweeps(&context, &input, &levels))
        }
    }?;
    for (var, count) in support.into_iter().zip(of_support) {
        counts[var as usize] = count << free;
    }
    Ok(counts)
}

/// The number of variables that a function depends on, and its solutions over them.
struct Levels {
    count: usize,
    solutions: BigUint,
}

impl Levels {
    /// The count for each level. `excesses` is given half of the assignments that reach the root.
    fn counts(
        &self,
        excesses: impl Fn(Moduli, Remainders) -> Outcome<Vec<Remainders>>,
    ) -> Outcome<Vec<BigUint>> {
        let half_of_all = BigUint::from(1u8) << (self.count - 1);
        reconstruct(self.count, &self.solutions, |moduli| {
            let solutions = moduli.of(&self.solutions);
            let count = |excess| moduli.halve(moduli.add(solutions, excess));
            Ok(excesses(moduli, moduli.of(&half_of_all))?.into_iter().map(count).collect())
        })
    }
}

fn by_sweeps<W: Width>(context: &Context, f: &Input, levels: &Levels) -> Outcome<Vec<BigUint>> {
    let bdd = transposed::<W>(context, f)?;
    levels.counts(|moduli, root| sweep::excesses(context, &bdd, moduli, root))
}

/// The excess of each level, for a `list` whose variables are the numbers of their levels.
fn in_ram(
    context: &Context,
    list: &NodeList,
    levels: usize,
    moduli: Moduli,
    root: Remainders,
) -> Outcome<Vec<Remainders>> {
    let (nodes, len) = (list.nodes(), list.nodes().len() + 2);
    let mut shares: Array<Remainders> = Array::new(context.store, len)?;
    shares[..2].copy_from_slice(&TERMINALS);
    for (&[_, low, high], index) in nodes.iter().zip(2..) {
        shares[index] = moduli.halve(moduli.add(shares[low as usize], shares[high as usize]));
    }
    let mut reaching: Array<Remainders> = Array::empty(context.store);
    reaching.zero(len)?;
    reaching[len - 1] = root;
    let mut excesses = vec![[0; 2]; levels];
    for (&[level, low, high], index) in nodes.iter().zip(2..len).rev() {
        let slope = moduli.subtract(shares[high as usize], shares[low as usize]);
        let excess = &mut excesses[level as usize];
        *excess = moduli.add(*excess, moduli.multiply(reaching[index], slope));
        let half = moduli.halve(reaching[index]);
        for child in [low as usize, high as usize] {
            reaching[child] = moduli.add(reaching[child], half);
        }
    }
    Ok(excesses)
}
