//! Keeps a second `bench` out of a folder of results, a dump or a checkpoint.
//!
//! The kernel's lock ends with its process, however that ends. Where the file system has none, the
//! holder writes a lease and renews it. A lease lapses when its process is gone, or, as that cannot
//! be seen from another machine, when it has not been renewed for a while.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind, Write};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, SystemTime};

use strata_results::{locking, manifest};

/// What a user is told of a folder that is locked.
pub const BUSY: &str =
    "another bench is running in this folder; wait for it, or give --out a new folder";

const LOCK: &str = ".lock";
const LEASE: &str = ".lease";
/// The files that a lock may put in its folder.
pub const FILES: [&str; 2] = [LOCK, LEASE];

const RENEWAL: Duration = Duration::from_secs(10);
/// Long enough for a slow file system, its caches, and clocks that differ a little.
const LAPSE: Duration = Duration::from_secs(120);

pub enum Lock {
    Kernel {
        _file: File,
    },
    /// The renewals end when the sender is dropped.
    Lease {
        path: PathBuf,
        _renewing: Sender<()>,
    },
}

impl Lock {
    /// Takes hold of `folder`, unless another process has it.
    pub fn take(folder: &Path) -> io::Result<Option<Self>> {
        let lease = folder.join(LEASE);
        if is_held(&lease) {
            return Ok(None);
        }
        let path = folder.join(LOCK);
        let file = File::options().append(true).create(true).open(&path)?;
        match file.try_lock() {
            // The last holder may have removed the file after it was opened here. A lock on that file
            // would keep nobody out.
            Ok(()) => Ok(is_at(&file, &path)?.then_some(Self::Kernel { _file: file })),
            Err(TryLockError::WouldBlock) => Ok(None),
            Err(TryLockError::Error(error)) if locking::is_unsupported(&error) => {
                Self::lease(lease)
            }
            Err(TryLockError::Error(error)) => Err(error),
        }
    }

    /// Whether `folder` has the file of a lock. Its holder may have ended since. That file is always
    /// empty, which tells it from another program's file of the same name.
    pub fn was_taken(folder: &Path) -> bool {
        folder.join(LOCK).metadata().is_ok_and(|file| file.len() == 0)
    }

    /// Releases the lock on `folder`, and removes its file.
    pub fn release_without_trace(self, folder: &Path) {
        // The file must go while the lock is still held. If it stays, it does no harm.
        if Self::was_taken(folder) {
            let _ = fs::remove_file(folder.join(LOCK));
        }
    }

    fn lease(path: PathBuf) -> io::Result<Option<Self>> {
        if path.exists() && !is_held(&path) {
            // If another process removes it first, one of the two fails to create it.
            let _ = fs::remove_file(&path);
        }
        let mut file = match File::create_new(&path) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => return Ok(None),
            file => file?,
        };
        let (sender, receiver) = mpsc::channel();
        let lock = Self::Lease { path, _renewing: sender };
        file.write_all(format!("{} {}\n", process_space(), std::process::id()).as_bytes())?;
        file.sync_data()?;
        thread::Builder::new().spawn(move || {
            while receiver.recv_timeout(RENEWAL) == Err(RecvTimeoutError::Timeout) {
                // The next renewal tries again.
                let _ = file.set_modified(SystemTime::now());
            }
        })?;
        Ok(Some(lock))
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        if let Self::Lease { path, .. } = self {
            // One that stays behind lapses.
            let _ = fs::remove_file(path);
        }
    }
}

fn is_at(file: &File, path: &Path) -> io::Result<bool> {
    let open = file.metadata()?;
    Ok(path.metadata().is_ok_and(|named| (named.dev(), named.ino()) == (open.dev(), open.ino())))
}

fn is_held(lease: &Path) -> bool {
    let Ok(renewed) = lease.metadata().and_then(|file| file.modified()) else { return false };
    let text = fs::read_to_string(lease).unwrap_or_default();
    let is_gone = text.trim().split_once(' ').is_some_and(|(space, process)| {
        space == process_space() && !Path::new("/proc").join(process).exists()
    });
    !is_gone && !renewed.elapsed().is_ok_and(|age| age > LAPSE)
}

/// Stands for the processes that this one can see, and does not name the machine.
fn process_space() -> String {
    let boot = fs::read_to_string("/proc/sys/kernel/random/boot_id").unwrap_or_default();
    let namespace = fs::read_link("/proc/self/ns/pid").unwrap_or_default();
    manifest::tag(&format!("{boot} {}", namespace.display()))
}
