//! Exact binary fractions that store only the digits between their first and their last one.

use num_bigint::BigUint;
use smallvec::{SmallVec, smallvec};

/// The sum of `digits[i] * 2^(-64 * (first + i))`. Invariant: it is at most one, and neither the first
/// nor the last digit is zero.
#[derive(Clone, Default)]
pub(super) struct Fraction {
    first: usize,
    digits: SmallVec<[u64; 2]>,
}

impl Fraction {
    pub(super) fn one() -> Self {
        Self { first: 0, digits: smallvec![1] }
    }

    pub(super) fn digit_count(&self) -> usize {
        self.digits.len()
    }

    pub(super) fn halve(&mut self) {
        let shift =
            |above: u64, digit: &mut u64| std::mem::replace(digit, *digit >> 1 | above) << 63;
        let rest = self.digits.iter_mut().fold(0, shift);
        self.digits.extend((rest != 0).then_some(rest));
        if self.digits.first() == Some(&0) {
            self.digits.remove(0);
            self.first += 1;
        }
    }

    /// Adds a fraction that is not zero. The time mostly follows the digits of that one alone.
    pub(super) fn add(&mut self, other: &Self) {
        if self.digits.is_empty() {
            return self.clone_from(other);
        }
        if other.first < self.first {
            self.digits.insert_many(0, std::iter::repeat_n(0, self.first - other.first));
            self.first = other.first;
        }
        let start = other.first - self.first;
        self.digits.resize(self.digits.len().max(start + other.digits.len()), 0);
        let (above, shared) = self.digits.split_at_mut(start);
        let mut carry = false;
        for (digit, &term) in shared.iter_mut().zip(&other.digits).rev() {
            let sum = u128::from(*digit) + u128::from(term) + u128::from(carry);
            (*digit, carry) = (sum as u64, sum >> 64 != 0);
        }
        let mut above = above.iter_mut().rev();
        while carry && let Some(digit) = above.next() {
            (*digit, carry) = digit.overflowing_add(1);
        }
        if carry {
            self.digits.insert(0, 1);
            self.first -= 1;
        }
        while self.digits.last() == Some(&0) {
            self.digits.pop();
        }
    }

    /// Its product with 2^`bits`, which must be a whole number.
    pub(super) fn times_power_of_two(&self, bits: usize) -> BigUint {
        let halves =
            self.digits.iter().rev().flat_map(|&digit| [digit as u32, (digit >> 32) as u32]);
        BigUint::new(halves.collect()) << (bits + 64) >> (64 * (self.first + self.digits.len()))
    }
}
