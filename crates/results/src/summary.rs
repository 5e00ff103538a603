//! Records, gathered by task, budget, instance and backend.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use crate::contender::{CPP_ADIAR, Contender};
use crate::identity::Instance;
use crate::numbers::{self, median};
use crate::record::{Record, Status};

/// The order of tasks, which also gives each the same marker in every plot. Those on models come
/// first, as in the paper. A task that is not named here follows, in the order of the alphabet.
const TASKS: [&str; 10] =
    ["reach", "deadlock", "scc", "next", "prev", "queens", "tic-tac-toe", "equiv", "qbf", "cnf"];

pub struct Summary {
    /// By task, then by rising budget.
    pub sections: Vec<Section>,
}

/// One task under one budget.
pub struct Section {
    pub task: String,
    /// The task's place in the order of tasks.
    pub rank: usize,
    pub budget: u64,
    pub instances: BTreeMap<Instance, BTreeMap<Contender, Cell>>,
}

/// The repetitions of one backend on one instance. There is at least one.
#[derive(Default)]
pub struct Cell {
    pub runs: Vec<Record>,
}

impl Summary {
    /// The timed runs, and the searches for the least memory.
    pub fn split(records: &[Record]) -> [Self; 2] {
        [false, true].map(|is_search| {
            Self::new(
                records.iter().filter(|run| run.find_mem_bytes.is_some() == is_search).collect(),
            )
        })
    }

    fn new(records: Vec<&Record>) -> Self {
        let mut tasks: Vec<&str> = TASKS.into();
        let others: BTreeSet<&str> = records.iter().map(|record| record.task.as_str()).collect();
        tasks.extend(others.into_iter().filter(|task| !TASKS.contains(task)));
        let mut sections: BTreeMap<(usize, u64), Section> = BTreeMap::new();
        for record in records {
            let rank = tasks.iter().take_while(|&&task| task != record.task).count();
            let section = sections.entry((rank, record.budget())).or_insert_with(|| Section {
                task: record.task.clone(),
                rank,
                budget: record.budget(),
                instances: BTreeMap::new(),
            });
            let cells = section.instances.entry(Instance::of(record)).or_default();
            cells.entry(Contender::of(record)).or_default().runs.push(record.clone());
        }
        Self { sections: sections.into_values().collect() }
    }

    /// For each task, the budget under which the most was run; of equals, the largest.
    pub fn main_sections(&self) -> Vec<&Section> {
        let size =
            |section: &&Section| section.instances.values().map(BTreeMap::len).sum::<usize>();
        let tasks = self.sections.chunk_by(|a, b| a.task == b.task);
        tasks.filter_map(|sections| sections.iter().max_by_key(size)).collect()
    }

    pub fn contenders(&self) -> Vec<&Contender> {
        let contenders: BTreeSet<&Contender> =
            self.sections.iter().flat_map(Section::contenders).collect();
        contenders.into_iter().collect()
    }

    /// Those of the paper's five versions that ran.
    pub fn versions(&self) -> Vec<&Contender> {
        self.contenders().into_iter().filter(|contender| contender.is_version()).collect()
    }

    /// The C++ Adiar, if it ran.
    pub fn cpp_adiar(&self) -> Option<&Contender> {
        self.contenders().into_iter().find(|contender| contender.name == CPP_ADIAR)
    }

    /// What the others are set against: our engine, or else its last version, or else the first peer.
    pub fn subjects(&self) -> Vec<&Contender> {
        let contenders = self.contenders();
        let mut subjects: Vec<&Contender> =
            contenders.iter().copied().filter(|c| c.is_ours() && !c.is_version()).collect();
        if subjects.is_empty() {
            subjects.extend(self.versions().last().or(contenders.first()));
        }
        subjects
    }

    /// The subjects and the peers.
    pub fn rivals(&self) -> Vec<&Contender> {
        let subjects = self.subjects();
        self.contenders().into_iter().filter(|c| !c.is_ours() || subjects.contains(c)).collect()
    }

    /// Whether some peer ran under a budget that our engine never had.
    pub fn peers_have_own_budget(&self) -> bool {
        self.has_ours()
            && self.sections.iter().any(|section| !section.contenders().any(Contender::is_ours))
    }

    pub fn has_ours(&self) -> bool {
        self.contenders().iter().any(|contender| contender.is_ours())
    }
}

impl Section {
    pub fn title(&self) -> String {
        format!("{} at {}", self.task, numbers::bytes(self.budget))
    }

