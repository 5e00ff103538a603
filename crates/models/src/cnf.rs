//! Formulas in conjunctive normal form.

/// A variable, numbered from 0, and the value that makes the literal true.
pub type Literal = (u32, bool);

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cnf {
    /// Every variable that the header declares, in the order that the file gives them.
    pub variables: Vec<u32>,
    /// In the order of the file. A clause is ascending, and has no variable twice.
    pub clauses: Vec<Box<[Literal]>>,
}
