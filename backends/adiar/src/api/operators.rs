//! The operations that make a BDD from others.

use std::ops::{BitAnd, BitOr, BitXor};

use crate::node::check_variable;
use crate::operations::{AndExists, Apply, Compose, Ite, Restrict};
use crate::truth_table::{Residue, TruthTable};
use crate::{Bdd, Error, Result, Var};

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
        let (residue, operand) = match (self.as_constant(), other.as_constant()) {
            (Some(value), _) => (operator.given_left(value), other),
            (_, Some(value)) => (operator.given_right(value), self),
            _ => {
                let operands = [&self.handle, &other.handle];
                return self.derive(|dispatcher| dispatcher.compute(&Apply(operator), &operands));
            }
        };
        Ok(match residue {
            Residue::Constant(value) => self.engine.constant(value),
            Residue::Same => operand.clone(),
            Residue::Negated => !operand,
        })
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
                self.derive(|dispatcher| dispatcher.compute(&Ite, &operands))
            }
        }
    }

    /// The function with each of these variables fixed to the value beside it.
    pub fn restrict(&self, literals: &[(Var, bool)]) -> Result<Bdd> {
        let mut literals = literals.to_vec();
        literals.sort_unstable();
        literals.dedup();
        let Some(&(last, _)) = literals.last() else { return Ok(self.clone()) };
        check_variable(last.into())?;
        if literals.windows(2).any(|pair| pair[0].0 == pair[1].0) {
            return Err(Error::Invalid("a variable cannot be fixed to both values".into()));
        }
        self.derive(|dispatcher| {
            let restrict = Restrict::new(dispatcher, &literals);
            dispatcher.compute(&restrict, &[&self.handle])
        })
    }

    /// The function with each of these variables replaced by the function beside it.
    ///
    /// All are replaced at the same time, so the functions may depend on any variable.
    pub fn compose(&self, substitutions: &[(Var, &Bdd)]) -> Result<Bdd> {
        let mut substitutions = substitutions.to_vec();
        substitutions.sort_unstable_by_key(|&(var, _)| var);
        let mut operands = vec![&self.handle];
        for &(var, function) in &substitutions {
            check_variable(var.into())?;
            self.check_engine(function)?;
            operands.push(&function.handle);
        }
        let vars: Vec<Var> = substitutions.iter().map(|&(var, _)| var).collect();
        if let Some(pair) = vars.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(Error::Invalid(format!("variable {} is given two functions", pair[0])));
        }
        let compose = Compose { vars: &vars, cache_id: self.engine.0.new_cache_id() };
        self.derive(|dispatcher| dispatcher.compute(&compose, &operands))
    }

    /// `∃ vars. self`
    pub fn exists(&self, vars: impl IntoIterator<Item = Var>) -> Result<Bdd> {
        self.relprod(&self.engine.constant(true), vars)
    }

    /// `∀ vars. self`
    pub fn forall(&self, vars: impl IntoIterator<Item = Var>) -> Result<Bdd> {
        Ok(!(!self).exists(vars)?)
    }

    /// `∃ vars. self ∧ other`, without building the conjunction.
    pub fn relprod(&self, other: &Bdd, vars: impl IntoIterator<Item = Var>) -> Result<Bdd> {
        self.and_exists(other, vars.into_iter().collect())
    }

    /// It is not generic, so the sweeps are compiled once, and with this crate's optimisation.
    fn and_exists(&self, other: &Bdd, mut vars: Vec<Var>) -> Result<Bdd> {
        self.check_engine(other)?;
        vars.sort_unstable();
        vars.dedup();
        vars.last().map(|&last| check_variable(last.into())).transpose()?;
        self.derive(|dispatcher| {
            let and_exists = AndExists { vars: &vars, cache_id: dispatcher.cache_id_of(&vars) };
            dispatcher.compute(&and_exists, &[&self.handle, &other.handle])
        })
    }
}

macro_rules! operator {
    ($name:ident, $method:ident, $table:ident) => {
        operator!($name, $method, $table, Bdd, Bdd);
        operator!($name, $method, $table, Bdd, &Bdd);
        operator!($name, $method, $table, &Bdd, Bdd);
        operator!($name, $method, $table, &Bdd, &Bdd);
    };
    ($name:ident, $method:ident, $table:ident, $left:ty, $right:ty) => {
        impl $name<$right> for $left {
            type Output = Result<Bdd>;

            fn $method(self, other: $right) -> Result<Bdd> {
                self.binary(TruthTable::$table, &other)
            }
        }
    };
}

operator!(BitAnd, bitand, AND);
operator!(BitOr, bitor, OR);
operator!(BitXor, bitxor, XOR);
