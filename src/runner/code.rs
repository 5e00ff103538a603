//! Controls how much of the program's own code is resident, since it counts against the cap.
//!
//! When a page of code is first used, Linux also maps its neighbours, by default 64 KiB of them.
//! The resident code would then depend on the size and the layout of the whole program, and not on
//! what the job runs. Linux stops at the edge of a mapping, however. So under a small cap the code
//! is divided into many short mappings, and only the pieces that are in use become resident.

use std::ffi::{c_int, c_void};
use std::ops::Range;
use std::sync::OnceLock;

use super::system::ROOMY_FROM;

/// Dividing the code takes one system call for every two pieces, which is a few milliseconds in all.
const PIECE_BYTES: usize = 8 << 10;

/// The addresses of the code and the constants. It is set only under a small cap.
static DIVIDED: OnceLock<Vec<Range<usize>>> = OnceLock::new();

/// Divides the code if a cap of `memory` bytes has no room for all of it.
pub fn divide_for(memory: u64) {
    if memory >= ROOMY_FROM {
        return;
    }
    let piece = PIECE_BYTES.max(page_bytes());
    for segment in DIVIDED.get_or_init(|| read_only_segments(libc::PF_R)) {
        // Neighbours stay separate mappings only if they differ in a flag. This flag concerns core
        // files alone, and a worker writes none.
        for start in segment.clone().step_by(2 * piece) {
            advise(start..segment.end.min(start + piece), libc::MADV_DONTDUMP);
        }
    }
    release();
}

/// Under a small cap, takes the code out of the resident memory. What runs again is mapped again.
pub fn release() {
    for segment in DIVIDED.get().into_iter().flatten() {
        advise(segment.clone(), libc::MADV_DONTNEED);
    }
}

/// Gets the code ready for the backend to start.
///
/// Under a small cap, the code that has read the input makes room for the backend's. Under a large
/// cap, all code is loaded. The first call into each part of it would otherwise cost a page fault,
/// which takes longer than the smallest tasks do, and would slow some backends more than others.
pub fn prepare_for_backend() {
    if DIVIDED.get().is_some() {
        return release();
    }
    for segment in read_only_segments(libc::PF_X) {
        advise(segment, libc::MADV_POPULATE_READ);
    }
}

fn page_bytes() -> usize {
    // SAFETY: the call only reads a setting.
    usize::try_from(unsafe { libc::sysconf(libc::_SC_PAGESIZE) }).unwrap_or(4096)
}

/// The whole pages of each segment of this program that has the `permission` and is never written.
fn read_only_segments(permission: u32) -> Vec<Range<usize>> {
    unsafe extern "C" fn keep_first(
        object: *mut libc::dl_phdr_info,
        _: usize,
        first: *mut c_void,
    ) -> c_int {
        // SAFETY: the C library passes a valid description, and the pointer that it was given.
        unsafe { *first.cast() = Some(*object) };
        1
    }
    let mut first: Option<libc::dl_phdr_info> = None;
    // SAFETY: `keep_first` writes a value of the type of `first`, which outlives the call.
    unsafe { libc::dl_iterate_phdr(Some(keep_first), (&raw mut first).cast()) };
    let Some(program) = first else { return Vec::new() };
    // SAFETY: the first object is the program itself, whose headers stay mapped while it runs.
    let headers =
        unsafe { std::slice::from_raw_parts(program.dlpi_phdr, program.dlpi_phnum.into()) };
    let page = page_bytes();
    let is_wanted = |flags: u32| flags & (libc::PF_W | permission) == permission;
    (headers.iter())
        .filter(|header| header.p_type == libc::PT_LOAD && is_wanted(header.p_flags))
        .map(|header| ((program.dlpi_addr + header.p_vaddr) as usize, header.p_filesz as usize))
        .map(|(start, bytes)| start.next_multiple_of(page)..(start + bytes) / page * page)
        .collect()
}

/// A kernel that does not know the `advice` refuses it, which does no harm.
fn advise(pages: Range<usize>, advice: c_int) {
    // SAFETY: the pages map a file and are never written, so they read the same after any advice.
    unsafe { libc::madvise(pages.start as *mut c_void, pages.len(), advice) };
}
