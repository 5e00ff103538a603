//! How much work one sifting may do.

use crate::tuning::{
    ALLOWANCE_EXPONENT, LEAST_AUTOMATIC_GAIN, SHRINKING_TO_REPEAT, STEPS_FREE_FOR_SIFTING,
};

#[derive(Clone, Copy)]
pub(crate) enum Allowance {
    /// The user has asked for the sifting, so it makes one whole pass.
    Unlimited,
    /// It ends after about so many steps if it gains nothing, and goes on longer the more it gains.
    Steps(u64),
}

impl Allowance {
    /// Whether to go on after so many `steps`, which have led from one size to the other.
    pub(crate) fn permits(self, steps: u64, [before, now]: [u64; 2]) -> bool {
        let Self::Steps(allowed) = self else { return true };
        let bonus = (before as f64 / now.max(1) as f64).powi(ALLOWANCE_EXPONENT);
        steps.saturating_sub(STEPS_FREE_FOR_SIFTING) as f64 <= allowed as f64 * bonus
    }

    /// Whether to sift all variables again after a pass that has led from one size to the other.
    pub(crate) fn repeats(self, [before, after]: [u64; 2]) -> bool {
        !matches!(self, Self::Unlimited) && (after as f64) < SHRINKING_TO_REPEAT * before as f64
    }

    /// Whether the step from one size to the other is worth a change of the order.
    pub(crate) fn accepts(self, [before, after]: [u64; 2]) -> bool {
        let least_gain = if matches!(self, Self::Unlimited) { 0.0 } else { LEAST_AUTOMATIC_GAIN };
        (after as f64) < (1.0 - least_gain) * before as f64
    }
}
