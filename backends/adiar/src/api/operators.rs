//! The operations that make a BDD from others.

use std::ops::{BitAnd, BitOr, BitXor};

use super::lists::{ascending, collected};
use crate::diagram::{Body, Handle};
use crate::node::check_variable;
use crate::operations::{AndExists, Apply, Ite, Restrict, Simplify};
use crate::tiers::Dispatcher;
use crate::truth_table::{Residue, TruthTable};
use crate::{Bdd, Error, Result, Var};

static TRUE: Handle = Handle { body: Body::Constant(true), negated: false, shift: 0 };

impl Bdd {
    /// Any binary operator: `f.apply(&g, |f, g| f && !g)` is the difference of two sets.
    pub fn apply(&self, other: &Bdd, operator: impl Fn(bool, bool) -> bool) -> Result<Bdd> {
        self.binary(TruthTable::of(operator), other)
    }

    /// `self → other`
    pub fn implies(&self, other: &Bdd) -> Result<Bdd> {
        self.apply(other, |f, g| !f || g)
    }

    /// `self ↔ other`. To learn whether two functions are the same, [`Bdd::equals`] is faster.
    pub fn iff(&self, other: &Bdd) -> Result<Bdd> {
        self.apply(other, |f, g| f == g)
    }

    pub(crate) fn binary(&self, operator: TruthTable, other: &Bdd) -> Result<Bdd> {
        self.check_engine(other)?;
        let (residue, operand) = match (&self.handle.body, &other.handle.body) {
            (Body::Constant(value), _) => (operator.given_left(*value), other),
            (_, Body::Constant(value)) => (operator.given_right(*value), self),
            _ => {
                let operands = [&self.handle, &other.handle];
                let compute =
                    |dispatcher: Dispatcher| self.compute_binary(dispatcher, operator, other);
                return self.recall_or(&Apply(operator), &operands, false, compute);
            }
        };
        Ok(match residue {
            Residue::Constant(value) => self.engine.constant(value),
            Residue::Same => operand.clone(),
            Residue::Negated => !operand,
        })
    }

    #[inline(never)]
    fn compute_binary(
        &self,
        dispatcher: Dispatcher,
        operator: TruthTable,
        other: &Bdd,
    ) -> Result<Bdd> {
        self.engine.make_locked(
            dispatcher,
            [&self.handle, &other.handle],
            #[inline(always)]
            |dispatcher, operands, _| dispatcher.compute(&Apply(operator), &operands),
        )
    }

    /// `then` where this function is true, and `otherwise` elsewhere.
    pub fn ite(&self, then: &Bdd, otherwise: &Bdd) -> Result<Bdd> {
        self.check_engine(then)?;
        self.check_engine(otherwise)?;
        match (self.as_constant(), then.as_constant(), otherwise.as_constant()) {
            (Some(value), _, _) => Ok(if value { then } else { otherwise }.clone()),
            (_, Some(value), _) => self.apply(otherwise, |f, h| if f { value } else { h }),
            (_, _, Some(value)) => self.apply(then, |f, g| if f { g } else { value }),
            _ => {
                let operands = [&self.handle, &then.handle, &otherwise.handle];
                self.engine
                    .make(operands, |dispatcher, operands, _| dispatcher.compute(&Ite, &operands))
            }
        }
    }

    /// The function with each of these variables fixed to the value beside it.
    pub fn restrict(&self, literals: &[(Var, bool)]) -> Result<Bdd> {
        let literals = ascending(literals);
        let Some(&(last, _)) = literals.last() else { return Ok(self.clone()) };
        check_variable(last.into())?;
        if literals.windows(2).any(|pair| pair[0].0 == pair[1].0) {
            return Err(Error::Invalid("a variable cannot be fixed to both values".into()));
        }
        self.engine.make([&self.handle], |dispatcher, operands, order| {
            dispatcher.compute(&Restrict(&order.literals_by_level(&literals)), &operands)
        })
    }

