//! Hands sequences from one thread to the next, block by block, while they are being written.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, PoisonError};

use super::{Block, lock};
use crate::error::{Outcome, Stop};

/// How often the receiver yields before it sleeps. The next block usually comes within
/// microseconds, which is less than it takes to wake a thread.
const YIELDS: usize = 2000;

/// The sender never has to wait, since the blocks in a pipe can be spilled like any others.
#[derive(Default)]
pub(crate) struct Pipe {
    state: Mutex<State>,
    arrival: Condvar,
    /// The approximate number of messages, so that the receiver can wait without taking the lock.
    waiting: AtomicUsize,
}

#[derive(Default)]
struct State {
    /// `None` ends a sequence.
    messages: VecDeque<Option<Block>>,
    broken: bool,
    sleeping: bool,
}

impl Pipe {
    pub(crate) fn send(&self, message: Option<Block>) {
        self.update(|state| state.messages.push_back(message));
    }

    /// Tells the receiver that nothing more will come.
    pub(crate) fn close(&self) {
        self.update(|state| state.broken = true);
    }

    fn update(&self, change: impl FnOnce(&mut State)) {
        let mut state = lock(&self.state);
        change(&mut state);
        let sleeping = state.sleeping;
        drop(state);
        self.waiting.fetch_add(1, Relaxed);
        if sleeping {
            self.arrival.notify_one();
        }
    }

    pub(super) fn receive(&self) -> Outcome<Option<Block>> {
        for _ in (0..YIELDS).take_while(|_| self.waiting.load(Relaxed) == 0) {
            std::thread::yield_now();
        }
        let mut state = lock(&self.state);
        loop {
            if let Some(message) = state.messages.pop_front() {
                self.waiting.fetch_sub(1, Relaxed);
                return Ok(message);
            }
            if state.broken {
                return Err(Stop::Interrupted);
            }
            state.sleeping = true;
            state = self.arrival.wait(state).unwrap_or_else(PoisonError::into_inner);
            state.sleeping = false;
        }
    }
}
