//! The operations that make a BDD from others.

use std::ops::{BitAnd, BitOr, BitXor};

use crate::node::check_variable;
use crate::operations::{AndExists, Apply};
use crate::truth_table::{Residue, TruthTable};
use crate::{Bdd, Error, Result, Var};

impl Bdd {
    /// Any binary operator: `f.apply(&g, |f, g| !f || g)` is implication.
    pub fn apply(&self, other: &Bdd, operator: impl Fn(bool, bool) -> bool) -> Result<Bdd> {
        self.binary(TruthTable::of(operator), other)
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
        (self & then)? | (!self & otherwise)?
    }

    /// The function with each of these variables fixed to the value beside it.
    pub fn restrict(&self, literals: &[(Var, bool)]) -> Result<Bdd> {
        let cube = self.engine.cube(literals)?;
        if cube.as_constant() == Some(false) {
            return Err(Error::Invalid("a variable cannot be fixed to both values".into()));
        }
        self.relprod(&cube, literals.iter().map(|&(var, _)| var))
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
        self.check_engine(other)?;
        let mut vars: Vec<Var> = vars.into_iter().collect();
        vars.sort_unstable();
        vars.dedup();
        vars.last().map(|&last| check_variable(last.into())).transpose()?;
        let operation = AndExists { vars: &vars, cache_id: self.engine.0.new_cache_id() };
        self.derive(|dispatcher| dispatcher.compute(&operation, &[&self.handle, &other.handle]))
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