    pub fn contenders(&self) -> impl Iterator<Item = &Contender> {
        self.instances.values().flat_map(BTreeMap::keys)
    }

    pub fn cells(&self, contender: &Contender) -> impl Iterator<Item = &Cell> {
        self.instances.values().filter_map(move |cells| cells.get(contender))
    }

    /// The times of the instances that `contender` solved.
    pub fn times(&self, contender: &Contender) -> impl Iterator<Item = f64> {
        self.cells(contender).filter_map(Cell::time)
    }

    /// How many instances `contender` solved of those that it was given, if it was given any.
    pub fn solved(&self, contender: &Contender) -> Option<String> {
        let tried = self.cells(contender).count();
        (tried > 0).then(|| format!("{} of {tried}", self.times(contender).count()))
    }

    /// The times of `a` and `b` on each instance that both were given. Where the input was
    /// refused, or the task took no step, there is nothing to compare.
    pub fn pairs(
        &self,
        a: &Contender,
        b: &Contender,
    ) -> impl Iterator<Item = (Option<f64>, Option<f64>)> {
        let pairs = self.instances.values().filter_map(move |cells| cells.get(a).zip(cells.get(b)));
        let pairs = pairs.filter(|(a, b)| [a.status(), b.status()] != [Status::BadInput; 2]);
        let pairs = pairs.filter(|(a, b)| a.takes_a_step() || b.takes_a_step());
        pairs.map(|(a, b)| (a.time(), b.time()))
    }

    /// For each instance that all of `contenders` solved, their times.
    pub fn solved_by_all(&self, contenders: &[&Contender]) -> Vec<Vec<f64>> {
        let times = |cells: &BTreeMap<Contender, Cell>| {
            contenders.iter().map(|c| cells.get(c)?.time()).collect()
        };
        self.instances.values().filter(|_| !contenders.is_empty()).filter_map(times).collect()
    }
}

impl Cell {
    /// The median, in which a failed run counts as endless. One wrong answer spoils it.
    pub fn time(&self) -> Option<f64> {
        self.median(|run| run.seconds)
    }

    /// The same for the bytes that a search for the least memory has found.
    pub fn need(&self) -> Option<f64> {
        self.median(|run| Some(run.mem_bytes as f64))
    }

    pub fn is_search(&self) -> bool {
        self.runs.iter().any(|run| run.find_mem_bytes.is_some())
    }

    pub fn takes_a_step(&self) -> bool {
        !self.runs.iter().any(Record::had_nothing_to_search)
    }

    fn median(&self, figure: fn(&Record) -> Option<f64>) -> Option<f64> {
        let value = |run| figure(run).filter(|_| run.status == Status::Ok).unwrap_or(f64::INFINITY);
        let is_trusted = self.runs.iter().all(|run| run.status != Status::Wrong);
        median(self.runs.iter().map(value)).filter(|value| value.is_finite() && is_trusted)
    }

    /// `Ok` if it has a time, and else why not.
    pub fn status(&self) -> Status {
        let failures =
            self.runs.iter().map(|run| run.status).filter(|&status| status != Status::Ok);
        let worst = failures.max_by_key(|&status| status == Status::Wrong);
        worst.filter(|_| self.time().is_none()).unwrap_or(Status::Ok)
    }

    pub fn finished(&self) -> impl Iterator<Item = f64> {
        self.runs.iter().filter(|run| run.status == Status::Ok).filter_map(|run| run.seconds)
    }

    /// The fastest and the slowest finished run.
    pub fn range(&self) -> Option<(f64, f64)> {
        self.finished().reduce(f64::min).zip(self.finished().reduce(f64::max))
    }

    /// The width of the range, relative to the median.
    pub fn spread(&self) -> Option<f64> {
        let (fastest, slowest) = self.range().filter(|_| self.finished().count() > 1)?;
        Some((slowest - fastest) / self.time()?)
    }
}

impl fmt::Display for Cell {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if let Some(bytes) = self.need().filter(|_| self.is_search()) {
            return write!(out, "{}", numbers::bytes(bytes as u64));
        }
        let Some((time, (fastest, slowest))) = self.time().zip(self.range()) else {
            return write!(out, "{}", self.status());
        };
        let [time, fastest, slowest] = [time, fastest, slowest].map(numbers::seconds);
        match (self.runs.len(), self.runs.len() - self.finished().count()) {
            (1, _) => write!(out, "{time}"),
            (_, 0) => write!(out, "{time} ({fastest} to {slowest})"),
            (_, failed) => write!(out, "{time} ({fastest} to {slowest}; {failed} failed)"),
        }
    }
}
