//! The groups of variables that stay together.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use crate::diagram::Order;
use crate::error::Outcome;
use crate::memory::{Charge, Store};
use crate::{Error, Var};

const BYTES_PER_MEMBER: usize = 24;

/// Invariant: the members of a group are on consecutive levels.
pub(crate) struct Groups {
    /// For each variable that is in a group, one member that stands for that group.
    leaders: BTreeMap<Var, Var>,
    charge: Charge,
}

impl Groups {
    pub(super) fn new(store: &Arc<Store>) -> Self {
        Self { leaders: BTreeMap::new(), charge: Charge::new(store) }
    }

    pub(crate) fn are_together(&self, a: Var, b: Var) -> bool {
        self.leaders.get(&a).is_some_and(|leader| self.leaders.get(&b) == Some(leader))
    }

    /// Makes one group of `vars`, and of the groups that they are in.
    pub(crate) fn add(&mut self, vars: &[Var], order: &Order) -> Outcome<()> {
        let levels: BTreeSet<Var> = vars.iter().map(|&var| order.level(var)).collect();
        let (Some(&(mut first)), Some(&(mut last))) = (levels.first(), levels.last()) else {
            return Ok(());
        };
        if let Some(gap) = (first..last).find(|level| !levels.contains(level)) {
            let [top, between, bottom] = [first, gap, last].map(|level| order.var(level));
            return Err(Error::Invalid(format!(
                "a group must be neighbours in the order, but variable {between} lies between \
                 {top} and {bottom}; set the order first"
            ))
            .into());
        }
        self.charge.raise_to((self.leaders.len() + levels.len()) * BYTES_PER_MEMBER)?;
        let is_tied = |level: Var| self.are_together(order.var(level), order.var(level + 1));
        while first > 0 && is_tied(first - 1) {
            first -= 1;
        }
        while is_tied(last) {
            last += 1;
        }
        self.leaders.extend((first..=last).map(|level| (order.var(level), order.var(first))));
        Ok(())
    }

    /// Checks that `order` keeps every group together.
    pub(crate) fn check(&self, order: &Order) -> Outcome<()> {
        let mut members: Vec<(Var, Var)> =
            self.leaders.iter().map(|(&var, &leader)| (leader, order.level(var))).collect();
        members.sort_unstable();
        match members.windows(2).find(|two| two[0].0 == two[1].0 && two[0].1 + 1 < two[1].1) {
            Some(two) => {
                let [above, below] = [two[0].1, two[1].1].map(|level| order.var(level));
                let cause = format!("the order parts variables {above} and {below} of one group");
                Err(Error::Invalid(cause).into())
            }
            None => Ok(()),
        }
    }
}
