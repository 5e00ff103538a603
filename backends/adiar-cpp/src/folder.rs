//! A folder for Adiar's files that goes away with this process, however that ends.
//!
//! Those files have names, and a worker that passes a limit is killed. So a shell waits on a pipe
//! from this process, and removes the folder when the pipe closes. It shares our standard error,
//! so whoever reads that to its end finds the folder gone.

use std::io;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use strata_api::{Error, Result};

pub struct Folder {
    pub path: PathBuf,
    _remover: Child,
}

impl Folder {
    pub fn inside(parent: &Path) -> Result<Self> {
        let make = || -> io::Result<Self> {
            let folder = tempfile::Builder::new().prefix("adiar-cpp-").tempdir_in(parent)?;
            let mut shell = Command::new("/bin/sh");
            shell.args(["-c", r#"read -r _; rm -rf -- "$0""#]).arg(folder.path());
            // In a group of its own, the shell outlives a Ctrl-C.
            shell.stdin(Stdio::piped()).stdout(Stdio::null()).process_group(0);
            Ok(Self { _remover: shell.spawn()?, path: folder.keep() })
        };
        make().map_err(|error| {
            Error::Failed(format!("{}: cannot make Adiar's folder: {error}", parent.display()))
        })
    }
}
