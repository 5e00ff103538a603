//! The binary operators.

#[derive(Clone, Copy)]
pub enum Operator {
    And,
    Or,
    Xor,
    Implies,
    Equiv,
    Difference,
}

impl Operator {
    /// The operator that `BDD.apply` knows by this symbol.
    pub fn from_symbol(symbol: &str) -> Option<Self> {
        Some(match symbol {
            "and" | "/\\" | "&" | "&&" => Self::And,
            "or" | "\\/" | "|" | "||" => Self::Or,
            "xor" | "#" | "^" => Self::Xor,
            "implies" | "=>" | "->" => Self::Implies,
            "equiv" | "<=>" | "<->" => Self::Equiv,
            "diff" | "-" => Self::Difference,
            _ => return None,
        })
    }
}
