//! The folder of `--checkpoint`. The worker reads and writes the checkpoint in it.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::lock::Lock;

/// Makes `folder` if it is missing, and keeps every other `bench` out of it.
///
/// This process holds the lock, and not its worker, which outlives a kill by a moment. So the same
/// command can start again as soon as this one has ended.
pub fn hold(folder: &Path, is_one_run: bool) -> Result<Lock> {
    ensure!(
        is_one_run,
        "--checkpoint takes one run on one backend, since a second run would only read the result \
         of the first; name one --backend, and leave out --runs and --find-mem"
    );
    let name = folder.display();
    ensure!(!folder.is_file(), "{name} is a file; give --checkpoint a folder");
    let take = || {
        fs::create_dir_all(folder)?;
        tempfile::tempfile_in(folder)?;
        Lock::take(folder)
    };
    let lock = take().with_context(|| format!("{name}: cannot keep a checkpoint there"))?;
    lock.with_context(|| {
        format!(
            "{name}: another bench is running in this folder; wait for it, \
             or give --checkpoint another folder"
        )
    })
}
