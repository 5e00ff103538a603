//! A file that has no name until it is complete, so that even a killed process leaves nothing.

use std::fs::File;
use std::io::{self, Seek};
use std::os::fd::AsRawFd;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use rustix::fs::{AtFlags, CWD, linkat};

pub(super) struct WholeFile {
    file: File,
    folder: PathBuf,
    path: PathBuf,
}

impl WholeFile {
    pub(super) fn create(path: &Path) -> io::Result<Self> {
        // If the path is a symbolic link, the file that it points to is replaced.
        let path: PathBuf = path.canonicalize().or_else(|_| std::path::absolute(path))?;
        if path.exists() && !path.is_file() {
            return Err(io::Error::other("it is not a regular file"));
        }
        let folder: PathBuf = path.parent().unwrap_or(&path).into();
        Ok(Self { file: tempfile::tempfile_in(&folder)?, folder, path })
    }

    pub(super) fn file(&self) -> &File {
        &self.file
    }

    pub(super) fn commit(mut self) -> io::Result<()> {
        self.file.sync_data()?;
        let unnamed: String = format!("/proc/self/fd/{}", self.file.as_raw_fd());
        let link = |name: &Path| Ok(linkat(CWD, &unnamed, CWD, name, AtFlags::SYMLINK_FOLLOW)?);
        let mut builder = tempfile::Builder::new();
        if let Ok(named) = builder.make_in(&self.folder, link) {
            return Ok(named.persist(&self.path)?);
        }
        // This system cannot name an unnamed file.
        let mut copy =
            builder.permissions(PermissionsExt::from_mode(0o666)).tempfile_in(&self.folder)?;
        self.file.rewind()?;
        io::copy(&mut self.file, &mut copy)?;
        copy.as_file().sync_data()?;
        copy.persist(&self.path)?;
        Ok(())
    }
}
