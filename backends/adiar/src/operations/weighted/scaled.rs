//! Numbers with the precision of an `f64` and an exponent of 64 bits.
//!
//! A product of a few thousand weights leaves the range of an `f64`, even where the weighted count
//! as a whole is within it.

use std::ops::{Add, Div, Mul};

use bytemuck::{Pod, Zeroable};

const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
const EXPONENT_MASK: u64 = 0x7FF << FRACTION_BITS;
const BIAS: i64 = 1023;

/// `mantissa * 2^exponent`. Invariant: it is [`Scaled::ZERO`], or `1 <= |mantissa| < 2`.
#[derive(Clone, Copy, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Scaled {
    mantissa: f64,
    exponent: i64,
}

impl Scaled {
    /// Its exponent is below all others, so that a sum needs no case for it.
    pub(super) const ZERO: Self = Self { mantissa: 0.0, exponent: i64::MIN / 4 };
    pub(super) const ONE: Self = Self { mantissa: 1.0, exponent: 0 };

    /// `number` must be zero or normal.
    #[inline]
    fn new(number: f64, exponent: i64) -> Self {
        if number == 0.0 {
            return Self::ZERO;
        }
        let bits = number.to_bits();
        let own = ((bits & EXPONENT_MASK) >> FRACTION_BITS) as i64 - BIAS;
        let mantissa = f64::from_bits(bits & !EXPONENT_MASK | 1f64.to_bits());
        Self { mantissa, exponent: exponent + own }
    }

    /// Its mantissa as a term of a sum, in which the other term has a larger `exponent` or the same.
    /// A term that is 2^100 times smaller than the other does not change the sum.
    #[inline]
    fn aligned(self, exponent: i64) -> f64 {
        self.mantissa * power_of_two((self.exponent - exponent).max(-100))
    }

    pub(super) fn is_zero(self) -> bool {
        self.mantissa == 0.0
    }
}

/// The `exponent` must be that of a normal number.
fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent + BIAS) as u64) << FRACTION_BITS)
}

impl From<f64> for Scaled {
    #[inline]
    fn from(number: f64) -> Self {
        match number.is_subnormal() {
            true => Self::new(number * power_of_two(64), -64),
            false => Self::new(number, 0),
        }
    }
}

impl From<Scaled> for f64 {
    /// A number beyond the range becomes infinite or zero.
    fn from(Scaled { mantissa, exponent }: Scaled) -> Self {
        let exponent = exponent.clamp(-2000, 2000);
        mantissa * power_of_two(exponent / 2) * power_of_two(exponent - exponent / 2)
    }
}

impl Add for Scaled {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let exponent = self.exponent.max(other.exponent);
        Self::new(self.aligned(exponent) + other.aligned(exponent), exponent)
    }
}

impl Mul for Scaled {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::new(self.mantissa * other.mantissa, self.exponent + other.exponent)
    }
}

impl Div for Scaled {
    type Output = Self;

    #[inline]
    fn div(self, other: Self) -> Self {
        Self::new(self.mantissa / other.mantissa, self.exponent - other.exponent)
    }
}
