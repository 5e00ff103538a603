//! The operations that make a BDD from others.

use std::ops::{BitAnd, BitOr, BitXor};
use std::sync::Arc;

use crate::bdd::Body;
use crate::dispatch::Operation;
use crate::node::check_variable;
use crate::stored::Stored;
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
            _ => return self.engine.desk().compute(Operation::Apply(operator), self, other),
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
        let cube: Bdd = self.engine.cube(literals)?;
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
        self.engine.desk().compute(Operation::AndExists(&vars), self, other)
    }

    /// Renames each variable. The renaming must keep the order of the variables that occur.
    pub fn replace(&self, rename: impl Fn(Var) -> Var) -> Result<Bdd> {
        let old: Vec<Var> = self.support()?;
        let new: Vec<Var> = old.iter().map(|&var| rename(var)).collect();
        if let Some(at) = new.windows(2).position(|pair| pair[0] >= pair[1]) {
            return Err(Error::Invalid(format!(
                "the renaming is not monotone: it takes variables {} and {} to {} and {}",
                old[at],
                old[at + 1],
                new[at],
                new[at + 1]
            )));
        }
        let Some(&last) = new.last() else { return Ok(self.clone()) };
        check_variable(last.into())?;
        let mut desk = self.engine.desk();
        let rename =
            |var: Var| new[old.partition_point(|&v| v < var.wrapping_add_signed(self.shift))];
        let renamed: Arc<Stored> = desk.stored(self)?.renamed(&desk.core.store, rename)?;
        Ok(Bdd { body: Body::Stored(renamed), shift: 0, ..self.clone() })
    }

    /// Adds `offset` to each variable. It takes constant time, but for a small BDD of the hybrid
    /// engine, which is copied out of the shared table first.
    pub fn shift(&self, offset: i32) -> Result<Bdd> {
        if self.as_constant().is_some() {
            return Ok(self.clone());
        }
        let stored: Arc<Stored> = self.engine.desk().stored(self)?;
        for var in stored.form.bounds()? {
            check_variable(i64::from(var) + i64::from(self.shift) + i64::from(offset))?;
        }
        Ok(Bdd { body: Body::Stored(stored), shift: self.shift + offset, ..self.clone() })
    }

    pub(crate) fn check_engine(&self, other: &Bdd) -> Result<()> {
        match Arc::ptr_eq(&self.engine.0, &other.engine.0) {
            true => Ok(()),
            false => Err(Error::Invalid("the operands belong to different engines".into())),
        }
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
