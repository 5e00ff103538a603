//! A node as it is held in RAM.

use bytemuck::{Pod, Zeroable};

use crate::{Node, Var};

/// A node in an array of nodes. Its children are indices into that array.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Packed {
    pub(crate) var: Var,
    pub(crate) low: u32,
    pub(crate) high: u32,
    /// Bit 0 is set if an even variable occurs in this node or below it, and bit 1 if an odd one
    /// does. The other bits are a mark, which is zero except during a traversal.
    flags: u32,
}

impl Packed {
    /// False and true. Their variable is below all others, and each is its own child.
    pub(crate) const TERMINALS: [Self; 2] = [
        Self { var: 1 << 30, low: 0, high: 0, flags: 0 },
        Self { var: 1 << 30, low: 1, high: 1, flags: 0 },
    ];

    #[inline(always)]
    pub(crate) fn new(nodes: &[Self], var: Var, low: u32, high: u32) -> Self {
        let below = nodes[low as usize].flags | nodes[high as usize].flags;
        Self { var, low, high, flags: below & 3 | 1 << (var & 1) }
    }

    /// Whether an even and whether an odd variable occurs.
    pub(crate) fn parities(&self) -> [bool; 2] {
        [self.flags & 1 != 0, self.flags & 2 != 0]
    }

    #[inline(always)]
    pub(crate) fn mark(&self) -> u32 {
        self.flags >> 2
    }

    #[inline(always)]
    pub(crate) fn set_mark(&mut self, mark: u32) {
        self.flags = self.flags & 3 | mark << 2;
    }
}

impl From<Packed> for Node {
    fn from(Packed { var, low, high, .. }: Packed) -> Self {
        Self { var, low: low.into(), high: high.into() }
    }
}
