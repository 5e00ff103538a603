//! Measures a worker's memory and time from its parent.
//!
//! A worker pauses the measurement while the harness does work of its own, such as counting a peer's
//! result. It waits for the parent's reply before it starts that work, so no sample can see it.
//! Afterwards it resets the kernel's record of its peak.

use std::time::{Duration, Instant};

/// The kernel's counts of resident pages lag by less than this many bytes.
pub const COUNTING_LAG: u64 = 1 << 20;

/// Adds up the time for which it runs.
#[derive(Default)]
pub struct Stopwatch {
    before: Duration,
    since: Option<Instant>,
}

impl Stopwatch {
    pub fn set_running(&mut self, is_running: bool) {
        *self = Self { before: self.elapsed(), since: is_running.then(Instant::now) };
    }

    pub fn is_running(&self) -> bool {
        self.since.is_some()
    }

    pub fn elapsed(&self) -> Duration {
        self.before + self.since.map_or(Duration::ZERO, |since| since.elapsed())
    }
}

#[derive(Default)]
pub struct Meter {
    /// The most resident bytes outside the pauses.
    pub peak: u64,
    /// The kernel's peak at the end of the last pause. It is above the resident bytes of that
    /// moment only on a kernel that cannot reset it.
    floor: u64,
    /// The wall time outside the pauses, which `--timeout` limits.
    pub wall: Stopwatch,
    /// The time of the task alone.
    pub task: Stopwatch,
}

impl Meter {
    pub fn is_paused(&self) -> bool {
        !self.wall.is_running()
    }

    /// Takes the kernel's peak of the worker, and the bytes that are resident now.
    pub fn sample(&mut self, peak: u64, resident: u64) {
        if !self.is_paused() {
            self.peak = self.peak.max(if peak > self.floor { peak } else { resident });
        }
    }

    /// Takes the kernel's peak of a worker that has ended, which is complete even if the worker died.
    /// A process inherits its parent's peak, so a figure near the `inherited` one is ignored.
    pub fn sample_ended(&mut self, peak: u64, inherited: u64) {
        if peak > inherited.max(self.floor) + COUNTING_LAG {
            self.sample(peak, 0);
        }
    }

    pub fn pause(&mut self, peak: u64) {
        self.sample(peak, 0);
        self.wall.set_running(false);
    }

    pub fn resume(&mut self, floor: u64) {
        self.floor = floor;
        self.wall.set_running(true);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pause_stays_out_of_the_peak_even_if_the_kernel_cannot_reset_its_own() {
        let mut meter = Meter::default();
        meter.resume(0);
        meter.pause(20);
        meter.sample(900, 900);
        meter.resume(900);
        meter.sample(900, 30);
        assert_eq!(meter.peak, 30);
        meter.sample(950, 40);
        assert_eq!(meter.peak, 950);
    }
}
