//! Builds the set of the states in which a weighted sum of variables is at most some number.

use std::collections::VecDeque;

use strata_api::Operator::{And, Diff, Or, Xor};
use strata_api::{BddBackend, Result};
use strata_models::property::Sum;

use super::model::EncodedModel;
use super::node_list::{FALSE, Index, NodeList, TRUE};

/// A sum over state bits: each bit that counts, ascending, with what it adds when it is set.
pub struct Weights(pub Vec<(u32, i128)>);

/// The value of a sum in each state of a set, as a binary number.
pub struct Digits<'a, B: BddBackend> {
    backend: &'a B,
    states: B::Bdd,
    /// The states in which each digit is 1, the least significant first.
    digits: Vec<B::Bdd>,
    /// What must be added to the number, which is never negative, to give the sum.
    offset: i128,
}

impl EncodedModel<'_> {
    pub(crate) fn weights(&self, sum: &Sum) -> Weights {
        let of_term = |&(variable, coefficient): &(u32, i64)| {
            let bits = self.encoding.bits_of(variable).into_iter().zip(0..32);
            bits.map(move |(bit, rank)| (bit, i128::from(coefficient) << rank))
        };
        let mut weights: Vec<(u32, i128)> = sum.terms().iter().flat_map(of_term).collect();
        weights.sort_unstable();
        Weights(weights)
    }
}

impl Weights {
    /// All states in which the sum is at most `bound`, unless that takes more than `most_nodes` nodes.
    ///
    /// A node stands for the *slack*, which is what the bits from its own on may still add. The
    /// slacks of each bit are listed from the root down, and the nodes are then made from the bottom up.
    pub fn at_most<B: BddBackend>(
        &self,
        backend: &B,
        bound: i128,
        most_nodes: usize,
    ) -> Result<Option<B::Bdd>> {
        // The least and the most that the bits from each one on can add, and their common divisor.
        let mut tails: Vec<(i128, i128, i128)> = vec![(0, 0, 0); self.0.len() + 1];
        for (at, &(_, weight)) in self.0.iter().enumerate().rev() {
            let (least, most, divisor) = tails[at + 1];
            tails[at] = (least + weight.min(0), most + weight.max(0), gcd(divisor, weight.abs()));
        }
        let settle = |at: usize, slack: i128| match tails[at] {
            (least, ..) if slack < least => Err(FALSE),
            (_, most, _) if slack >= most => Err(TRUE),
            (.., divisor) => Ok(slack - slack.rem_euclid(divisor)),
        };
        let mut slacks: Vec<Vec<i128>> = vec![settle(0, bound).into_iter().collect()];
        let mut count: usize = 0;
        for (at, &(_, weight)) in self.0.iter().enumerate() {
            let both = slacks[at].iter().flat_map(|&slack| [slack, slack - weight]);
            let mut next: Vec<i128> = both.filter_map(|slack| settle(at + 1, slack).ok()).collect();
            next.sort_unstable();
            next.dedup();
            count += next.len();
            if count > most_nodes {
                return Ok(None);
            }
            slacks.push(next);
        }
        let find = |at: usize, slack: i128, made: &[Index]| match settle(at, slack) {
            Ok(slack) => made[slacks[at].partition_point(|&other| other < slack)],
            Err(terminal) => terminal,
        };
        let (mut nodes, mut below): (NodeList, Vec<Index>) = Default::default();
        for (at, &(bit, weight)) in self.0.iter().enumerate().rev() {
            let node = |&slack: &i128| {
                nodes.node(
                    2 * bit,
                    find(at + 1, slack, &below),
                    find(at + 1, slack - weight, &below),
                )
            };
            below = slacks[at].iter().map(node).collect();
        }
        nodes.finish(backend, find(0, bound, &below)).map(Some)
    }

    /// Adds up the sum in `states` by a circuit of adders. It takes many operations, but they need no
    /// memory outside the backend, and their BDDs tell apart only the values that occur in `states`.
    pub fn digits<'a, B: BddBackend>(
        &self,
        backend: &'a B,
        states: &B::Bdd,
        poll: &dyn Fn() -> Result<()>,
    ) -> Result<Digits<'a, B>> {
        let none = backend.constant(false)?;
        let (mut digits, mut carries): (Vec<B::Bdd>, VecDeque<B::Bdd>) = Default::default();
        let highest = self.0.iter().map(|(_, weight)| weight.abs()).max().unwrap_or(0);
        while highest >> digits.len() > 0 || !carries.is_empty() {
            let mut column = std::mem::take(&mut carries);
            for &(bit, weight) in self.0.iter().filter(|(_, w)| w.abs() >> digits.len() & 1 == 1) {
                poll()?;
                // A negative weight is in the offset, and is given back where its bit is not set.
                let operator = if weight > 0 { And } else { Diff };
                column.push_back(backend.apply(operator, states, &backend.variable(2 * bit)?)?);
            }
            column.retain(|summand| backend.as_constant(summand) != Some(false));
            let mut digit = column.pop_front().unwrap_or_else(|| none.clone());
            while let Some(a) = column.pop_front() {
                poll()?;
                let b = column.pop_front().unwrap_or_else(|| none.clone());
                let (one, two) = (backend.apply(Xor, &a, &b)?, backend.apply(And, &a, &b)?);
                carries.push_back(backend.apply(Or, &two, &backend.apply(And, &one, &digit)?)?);
                digit = backend.apply(Xor, &one, &digit)?;
            }
            digits.push(digit);
        }
        let offset = self.0.iter().map(|&(_, weight)| weight.min(0)).sum();
        Ok(Digits { backend, states: states.clone(), digits, offset })
    }
}

impl<B: BddBackend> Digits<'_, B> {
    /// The states in which the sum is at most `bound`.
    pub fn at_most(&self, bound: i128) -> Result<B::Bdd> {
        let (backend, bound) = (self.backend, bound - self.offset);
        let mut greater = backend.constant(false)?;
        if bound < 0 {
            return Ok(greater);
        }
        if bound >> self.digits.len() == 0 {
            for (rank, digit) in self.digits.iter().enumerate() {
                let operator = if bound >> rank & 1 == 1 { And } else { Or };
                greater = backend.apply(operator, &greater, digit)?;
            }
        }
        backend.apply(Diff, &self.states, &greater)
    }

    /// The least and the greatest value of the sum. There must be a state.
    pub fn range(&self) -> Result<(i128, i128)> {
        let extreme = |wanted: bool| -> Result<i128> {
            let (mut best, mut number): (B::Bdd, i128) = (self.states.clone(), 0);
            for digit in self.digits.iter().rev() {
                let better = self.backend.apply(if wanted { And } else { Diff }, &best, digit)?;
                let exists = self.backend.as_constant(&better) != Some(false);
                best = if exists { better } else { best };
                number = 2 * number + i128::from(exists == wanted);
            }
            Ok(number + self.offset)
        };
        Ok((extreme(false)?, extreme(true)?))
    }
}

fn gcd(a: i128, b: i128) -> i128 {
    if b == 0 { a } else { gcd(b, a % b) }
}
