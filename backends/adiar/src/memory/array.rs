//! Typed memory that stays in RAM.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use bytemuck::Pod;

use super::{Buffer, Store};
use crate::error::Outcome;

/// A slice that counts against the budget. Its length is its whole capacity, which may be more than
/// was asked for, and new items have arbitrary values.
pub(crate) struct Array<T> {
    buffer: Buffer,
    item: PhantomData<T>,
}

impl<T: Pod> Array<T> {
    pub(crate) fn empty(store: &Arc<Store>) -> Self {
        Self { buffer: Buffer::empty(store), item: PhantomData }
    }

    pub(crate) fn new(store: &Arc<Store>, len: usize) -> Outcome<Self> {
        Ok(Self { buffer: store.allocate(len * size_of::<T>())?, item: PhantomData })
    }

    /// Makes room for `len` items, and keeps the first `kept`.
    #[inline]
    pub(crate) fn reserve(&mut self, len: usize, kept: usize) -> Outcome<()> {
        if len <= self.len() {
            return Ok(());
        }
        self.buffer.resize(len * size_of::<T>(), kept * size_of::<T>())
    }

    /// Keeps the first `len` items, and gives back most of the room beyond them.
    pub(crate) fn shrink(&mut self, len: usize) {
        self.buffer.shrink(len * size_of::<T>());
    }

    /// Makes room for `len` items, and sets them to zero.
    pub(crate) fn zero(&mut self, len: usize) -> Outcome<()> {
        self.reserve(len, 0)?;
        self[..len].fill(T::zeroed());
        Ok(())
    }

    pub(crate) fn release(&mut self) {
        self.buffer.release();
    }

    pub(crate) fn into_buffer(self) -> Buffer {
        self.buffer
    }
}

impl<T: Pod> Deref for Array<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        self.buffer.items()
    }
}

impl<T: Pod> DerefMut for Array<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        self.buffer.items_mut()
    }
}
