//! One call of a trace, in 20 bytes.

/// What a call does. Its first operands are BDDs. Some operations take numbers after those, as
/// their comments say.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    /// Takes the number 0 or 1.
    Constant,
    Copy,
    Not,
    And,
    Or,
    Xor,
    Nand,
    Nor,
    Xnor,
    Ite,
    /// Takes the function and then the cube, once the trace's order of the two is known.
    Exists,
    Forall,
    /// Takes the cube and then the two functions.
    AndExists,
    Support,
    Restrict,
    CurrentToNext,
    NextToCurrent,
    /// Adds a function to the map that is registered next. It also takes the replaced variable.
    Bind,
    /// Takes the number of the map.
    RegisterFunctions,
    /// Takes the number of the map, and the position of its pairs among the trace's renamings.
    RegisterRenaming,
    /// Also takes the number of the map.
    Compose,
    /// The same, for a map whose functions are all variables.
    Rename,
    /// Also takes the note: [`UNEQUAL`], [`EQUAL`], or 0 for none.
    Equal,
}

pub const UNEQUAL: u32 = 1;
pub const EQUAL: u32 = 2;

/// The kinds of operation whose times are reported.
pub const KINDS: [&str; 10] = [
    "apply", "not", "ite", "quantify", "rel_prod", "rename", "compose", "support", "restrict",
    "other",
];

impl Operation {
    /// How many of its operands are BDDs.
    pub fn bdd_operands(self) -> usize {
        use Operation::*;
        match self {
            Constant | RegisterFunctions | RegisterRenaming => 0,
            Copy | Not | Support | CurrentToNext | NextToCurrent | Bind | Compose | Rename => 1,
            And | Or | Xor | Nand | Nor | Xnor | Exists | Forall | Restrict | Equal => 2,
            Ite | AndExists => 3,
        }
    }

    /// Whether its result is a BDD.
    pub fn gives_bdd(self) -> bool {
        !matches!(self, Self::Bind | Self::RegisterFunctions | Self::RegisterRenaming | Self::Equal)
    }

    /// Whether it is `exists` or `forall`, whose two operands a trace may write in either order.
    pub fn is_quantifier(self) -> bool {
        matches!(self, Self::Exists | Self::Forall)
    }

    /// The position of the operand that must be a cube, if it has one.
    pub fn cube_operand(self) -> Option<usize> {
        match self {
            Self::Exists | Self::Forall => Some(1),
            Self::AndExists => Some(0),
            _ => None,
        }
    }

    /// The position of its kind in [`KINDS`].
    #[inline]
    pub fn kind(self) -> usize {
        use Operation::*;
        match self {
            And | Or | Xor | Nand | Nor | Xnor => 0,
            Not => 1,
            Ite => 2,
            Exists | Forall => 3,
            AndExists => 4,
            CurrentToNext | NextToCurrent | RegisterRenaming | Rename => 5,
            Bind | RegisterFunctions | Compose => 6,
            Support => 7,
            Restrict => 8,
            Constant | Copy | Equal => 9,
        }
    }
}

/// While a trace is read, a BDD is named by the number of its assignment. [`crate::slots`] then
/// puts the slot that holds the BDD in place of that number.
#[derive(Clone, Copy, Debug)]
pub struct Call {
    pub operation: Operation,
    /// Bit `i` is set if no later call needs operand `i`. See also [`RESULT_ENDS`] and [`MAP_ENDS`].
    pub ends: u8,
    /// Bit `i` is set if the text alone shows that operand `i` is a cube.
    pub known_cubes: u8,
    /// Whether the trace's next size note belongs to this call.
    pub has_size: bool,
    pub operands: [u32; 3],
    pub result: u32,
}

/// The bit of [`Call::ends`] for a result that nothing needs.
pub const RESULT_ENDS: u8 = 1 << 3;
/// The bit of [`Call::ends`] for the last call that names a map.
pub const MAP_ENDS: u8 = 1 << 4;

impl Call {
    /// The number of the map that it registers or uses.
    #[inline]
    pub fn map(&self) -> Option<usize> {
        match self.operation {
            Operation::RegisterFunctions | Operation::RegisterRenaming => Some(self.operands[0]),
            Operation::Compose | Operation::Rename => Some(self.operands[1]),
            _ => None,
        }
        .map(|map| map as usize)
    }

    /// Exchanges the operands of `exists` and `forall`, for a trace that writes the cube first.
    /// Any other call stays as it is.
    pub fn with_cube_first(mut self) -> Self {
        if self.operation.is_quantifier() {
            let exchange = |bits: u8| bits & !0b11 | (bits & 1) << 1 | (bits >> 1) & 1;
            self.operands.swap(0, 1);
            (self.ends, self.known_cubes) = (exchange(self.ends), exchange(self.known_cubes));
        }
        self
    }
}
