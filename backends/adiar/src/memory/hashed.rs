//! An array that is indexed by the low bits of a hash, and so needs no bounds check.
#![allow(unsafe_code)]

use std::sync::Arc;

use bytemuck::Pod;

use super::{Array, Store};
use crate::error::Outcome;

/// Invariant: `items` has more than `mask` items.
pub(crate) struct HashedArray<T> {
    items: Array<T>,
    mask: usize,
}

impl<T: Pod> HashedArray<T> {
    /// An array of zeros, whose length is `len` rounded up to a power of two.
    pub(crate) fn zeroed(store: &Arc<Store>, len: usize) -> Outcome<Self> {
        let (mut items, len) = (Array::empty(store), len.next_power_of_two());
        items.zero(len)?;
        assert!(items.len() >= len);
        Ok(Self { items, mask: len - 1 })
    }

    /// Doubles the length. The new half is a copy of the old one, so every hash finds what it found.
    pub(crate) fn double(&mut self) -> Outcome<()> {
        let len = self.mask + 1;
        self.items.reserve(2 * len, len)?;
        self.items[..2 * len].copy_within(..len, len);
        self.mask = 2 * len - 1;
        Ok(())
    }

    /// Keeps only the first `len` items, if there are more. That must be a power of two.
    pub(crate) fn shrink(&mut self, len: usize) {
        self.mask = self.mask.min(len - 1);
        self.items.shrink(self.mask + 1);
        assert!(self.items.len() > self.mask);
    }

    pub(crate) fn all(&self) -> &[T] {
        &self.items[..=self.mask]
    }

    pub(crate) fn all_mut(&mut self) -> &mut [T] {
        &mut self.items[..=self.mask]
    }

    /// The position in [`HashedArray::all`] that belongs to a hash.
    #[inline(always)]
    pub(crate) fn position(&self, hash: usize) -> usize {
        hash & self.mask
    }

    #[inline(always)]
    pub(crate) fn at(&mut self, hash: usize) -> &mut T {
        // SAFETY: the index is at most `mask`, and the invariant says that it is in bounds.
        unsafe { self.items.get_unchecked_mut(hash & self.mask) }
    }

    #[inline(always)]
    pub(crate) fn prefetch(&self, hash: usize) {
        super::prefetch(&self.items, hash & self.mask);
    }
}
