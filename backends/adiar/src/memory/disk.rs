//! The two spill files. Each is opened at its first spill, and never has a name.

use std::fs::File;
use std::io;
use std::os::unix::fs::FileExt;
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use super::lock;
use super::region::PAGE;
use crate::error::{Error, Outcome, Stop};

pub(crate) struct Disk {
    folder: PathBuf,
    cold: bool,
    /// One file for blocks smaller than a page, and one for the rest, which direct I/O can move.
    volumes: [Mutex<Volume>; 2],
    written: AtomicU64,
    /// The length of both files together, and the most that it has been.
    size: AtomicU64,
    peak_size: AtomicU64,
    #[cfg(test)]
    pub(crate) fault: Mutex<Option<(u64, Fault)>>,
}

/// A file that is divided into slots, each a power of two long. Freed slots are used again.
#[derive(Default)]
struct Volume {
    file: Option<Arc<File>>,
    end: u64,
    /// The offsets of the free slots of each class.
    free: [Vec<u64>; 32],
    /// The number of slots in use.
    live: u64,
}

/// The place of a block in a spill file.
pub(super) struct Extent {
    offset: u64,
    /// The slot is `2^class` bytes long.
    class: u8,
    checksum: u32,
}

impl Extent {
    fn is_pages(&self) -> bool {
        1 << self.class >= *PAGE
    }

    /// The bytes to move, for a block of `len` bytes.
    fn transfer(&self, len: usize) -> usize {
        if self.is_pages() { len.next_multiple_of(*PAGE) } else { len }
    }
}

impl Disk {
    pub(crate) fn new(folder: PathBuf, cold: bool) -> Self {
        Self {
            folder,
            cold,
            volumes: Default::default(),
            written: AtomicU64::new(0),
            size: AtomicU64::new(0),
            peak_size: AtomicU64::new(0),
            #[cfg(test)]
            fault: Mutex::new(None),
        }
    }

    /// Fails if no spill file can be made, so that this is known long before the first spill.
    pub(crate) fn check_folder(&self) -> Outcome<()> {
        self.open(self.cold).map(drop).map_err(|error| self.failed(error))
    }

    pub(super) fn is_poisoned(&self) -> bool {
        self.volumes.iter().any(Mutex::is_poisoned)
    }

    pub(super) fn is_direct(&self) -> bool {
        self.cold
    }

    pub(crate) fn written(&self) -> u64 {
        self.written.load(Relaxed)
    }

    /// The most bytes that the files have taken at one time.
    pub(crate) fn peak_size(&self) -> u64 {
        self.peak_size.load(Relaxed)
    }

    /// Stores the first `len` bytes of a buffer whose size is a power of two.
    pub(super) fn write(&self, buffer: &[u8], len: usize) -> Outcome<Extent> {
        let extent = Extent { checksum: crc32fast::hash(&buffer[..len]), ..self.claim(len)? };
        match self.write_part(&extent, 0, &buffer[..extent.transfer(len)], len) {
            Ok(()) => Ok(extent),
            Err(stop) => {
                self.free(extent);
                Err(stop)
            }
        }
    }

    pub(super) fn read(&self, extent: &Extent, buffer: &mut [u8], len: usize) -> Outcome<()> {
        let bytes = &mut buffer[..extent.transfer(len)];
        self.read_part(extent, 0, bytes, len)?;
        self.verify(crc32fast::hash(&bytes[..len]), extent.checksum)
    }

    /// A slot of at least `len` bytes.
    pub(super) fn claim(&self, len: usize) -> Outcome<Extent> {
        let class = len.next_power_of_two().ilog2() as u8;
        let mut extent = Extent { offset: 0, class, checksum: 0 };
        let mut volume = self.volume(&extent);
        self.file(&mut volume, &extent)?;
        let end = volume.end;
        extent.offset = volume.claim(class);
        let growth = volume.end - end;
        self.peak_size.fetch_max(self.size.fetch_add(growth, Relaxed) + growth, Relaxed);
        Ok(extent)
    }

