//! Finds out, before a run, whether its temporary files can be written and how they will behave.

use std::fs::File;
use std::io;
use std::mem::zeroed;
use std::os::fd::AsRawFd;
use std::path::Path;

use anyhow::{Result, anyhow, ensure};

/// The `f_type` of ZFS, which is no part of the kernel and so has no constant there.
const ZFS_MAGIC: i128 = 0x2fc1_2fc1;

/// Refuses a folder that cannot take spilled data, and returns what a user should be warned of.
pub fn check(folder: &Path, cold: bool) -> Result<Option<String>> {
    let name = folder.display();
    let probe = tempfile::tempfile_in(folder).map_err(|error| {
        let cause = cause(&error);
        anyhow!("{name}: cannot write temporary files ({cause}); give --tmp a writable folder")
    })?;
    if cold {
        bypass_cache(&probe).map_err(|error| {
            anyhow!(
                "{name}: its file system cannot bypass the page cache ({error}); \
                 give --tmp another folder, or leave out --cold"
            )
        })?;
    }
    let Some(system) = file_system(&probe) else { return Ok(None) };
    // A file system that does not count its blocks says that it has none at all.
    ensure!(
        system.f_blocks == 0 || system.f_bfree > 0,
        "{name}: cannot write temporary files (the disk is full); give --tmp a folder with room"
    );
    let kind = i128::from(system.f_type);
    if kind == i128::from(libc::TMPFS_MAGIC) {
        return Ok(Some(format!(
            "{name} is a tmpfs, so spilled data stays in RAM, outside --mem; \
             give --tmp a folder on a disk"
        )));
    }
    let version = || std::fs::read_to_string("/sys/module/zfs/version").unwrap_or_default();
    Ok((cold && kind == ZFS_MAGIC && !zfs_has_direct_io(&version())).then(|| {
        format!(
            "{name} is on ZFS, which before version 2.3 caches data even when told not to, \
             so --cold is not cold there; give --tmp a folder on another file system"
        )
    }))
}

/// Says why no temporary file could be made, without that file's random name.
pub fn cause(error: &io::Error) -> String {
    match error.kind() {
        io::ErrorKind::NotFound => "no such folder".into(),
        kind => kind.to_string(),
    }
}

/// A version that cannot be read counts as an old one.
fn zfs_has_direct_io(version: &str) -> bool {
    let mut numbers = version.trim().split(['.', '-']).map(|number| number.parse::<u32>().ok());
    numbers.next().flatten().zip(numbers.next().flatten()).is_some_and(|version| version >= (2, 3))
}

fn bypass_cache(file: &File) -> io::Result<()> {
    // SAFETY: the descriptor is open, and the call takes no pointer.
    match unsafe { libc::fcntl(file.as_raw_fd(), libc::F_SETFL, libc::O_DIRECT) } {
        -1 => Err(io::Error::last_os_error()),
        _ => Ok(()),
    }
}

fn file_system(file: &File) -> Option<libc::statfs> {
    // SAFETY: the structure is plain integers, and the pointer is to a live local.
    unsafe {
        let mut system: libc::statfs = zeroed();
        (libc::fstatfs(file.as_raw_fd(), &mut system) == 0).then_some(system)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn zfs_has_direct_io_from_2_3_on() {
        let versions = ["", "0.8.3-1ubuntu12", "2.2.7-1\n", "2.3.0-rc1\n", "2.10.1", "3.0.0"];
        assert_eq!(versions.map(zfs_has_direct_io), [false, false, false, true, true, true]);
    }
}
