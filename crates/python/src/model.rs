//! The model checker. It gives tuples, and `strata_bdd.model` gives them names.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use num_bigint::BigUint;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyList;
use serde::Deserialize;
use serde::de::value::{Error as NameError, StrDeserializer};
use strata_checker::{Checker, Question, Resources, Settings, State, Value, Verdict, Witness};
use strata_models::{ModelError, Order, Property, Reading};

use crate::lock::lock;
use crate::{errors, worker};

type Values = Vec<(String, u32)>;
/// The first state, the steps, the last state, and whether no path is shorter.
type Path = (Values, Vec<String>, Values, bool);
/// The id of a property, its verdict and its witness.
type Checked = (String, Option<Answer>, Option<Path>);
/// The states of an attractor, whether it is a deadlock, and the range of each variable in it.
type Attractor = (BigUint, bool, Vec<(String, u32, u32)>);

#[derive(IntoPyObject)]
enum Answer {
    Truth(bool),
    Number(BigUint),
}

/// The keywords of `strata_bdd.Model`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Options {
    auto: bool,
    order: Option<String>,
    seed: u64,
    strategy: Option<String>,
    partition: String,
    update: String,
    init: Option<String>,
    fix: Values,
    bound: Option<u32>,
    net: Option<String>,
    plain_net: bool,
    memory: u64,
    threads: usize,
    temp_dir: Option<PathBuf>,
}

/// Reads a value by the name that the flag of `bench` takes.
fn named<'a, T: Deserialize<'a>>(keyword: &str, name: &'a str) -> PyResult<T> {
    T::deserialize(StrDeserializer::<NameError>::new(name))
        .map_err(|error| PyValueError::new_err(format!("`{keyword}`: {error}")))
}

fn order(name: &str) -> PyResult<Order> {
    let names: Vec<String> = Order::FOR_MODELS.iter().map(Order::to_string).collect();
    match names.iter().position(|known| known == name) {
        Some(position) => Ok(Order::FOR_MODELS[position]),
        None => Err(PyValueError::new_err(format!(
            "`order`: `{name}` is no order for a model; there are {}",
            names.join(", ")
        ))),
    }
}

impl Options {
    fn settings(&self) -> PyResult<Settings> {
        let mut settings = Settings::default();
        settings.auto = self.auto;
        settings.order = self.order.as_deref().map(order).transpose()?;
        settings.seed = self.seed;
        settings.strategy =
            self.strategy.as_deref().map(|name| named("strategy", name)).transpose()?;
        settings.partition = named("partition", &self.partition)?;
        settings.update = named("update", &self.update)?;
        settings.init.clone_from(&self.init);
        settings.fix.clone_from(&self.fix);
        settings.bound = self.bound;
        Ok(settings)
    }

    fn resources(&self) -> Resources {
        let mut resources = Resources::new(self.memory);
        resources.threads = self.threads;
        resources.temp_dir = self.temp_dir.clone().unwrap_or(resources.temp_dir);
        resources
    }
}

struct Task {
    model: strata_models::Model,
    settings: Settings,
    resources: Resources,
}

impl Task {
    fn checker(&self) -> strata_checker::Result<Checker> {
        Checker::new(self.model.clone(), self.settings.clone(), self.resources.clone())
    }
}

fn bad_input(error: ModelError) -> strata_checker::Error {
    strata_checker::Error::BadInput(error.to_string())
}

fn values(state: &State) -> Values {
    state.values().map(|(name, value)| (name.into(), value)).collect()
}

fn path(witness: &Witness) -> Path {
    let steps = witness.steps().map(String::from).collect();
    (values(witness.start()), steps, values(witness.end()), witness.is_shortest())
}

#[pyclass(frozen, module = "strata_bdd._native")]
pub struct Model(Arc<Task>);

impl Model {
    fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Task) -> strata_checker::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let task = Arc::clone(&self.0);
        worker::run(py, move || work(&task))?.map_err(errors::from_checker)
    }
}

#[pymethods]
impl Model {
    #[new]
    fn load(py: Python<'_>, path: PathBuf, options: Options) -> PyResult<Self> {
        let (settings, resources) = (options.settings()?, options.resources());
        let model = worker::run(py, move || {
            let reading =
                Reading::default().net(options.net.as_deref()).plain_net(options.plain_net);
            strata_models::Model::load_with(path, reading).map_err(bad_input)
        });
        let model = model?.map_err(errors::from_checker)?;
        Ok(Self(Arc::new(Task { model, settings, resources })))
    }

