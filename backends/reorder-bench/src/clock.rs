//! The time and the memory of one operation in this process.

use std::time::{Duration, Instant};

use anyhow::{Context, Result};

/// The signal that ends a process whose operation has used up its time.
pub const TIMEOUT_SIGNAL: i32 = libc::SIGPROF;

pub struct Cost {
    /// User and system time.
    pub cpu_seconds: f64,
    pub wall_seconds: f64,
    /// The most that the process has had resident so far.
    pub peak_bytes: u64,
}

/// Runs `operation`, and ends the process if it takes over `limit` seconds of CPU time.
pub fn timed<T>(limit: f64, operation: impl FnOnce() -> T) -> Result<(T, Cost)> {
    set_timer(Duration::try_from_secs_f64(limit)?);
    let (cpu, wall) = (cpu_time(), Instant::now());
    let result: T = operation();
    let (cpu, wall) = (cpu_time() - cpu, wall.elapsed());
    set_timer(Duration::ZERO);
    let (cpu_seconds, wall_seconds) = (cpu.as_secs_f64(), wall.as_secs_f64());
    Ok((result, Cost { cpu_seconds, wall_seconds, peak_bytes: peak_bytes()? }))
}

/// A time of zero stops the timer.
fn set_timer(time: Duration) {
    let [it_value, it_interval] = [time, Duration::ZERO].map(|time| libc::timeval {
        tv_sec: time.as_secs() as libc::time_t,
        tv_usec: time.subsec_micros().into(),
    });
    let timer = libc::itimerval { it_value, it_interval };
    // SAFETY: the call reads a local variable, and is given no place to write to.
    unsafe { libc::setitimer(libc::ITIMER_PROF, &timer, std::ptr::null_mut()) };
}

/// The time of this thread, which does all the work. While the timer runs, the clock of the
/// process advances only at the scheduler's ticks.
fn cpu_time() -> Duration {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the call writes a local variable.
    unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time) };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

fn peak_bytes() -> Result<u64> {
    let status: String = std::fs::read_to_string("/proc/self/status")?;
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB"));
    Ok(peak.context("/proc/self/status has no VmHWM")?.trim().parse::<u64>()? << 10)
}
