//! Formulas in conjunctive normal form.

use num_bigint::BigUint;

/// A variable, numbered from 0, and the value that makes the literal true.
pub type Literal = (u32, bool);

/// A formula in conjunctive normal form whose solutions are to be counted, as read from DIMACS.
///
/// Variables are numbered from 0 here, so variable 1 of the file is variable 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cnf {
    /// Every variable that the header declares, in the order that the file gives them.
    pub(crate) variables: Vec<u32>,
    pub(crate) clauses: Vec<Box<[Literal]>>,
    pub(crate) projection: Option<Vec<u32>>,
    pub(crate) factor: BigUint,
}

impl Cnf {
    /// The number of variables that the header declares.
    pub fn variable_count(&self) -> usize {
        self.variables.len()
    }

    /// The clauses in the order of the file, without those that are always true. A literal is a
    /// variable and the value that makes the literal true. Each clause is sorted by variable, and
    /// has no variable twice.
    pub fn clauses(&self) -> &[Box<[(u32, bool)]>] {
        &self.clauses
    }

    /// The variables that the count is over, in ascending order, if the file names them. Solutions
    /// that differ only in other variables then count as one.
    pub fn projection(&self) -> Option<&[u32]> {
        self.projection.as_deref()
    }

    /// The number that the count must be multiplied by. It is 1 unless a preprocessor has noted
    /// another in the file.
    pub fn factor(&self) -> &BigUint {
        &self.factor
    }
}
