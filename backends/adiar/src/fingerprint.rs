//! A number that depends only on a Boolean function, and not on its form or the order.
//!
//! Every function is one polynomial in which no variable is squared. The fingerprint is the value of
//! that polynomial at a fixed pseudo-random point, modulo the prime 2^61 − 1. Two different
//! functions of n variables agree at a share of at most n / 2^61 of all points.

use crate::Var;

const PRIME: u64 = (1 << 61) - 1;

/// The fingerprints of false and true.
pub(crate) const TERMINALS: [u64; 2] = [0, 1];

/// The fingerprint of the function whose cofactors on `var` have these fingerprints.
#[inline]
pub(crate) fn of_node(var: Var, [low, high]: [u64; 2]) -> u64 {
    let sum = u128::from(coordinate(var)) * u128::from(high + PRIME - low) + u128::from(low);
    let folded = (sum as u64 & PRIME) + (sum >> 61) as u64;
    folded % PRIME
}

/// The fingerprint of the negation, if `negated`.
#[inline]
pub(crate) fn signed(value: u64, negated: bool) -> u64 {
    if negated { (1 + PRIME - value) % PRIME } else { value }
}

/// The value of a variable at the fixed point.
#[inline]
fn coordinate(var: Var) -> u64 {
    let mix = |word: u64| (word ^ word >> 29).wrapping_mul(0xD6E8_FEB8_6659_FD93);
    mix(mix((u64::from(var) + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15))) >> 3
}