    /// Writes `bytes` at an `offset` in a slot. A test that injects damage does so within the first `_len`.
    pub(super) fn write_part(
        &self,
        slot: &Extent,
        offset: usize,
        bytes: &[u8],
        _len: usize,
    ) -> Outcome<()> {
        let file = self.file(&mut self.volume(slot), slot)?;
        #[cfg(test)]
        let bytes = match self.next_fault() {
            Some(Fault::Error) => return Err(self.failed(io::ErrorKind::StorageFull.into())),
            Some(Fault::Damage) => &bytes[.._len / 2],
            None => bytes,
        };
        file.write_all_at(bytes, slot.offset + offset as u64).map_err(|e| self.failed(e))?;
        self.written.fetch_add(bytes.len() as u64, Relaxed);
        Ok(())
    }

    /// Reads them again.
    pub(super) fn read_part(
        &self,
        slot: &Extent,
        offset: usize,
        bytes: &mut [u8],
        _len: usize,
    ) -> Outcome<()> {
        let file = self.file(&mut self.volume(slot), slot)?;
        file.read_exact_at(bytes, slot.offset + offset as u64).map_err(|e| self.failed(e))?;
        #[cfg(test)]
        match self.next_fault() {
            Some(Fault::Error) => return Err(self.failed(io::Error::other("injected"))),
            Some(Fault::Damage) => bytes[_len / 2] ^= 4,
            None => {}
        }
        Ok(())
    }

    /// Fails unless the checksum of what was read is the one that was written.
    pub(super) fn verify(&self, read: u32, written: u32) -> Outcome<()> {
        if read != written {
            let cause: &str = "a spilled block came back changed (its checksum is wrong)";
            return Err(self.failed(io::Error::new(io::ErrorKind::InvalidData, cause)));
        }
        Ok(())
    }

    pub(super) fn free(&self, extent: Extent) {
        let mut volume = self.volume(&extent);
        volume.live -= 1;
        volume.free[usize::from(extent.class)].push(extent.offset);
    }

    /// Closes each file that holds no block, which gives its space back to the file system.
    pub(crate) fn close_if_empty(&self) {
        if self.written() == 0 {
            return;
        }
        for volume in &self.volumes {
            let mut volume = lock(volume);
            if volume.live == 0 && volume.file.is_some() {
                self.size.fetch_sub(volume.end, Relaxed);
                *volume = Volume::default();
            }
        }
    }

    fn volume(&self, extent: &Extent) -> std::sync::MutexGuard<'_, Volume> {
        lock(&self.volumes[usize::from(extent.is_pages())])
    }

    fn file(&self, volume: &mut Volume, extent: &Extent) -> Outcome<Arc<File>> {
        if let Some(file) = &volume.file {
            return Ok(Arc::clone(file));
        }
        let file = self.open(self.cold && extent.is_pages()).map_err(|e| self.failed(e))?;
        Ok(Arc::clone(volume.file.insert(Arc::new(file))))
    }

    fn open(&self, direct: bool) -> io::Result<File> {
        let file = tempfile::tempfile_in(&self.folder)?;
        #[cfg(target_os = "linux")]
        if direct {
            rustix::fs::fcntl_setfl(&file, rustix::fs::OFlags::DIRECT).map_err(|error| {
                io::Error::other(format!("its file system cannot bypass the page cache: {error}"))
            })?;
        }
        Ok(file)
    }

    fn failed(&self, source: io::Error) -> Stop {
        Error::Spill { folder: self.folder.clone(), source }.into()
    }
}

impl Volume {
    fn claim(&mut self, class: u8) -> u64 {
        self.live += 1;
        self.free[usize::from(class)].pop().unwrap_or_else(|| {
            self.end += 1 << class;
            self.end - (1 << class)
        })
    }
}

/// What goes wrong with one transfer in a test. Damage is a short write, or a flipped bit.
#[cfg(test)]
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Fault {
    Error,
    Damage,
}

#[cfg(test)]
impl Disk {
    /// Counts down the transfers before the planned fault.
    fn next_fault(&self) -> Option<Fault> {
        let mut plan = lock(&self.fault);
        let (wait, fault) = plan.take()?;
        *plan = wait.checked_sub(1).map(|wait| (wait, fault));
        plan.is_none().then_some(fault)
    }

    pub(crate) fn size(&self) -> u64 {
        self.size.load(Relaxed)
    }
}
