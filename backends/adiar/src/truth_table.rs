/// A binary Boolean operator. Bit `2f + g` is its value on `f` and `g`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TruthTable(pub(crate) u8);

/// What an operator is, as a function of one operand, once the other is known.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Residue {
    Constant(bool),
    Same,
    Negated,
}

impl TruthTable {
    pub(crate) const AND: Self = Self(0b1000);
    pub(crate) const OR: Self = Self(0b1110);
    pub(crate) const XOR: Self = Self(0b0110);

    pub(crate) fn of(operator: impl Fn(bool, bool) -> bool) -> Self {
        Self((0..4).map(|row: u8| u8::from(operator(row >= 2, row % 2 == 1)) << row).sum())
    }

    #[inline(always)]
    pub(crate) fn value(self, f: bool, g: bool) -> bool {
        self.0 >> (2 * u8::from(f) + u8::from(g)) & 1 == 1
    }

    /// The operator that first negates the operands that are marked.
    pub(crate) fn negating(self, f_negated: bool, g_negated: bool) -> Self {
        Self::of(|f, g| self.value(f != f_negated, g != g_negated))
    }

    #[inline(always)]
    pub(crate) fn given_left(self, f: bool) -> Residue {
        Residue::of(self.value(f, false), self.value(f, true))
    }

    #[inline(always)]
    pub(crate) fn given_right(self, g: bool) -> Residue {
        Residue::of(self.value(false, g), self.value(true, g))
    }

    #[inline(always)]
    pub(crate) fn given_equal(self) -> Residue {
        Residue::of(self.value(false, false), self.value(true, true))
    }

    /// The result, if the operands that are terminals decide it.
    pub(crate) fn shortcut(self, f: Option<bool>, g: Option<bool>) -> Option<bool> {
        let residue: Residue = match (f, g) {
            (Some(f), Some(g)) => return Some(self.value(f, g)),
            (Some(f), None) => self.given_left(f),
            (None, Some(g)) => self.given_right(g),
            (None, None) => return None,
        };
        if let Residue::Constant(value) = residue { Some(value) } else { None }
    }

    /// The result on two nodes of one table, if it is a terminal or one of them.
    #[inline(always)]
    pub(crate) fn resolve(self, f: u32, g: u32) -> Option<u32> {
        let (residue, other) = match (f, g) {
            (0..2, 0..2) => return Some(self.value(f == 1, g == 1).into()),
            (0..2, _) => (self.given_left(f == 1), g),
            (_, 0..2) => (self.given_right(g == 1), f),
            _ if f == g => (self.given_equal(), f),
            _ => return None,
        };
        match residue {
            Residue::Constant(value) => Some(value.into()),
            Residue::Same => Some(other),
            Residue::Negated => None,
        }
    }
}

impl Residue {
    #[inline(always)]
    fn of(on_false: bool, on_true: bool) -> Self {
        match (on_false, on_true) {
            (false, true) => Residue::Same,
            (true, false) => Residue::Negated,
            (value, _) => Residue::Constant(value),
        }
    }
}
