//! The parent's side of a run: starts the worker, watches it, and stops it at its limits.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::os::unix::process::CommandExt;
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use strata_results::units::format_size;

use super::job::Job;
use super::meter::Meter;
use super::observer::Observer;
use super::protocol::{Event, Outcome, Request, WORKER_ARGUMENT};
use super::system::{self, Usage};
use crate::backends;
use crate::tasks::options::Options;
use crate::tasks::{Answer, Notice};

/// How much of the end of the worker's output is kept.
const LOG_BYTES: usize = 64 << 10;
/// More bytes a second than a thread can make resident.
const FASTEST_GROWTH: f64 = 8e9;
const TUNABLES: &str = "GLIBC_TUNABLES";

/// What a user is told whose run on a model is slow without `--auto`.
pub const AUTO_HINT: &str =
    "try --auto, which chooses the order, the strategy and the bound for this model";
/// On a terminal, that is after this time.
const HINT_AFTER: Duration = Duration::from_secs(10);

/// What the parent saw while the worker ran.
#[derive(Default)]
pub struct Observed {
    /// Absent if the worker died or was stopped.
    pub outcome: Option<Outcome>,
    pub timed_out: bool,
    /// Whether the task alone took longer than the job's `stop_after`.
    pub stopped: bool,
    pub phase: String,
    /// The options as `--auto` has filled them in.
    pub chosen: Option<Options>,
    /// The ids of the formulas that the worker set out to decide.
    pub asked: Vec<String>,
    /// The parts of the answer that the worker sent before it ended.
    pub found: Answer,
    /// Whether the worker went on from a checkpoint.
    pub resumed: bool,
    pub load_seconds: Option<f64>,
    pub meter: Meter,
    /// The worker's resident bytes when they were last looked at.
    resident: u64,
}

/// All that is known of a worker that has ended.
pub struct Report {
    pub observed: Observed,
    pub usage: Usage,
    pub total_seconds: f64,
    pub log: String,
}

pub fn supervise(job: &Job, observer: &dyn Observer) -> io::Result<Report> {
    let mut request =
        serde_json::to_vec(&Request { job: job.clone(), watched: observer.is_watching() })?;
    request.push(b'\n');
    // This link holds even if the program's file is replaced during a long suite.
    let mut command = Command::new("/proc/self/exe");
    command.arg0("bench").arg(WORKER_ARGUMENT);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    system::tie_to_parent(&mut command);
    if backends::is_peer(&job.backend) && job.limits.memory >= system::ROOMY_FROM {
        command.env(TUNABLES, with_huge_pages(std::env::var(TUNABLES).ok()));
    }

    let mut observed = Observed { phase: "starting".into(), ..Observed::default() };
    let started = Instant::now();
    observed.meter.resume(0);
    let mut child = command.spawn()?;
    let inherited = system::peak_memory(std::process::id()).unwrap_or(0);
    let (Some(mut input), Some(output), Some(errors)) =
        (child.stdin.take(), child.stdout.take(), child.stderr.take())
    else {
        unreachable!("all three are pipes");
    };
    // If a thread cannot start, the worker finds its input closed, and ends.
    let (sender, events) = mpsc::channel();
    let log = thread::Builder::new().spawn(move || read_tail(errors))?;
    thread::Builder::new().spawn(move || {
        let lines = BufReader::new(output).lines().map_while(Result::ok);
        for event in lines.filter_map(|line| serde_json::from_str(&line).ok()) {
            // Nobody listens once the worker has been killed.
            let _ = sender.send(event);
        }
    })?;
    // A worker that does not take its request has died, which its exit status tells.
    let _ = input.write_all(&request);

    observed.watch(&mut child, &mut input, &events, job, observer);
    let usage = system::reap(child)?;
    let total_seconds = started.elapsed().as_secs_f64();
    // What a killed worker had already sent is still on its way.
    for event in events {
        if let Event::Notice(notice @ (Notice::Asked(_) | Notice::Found(_))) = event {
            observed.note(notice, observer);
        }
    }
    observed.meter.sample_ended(usage.inherited_or_own_peak, inherited);
    Ok(Report { observed, usage, total_seconds, log: log.join().unwrap_or_default() })
}

