//! Huge pages for Sylvan's tables, which it maps itself, past the system's allocator.
//!
//! Invariant: the advice given here changes how memory is backed, and never what it holds.

use std::ffi::c_void;

const HUGE_PAGE: usize = 2 << 20;
/// Linux has it from 6.1 on. Older kernels refuse it, which does no harm.
const MADV_COLLAPSE: libc::c_int = 25;

/// Asks for huge pages in every large anonymous mapping, since Sylvan hides where its cache is.
pub fn advise_large_mappings() {
    let maps: String = std::fs::read_to_string("/proc/self/maps").unwrap_or_default();
    for (start, end) in maps.lines().filter_map(anonymous_range) {
        if end - start >= 4 * HUGE_PAGE {
            // SAFETY: see the module's invariant.
            unsafe { libc::madvise(start as *mut c_void, end - start, libc::MADV_HUGEPAGE) };
        }
    }
}

/// Moves a range that is already in use to huge pages.
pub fn collapse(start: *mut c_void, bytes: usize) {
    // SAFETY: see the module's invariant.
    unsafe { libc::madvise(start, bytes, MADV_COLLAPSE) };
}

/// Takes the pages of a range from the system now. Linux before 5.14 refuses, which does no harm.
pub fn touch(start: *mut c_void, bytes: usize) {
    // SAFETY: see the module's invariant.
    unsafe { libc::madvise(start, bytes, libc::MADV_POPULATE_WRITE) };
}

fn anonymous_range(line: &str) -> Option<(usize, usize)> {
    let [range, "rw-p", _, _, "0"] = line.split_whitespace().collect::<Vec<&str>>()[..] else {
        return None;
    };
    let (start, end) = range.split_once('-')?;
    Some((usize::from_str_radix(start, 16).ok()?, usize::from_str_radix(end, 16).ok()?))
}

/// The memory of this process that is in RAM.
pub fn resident_bytes() -> u64 {
    let status: String = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let line: &str = status.lines().find(|line| line.starts_with("VmRSS:")).unwrap_or_default();
    1024 * line.split_whitespace().find_map(|word| word.parse::<u64>().ok()).unwrap_or(0)
}
