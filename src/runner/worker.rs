//! The worker's side of a run: one job, on a large stack, in a process of its own.

use std::fs::File;
use std::io::{self, Write};
use std::process::ExitCode;
use std::thread;

use strata_api::{BddBackend, Config, Error, Result};

use super::protocol::{Event, Outcome, Request, WORKER_ARGUMENT};
use super::system::ROOMY_FROM;
use super::{Heap, Input, Job, heap, system};
use crate::backends::{self, Workload};
use crate::tasks::{Answer, Context, Host, Notice, Task, check, dump, product};

/// Packages recurse as deep as there are variables. Only the pages they touch are resident.
const STACK_BYTES: [usize; 3] = [1 << 30, 128 << 20, 16 << 20];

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
    // The parent enforces the limits until this closes, so it stays open to the very end.
    let events: &File = Box::leak(Box::new(system::take_standard_output()?));
    let Request { job, watched } = serde_json::from_reader(io::stdin().lock())?;
    Heap::configure(job.limits.memory, job.limits.threads);
    if job.limits.memory < ROOMY_FROM && system::gives_huge_pages_unasked() {
        system::forbid_huge_pages();
    }
    let worker = Worker { job, watched, events };
    let outcome = thread::scope(|scope| {
        // A limit on address space may refuse the larger stacks.
        let spawn = |&bytes: &usize| {
            thread::Builder::new().stack_size(bytes).spawn_scoped(scope, || worker.work()).ok()
        };
        let thread = STACK_BYTES.iter().find_map(spawn).ok_or(io::ErrorKind::OutOfMemory)?;
        // The panic has printed its own message, which is the one to report.
        io::Result::Ok(thread.join().unwrap_or_else(|_| std::process::exit(101)))
    })?;
    let peak = system::peak_memory(std::process::id()).unwrap_or(0);
    worker.send(&Event::Ended { outcome, peak })
}

struct Worker {
    job: Job,
    watched: bool,
    events: &'static File,
}

impl Worker {
    fn work(&self) -> Outcome {
        let context = Context::new(self);
        match backends::dispatch(&self.job.backend, Solve { job: &self.job, context: &context }) {
            Some(Ok(answer)) => Outcome::Solved(answer, context.effort()),
            Some(Err(Error::OutOfMemory)) => Outcome::OutOfMemory,
            Some(Err(error @ Error::OutOfDisk(_))) => Outcome::OutOfDisk(error.to_string()),
            Some(Err(Error::BadInput(text) | Error::NotInstalled(text))) => Outcome::BadInput(text),
            Some(Err(error)) => Outcome::Failed(error.to_string()),
            None => Outcome::BadInput(format!("this build has no backend {}", self.job.backend)),
        }
    }

    fn send(&self, event: &Event) -> io::Result<()> {
        let mut line = serde_json::to_vec(event)?;
        line.push(b'\n');
        let mut events = self.events;
        events.write_all(&line)
    }
}

impl Host for Worker {
    fn config(&self, variables: u32) -> Result<Config> {
        let limits = &self.job.limits;
        heap::trim();
        let held = system::resident_memory().unwrap_or(0);
        if limits.memory < ROOMY_FROM {
            // The code that has run so far makes room for the backend's.
            system::release_code();
        }
        // The margin is for code that has not run yet, for stacks, and for freed chunks.
        let slack = limits.memory / 128;
        let margin = (1 << 20) + 3 * slack;
        let memory = limits.memory.checked_sub(held + margin).ok_or(Error::OutOfMemory)?;
        Heap::limit(memory, slack);
        let mut config = Config::new(variables, memory);
        config.threads = limits.threads;
        config.temp_dir = limits.temp_dir.clone();
        config.cold = limits.cold;
        Ok(config)
    }

    fn notify(&self, notice: Notice) {
        // It fails only if the parent is gone, and then the kernel ends this process.
        let _ = self.send(&Event::Notice(notice));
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
        let Self { job, context } = self;
        let out = job.out.as_deref();
        match (job.task, &job.input) {
            (Task::Next | Task::Prev, Input::Pair { relation, states }) => {
                product::on_files::<B>(job.task, relation, states, out, context)
            }
            (Task::Next | Task::Prev, &Input::BuiltInPair { size }) => {
                product::on_built_in::<B>(job.task, size, out, context)
            }
            (Task::Reach | Task::Deadlock | Task::Scc, Input::Model(path)) => {
                check::run::<B>(job.task, path, &job.options, context)
            }
            (Task::Dump, Input::Model(path)) => {
                let folder = out.ok_or_else(|| Error::BadInput("dump needs --out".into()))?;
                dump::run::<B>(path, folder, job.max_nodes, &job.options, context)
            }
            (task, input) => Err(Error::BadInput(format!("{task} cannot read {}", input.label()))),
        }
    }
}