/// Peers get their tables from `malloc`, which asks for huge pages only when told to. The last
/// setting counts, so the user's own come after ours.
fn with_huge_pages(tunables: Option<String>) -> String {
    format!("glibc.malloc.hugetlb=1{}", tunables.map(|own| format!(":{own}")).unwrap_or_default())
}

impl Observed {
    /// Returns when the worker is ending, by itself or because it passed a limit.
    fn watch(
        &mut self,
        child: &mut Child,
        input: &mut ChildStdin,
        events: &Receiver<Event>,
        job: &Job,
        observer: &dyn Observer,
    ) {
        let (limits, left) = (&job.limits, |limit: Option<Duration>, used: Duration| {
            limit.unwrap_or(Duration::MAX).saturating_sub(used)
        });
        let mut hint = Some(AUTO_HINT).filter(|_| job.could_use_auto() && observer.is_watching());
        loop {
            if let Some(hint) = hint.take_if(|_| self.meter.wall.elapsed() >= HINT_AFTER) {
                observer.milestone(hint);
            }
            let time_left = left(limits.timeout, self.meter.wall.elapsed());
            let task_left = left(job.stop_after, self.meter.task.elapsed());
            if let Some((peak, resident)) = system::peak_and_resident_memory(child.id()) {
                self.meter.sample(peak, resident);
                self.resident = resident;
            }
            self.timed_out = time_left.is_zero();
            self.stopped = task_left.is_zero() && self.meter.task.is_running();
            if self.timed_out || self.stopped || self.meter.peak > limits.memory {
                // It fails only if the worker has ended already.
                let _ = child.kill();
                return;
            }
            // Look more often near the cap, and disturb the run little when far from it.
            let room = (limits.memory - self.meter.peak) as f64;
            let safe = (room / FASTEST_GROWTH / limits.threads as f64).clamp(0.005, 0.1);
            let longest = if self.meter.is_paused() { Duration::MAX } else { time_left };
            match events.recv_timeout(Duration::from_secs_f64(safe).min(longest)) {
                Ok(Event::Notice(notice)) => self.note(notice, observer),
                Ok(Event::Pause { peak }) => {
                    self.meter.pause(peak);
                    // It fails only if the worker has ended.
                    let _ = input.write_all(b"\n");
                }
                Ok(Event::Resume { floor }) => self.meter.resume(floor),
                Ok(Event::Ended { outcome, peak }) => {
                    self.outcome = Some(outcome);
                    self.meter.sample(peak, 0);
                }
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return,
            }
        }
    }

    fn line(&self, progress: &str) -> String {
        format!("{}: {progress}, {} in memory", self.phase, format_size(self.resident))
    }

    fn note(&mut self, notice: Notice, observer: &dyn Observer) {
        match notice {
            Notice::Phase(phase) => {
                observer.progress(&phase);
                self.phase = phase;
            }
            Notice::Progress(text) => observer.progress(&self.line(&text)),
            Notice::Bar { text, done, total } => observer.bar(&self.line(&text), done, total),
            Notice::Milestone(text) => observer.milestone(&text),
            Notice::Warning(text) => observer.warn(&text),
            Notice::Chose(options) => self.chosen = Some(options),
            Notice::ChoseOrder(order) => {
                self.chosen.iter_mut().for_each(|options| options.order = Some(order));
            }
            Notice::Asked(ids) => self.asked = ids,
            Notice::Found(answer) => {
                observer.found(&answer);
                self.found.absorb(answer);
            }
            Notice::Resumed => self.resumed = true,
            Notice::Loaded(seconds) => self.load_seconds = Some(seconds),
            Notice::Clock(is_running) => self.meter.task.set_running(is_running),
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
