//! The worker's connection to its parent, over which it sends events.

use std::fs::File;
use std::io::{self, Read, Write};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, OnceLock};

use super::protocol::Event;
use super::{code, heap, system};

/// The parent enforces the limits until this pipe closes, so it stays open until the process ends.
/// The lock keeps another thread's event out of the middle of a long one.
static LINE: OnceLock<Mutex<File>> = OnceLock::new();
/// The pauses that have begun and not ended. Only the outermost is told to the parent.
static PAUSES: AtomicUsize = AtomicUsize::new(0);

pub fn open(events: File) {
    LINE.get_or_init(|| Mutex::new(events));
}

/// It fails only if the parent is gone, and then the kernel ends this process.
pub fn send(event: &Event) {
    if let (Ok(mut bytes), Some(Ok(mut line))) =
        (serde_json::to_vec(event), LINE.get().map(Mutex::lock))
    {
        bytes.push(b'\n');
        let _ = line.write_all(&bytes);
    }
}

pub fn peak() -> u64 {
    system::peak_memory(std::process::id()).unwrap_or(0)
}

/// Stops counting memory and time against the limits, while the harness does work of its own.
pub fn pause() {
    if PAUSES.fetch_add(1, Relaxed) == 0 {
        send(&Event::Pause { peak: peak() });
        let _ = io::stdin().read_exact(&mut [0]);
    }
}

/// Gives back what the harness has used, and counts against the limits again.
pub fn resume() {
    if PAUSES.fetch_sub(1, Relaxed) == 1 {
        heap::trim();
        code::release();
        system::reset_peak_memory();
        send(&Event::Resume { floor: peak() });
    }
}
