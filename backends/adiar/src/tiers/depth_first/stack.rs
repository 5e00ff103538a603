//! How far a recursion may go on the caller's stack.
#![allow(unsafe_code)]

/// The bytes of stack that are left free for the calls that a recursion makes at its deepest.
const SPARE: usize = 64 << 10;

thread_local! {
    static LOWEST: Option<usize> = lowest_address();
}

/// The address of the current frame. The stack grows downwards.
#[inline(always)]
pub(super) fn position() -> usize {
    let here: u8 = 0;
    (&raw const here).addr()
}

/// The position at which to stop, after at most `bytes` more.
#[inline]
pub(super) fn end(bytes: usize) -> usize {
    let lowest = LOWEST.with(|lowest| *lowest).unwrap_or(position().saturating_sub(2 * SPARE));
    position().saturating_sub(bytes).max(lowest + SPARE)
}

/// A position at which to stop that is at most `bytes` beyond `end`, if the stack is known to be so large.
pub(super) fn lower(end: usize, bytes: usize) -> usize {
    LOWEST
        .with(|lowest| *lowest)
        .map_or(end, |lowest| end.saturating_sub(bytes).max(lowest + SPARE))
}

#[cfg(target_os = "linux")]
fn lowest_address() -> Option<usize> {
    let mut attributes = std::mem::MaybeUninit::<libc::pthread_attr_t>::uninit();
    let (mut lowest, mut size) = (std::ptr::null_mut(), 0);
    // SAFETY: the attributes are read and destroyed only once the first call has initialised them.
    unsafe {
        (libc::pthread_getattr_np(libc::pthread_self(), attributes.as_mut_ptr()) == 0)
            .then_some(())?;
        let status = libc::pthread_attr_getstack(attributes.as_ptr(), &mut lowest, &mut size);
        libc::pthread_attr_destroy(attributes.as_mut_ptr());
        (status == 0).then_some(lowest.addr())
    }
}

#[cfg(not(target_os = "linux"))]
fn lowest_address() -> Option<usize> {
    None
}
