//! Records, gathered by task, budget, instance and backend.

use std::collections::{BTreeMap, BTreeSet};

use crate::cell::{Cell, Cells};
use crate::contender::{CPP_ADIAR, Contender, DEFAULT_BACKEND};
use crate::identity::Instance;
use crate::numbers;
use crate::record::{Record, Status};

/// The order of tasks, which also gives each the same marker in every plot. Those on models come
/// first, as in the paper. A task that is not named here follows, in the order of the alphabet.
const TASKS: [&str; 10] =
    ["reach", "deadlock", "scc", "next", "prev", "queens", "tic-tac-toe", "equiv", "qbf", "cnf"];

pub struct Summary {
    /// Sorted by task, and then by rising budget.
    pub sections: Vec<Section>,
}

/// One task under one budget.
pub struct Section {
    pub task: String,
    /// The task's place in the order of tasks.
    pub rank: usize,
    pub budget: u64,
    pub instances: BTreeMap<Instance, Cells>,
}

impl Summary {
    /// The timed runs, and the searches for the least memory. A resumed run is in neither.
    pub fn split(records: &[Record]) -> [Self; 2] {
        [false, true].map(|is_search| {
            let whole = records.iter().filter(|run| !run.is_resumed());
            Self::new(whole.filter(|run| run.find_mem_bytes.is_some() == is_search).collect())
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
            cells.add(record);
        }
        Self { sections: sections.into_values().collect() }
    }

    /// For each task, the section with the most cells. If several tie, it is the one with the largest
    /// budget.
    pub fn main_sections(&self) -> Vec<&Section> {
        let size =
            |section: &&Section| section.instances.values().map(|cells| cells.len()).sum::<usize>();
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

    /// The contenders that the others are set against: our engine, or else its last version, or else
    /// the first peer.
    pub fn subjects(&self) -> Vec<&Contender> {
        let contenders = self.contenders();
        let mut subjects: Vec<&Contender> =
            contenders.iter().copied().filter(|c| c.is_ours() && !c.is_version()).collect();
        if subjects.is_empty() {
            subjects.extend(self.versions().last().or(contenders.first()));
        }
        subjects
    }

    /// The subject that stands for our engine where only one is shown.
    pub fn main_subject(&self) -> Option<&Contender> {
        let subjects = self.subjects();
        subjects
            .iter()
            .find(|subject| subject.name == DEFAULT_BACKEND)
            .or(subjects.first())
            .copied()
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
        self.instances.values().flat_map(|cells| cells.keys())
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
    /// refused, or there was nothing to search, there is nothing to compare.
    pub fn pairs(
        &self,
        a: &Contender,
        b: &Contender,
    ) -> impl Iterator<Item = (Option<f64>, Option<f64>)> {
        let instances = self.instances.values().filter(|cells| !cells.is_trivial());
        let pairs = instances.filter_map(move |cells| cells.get(a).zip(cells.get(b)));
        let pairs = pairs.filter(|(a, b)| [a.status(), b.status()] != [Status::BadInput; 2]);
        pairs.map(|(a, b)| (a.time(), b.time()))
    }

    /// For each instance that all of `contenders` solved, their times.
    pub fn solved_by_all(&self, contenders: &[&Contender]) -> Vec<Vec<f64>> {
        let times = |cells: &Cells| contenders.iter().map(|c| cells.get(c)?.time()).collect();
        self.instances.values().filter(|_| !contenders.is_empty()).filter_map(times).collect()
    }
}
