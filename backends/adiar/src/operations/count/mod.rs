//! Counts satisfying assignments exactly.

mod by_variable;
mod fraction;
mod sweep;
mod top_down;

use num_bigint::BigUint;

pub(crate) use self::by_variable::count_by_variable;
use crate::batch::{Context, IndexWord};
use crate::diagram::Operand;
use crate::error::{Outcome, Stop, unless_outgrown};
use crate::node::check_among_first;
use crate::tiers::Query;
use crate::tiers::depth_first::{Edge, SharedTable};
use crate::tuning::{DENSELY_COUNTED_LEVELS, NARROW_LEVEL_NODES};

/// Asks for the satisfying assignments to the variables `0..self.0`.
pub(crate) struct Count(pub(crate) u32);

impl Query for Count {
    type Answer = BigUint;

    /// Every node gets the number of its solutions over one set of variables that includes the
    /// function's support. That number is the mean of those of its children.
    fn depth_first(&self, table: &mut SharedTable, f: Edge) -> Outcome<BigUint> {
        if self.0 < u128::BITS {
            return self.in_one_digit(table, f, self.0).map(BigUint::from);
        }
        let support = table.support(f)?;
        check_among_first(support.last().copied(), self.0)?;
        let counted = support.len() as u32;
        let count = match counted {
            ..u128::BITS => self.in_one_digit(table, f, counted)?.into(),
            _ => in_many_digits(table, f, counted)?,
        };
        Ok(count << (self.0 - counted))
    }

    fn sweep<W: IndexWord>(&self, context: &Context, f: Operand<W>) -> Outcome<BigUint> {
        check_among_first(f.levels().last().map(|(var, _)| var), self.0)?;
        let levels = f.bdd.levels.len();
        let mut count = None;
        if context.tuning.allows_ram()
            && levels >= u128::BITS as usize
            && is_narrow(f.bdd.node_count(), levels as u32)
        {
            count = unless_outgrown(top_down::count(context, f))?;
        }
        Ok(count.map_or_else(|| sweep::count(context, f), Ok)? << (self.0 as usize - levels))
    }
}

impl Count {
    /// The solutions over so many `counted` variables, which are fewer than 128.
    fn in_one_digit(&self, table: &mut SharedTable, f: Edge, counted: u32) -> Outcome<u128> {
        let mut last = None;
        let counts = table.fold(f, [0, 1 << counted], |var, [low, high]: [u128; 2]| {
            last = last.max(Some(var));
            low / 2 + high / 2
        })?;
        check_among_first(last, self.0)?;
        Ok(counts[table.index_in_list(f) as usize])
    }
}

fn is_narrow(nodes: u64, levels: u32) -> bool {
    nodes <= NARROW_LEVEL_NODES * u64::from(levels)
}

/// The same for any number of variables. It gives up if the counts would take too much memory,
/// since they can be far larger than the nodes, and on a BDD that is better counted from the top.
fn in_many_digits(table: &mut SharedTable, f: Edge, counted: u32) -> Outcome<BigUint> {
    let (nodes, digits) = (table.node_count(f)?, counted as usize / 64 + 1);
    if counted > DENSELY_COUNTED_LEVELS && is_narrow(nodes, counted) {
        return Err(Stop::Outgrown);
    }
    let mut counts = table.scratch::<u64>((nodes as usize + 2) * digits)?;
    counts[..2 * digits].fill(0);
    counts[2 * digits - 1] = 1 << (counted % 64);
    let mut end = 2 * digits;
    let root = table.list(f, |_, low, high| {
        let (known, rest) = counts.split_at_mut(end);
        let [low, high] = [low, high].map(|child| &known[child as usize * digits..][..digits]);
        mean(low, high, &mut rest[..digits]);
        end += digits;
        Ok(())
    })?;
    let count = &counts[root as usize * digits..][..digits];
    Ok(BigUint::new(count.iter().flat_map(|&digit| [digit as u32, (digit >> 32) as u32]).collect()))
}

/// Half the sum of two numbers, whose least significant digits come first.
fn mean(a: &[u64], b: &[u64], result: &mut [u64]) {
    let mut carry: u128 = 0;
    for ((&a, &b), digit) in a.iter().zip(b).zip(&mut *result) {
        let sum = u128::from(a) + u128::from(b) + carry;
        (*digit, carry) = (sum as u64, sum >> 64);
    }
    result.iter_mut().rfold(carry as u64, |above, digit| {
        std::mem::replace(digit, *digit >> 1 | above << 63) & 1
    });
}
