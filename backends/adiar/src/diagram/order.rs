//! Which variable is on which level.
//!
//! Only the public types know variables. Everywhere below them a `Var` is a level, so no algorithm
//! has to know the order.

use std::borrow::Cow;
use std::sync::Arc;

use crate::Var;
use crate::error::Outcome;
use crate::memory::{Charge, Store};

/// A permutation of the first variables. Each later variable is on the level with its own number.
pub(crate) struct Order {
    /// The variable on each level. Invariant: the last one differs from its level.
    vars: Vec<Var>,
    levels: Vec<Var>,
    /// Whether each variable `2i` is on an even level, with `2i + 1` just below it.
    has_pairs: bool,
    _charge: Option<Charge>,
}

/// The order of the variables' numbers, with which an engine starts.
pub(crate) static NUMBER_ORDER: Order = Order::by_number();

impl Order {
    pub(crate) const fn by_number() -> Self {
        Self { vars: Vec::new(), levels: Vec::new(), has_pairs: true, _charge: None }
    }

    /// `vars` lists a permutation of `0..vars.len()`, from the root down.
    pub(crate) fn new(store: &Arc<Store>, mut vars: Vec<Var>) -> Outcome<Self> {
        while vars.last().is_some_and(|&last| last as usize + 1 == vars.len()) {
            vars.pop();
        }
        vars.shrink_to_fit();
        let mut charge = Charge::new(store);
        charge.raise_to(2 * size_of_val(&*vars))?;
        let mut levels: Vec<Var> = vec![0; vars.len()];
        (0..).zip(&vars).for_each(|(level, &var)| levels[var as usize] = level);
        let has_pairs = vars.chunks(2).all(|two| two[0] % 2 == 0 && two[1..] == [two[0] + 1]);
        Ok(Self { vars, levels, has_pairs, _charge: Some(charge) })
    }

    #[inline(always)]
    pub(crate) fn level(&self, var: Var) -> Var {
        self.levels.get(var as usize).copied().unwrap_or(var)
    }

    #[inline(always)]
    pub(crate) fn var(&self, level: Var) -> Var {
        self.vars.get(level as usize).copied().unwrap_or(level)
    }

    /// The variables from this one on have not moved.
    #[inline(always)]
    pub(crate) fn len(&self) -> Var {
        self.vars.len() as Var
    }

    #[inline(always)]
    pub(crate) fn is_identity(&self) -> bool {
        self.vars.is_empty()
    }

    /// Whether the two variables of each state bit are where the algorithms for images need them.
    pub(crate) fn has_pairs(&self) -> bool {
        self.has_pairs
    }

    /// The variables on these levels, ascending.
    #[inline]
    pub(crate) fn vars_on(&self, mut levels: Vec<Var>) -> Vec<Var> {
        if !self.is_identity() {
            levels.iter_mut().for_each(|level| *level = self.var(*level));
            levels.sort_unstable();
        }
        levels
    }

    /// The levels of these variables, ascending.
    #[inline]
    pub(crate) fn levels_of<'a>(&self, vars: &'a [Var]) -> Cow<'a, [Var]> {
        self.sorted(vars, |var| self.level(var))
    }

    /// These literals with levels for their variables, ascending.
    #[inline]
    pub(crate) fn literals_by_level<'a>(
        &self,
        literals: &'a [(Var, bool)],
    ) -> Cow<'a, [(Var, bool)]> {
        self.sorted(literals, |(var, value)| (self.level(var), value))
    }

    /// `items` must ascend, so that nothing is left to do in the order of the numbers.
    #[inline(always)]
    fn sorted<'a, T: Copy + Ord>(&self, items: &'a [T], by_level: impl Fn(T) -> T) -> Cow<'a, [T]> {
        if self.is_identity() {
            return Cow::Borrowed(items);
        }
        let mut items: Vec<T> = items.iter().copied().map(by_level).collect();
        items.sort_unstable();
        Cow::Owned(items)
    }

    /// So many levels from the root down hold all the variables `0..variables`.
    #[inline]
    pub(crate) fn levels_for(&self, variables: u32) -> u32 {
        variables.max(self.len())
    }

    /// Turns a value for each of the first variables into one for each of the levels for them.
    pub(crate) fn by_level<'a, T: Copy>(&self, values: &'a [T], others: T) -> Cow<'a, [T]> {
        if self.is_identity() {
            return Cow::Borrowed(values);
        }
        let value = |level: Var| values.get(self.var(level) as usize).copied().unwrap_or(others);
        (0..self.levels_for(values.len() as u32)).map(value).collect()
    }

    /// The inverse of [`Order::by_level`].
    pub(crate) fn by_variable<T: Default>(&self, mut values: Vec<T>, variables: u32) -> Vec<T> {
        if self.is_identity() {
            return values;
        }
        (0..variables).map(|var| std::mem::take(&mut values[self.level(var) as usize])).collect()
    }
}

impl PartialEq for Order {
    fn eq(&self, other: &Self) -> bool {
        self.vars == other.vars
    }
}
