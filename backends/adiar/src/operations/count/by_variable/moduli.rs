//! Arithmetic modulo two numbers at a time, and the way back from remainders to whole numbers.

use std::array::from_fn;

use num_bigint::BigUint;

/// The remainders of one number by two [`Moduli`].
pub(super) type Remainders = [u64; 2];

/// Two odd numbers below 2^63.
#[derive(Clone, Copy)]
pub(super) struct Moduli([u64; 2]);

impl Moduli {
    pub(super) fn of(self, number: &BigUint) -> Remainders {
        self.0.map(|modulus| remainder(number, modulus))
    }

    #[inline]
    pub(super) fn add(self, a: Remainders, b: Remainders) -> Remainders {
        from_fn(|at| (a[at] + b[at]).min((a[at] + b[at]).wrapping_sub(self.0[at])))
    }

    #[inline]
    pub(super) fn subtract(self, a: Remainders, b: Remainders) -> Remainders {
        self.add(a, from_fn(|at| self.0[at] - b[at]))
    }

    #[inline]
    pub(super) fn multiply(self, a: Remainders, b: Remainders) -> Remainders {
        from_fn(|at| product(a[at], b[at], self.0[at]))
    }

    #[inline]
    pub(super) fn halve(self, a: Remainders) -> Remainders {
        from_fn(|at| (a[at] + a[at] % 2 * self.0[at]) / 2)
    }
}

#[inline]
fn product(a: u64, b: u64, modulus: u64) -> u64 {
    (u128::from(a) * u128::from(b) % u128::from(modulus)) as u64
}

fn remainder(number: &BigUint, modulus: u64) -> u64 {
    let step = |above: u128, digit: u64| (above << 64 | u128::from(digit)) % u128::from(modulus);
    number.iter_u64_digits().rfold(0, step) as u64
}

/// The inverse of `number` modulo `modulus` by Euclid's algorithm, if they have no common factor.
fn inverse(number: u64, modulus: u64) -> Option<u64> {
    let (mut rest, mut factor) = ([modulus, number], [0i128, 1]);
    while let Some(quotient) = rest[0].checked_div(rest[1]) {
        rest = [rest[1], rest[0] - quotient * rest[1]];
        factor = [factor[1], factor[0] - i128::from(quotient) * factor[1]];
    }
    (rest[0] == 1).then(|| factor[0].rem_euclid(modulus.into()) as u64)
}

/// Finds so `many` numbers, none of them above `most`, by the Chinese remainder theorem.
/// `remainders` is called with new moduli until their product exceeds that bound.
pub(super) fn reconstruct<E>(
    many: usize,
    most: &BigUint,
    mut remainders: impl FnMut(Moduli) -> Result<Vec<Remainders>, E>,
) -> Result<Vec<BigUint>, E> {
    let mut numbers = vec![BigUint::ZERO; many];
    let (mut all_moduli, mut candidate) = (BigUint::from(1u8), (1u64 << 63) + 1);
    while all_moduli <= *most {
        // Each modulus comes with the product of those before it, and the inverse of that product.
        let next: [(u64, BigUint, u64); 2] = from_fn(|_| {
            loop {
                candidate -= 2;
                if let Some(inverse) = inverse(remainder(&all_moduli, candidate), candidate) {
                    let with_it = &all_moduli * candidate;
                    return (candidate, std::mem::replace(&mut all_moduli, with_it), inverse);
                }
            }
        });
        for (number, wanted) in numbers.iter_mut().zip(remainders(Moduli([next[0].0, next[1].0]))?)
        {
            for ((modulus, earlier, inverse), wanted) in next.iter().zip(wanted) {
                let missing = wanted + modulus - remainder(number, *modulus);
                if missing != *modulus {
                    *number += earlier * product(missing, *inverse, *modulus);
                }
            }
        }
    }
    Ok(numbers)
}
