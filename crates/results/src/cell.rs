//! The repetitions of a run, and the one time that stands for them.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Deref;

use crate::contender::Contender;
use crate::numbers::{self, Estimate, median};
use crate::record::{Record, Status};

/// The repetitions of one contender on one instance.
#[derive(Default)]
pub struct Cell {
    pub runs: Vec<Record>,
}

/// The cell of each contender that ran on one instance.
#[derive(Default)]
pub struct Cells(BTreeMap<Contender, Cell>);

impl Cells {
    pub fn add(&mut self, record: &Record) {
        self.0.entry(Contender::of(record)).or_default().runs.push(record.clone());
    }

    /// Whether some run shows that there was nothing to search. Such an instance is in no ratio, for
    /// any contender.
    pub fn is_trivial(&self) -> bool {
        self.values().flat_map(|cell| &cell.runs).any(Record::had_nothing_to_search)
    }

    /// The cells of the contenders that are wanted.
    pub fn of(&self, is_wanted: impl Fn(&Contender) -> bool) -> impl Iterator<Item = &Cell> {
        self.iter().filter(move |(contender, _)| is_wanted(contender)).map(|(_, cell)| cell)
    }

    /// The time of the fastest wanted contender that solved the instance.
    pub fn fastest(&self, is_wanted: impl Fn(&Contender) -> bool) -> Option<f64> {
        self.of(is_wanted).filter_map(Cell::time).reduce(f64::min)
    }

    /// The same, but only a lower bound if a wanted contender was stopped sooner than that, since it
    /// might have been the fastest.
    pub fn least_time(&self, is_wanted: impl Fn(&Contender) -> bool) -> Option<Estimate> {
        self.of(is_wanted).filter_map(Cell::least_time).min_by(|a, b| a.value.total_cmp(&b.value))
    }
}

impl Deref for Cells {
    type Target = BTreeMap<Contender, Cell>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl Cell {
    /// The [`median`](Self::median) of the times of the task alone.
    pub fn time(&self) -> Option<f64> {
        self.median(|run| run.seconds)
    }

    /// The time, or a lower bound on it for a peer that a suite stopped.
    pub fn least_time(&self) -> Option<Estimate> {
        let stopped = self.runs.iter().filter_map(|run| run.stopped_after_seconds).reduce(f64::min);
        let stopped = stopped.filter(|_| self.status() == Status::Timeout);
        self.time().map(Estimate::exact).or(stopped.map(Estimate::at_least))
    }

    /// The median of the bytes that a search for the least memory has found.
    pub fn need(&self) -> Option<f64> {
        self.median(|run| Some(run.mem_bytes as f64))
    }

    pub fn is_search(&self) -> bool {
        self.runs.iter().any(|run| run.find_mem_bytes.is_some())
    }

    /// The median of a figure, in which a failed run counts as endless. There is none if the median
    /// is endless, or if one run gave a wrong answer.
    pub fn median(&self, figure: impl Fn(&Record) -> Option<f64>) -> Option<f64> {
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
            return match self.least_time() {
                Some(bound) => write!(out, "{}", bound.show(4)),
                None => write!(out, "{}", self.status()),
            };
        };
        let [time, fastest, slowest] = [time, fastest, slowest].map(numbers::seconds);
        match (self.runs.len(), self.runs.len() - self.finished().count()) {
            (1, _) => write!(out, "{time}"),
            (_, 0) => write!(out, "{time} ({fastest} to {slowest})"),
            (_, failed) => write!(out, "{time} ({fastest} to {slowest}; {failed} failed)"),
        }
    }
}
