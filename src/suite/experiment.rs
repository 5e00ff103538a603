//! The keys of a suite, and of each of its experiments.

use std::path::Path;

use anyhow::Result;
use strata_models::DEFAULT_MODEL;
use strata_results::units::{format_size, parse_size, parse_time};

use super::answers::Answers;
use super::field::Field;
use super::inputs::{self, Named};
use super::options;
use crate::backends;
use crate::runner::Limits;
use crate::tasks::options::{Options, Order, Partition};
use crate::tasks::{About, Task};

/// The keys that are not the options of a task.
const KEYS: [&str; 15] = [
    "tasks",
    "inputs",
    "backends",
    "budgets",
    "partitions",
    "repetitions",
    "timeout",
    "threads",
    "cold",
    "skip_hopeless",
    "peer_budget",
    "stop_peers_at",
    "samples",
    "find_mem",
    "answers",
];

/// Every key of an experiment.
pub fn keys() -> Vec<String> {
    KEYS.into_iter().map(String::from).chain(options::keys()).collect()
}

/// The factors of one product of runs.
#[derive(Clone)]
pub struct Experiment<'a> {
    pub tasks: Vec<(Field<'a>, Task)>,
    pub inputs: Vec<Named>,
    /// Each with the setup that follows a colon in its name, which overrides `options`.
    pub backends: Vec<(&'static str, Option<&'a str>)>,
    pub budgets: Vec<u64>,
    pub partitions: Vec<Partition>,
    pub repetitions: u32,
    /// One set of options for each setup of the backends. They differ in nothing else.
    pub options: Vec<Options>,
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
            backends: vec![(backends::DEFAULT, None)],
            budgets: vec![Limits::default().memory],
            partitions: vec![Partition::default()],
            repetitions: 1,
            options: vec![Options::default()],
            limits: Limits::default(),
            skip_hopeless: false,
            peer_budget: None,
            stop_peers_at: None,
            samples: None,
            find_memory: false,
            answers: Vec::new(),
        }
    }

    /// Takes the value of one of the [`keys`]. Patterns start from the folder `base`.
    pub fn set(&mut self, field: Field<'a>, base: &Path) -> Result<()> {
        match field.key {
            "tasks" => self.tasks = field.each(|item| Ok((item, task(item)?)))?,
            "inputs" => self.inputs = field.each(|item| inputs::named_by(item, base))?.concat(),
            "backends" => self.backends = field.each(backends_of)?.concat(),
            "budgets" => self.budgets = field.each(budget)?,
            "partitions" => self.partitions = field.each(Field::name)?,
            "repetitions" => self.repetitions = field.number(1..=1000)?,
            "timeout" => self.limits.timeout = Some(field.quantity(parse_time)?),
            "threads" => self.limits.threads = field.number(1..=1024)? as usize,
            "cold" => self.limits.cold = field.flag()?,
            "skip_hopeless" => self.skip_hopeless = field.flag()?,
            "peer_budget" => self.peer_budget = Some(budget(field)?),
            "stop_peers_at" => self.stop_peers_at = Some(field.number(1..=1_000_000)?),
            "samples" => self.samples = Some(field.number(1..=u32::MAX)?),
            "find_mem" => self.find_memory = field.flag()?,
            "answers" => self.answers.extend(field.each(Answers::read)?),
            _ => self.options = options::set(&self.options, field)?,
        }
        Ok(())
    }

    /// Small inputs first, and Reach before the tasks that start with it.
    pub fn instances(&self) -> Vec<(&Named, Task)> {
        let mut inputs: Vec<&Named> = self.inputs.iter().collect();
        inputs.sort_by_cached_key(|input| input.size());
        let mut tasks: Vec<Task> = self.tasks.iter().map(|&(_, task)| task).collect();
        tasks.sort();
        let product =
            inputs.into_iter().flat_map(|input| tasks.iter().map(move |&task| (input, task)));
        product.filter(|&(input, task)| task.about().reads.fits(&input.input)).collect()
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
            let Options { formula, properties, .. } = &self.options[0];
            let needs_formulas = |named: &Named| named.is_model() && named.name != DEFAULT_MODEL;
            let asks_nothing = task == Task::Check && formula.is_empty() && properties.is_empty();
            if asks_nothing && self.inputs.iter().any(needs_formulas) {
                return Err(field.error("check needs the key `formula` or `properties`"));
            }
            let is_foreign = |order: &Order| !orders.is_empty() && !orders.contains(order);
            if let Some(order) = self.options[0].order.filter(is_foreign) {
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

/// The backends that one name stands for, such as `all` or `buddy:full`.
fn backends_of(field: Field<'_>) -> Result<Vec<(&'static str, Option<&str>)>> {
    let (name, setup) = backends::split_setup(field.text()?);
    Options::default().with_setup(setup).map_err(|cause| field.error(cause))?;
    let names = backends::select(&[name]).map_err(|cause| field.error(cause))?;
    Ok(names.into_iter().map(|name| (name, setup)).collect())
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
