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

    /// The mean of both, and whether `draw`, as a fraction of 2^64, falls in the share of the second.
    pub(super) fn choose(both: [Self; 2], draw: u64) -> (Self, bool) {
        let ([low, high], exponent) = Self::aligned(both);
        let sum = low + high;
        let takes_high = (u128::from(draw) * u128::from(sum)) >> 64 < high.into();
        let carry = sum >> 63;
        (
            Self { mantissa: sum >> carry, exponent: (exponent + carry).saturating_sub(1) },
            takes_high,
        )
    }

    /// The share of the second in the sum of both, which is not zero, as a part of `whole`.
    pub(super) fn odds(both: [Self; 2], whole: u64) -> u64 {
        let [low, high] = Self::aligned(both).0.map(u128::from);
        (high * u128::from(whole) / (low + high)) as u64
    }

    /// Their mantissas for the larger of their exponents, and that exponent.
    fn aligned(both: [Self; 2]) -> ([u64; 2], u64) {
        let exponent = both[0].exponent.max(both[1].exponent);
        (both.map(|weight| weight.mantissa >> (exponent - weight.exponent).min(63)), exponent)
    }
}
