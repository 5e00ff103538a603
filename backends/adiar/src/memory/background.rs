//! Overlaps direct I/O with work: blocks are written before their memory is wanted, and read
//! before their contents are. Without direct I/O the kernel's page cache does both.

use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, OnceLock, Weak};

use crate::error::Outcome;

/// Data that can move between RAM and disk.
pub(super) trait Spillable: Send + Sync {
    /// Writes it to disk unless it is there already, and leaves it in RAM too.
    fn write_back(&self) -> Outcome<()>;

    /// Reads it into RAM unless it is there already.
    fn load(self: Arc<Self>) -> Outcome<()>;

    /// Writes it back and frees its memory. Returns false if somebody is reading it.
    fn evict(&self) -> Outcome<bool>;
}

#[derive(Clone, Copy)]
pub(super) enum Transfer {
    Write,
    Read,
}

/// There is a thread for each kind of transfer, so that no read waits behind a queue of writes.
/// Each starts at its first request, and ends when this is dropped.
#[derive(Default)]
pub(super) struct BackgroundIo([OnceLock<Sender<Weak<dyn Spillable>>>; 2]);

impl BackgroundIo {
    /// A request is only a hint. If it fails, or if the thread cannot start, whoever needs the
    /// transfer does it, and gets any error.
    pub(super) fn request(&self, transfer: Transfer, block: Weak<dyn Spillable>) {
        let sender = self.0[transfer as usize].get_or_init(|| {
            let (sender, requests) = mpsc::channel::<Weak<dyn Spillable>>();
            let _ = std::thread::Builder::new().name("strata-io".into()).spawn(move || {
                for block in requests.iter().filter_map(|block| block.upgrade()) {
                    let _ = match transfer {
                        Transfer::Write => block.write_back(),
                        Transfer::Read => block.load(),
                    };
                }
            });
            sender
        });
        let _ = sender.send(block);
    }
}
