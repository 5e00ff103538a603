//! Threads that do direct I/O while the sweep works. They write a block before its memory is needed,
//! and read a block before its contents are needed. Without direct I/O the page cache does both.

use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Mutex, OnceLock, Weak};

use super::lock;
use crate::error::Outcome;

/// The threads for each kind of transfer. A disk reaches its speed only with several under way.
const THREADS: usize = 3;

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

/// Each kind of transfer has its own threads, so that no read waits behind a queue of writes. They
/// start at its first request, and end when this is dropped.
#[derive(Default)]
pub(super) struct BackgroundIo([OnceLock<Sender<Weak<dyn Spillable>>>; 2]);

impl BackgroundIo {
    /// A request is only a hint. If the transfer fails, or if no thread can start, then the thread
    /// that needs the transfer does it itself, and gets any error.
    pub(super) fn request(&self, transfer: Transfer, block: Weak<dyn Spillable>) {
        let sender = self.0[transfer as usize].get_or_init(|| {
            let (sender, requests) = mpsc::channel::<Weak<dyn Spillable>>();
            let requests = Arc::new(Mutex::new(requests));
            for requests in std::iter::repeat_n(requests, THREADS) {
                let next = move || lock(&requests).recv().ok();
                let _ = std::thread::Builder::new().name("strata-io".into()).spawn(move || {
                    for block in std::iter::from_fn(next).filter_map(|block| block.upgrade()) {
                        let _ = match transfer {
                            Transfer::Write => block.write_back(),
                            Transfer::Read => block.load(),
                        };
                    }
                });
            }
            sender
        });
        let _ = sender.send(block);
    }
}