    /// A function that agrees with this one wherever `care` is true, and is usually smaller. It is
    /// the operator that Coudert and Madre call Restrict, and is false if `care` is.
    pub fn simplify(&self, care: &Bdd) -> Result<Bdd> {
        self.check_engine(care)?;
        match (self.as_constant(), care.as_constant()) {
            (_, Some(false)) => Ok(care.clone()),
            (Some(_), _) | (_, Some(true)) => Ok(self.clone()),
            _ => self.engine.make([&self.handle, &care.handle], |dispatcher, operands, _| {
                dispatcher.compute(&Simplify, &operands)
            }),
        }
    }

    /// `∃ vars. self`
    pub fn exists(&self, vars: impl IntoIterator<Item = Var>) -> Result<Bdd> {
        collected(vars, |vars| self.exists_over(vars))
    }

    /// `∀ vars. self`
    pub fn forall(&self, vars: impl IntoIterator<Item = Var>) -> Result<Bdd> {
        Ok(!(!self).exists(vars)?)
    }

    /// `∃ vars. self ∧ other`, without building the conjunction.
    pub fn relprod(&self, other: &Bdd, vars: impl IntoIterator<Item = Var>) -> Result<Bdd> {
        self.check_engine(other)?;
        collected(vars, |vars| self.and_exists_over(&other.handle, vars))
    }

    // These are not generic, so the sweeps are compiled once, and with this crate's optimisation.
    // The cache has only valid lists of variables, so a list is checked only if it is not found.

    fn exists_over(&self, vars: &[Var]) -> Result<Bdd> {
        let one: &'static Handle = &TRUE;
        let compute = |dispatcher: Dispatcher| self.compute_and_exists(dispatcher, one, vars);
        self.recall_or(&AndExists { vars }, &[&self.handle, one], true, compute)
    }

    fn and_exists_over(&self, other: &Handle, vars: &[Var]) -> Result<Bdd> {
        let compute = |dispatcher: Dispatcher| self.compute_and_exists(dispatcher, other, vars);
        self.recall_or(&AndExists { vars }, &[&self.handle, other], true, compute)
    }

    #[inline(never)]
    fn compute_and_exists(
        &self,
        dispatcher: Dispatcher,
        other: &Handle,
        vars: &[Var],
    ) -> Result<Bdd> {
        let vars = &*ascending(vars);
        if let Some(&last) = vars.last() {
            check_variable(last.into())?;
        }
        self.engine.make_locked(
            dispatcher,
            [&self.handle, other],
            #[inline(always)]
            |dispatcher, operands, order| {
                dispatcher.compute(&AndExists { vars: &order.levels_of(vars) }, &operands)
            },
        )
    }
}

macro_rules! operator {
    ($name:ident, $method:ident, $table:ident) => {
        operator!($name, $method, $table, Bdd, Bdd);
        operator!($name, $method, $table, Bdd, &Bdd);
        operator!($name, $method, $table, &Bdd, Bdd);
        operator!($name, $method, $table, &Bdd, &Bdd);
        operator!(@chain $name, $method, Bdd);
        operator!(@chain $name, $method, &Bdd);
    };
    (@chain $name:ident, $method:ident, $other:ty) => {
        impl $name<$other> for Result<Bdd> {
            type Output = Result<Bdd>;

            #[inline]
            fn $method(self, other: $other) -> Result<Bdd> {
                self?.$method(other)
            }
        }

        impl $name<Result<Bdd>> for $other {
            type Output = Result<Bdd>;

            #[inline]
            fn $method(self, other: Result<Bdd>) -> Result<Bdd> {
                self.$method(other?)
            }
        }
    };
    ($name:ident, $method:ident, $table:ident, $left:ty, $right:ty) => {
        impl $name<$right> for $left {
            type Output = Result<Bdd>;

            #[inline]
            fn $method(self, other: $right) -> Result<Bdd> {
                self.binary(TruthTable::$table, &other)
            }
        }
    };
}

operator!(BitAnd, bitand, AND);
operator!(BitOr, bitor, OR);
operator!(BitXor, bitxor, XOR);
