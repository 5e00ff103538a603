//! The parent's side of a run: starts the worker, watches it, and stops it at its limits.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use super::protocol::{Event, Outcome, Request, WORKER_ARGUMENT};
use super::system::{self, Usage};
use super::{Job, Limits, Observer};
use crate::backends::{self, Kind};
use crate::tasks::Notice;

/// How much of the end of the worker's output is kept.
const LOG_BYTES: usize = 64 << 10;
/// More bytes a second than a thread can make resident.
const FASTEST_GROWTH: f64 = 8e9;
/// The kernel's counts of resident pages lag by less than this many bytes.
const COUNTING_LAG: u64 = 1 << 20;
const TUNABLES: &str = "GLIBC_TUNABLES";

/// What the parent saw while the worker ran.
#[derive(Default)]
pub struct Observed {
    /// Absent if the worker died or was stopped.
    pub outcome: Option<Outcome>,
    pub timed_out: bool,
    pub phase: String,
    pub load_seconds: Option<f64>,
    pub peak: u64,
}

/// All that is known of a worker that has ended.
pub struct Report {
    pub observed: Observed,
    pub usage: Usage,
    pub total_seconds: f64,
    pub log: String,
}

pub fn supervise(job: &Job, observer: &dyn Observer) -> io::Result<Report> {
    let request =
        serde_json::to_vec(&Request { job: job.clone(), watched: observer.is_watching() })?;
    // This link holds even if the program's file is replaced during a long suite.
    let mut command = Command::new("/proc/self/exe");
    command.arg0("bench").arg(WORKER_ARGUMENT);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    system::tie_to_parent(&mut command);
    let is_peer = backends::find(&job.backend).is_ok_and(|entry| entry.kind == Kind::Peer);
    if is_peer && job.limits.memory >= system::ROOMY_FROM {
        command.env(TUNABLES, with_huge_pages(std::env::var(TUNABLES).ok()));
    }

    let started = Instant::now();
    let mut child = command.spawn()?;
    let inherited = system::peak_memory(std::process::id()).unwrap_or(0) + COUNTING_LAG;
    let (Some(mut input), Some(output), Some(errors)) =
        (child.stdin.take(), child.stdout.take(), child.stderr.take())
    else {
        unreachable!("all three are pipes");
    };
    let (sender, events) = mpsc::channel();
    let log = thread::spawn(move || read_tail(errors));
    thread::spawn(move || {
        // A worker that does not take its request has died, which its exit status tells.
        let _ = input.write_all(&request);
        drop(input);
        let lines = BufReader::new(output).lines().map_while(Result::ok);
        for event in lines.filter_map(|line| serde_json::from_str(&line).ok()) {
            // Nobody listens once the worker has been killed.
            let _ = sender.send(event);
        }
    });

    let mut observed = watch(&mut child, &events, &job.limits, started, observer);
    let usage = system::reap(child)?;
    let total_seconds = started.elapsed().as_secs_f64();
    // Above all that the worker can have inherited, this figure is its own, and misses nothing.
    if usage.inherited_or_own_peak > inherited {
        observed.peak = observed.peak.max(usage.inherited_or_own_peak);
    }
    Ok(Report { observed, usage, total_seconds, log: log.join().unwrap_or_default() })
}

/// Peers get their tables from `malloc`, which asks for huge pages only when told to. The last
/// setting counts, so the user's own come after ours.
fn with_huge_pages(tunables: Option<String>) -> String {
    format!("glibc.malloc.hugetlb=1{}", tunables.map(|own| format!(":{own}")).unwrap_or_default())
}

/// Returns when the worker is ending, by itself or because it passed a limit.
fn watch(
    child: &mut Child,
    events: &Receiver<Event>,
    limits: &Limits,
    started: Instant,
    observer: &dyn Observer,
) -> Observed {
    let mut seen = Observed { phase: "starting".into(), ..Observed::default() };
    loop {
        let time_left = limits.timeout.unwrap_or(Duration::MAX).saturating_sub(started.elapsed());
        seen.peak = seen.peak.max(system::peak_memory(child.id()).unwrap_or(0));
        seen.timed_out = time_left.is_zero();
        if seen.timed_out || seen.peak > limits.memory {
            // It fails only if the worker has ended already.
            let _ = child.kill();
            return seen;
        }
        // Look more often near the cap, and disturb the run little when far from it.
        let safe = (limits.memory - seen.peak) as f64 / FASTEST_GROWTH / limits.threads as f64;
        match events.recv_timeout(Duration::from_secs_f64(safe.clamp(0.005, 0.1)).min(time_left)) {
            Ok(Event::Notice(Notice::Phase(phase))) => {
                observer.progress(&phase);
                seen.phase = phase;
            }
            Ok(Event::Notice(Notice::Progress(text))) => {
                observer.progress(&format!("{}: {text}", seen.phase));
            }
            Ok(Event::Notice(Notice::Milestone(text))) => observer.milestone(&text),
            Ok(Event::Notice(Notice::Warning(text))) => observer.warn(&text),
            Ok(Event::Notice(Notice::Loaded(seconds))) => seen.load_seconds = Some(seconds),
            Ok(Event::Ended { outcome, peak }) => {
                (seen.outcome, seen.peak) = (Some(outcome), seen.peak.max(peak));
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return seen,
        }
    }
}

fn read_tail(mut source: impl Read) -> String {
    let mut tail: Vec<u8> = Vec::new();
    while source.by_ref().take(LOG_BYTES as u64).read_to_end(&mut tail).is_ok_and(|read| read > 0) {
        tail.drain(..tail.len().saturating_sub(LOG_BYTES));
    }
    String::from_utf8_lossy(&tail).into_owned()
}
