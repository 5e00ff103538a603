//! Conditions on a state. A condition is a list in postfix order and not a tree, so that deep
//! nesting cannot overflow the stack.

use std::cmp::Ordering;

/// A condition in postfix order. Evaluating it leaves exactly one value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Formula(pub Vec<Symbol>);

/// One step of a formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symbol {
    Constant(bool),
    /// Compares a variable with a level.
    Level(u32, Comparison, u32),
    /// Compares two variables.
    Variables(u32, Comparison, u32),
    Not,
    Binary(Connective),
    /// At least `needed` of the last `of` values hold.
    AtLeast {
        needed: u32,
        of: u32,
    },
    /// The last values, this many of them, are all true or all false.
    AllEqual(u32),
}

/// A binary connective. The later ones bind more tightly.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Connective {
    Iff,
    Implies,
    Or,
    And,
    Xor,
}

/// A relation between two levels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Formula {
    /// The variables that it reads, with repeats.
    pub fn variables(&self) -> impl Iterator<Item = u32> {
        let read = |symbol: &Symbol| match *symbol {
            Symbol::Level(variable, ..) => [Some(variable), None],
            Symbol::Variables(left, _, right) => [Some(left), Some(right)],
            _ => [None, None],
        };
        self.0.iter().flat_map(read).flatten()
    }
}

impl Symbol {
    /// A variable used as a truth value.
    pub fn active(variable: u32) -> Self {
        Self::Level(variable, Comparison::AtLeast, 1)
    }
}

impl Comparison {
    /// Whether it holds when the left side compares to the right as `ordering`.
    pub fn holds(self, ordering: Ordering) -> bool {
        match self {
            Self::Equal => ordering.is_eq(),
            Self::Unequal => ordering.is_ne(),
            Self::Less => ordering.is_lt(),
            Self::AtMost => ordering.is_le(),
            Self::Greater => ordering.is_gt(),
            Self::AtLeast => ordering.is_ge(),
        }
    }

    /// The same relation with its sides exchanged.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::AtMost => Self::AtLeast,
            Self::Greater => Self::Less,
            Self::AtLeast => Self::AtMost,
            symmetric => symmetric,
        }
    }
}
