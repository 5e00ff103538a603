//! Overlaps direct I/O with work: a thread that writes blocks before their memory is wanted, and
//! reads them before they are. Without direct I/O the kernel's page cache does both.

use std::sync::mpsc::{self, Sender};
use std::sync::{OnceLock, Weak};

use super::block::Cell;

#[derive(Clone, Copy)]
pub(super) enum Errand {
    Write,
    Read,
}

/// The thread starts at the first errand, and ends with the store.
#[derive(Default)]
pub(super) struct Courier(OnceLock<Sender<(Errand, Weak<Cell>)>>);

impl Courier {
    /// An errand is a hint. If it fails, whoever needs the transfer repeats it and gets the error.
    pub(super) fn send(&self, errand: Errand, cell: Weak<Cell>) {
        let sender = self.0.get_or_init(|| {
            let (sender, errands) = mpsc::channel::<(Errand, Weak<Cell>)>();
            let _ = std::thread::Builder::new().name("strata-io".into()).spawn(move || {
                for (errand, cell) in errands {
                    let _ = cell.upgrade().map(|cell| match errand {
                        Errand::Write => cell.write_back(),
                        Errand::Read => cell.fetch(true).map(drop),
                    });
                }
            });
            sender
        });
        let _ = sender.send((errand, cell));
    }
}
