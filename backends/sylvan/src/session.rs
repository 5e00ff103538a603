//! A running Sylvan, behind a safe interface.
//!
//! Invariant: a [`Session`] exists only inside the one Lace task that runs the whole workload,
//! so its worker and head stay valid. Only a call from it starts a collection, and it makes each
//! result a root before the next call.

use std::ffi::c_uint;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::ptr::null_mut;
use std::sync::{Mutex, PoisonError};

use strata_api::graph::{self, Graph, View};
use strata_api::{Config, Error, Node, Result, tables};
use strata_sylvan_sys::{COMPLEMENT, Edge, Head, Sylvan, Task, Worker};

use crate::collector::{self, Sizes};
use crate::roots::{Bdd, Roots};
use crate::{library, pages};

pub struct Session {
    pub(crate) sylvan: &'static Sylvan,
    pub(crate) worker: Worker,
    pub(crate) head: Head,
}

type Body<'a> = &'a mut (dyn FnMut(Worker, Head) + Send);

unsafe extern "C" fn run_body(worker: Worker, head: Head, task: *mut Task) {
    // SAFETY: `Session::run` put a `Body` there, and waits for this task.
    let body: &mut Body = unsafe { &mut *(*task).payload[0].cast() };
    body(worker, head);
}

// SAFETY of every call below: the module's invariant, and each operand is a root.
impl Session {
    pub fn run<T: Send>(config: &Config, work: impl FnOnce(Self) -> T + Send) -> Result<T> {
        static ONLY_ONE: Mutex<()> = Mutex::new(());
        let _only_one = ONLY_ONE.lock().unwrap_or_else(PoisonError::into_inner);
        let before: u64 = pages::resident_bytes();
        let sylvan: &Sylvan = library::load().map_err(Error::NotInstalled)?;
        let library_bytes: u64 = pages::resident_bytes().saturating_sub(before);

        // A product keeps three tasks a level. A worker that waits stacks stolen work on top.
        let nesting: usize = if config.threads > 1 { 8 } else { 1 };
        let deque: usize = nesting * (4 * config.variables as usize + 2048);
        let taken: u64 = library_bytes + (config.threads * deque * size_of::<Task>()) as u64;
        let sizes: Sizes =
            Sizes::fitting(config.table_memory().saturating_sub(taken), config.threads)
                .ok_or(Error::OutOfMemory)?;

        let (mut work, mut outcome) = (Some(work), None);
        let mut body: Body = &mut |worker, head| {
            unsafe { collector::start(sylvan, sizes, config) };
            // A panic must not unwind into C.
            let session = Self { sylvan, worker, head };
            outcome = work.take().map(|work| catch_unwind(AssertUnwindSafe(|| work(session))));
            unsafe { (sylvan.sylvan_quit)() };
        };
        let mut task = Task { function: run_body, thief: 1, payload: [null_mut(); 6] };
        task.payload[0] = (&raw mut body).cast();
        unsafe {
            (sylvan.lace_set_stacksize)((64 << 20) + 256 * deque);
            (sylvan.lace_start)(config.threads as c_uint, deque);
            (sylvan.lace_run_task)(&mut task);
            (sylvan.lace_stop)();
        }
        let outcome = outcome.ok_or_else(|| Error::Failed("Lace did not run the task".into()))?;
        Ok(outcome.unwrap_or_else(|panic| resume_unwind(panic)))
    }

    pub fn constant(&self, value: bool) -> Bdd {
        Bdd::new(if value { COMPLEMENT } else { 0 })
    }

    pub fn import(&self, nodes: impl Iterator<Item = Result<Node>>) -> Result<Bdd> {
        let mut imported: u64 = 0;
        let root: Result<Edge> = graph::import(nodes, [0, COMPLEMENT], |var, &low, &high| {
            imported += 1;
            let node: Edge = if low == high {
                low
            } else {
                unsafe { (self.sylvan._mtbdd_makenode)(var, low, high) }
            };
            // A parent keeps its children alive. Files mostly list them right before it.
            let orphans: &mut Vec<Edge> = unsafe { &mut Roots::get().imported };
            while orphans.pop_if(|last| [low, high].contains(last)).is_some() {}
            orphans.push(node);
            Ok(node)
        });
        let root: Result<Bdd> = root.map(Bdd::new);
        unsafe { Roots::get().imported = Vec::new() };
        unsafe {
            collector::reserve(self.sylvan, self.worker, self.head, tables::room_for(imported))
        };
        root
    }
}

impl Graph for Session {
    type Edge = Edge;

    fn view(&self, &edge: &Edge) -> View<Edge> {
        if edge & !COMPLEMENT == 0 {
            return View::Constant(edge == COMPLEMENT);
        }
        let Sylvan { mtbdd_getvar, mtbdd_getlow, mtbdd_gethigh, .. } = self.sylvan;
        // SAFETY: a walk starts from a root, and so meets only live nodes.
        unsafe { View::Inner(mtbdd_getvar(edge), mtbdd_getlow(edge), mtbdd_gethigh(edge)) }
    }

    fn key(&self, edge: &Edge) -> u64 {
        edge.rotate_left(1)
    }
}
