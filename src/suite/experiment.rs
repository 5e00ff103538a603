//! The keys of a suite, and of each of its experiments.

use std::path::Path;

use anyhow::Result;

use super::answers::Answers;
use super::field::Field;
use super::inputs::{self, Named};
use crate::backends;
use crate::runner::Limits;
use crate::tasks::options::{Options, Order, Partition};
use crate::tasks::{About, Task};
use crate::units::{format_size, parse_size, parse_time};

pub const KEYS: [&str; 25] = [
    "tasks",
    "inputs",
    "backends",
    "budgets",
    "partitions",
    "repetitions",
    "timeout",
    "threads",
    "cold",
    "auto",
    "order",
    "seed",
    "strategy",
    "update",
    "init",
    "bound",
    "net",
    "plain_net",
    "match",
    "skip_hopeless",
    "peer_budget",
    "stop_peers_at",
    "samples",
    "find_mem",
    "answers",
];

/// The factors of one product of runs.
#[derive(Clone)]
pub struct Experiment<'a> {
    pub tasks: Vec<(Field<'a>, Task)>,
    pub inputs: Vec<Named>,
    pub backends: Vec<&'static str>,
    pub budgets: Vec<u64>,
    pub partitions: Vec<Partition>,
    pub repetitions: u32,
    pub options: Options,
    pub limits: Limits,
    pub skip_hopeless: bool,
    /// What the peers get in place of each of `budgets`.
    pub peer_budget: Option<u64>,
    /// The multiple of our engine's time at which a peer is stopped.
    pub stop_peers_at: Option<u32>,
    pub samples: Option<u32>,
    pub find_memory: bool,
    pub answers: Vec<Answers<'a>>,
}

impl<'a> Experiment<'a> {
    pub fn new() -> Self {
        Self {
            tasks: Vec::new(),
            inputs: Vec::new(),
            backends: vec![backends::DEFAULT],
            budgets: vec![Limits::default().memory],
            partitions: vec![Partition::default()],
            repetitions: 1,
            options: Options::default(),
            limits: Limits::default(),
            skip_hopeless: false,
            peer_budget: None,
            stop_peers_at: None,
            samples: None,
            find_memory: false,
            answers: Vec::new(),
        }
    }

    /// Takes the value of one of `KEYS`. Patterns start from the folder `base`.
    pub fn set(&mut self, field: Field<'a>, base: &Path) -> Result<()> {
        match field.key {
            "tasks" => self.tasks = field.each(|item| Ok((item, task(item)?)))?,
            "inputs" => self.inputs = field.each(|item| inputs::named_by(item, base))?.concat(),
            "backends" => {
                let select =
                    |item: Field| backends::select(&[item.text()?]).map_err(|e| item.error(e));
                self.backends = field.each(select)?.concat();
            }
            "budgets" => self.budgets = field.each(budget)?,
            "partitions" => self.partitions = field.each(Field::name)?,
            "repetitions" => self.repetitions = field.number(1..=1000)?,
            "timeout" => self.limits.timeout = Some(field.quantity(parse_time)?),
            "threads" => self.limits.threads = field.number(1..=1024)? as usize,
            "cold" => self.limits.cold = field.flag()?,
            "auto" => self.options.auto = field.flag()?,
            "match" => self.options.matching = field.name()?,
            "order" => self.options.order = Some(field.name()?),
            "seed" => self.options.seed = field.number(0..=u32::MAX)?.into(),
            "strategy" => self.options.strategy = Some(field.name()?),
            "update" => self.options.update = field.name()?,
            "init" => self.options.init = Some(field.text()?.to_owned()),
            "bound" => self.options.bound = Some(field.number(1..=u32::MAX)?),
            "net" => self.options.net = Some(field.text()?.to_owned()),
            "plain_net" => self.options.plain_net = field.flag()?,
            "skip_hopeless" => self.skip_hopeless = field.flag()?,
            "peer_budget" => self.peer_budget = Some(budget(field)?),
            "stop_peers_at" => self.stop_peers_at = Some(field.number(1..=1_000_000)?),
            "samples" => self.samples = Some(field.number(1..=u32::MAX)?),
            "find_mem" => self.find_memory = field.flag()?,
            "answers" => self.answers.extend(field.each(Answers::read)?),
            key => unreachable!("`{key}` is not in KEYS"),
        }
        Ok(())
    }

    /// Refuses an experiment, which starts at `place`, in which a task would never run.
    pub fn check(&self, place: Field) -> Result<()> {
        for (key, is_missing) in
            [("tasks", self.tasks.is_empty()), ("inputs", self.inputs.is_empty())]
        {
            if is_missing {
                return Err(place.error(format!("the key `{key}` is missing")));
            }
        }
        for &(field, task) in &self.tasks {
            let About { reads, orders, .. } = task.about();
            if !self.inputs.iter().any(|named| reads.fits(&named.input)) {
                return Err(
                    field.error(format!("{task} needs {}, and `inputs` has none", reads.noun()))
                );
            }
            let is_foreign = |order: &Order| !orders.is_empty() && !orders.contains(order);
            if let Some(order) = self.options.order.filter(is_foreign) {
                let names: Vec<String> = orders.iter().map(Order::to_string).collect();
                let names = names.join(", ");
                return Err(
                    field.error(format!("{task} has no order `{order}`. The choices are: {names}"))
                );
            }
        }
        Ok(())
    }
}

fn task(field: Field) -> Result<Task> {
    Task::named(field.text()?).map_err(|cause| field.error(cause))
}

fn budget(field: Field) -> Result<u64> {
    let bytes = field.quantity(parse_size)?;
    if bytes < Limits::LEAST_MEMORY {
        return Err(
            field.error(format!("the least budget is {}", format_size(Limits::LEAST_MEMORY)))
        );
    }
    Ok(bytes)
}