    fn variables(&self) -> Vec<&str> {
        self.0.model.variables().iter().map(|variable| variable.label()).collect()
    }

    fn is_net(&self) -> bool {
        self.0.model.is_net()
    }

    /// The reachable states, and the nodes of their BDD.
    fn reach(&self, py: Python<'_>) -> PyResult<(BigUint, u64)> {
        let count =
            self.run(py, |task| task.checker()?.explore(|space| space.reachable().count()))?;
        Ok((count.states, count.nodes))
    }

    /// The reachable states, the deadlocks among them, one of those, and a path to one.
    fn deadlock(
        &self,
        py: Python<'_>,
        witness: bool,
    ) -> PyResult<(BigUint, BigUint, Option<Values>, Option<Path>)> {
        self.run(py, move |task| {
            task.checker()?.explore(|space| {
                let deadlocks = space.deadlocks()?;
                let found = if witness { space.path_to(&deadlocks)? } else { None };
                let example = match &found {
                    Some(witness) => Some(values(witness.end())),
                    None => deadlocks.example()?.as_ref().map(values),
                };
                let states = space.reachable().count()?.states;
                Ok((states, deadlocks.count()?.states, example, found.as_ref().map(path)))
            })
        })
    }

    /// Checks the formulas, and then the properties in the file. It appends the answers to `found`
    /// even if it fails, and then those that are still open have no verdict.
    fn check(
        &self,
        formulas: Vec<String>,
        file: Option<PathBuf>,
        witnesses: bool,
        found: &Bound<'_, PyList>,
    ) -> PyResult<()> {
        let shared: Arc<Mutex<Vec<Checked>>> = Arc::default();
        let answers = Arc::clone(&shared);
        let outcome = self.run(found.py(), move |task| {
            let parse = |text: &String| Property::parse(text, &task.model).map_err(bad_input);
            let mut properties: Vec<Property> =
                formulas.iter().map(parse).collect::<Result<_, _>>()?;
            if let Some(file) = file {
                properties.extend(Property::load(file, &task.model).map_err(bad_input)?);
            }
            *lock(&answers) = properties.iter().map(|it| (it.id().into(), None, None)).collect();
            let questions: Vec<Question> = properties.into_iter().map(Question::from).collect();
            task.checker()?.check(&questions, witnesses, |verdict: Verdict| {
                // A cancelled search may still report after its caller has taken the answers.
                if let Some((_, answer, witness)) = lock(&answers).get_mut(verdict.question) {
                    *witness = verdict.witness.as_ref().map(path);
                    *answer = match verdict.value {
                        Value::Truth(truth) => Some(Answer::Truth(truth)),
                        Value::Number(number) => Some(Answer::Number(number)),
                        _ => None,
                    };
                }
            })
        });
        let answers = std::mem::take(&mut *lock(&shared));
        answers.into_iter().try_for_each(|answer| found.append(answer))?;
        outcome
    }

    /// The attractors, the states in them, the fixed points, and at most `examples` of them.
    fn attractors(
        &self,
        py: Python<'_>,
        examples: usize,
    ) -> PyResult<(BigUint, BigUint, BigUint, Vec<Attractor>)> {
        self.run(py, move |task| {
            let Task { model, settings, resources } = task;
            let checker =
                Checker::for_attractors(model.clone(), settings.clone(), resources.clone());
            checker?.explore(|space| {
                let found = space.attractors()?;
                let mut listed: Vec<Attractor> = Vec::new();
                for attractor in found.first(examples) {
                    let attractor = attractor?;
                    let levels = attractor
                        .values()
                        .map(|(name, levels)| (name.into(), *levels.start(), *levels.end()));
                    let is_fixed_point = attractor.is_fixed_point();
                    listed.push((attractor.size().clone(), is_fixed_point, levels.collect()));
                }
                let (states, fixed) = (found.states().count()?, found.fixed_points().count()?);
                Ok((found.count()?, states.states, fixed.states, listed))
            })
        })
    }
}
