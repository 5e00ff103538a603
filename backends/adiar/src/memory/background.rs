//! Overlaps direct I/O with work: a thread writes blocks before their memory is wanted, and reads
//! them before their contents are. Without direct I/O the kernel's page cache does both.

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

/// The thread starts at the first request, and ends when this is dropped.
#[derive(Default)]
pub(super) struct BackgroundIo(OnceLock<Sender<(Transfer, Weak<dyn Spillable>)>>);

impl BackgroundIo {
    /// A request is only a hint. If it fails, or if the thread cannot start, whoever needs the
    /// transfer does it, and gets any error.
    pub(super) fn request(&self, transfer: Transfer, block: Weak<dyn Spillable>) {
        let sender = self.0.get_or_init(|| {
            let (sender, requests) = mpsc::channel::<(Transfer, Weak<dyn Spillable>)>();
            let _ = std::thread::Builder::new().name("strata-io".into()).spawn(move || {
                for (transfer, block) in requests {
                    let _ = block.upgrade().map(|block| match transfer {
                        Transfer::Write => block.write_back(),
                        Transfer::Read => block.load(),
                    });
                }
            });
            sender
        });
        let _ = sender.send((transfer, block));
    }
}
