//! One run of a suite.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;
use serde::{Deserialize, Serialize};
use strata_api::Info;
use strata_results::{Identity, Instance, NOT_RUN, Record, Status};

use super::answers::Stated;
use super::inputs::Named;
use super::properties;
use crate::backends;
use crate::runner::{self, Job, Observer};
use crate::tasks::{Input, Task};

/// No peer is stopped sooner, since shorter times are mostly noise and cost nothing to wait for.
const LEAST_PATIENCE: Duration = Duration::from_secs(1);

/// One repetition of one instance, on each backend in turn.
pub type Group = Vec<Row>;

/// A peer is stopped once its task has taken `factor` times as long as our engine's did at `budget`.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Patience {
    pub factor: u32,
    pub budget: u64,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Row {
    pub job: Job,
    /// The part of its record that says what runs.
    pub blank: Record,
    /// The files that it reads, by name.
    pub files: Vec<(String, PathBuf)>,
    pub stated: Vec<Stated>,
    pub skip_hopeless: bool,
    pub patience: Option<Patience>,
    /// The folder that names start from.
    pub base: PathBuf,
}

/// What a folder's records leave to do for a row.
pub enum Need {
    Nothing,
    Run,
    /// Its outcome follows from another run's.
    Record(Box<Record>),
}

impl Row {
    pub fn new(mut job: Job, info: Info, input: &Named, run: u32, base: &Path) -> Self {
        let relation = input.files.get(1).map(|(name, _)| name.clone());
        let relation = relation.filter(|_| matches!(input.input, Input::Pair { .. }));
        let files = properties::files(job.task, &job.options, input, base);
        job.options.properties = files.iter().map(|(name, _)| name.clone()).collect();
        let blank =
            Record { input: input.name.clone(), relation, run, ..runner::describe(&job, info) };
        job.options = properties::with_paths(&job.options, &files);
        Self {
            job,
            blank,
            files: [input.files.clone(), files].concat(),
            stated: Vec::new(),
            skip_hopeless: false,
            patience: None,
            base: base.into(),
        }
    }

    pub fn identity(&self) -> Identity {
        Identity::of(&self.blank)
    }

    /// The row with the limit that its patience sets, if `records` hold our engine's time. Where
    /// several of our backends ran, the slowest counts.
    pub fn limited_by(&self, records: &[Record]) -> Self {
        let mut row = self.clone();
        let Some(Patience { factor, budget }) = self.patience else { return row };
        let key = self.identity();
        let is_reference = |record: &&Record| {
            (&record.task, record.run, record.budget(), record.status)
                == (&key.task, key.run, budget, Status::Ok)
                && record.find_mem_bytes.is_some() == key.is_search
                && !backends::is_peer(&record.backend)
                && Instance::of(record) == key.instance
        };
        let times = records.iter().filter(is_reference).filter_map(|record| record.seconds);
        let limit = |seconds: f64| Duration::try_from_secs_f64(seconds * f64::from(factor)).ok();
        let limit = times.reduce(f64::max).and_then(limit).map(|limit| limit.max(LEAST_PATIENCE));
        row.job.stop_after = row.job.stop_after.max(limit);
        row
    }

    /// What is left to do, given the records that `stored` finds.
    pub fn need<'a>(&self, stored: impl Fn(&Identity) -> Option<&'a Record>) -> Need {
        let key = self.identity();
        if stored(&key).is_some() {
            return Need::Nothing;
        }
        // The first repetition of `task`, if it met a limit that this row does not raise.
        let hopeless = |task: Task| {
            let record = stored(&Identity { task: task.to_string(), run: 1, ..key.clone() })?;
            let no_longer =
                self.blank.timeout_seconds.is_some_and(|own| Some(own) <= record.timeout_seconds);
            let met_limit = record.status == Status::OutOfMemory
                || record.status == Status::Timeout && no_longer
                || record.stopped_after_seconds.is_some() && self.patience.is_some();
            (self.skip_hopeless && met_limit).then_some(record.status)
        };
        if hopeless(self.job.task).is_some() {
            return Need::Nothing;
        }
        let first = self.job.task.about().starts_with.and_then(|name| Task::named(name).ok());
        match first.and_then(|first| Some((first, hopeless(first)?))) {
            Some(_) if key.run > 1 => Need::Nothing,
            Some((first, status)) => {
                let message =
                    Some(format!("{NOT_RUN}: it starts with {first}, which ended as {status}"));
                Need::Record(Box::new(Record { status, message, ..self.blank.clone() }))
            }
            None => Need::Run,
        }
    }

    /// Runs the row, spilling to `temp_dir`. An input that is refused gives a record too; an error
    /// is a fault of the machine, which says nothing about the row.
    pub fn run(&self, temp_dir: &Path, observer: &dyn Observer) -> Result<Record> {
        let mut job = self.job.clone();
        job.limits.temp_dir = temp_dir.into();
        let mut record = match runner::run(&job, observer) {
            Ok(record) => {
                let Record { input, relation, properties, run, .. } = self.blank.clone();
                Record { input, relation, properties, run, ..record }
            }
            Err(error) if error.is::<std::io::Error>() => return Err(error),
            Err(error) => {
                backends::select(&[&job.backend])?;
                runner::check_limits(&job.limits)?;
                Record {
                    status: Status::BadInput,
                    message: Some(format!("{error:#}")),
                    ..self.blank.clone()
                }
            }
        };
        self.stated.iter().for_each(|stated| stated.check(&mut record));
        for text in record.message.iter_mut().chain([&mut record.log]) {
            *text = self.without_local_paths(text, temp_dir);
        }
        Ok(record)
    }

    /// A folder of results is meant to be published, so it does not tell where things were.
    fn without_local_paths(&self, text: &str, temp_dir: &Path) -> String {
        let home = std::env::home_dir().unwrap_or_default();
        let places =
            [(self.base.join(""), ""), (temp_dir.into(), "$TMPDIR"), (home.join(""), "~/")];
        let places =
            places.iter().filter(|(path, _)| path.is_absolute() && path.parent().is_some());
        places.fold(text.to_owned(), |text, (path, name)| {
            text.replace(&*path.to_string_lossy(), name)
        })
    }
}
