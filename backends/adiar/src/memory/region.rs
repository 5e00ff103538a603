//! Raw memory. Whole pages come straight from the kernel, so that freeing them shrinks the process.
//! An allocator might keep them resident.
#![allow(unsafe_code)]

use std::alloc::{self, Layout};
use std::ptr::{self, NonNull};
use std::sync::LazyLock;

pub(super) const HUGE_PAGE: usize = 2 << 20;
const ALIGNMENT: usize = 16;

/// Regions of at least this size are mapped, and smaller ones come from the heap.
pub(super) static PAGE: LazyLock<usize> = LazyLock::new(|| {
    // SAFETY: `sysconf` only reads a setting.
    usize::try_from(unsafe { libc::sysconf(libc::_SC_PAGESIZE) }).unwrap_or(4096)
});

/// Invariant: the region alone owns `len` initialised bytes at `start`, aligned to 16. They are
/// whole anonymous pages if `mapped`, and otherwise one heap allocation, or nothing if `len` is 0.
pub(super) struct Region {
    start: NonNull<u8>,
    len: usize,
    mapped: bool,
}

// SAFETY: a region owns its bytes like a `Box<[u8]>`.
unsafe impl Send for Region {}
// SAFETY: as above; a shared reference only reads.
unsafe impl Sync for Region {}

impl Region {
    pub(super) const EMPTY: Self =
        Self { start: NonNull::<u128>::dangling().cast(), len: 0, mapped: false };

    pub(super) fn heap(len: usize) -> Option<Self> {
        let layout: Layout = Layout::from_size_align(len.max(1), ALIGNMENT).ok()?;
        // SAFETY: the layout's size is not zero.
        let start: NonNull<u8> = NonNull::new(unsafe { alloc::alloc_zeroed(layout) })?;
        Some(Self { start, len: layout.size(), mapped: false })
    }

    /// Maps `len` bytes, a multiple of the page size, and asks for huge pages if `len` fills one.
    pub(super) fn map(len: usize) -> Option<Self> {
        let slack: usize = if len >= HUGE_PAGE { HUGE_PAGE } else { 0 };
        let access = libc::PROT_READ | libc::PROT_WRITE;
        let kind = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
        // SAFETY: a new anonymous mapping overlaps nothing, and is filled with zeros.
        let start = unsafe { libc::mmap(ptr::null_mut(), len + slack, access, kind, -1, 0) };
        if start == libc::MAP_FAILED {
            return None;
        }
        let mut whole = Self { start: NonNull::new(start.cast())?, len: len + slack, mapped: true };
        if slack == 0 {
            return Some(whole);
        }
        drop(whole.split_front(whole.start.align_offset(HUGE_PAGE)));
        let region: Self = whole.split_front(len);
        #[cfg(target_os = "linux")]
        // SAFETY: the advice changes no byte of the pages, which are ours.
        unsafe {
            libc::madvise(region.start.as_ptr().cast(), len, libc::MADV_HUGEPAGE)
        };
        Some(region)
    }

    /// Enlarges a mapped region to `len` bytes, a multiple of the page size. Its pages are moved and
    /// not copied. Returns false, and changes nothing, if the system cannot do that.
    pub(super) fn enlarge(&mut self, len: usize) -> bool {
        assert!(self.mapped && 0 < self.len && self.len <= len);
        #[cfg(target_os = "linux")]
        {
            // Like `map`, this asks for more than it keeps. So under a limit on the address space,
            // the heap still has room when the system refuses us.
            let (old, asked) = (self.start.as_ptr().cast(), len + HUGE_PAGE);
            // SAFETY: the pages are ours and not borrowed. The kernel keeps their bytes, adds pages
            // of zeros, and leaves the old range as it was if it fails.
            let new = unsafe { libc::mremap(old, self.len, asked, libc::MREMAP_MAYMOVE) };
            if let Some(start) = NonNull::new(new.cast()).filter(|_| new != libc::MAP_FAILED) {
                (self.start, self.len) = (start, asked);
                *self = self.split_front(len);
                return true;
            }
        }
        false
    }

    /// Takes the first `len` bytes off a mapped region.
    pub(super) fn split_front(&mut self, len: usize) -> Self {
        assert!(self.mapped && len <= self.len && len.is_multiple_of(*PAGE));
        let front = Self { start: self.start, len, mapped: true };
        // SAFETY: the offset is inside the region, or at its end.
        self.start = unsafe { self.start.add(len) };
        self.len -= len;
        front
    }

    pub(super) fn is_mapped(&self) -> bool {
        self.mapped
    }

    #[inline]
    pub(super) fn bytes(&self) -> &[u8] {
        // SAFETY: the invariant.
        unsafe { std::slice::from_raw_parts(self.start.as_ptr(), self.len) }
    }

    #[inline]
    pub(super) fn bytes_mut(&mut self) -> &mut [u8] {
        // SAFETY: the invariant, and `self` is borrowed exclusively.
        unsafe { std::slice::from_raw_parts_mut(self.start.as_ptr(), self.len) }
    }

    /// The bytes as items, with none of the run-time checks of a cast: the hottest loops use it.
    #[inline(always)]
    pub(super) fn items<T: bytemuck::Pod>(&self) -> &[T] {
        const { assert!(align_of::<T>() <= ALIGNMENT) };
        // SAFETY: the invariant; any bytes are a valid `T`, and the length is rounded down.
        unsafe { std::slice::from_raw_parts(self.start.cast().as_ptr(), self.len / size_of::<T>()) }
    }

    #[inline(always)]
    pub(super) fn items_mut<T: bytemuck::Pod>(&mut self) -> &mut [T] {
        const { assert!(align_of::<T>() <= ALIGNMENT) };
        let len: usize = self.len / size_of::<T>();
        // SAFETY: as in `items`, and `self` is borrowed exclusively.
        unsafe { std::slice::from_raw_parts_mut(self.start.cast().as_ptr(), len) }
    }
}

impl Drop for Region {
    fn drop(&mut self) {
        let start: *mut u8 = self.start.as_ptr();
        if self.len == 0 {
            return;
        }
        // SAFETY: the invariant says how the bytes were obtained, and nothing borrows them.
        unsafe {
            if !self.mapped {
                alloc::dealloc(start, Layout::from_size_align_unchecked(self.len, ALIGNMENT));
            } else if libc::munmap(start.cast(), self.len) != 0 {
                // The process has too many mappings to split this one. Its pages can still go.
                libc::madvise(start.cast(), self.len, libc::MADV_DONTNEED);
            }
        }
    }
}

/// Asks the allocator to hand its free pages back to the kernel.
pub(super) fn trim_heap() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: `malloc_trim` touches only free memory.
    unsafe {
        libc::malloc_trim(0)
    };
}
