//! The worker's side of a run: one job, on a large stack, in a process of its own.

use std::io;
use std::process::ExitCode;
use std::thread;

use strata_api::{Aside, BddBackend, Config, Error, Reorder, Result, Tables};

use super::protocol::{Event, Outcome, Request, WORKER_ARGUMENT};
use super::{Job, budget, line, system};
use crate::backends::{self, Workload};
use crate::tasks::{self, Answer, Context, Host, Notice, options};

/// Packages recurse as deep as there are variables. Only the pages they touch are resident.
const STACK_BYTES: [usize; 3] = [1 << 30, 128 << 20, 16 << 20];

/// The memory for checking, counting and writing a peer's BDDs, on top of `--mem`. Our engine does
/// that work, and can spill all but its lists of levels.
const ASIDE_BYTES: u64 = 96 << 20;
const ASIDE_BYTES_PER_VARIABLE: u64 = 2 << 10;

/// Whether this process was started as a worker.
pub fn is_requested() -> bool {
    std::env::args_os().nth(1).is_some_and(|argument| argument == WORKER_ARGUMENT)
}

/// Does the job that arrives on standard input.
pub fn main() -> ExitCode {
    serve().map_or_else(
        |error| {
            eprintln!("{error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn serve() -> io::Result<()> {
    let (events, mut request) = (system::take_standard_output()?, String::new());
    io::stdin().read_line(&mut request)?;
    let Request { job, watched } = serde_json::from_str(&request)?;
    line::open(events);
    budget::set_up_process(&job.limits);
    let worker = Worker { job, watched };
    let outcome = thread::scope(|scope| {
        let spawn = |bytes: usize| {
            thread::Builder::new().stack_size(bytes).spawn_scoped(scope, || worker.work())
        };
        // A limit on address space may refuse the larger stacks.
        let [large, medium, small] = STACK_BYTES;
        match spawn(large).or_else(|_| spawn(medium)).or_else(|_| spawn(small)) {
            // The panic has printed its own message, which is the one to report.
            Ok(thread) => thread.join().unwrap_or_else(|_| std::process::exit(101)),
            Err(error) => Outcome::Failed(format!("cannot start a thread: {error}")),
        }
    });
    line::send(&Event::Ended { outcome, peak: line::peak() });
    Ok(())
}

struct Worker {
    job: Job,
    watched: bool,
}

impl Worker {
    fn work(&self) -> Outcome {
        let context = Context::new(self);
        match backends::dispatch(&self.job.backend, Solve { job: &self.job, context: &context }) {
            Some(Ok(answer)) => Outcome::Solved(answer.into(), context.effort()),
            Some(Err(Error::OutOfMemory)) => Outcome::OutOfMemory,
            Some(Err(error @ Error::OutOfDisk(_))) => Outcome::OutOfDisk(error.to_string()),
            Some(Err(Error::BadInput(text) | Error::NotInstalled(text))) => Outcome::BadInput(text),
            Some(Err(error)) => Outcome::Failed(error.to_string()),
            None => Outcome::BadInput(format!("this build has no backend {}", self.job.backend)),
        }
    }
}

impl Host for Worker {
    fn config(&self, variables: u32) -> Result<Config> {
        let limits = &self.job.limits;
        let memory = budget::for_backend(limits.memory).ok_or(Error::OutOfMemory)?;
        let mut config = Config::new(variables, memory);
        config.threads = limits.threads;
        config.temp_dir = limits.temp_dir.clone();
        config.cold = limits.cold;
        config.algorithm = backends::find(&self.job.backend).ok().and_then(|entry| entry.algorithm);
        if self.job.tables() == options::Tables::Full {
            config.tables = Tables::Full;
        }
        if self.job.reorders() {
            config.reorder = Reorder::Variables;
        }
        config.aside = self.is_peer().then(|| self.aside(variables));
        Ok(config)
    }

    fn notify(&self, notice: Notice) {
        // Only a limit on the task alone needs the parent to wake up as the clock starts.
        if self.job.stop_after.is_some() || !matches!(notice, Notice::Clock(_)) {
            line::send(&Event::Notice(notice));
        }
    }

    fn trial_config(&self, variables: u32) -> Config {
        let mut config = Config::new(variables, self.job.limits.memory / 2);
        config.temp_dir.clone_from(&self.job.limits.temp_dir);
        config
    }

    fn aside(&self, variables: u32) -> Aside {
        let memory = ASIDE_BYTES + ASIDE_BYTES_PER_VARIABLE * u64::from(variables);
        Aside::new(memory.max(self.job.limits.memory / 32), line::pause, line::resume)
    }

    fn is_peer(&self) -> bool {
        backends::is_peer(&self.job.backend)
    }

    fn is_watched(&self) -> bool {
        self.watched
    }
}

/// Hands a job to its task.
struct Solve<'a> {
    job: &'a Job,
    context: &'a Context<'a>,
}

impl Workload for Solve<'_> {
    type Output = Result<Answer>;

    fn run<B: BddBackend>(self) -> Result<Answer> {
        let Job { task, input, options, out, max_nodes, samples, .. } = self.job;
        let (out, max_nodes, samples) = (out.as_deref(), *max_nodes, *samples);
        let checkpoint = self.job.checkpoint.as_deref();
        let request = tasks::Request {
            input,
            options,
            out,
            list: self.job.list,
            max_nodes,
            samples,
            checkpoint,
        };
        task.run::<B>(&request, self.context)
    }
}
