use std::fmt::Debug;
use std::ops::{Add, BitAnd, BitOr, Not, Sub};

use bytemuck::Pod;

/// The type of an index. A sweep runs on `u32`, and again on `u64` if an index does not fit.
pub(crate) trait IndexWord:
    Pod
    + Ord
    + Debug
    + Send
    + Sync
    + From<u32>
    + Into<u64>
    + Add<Output = Self>
    + Sub<Output = Self>
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + Not<Output = Self>
{
    const FALSE: Self;
    const TRUE: Self;
    /// The top bit, which no index uses.
    const FLAG: Self;

    fn of(index: u64) -> Self;

    #[inline(always)]
    fn get(self) -> u64 {
        self.into()
    }

    #[inline(always)]
    fn is_flagged(self) -> bool {
        self >= Self::FLAG
    }

    #[inline(always)]
    fn unflagged(self) -> Self {
        self & !Self::FLAG
    }
}

impl IndexWord for u32 {
    const FALSE: Self = 0;
    const TRUE: Self = 1;
    const FLAG: Self = 1 << 31;

    #[inline(always)]
    fn of(index: u64) -> Self {
        index as u32
    }
}

impl IndexWord for u64 {
    const FALSE: Self = 0;
    const TRUE: Self = 1;
    const FLAG: Self = 1 << 63;

    #[inline(always)]
    fn of(index: u64) -> Self {
        index
    }
}
