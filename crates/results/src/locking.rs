//! File systems that have no locks.

use std::io;

/// Whether `error`, from a call that locks a file, says that its file system cannot. Lustre does so
/// unless it is mounted with `flock`, and NFS does when its lock service is missing.
pub fn is_unsupported(error: &io::Error) -> bool {
    matches!(error.raw_os_error(), Some(libc::ENOSYS | libc::ENOLCK | libc::EOPNOTSUPP))
}
