//! Keeps a second dump out of a folder, and cleans up after one that was killed.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use super::folder::DumpFolder;
use crate::lock::{self, Lock};

/// The sole right to write a dump's folder. When it is dropped, nothing of the lock remains, and the
/// folders that were made for it are removed if they are still empty.
pub struct DumpLock {
    folder: PathBuf,
    /// The folders that did not exist before, the innermost first.
    created: Vec<PathBuf>,
    lock: Option<Lock>,
}

impl DumpLock {
    /// Creates `folder` if need be, locks it, and removes the unfinished files of a killed dump.
    pub fn take(folder: &Path) -> Result<Self> {
        let name = folder.display();
        let cannot = || format!("{name}: cannot write to the folder");
        let missing = folder.ancestors().take_while(|path| !path.exists());
        let created = missing.map(Path::to_owned).collect();
        fs::create_dir_all(folder).with_context(cannot)?;
        let mut taken = Self { folder: folder.into(), created, lock: None };
        let had_dump = Lock::was_taken(folder) || !DumpFolder(folder).files().is_empty();
        match Lock::take(folder) {
            Ok(Some(lock)) => taken.lock = Some(lock),
            Ok(None) => bail!("{name}: {}", lock::BUSY),
            // In a read-only folder, a dump can still check the files that are there.
            Err(_) if had_dump && tempfile::tempfile_in(folder).is_err() => return Ok(taken),
            Err(error) => return Err(error).with_context(cannot),
        }
        remove_unfinished(folder, had_dump).with_context(cannot)?;
        Ok(taken)
    }
}

impl Drop for DumpLock {
    fn drop(&mut self) {
        if let Some(lock) = self.lock.take() {
            lock.release_without_trace(&self.folder);
            // This fails on a folder that has files, which is as it should be.
            self.created.iter().for_each(|folder| drop(fs::remove_dir(folder)));
        }
    }
}

/// Each file of a dump gets a temporary name before its final one, and a kill can leave it under that
/// name. Other programs use such names too. So they are removed only from a folder that `had_dump`,
/// or that holds nothing else.
fn remove_unfinished(folder: &Path, had_dump: bool) -> io::Result<()> {
    let (mut unfinished, mut has_others): (Vec<PathBuf>, bool) = (Vec::new(), false);
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if is_temporary(&name) && entry.file_type()?.is_file() {
            unfinished.push(entry.path());
        } else {
            has_others |= !lock::FILES.contains(&name.as_str());
        }
    }
    if had_dump || !has_others {
        // A file that cannot be removed takes up room, but does no harm to the dump.
        unfinished.into_iter().for_each(|file| drop(fs::remove_file(file)));
    }
    Ok(())
}

/// Whether the crate `tempfile` could have made this name.
fn is_temporary(name: &str) -> bool {
    let is_random = |rest: &str| rest.len() == 6 && rest.bytes().all(|b| b.is_ascii_alphanumeric());
    name.strip_prefix(".tmp").is_some_and(is_random)
}
