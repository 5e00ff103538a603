//! The odds with which a random path leaves a node by each of its children.
//!
//! A weight keeps 63 significant bits, so its size does not grow with the number of variables. It
//! depends only on the node's function, so the path does not depend on how the BDD is stored.

use bytemuck::{Pod, Zeroable};

/// The share of all assignments that satisfy a node, which is the same on every level above it.
///
/// It is `mantissa * 2^(exponent - 62 - 2^32)`. The mantissa is 0, or from 2^62 to below 2^63.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Weight {
    mantissa: u64,
    exponent: u64,
}

impl Weight {
    pub(super) const ZERO: Self = Self { mantissa: 0, exponent: 0 };
    pub(super) const ONE: Self = Self { mantissa: 1 << 62, exponent: 1 << 32 };

    /// The mean of both, and whether `draw`, as a fraction of 2^64, falls in the share of `high`.
    pub(super) fn choose([low, high]: [Self; 2], draw: u64) -> (Self, bool) {
        let exponent = low.exponent.max(high.exponent);
        let aligned = |weight: Self| weight.mantissa >> (exponent - weight.exponent).min(63);
        let sum = aligned(low) + aligned(high);
        let takes_high = (u128::from(draw) * u128::from(sum)) >> 64 < aligned(high).into();
        let carry = sum >> 63;
        (
            Self { mantissa: sum >> carry, exponent: (exponent + carry).saturating_sub(1) },
            takes_high,
        )
    }
}
