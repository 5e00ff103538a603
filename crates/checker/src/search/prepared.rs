//! Prepares a model for a search: reads its initial condition, sizes its places and orders it.
//!
//! How many tokens a place can hold is known only once all reachable markings are. So each place
//! starts with the bits that random walks show it to need. If the search then meets an *overflow*,
//! a marking whose successor does not fit in those bits, the places are widened and it starts over.

use std::path::{Path, PathBuf};

use strata_api::{BddBackend, Error, Result};
use strata_models::formula::Formula;
use strata_models::{self as models, Dynamics, Model, ModelError, Order, bounds};

use super::checkpoint::{AnalysisCheckpoint, Checkpoint, Layout};
use super::chooser::{Candidate, HeadStart, ModelTask, Purpose, race};
use crate::encode::{Causality, EncodedModel};
use crate::environment::{Environment, run_configured};
use crate::settings::{Settings, Strategy, Update};

/// Work that keeps lists of its own gets one part in this many of the budget for them.
pub const SPARE_SHARE: u64 = 8;

/// How the work on one encoding ended.
pub enum Attempt<T> {
    /// The work is done, and this is its result.
    Done(T),
    /// This reachable marking has a successor that the encoding cannot store.
    Overflow(Vec<u32>),
}

/// A model with all that is decided about it before a backend starts.
pub struct PreparedModel {
    pub(super) model: Model,
    /// The file that error messages name.
    file: Option<PathBuf>,
    /// The formula that the initial states satisfy, if the settings give one.
    condition: Option<Formula>,
    pub(super) settings: Settings,
    purpose: Purpose,
    /// The order or, until a race has decided, the orders that are left. The most promising is first.
    pub(super) orders: Vec<Candidate>,
    /// Where the next search is saved.
    pub(super) checkpoint: Option<Checkpoint>,
    /// Whether the next backend leaves the [`SPARE_SHARE`] of its memory.
    pub(super) spares_memory: bool,
    /// Why the net cannot be searched. Only [`Purpose::Questions`] puts off this error.
    pub(super) refusal: Option<String>,
}

impl PreparedModel {
    /// Prepares a model, which may have been read from `file`.
    pub fn new(
        model: Model,
        file: Option<&Path>,
        settings: Settings,
        purpose: Purpose,
        environment: &dyn Environment,
    ) -> Result<Self> {
        Self::with_checkpoint(model, file, settings, purpose, None, environment)
    }

    /// Does the same, but takes the order and the widths from `checkpoint` if an earlier run has
    /// saved them there.
    pub fn with_checkpoint(
        mut model: Model,
        file: Option<&Path>,
        settings: Settings,
        purpose: Purpose,
        checkpoint: Option<Checkpoint>,
        environment: &dyn Environment,
    ) -> Result<Self> {
        models::fix(&mut model, &settings.fix).map_err(|error| refusal(error, file))?;
        let condition = initial_condition(&model, &settings).map_err(|e| refusal(e, file))?;
        let (file, orders) = (file.map(Path::to_owned), Vec::new());
        let mut prepared = Self {
            model,
            file,
            condition,
            settings,
            purpose,
            orders,
            checkpoint,
            spares_memory: false,
            refusal: None,
        };
        environment.phase("bounding the places");
        if prepared.settings.chooses_bound() {
            models::simplify(&mut prepared.model);
        }
        if let Some(layout) = prepared.checkpoint.as_ref().and_then(Checkpoint::layout) {
            layout.size(&mut prepared.model);
            prepared.orders =
                vec![Candidate { order: layout.order, variables: layout.variables.clone() }];
            return Ok(prepared);
        }
        match prepared.bound_places(None) {
            Err(Error::BadInput(cause)) if purpose == Purpose::Questions => prepared.put_off(cause),
            outcome => outcome?,
        }
        environment.phase("ordering the variables");
        prepared.orders = prepared.find_orders(environment)?;
        if prepared.refusal.is_some() {
            return Ok(prepared);
        }
        // A checkpoint holds the search of one order.
        if prepared.checkpoint.is_some() {
            prepared.decide_order(environment)?;
        }
        if let Some(checkpoint) = prepared.checkpoint.as_mut().filter(|it| it.is_due()) {
            let Candidate { order, variables } = &prepared.orders[0];
            checkpoint.save_layout(Layout::new(&prepared.model, *order, variables), environment);
        }
        Ok(prepared)
    }

    /// The order that was given or chosen. A race at the start of the first search may still change it.
    pub fn order(&self) -> Order {
        self.orders[0].order
    }

    /// The model, with the widths that its places have now.
    pub fn model(&self) -> &Model {
        &self.model
    }

    pub(crate) fn checkpoint(&self) -> Option<&Checkpoint> {
        self.checkpoint.as_ref()
    }

    /// Opens the file `name` beside the checkpoint, if there is one. Call it before the search.
    pub fn analysis_checkpoint(&self, name: &str) -> Result<Option<AnalysisCheckpoint>> {
        self.checkpoint.as_ref().map(|checkpoint| checkpoint.of_analysis(name)).transpose()
    }

    pub(super) fn purpose(&self) -> Purpose {
        self.purpose
    }

    /// Runs `attempt` on a fresh backend, and again with wider places after each overflow.
    pub fn widen_until_done<B: BddBackend, T: Send>(
        &mut self,
        environment: &dyn Environment,
        mut attempt: impl FnMut(&B, &EncodedModel, Causality) -> Result<Attempt<T>> + Send,
    ) -> Result<T> {
        self.decide_order(environment)?;
        self.search_until_done(environment, |backend, encoded, causality, _| {
            attempt(backend, encoded, causality)
        })
    }

    /// Does the same for a search of the reachable states. If a race has to decide the order, and the
    /// backend can run it, the first attempt goes on from what the winner has found.
    pub(super) fn search_until_done<B: BddBackend, T: Send>(
        &mut self,
        environment: &dyn Environment,
        mut attempt: impl FnMut(
            &B,
            &EncodedModel,
            Causality,
            Option<HeadStart<B::Bdd>>,
        ) -> Result<Attempt<T>>
        + Send,
    ) -> Result<T> {
        let strategy = Some(self.settings.strategy().on::<B>());
        if strategy != Some(Strategy::Native) {
            self.decide_order(environment)?;
        }
        loop {
            let settings_for = |it: &Candidate| Settings {
                order: Some(it.order),
                strategy,
                ..self.settings.clone()
            };
            let settings: Vec<Settings> = self.orders.iter().map(settings_for).collect();
            let encoded = self.task(environment).encode(&self.orders, &settings);
            let encoded = encoded.map_err(|error| refusal(error, self.file.as_deref()))?;
            let mut entrants: Vec<_> = encoded.iter().map(|it| (it, it.causality())).collect();
            environment.phase("building the relations");
            let mut winner: usize = 0;
            let work = |backend: &B| {
                if entrants.len() == 1 {
                    return attempt(backend, &encoded[0], entrants.remove(0).1, None);
                }
                let head_start;
                (winner, head_start) = race(backend, entrants, environment)?;
                environment.chose(encoded[winner].order().0);
                attempt(backend, &encoded[winner], encoded[winner].causality(), head_start)
            };
            let mut config = environment.config(encoded[0].variables())?;
            config.memory -= u64::from(self.spares_memory) * config.memory / SPARE_SHARE;
            let outcome = run_configured(environment, &config, work);
            drop(encoded);
            self.orders = vec![self.orders.swap_remove(winner)];
            match outcome? {
                Attempt::Done(result) => return Ok(result),
                Attempt::Overflow(marking) => self.widen(&marking, environment)?,
            }
        }
    }

    fn find_orders(&self, environment: &dyn Environment) -> Result<Vec<Candidate>> {
        let Self { model, settings, .. } = self;
        if settings.auto && settings.order.is_none() {
            return self.task(environment).finalists();
        }
        let order = settings.order.unwrap_or(Order::FOR_MODELS[0]);
        Ok(vec![Candidate { order, variables: order.arrange(model, settings.seed) }])
    }

    /// Runs the race now, if one is needed.
    fn decide_order(&mut self, environment: &dyn Environment) -> Result<()> {
        if self.orders.len() > 1 {
            let winner = self.task(environment).decide(&self.orders)?;
            self.orders = vec![self.orders.swap_remove(winner)];
            environment.chose(self.order());
        }
        Ok(())
    }

    fn task<'a>(&'a self, environment: &'a dyn Environment) -> ModelTask<'a> {
        let Self { model, settings, purpose, .. } = self;
        ModelTask {
            model,
            condition: self.condition.as_ref(),
            settings,
            purpose: *purpose,
            environment,
        }
    }

    /// Gives more bits to the places that the successors of `overflow` do not fit in.
    fn widen(&mut self, overflow: &[u32], environment: &dyn Environment) -> Result<()> {
        let bits = |model: &Model| -> u64 {
            model.variables.iter().map(|place| u64::from(place.bits())).sum()
        };
        environment.restart();
        environment.phase("bounding the places");
        let before = bits(&self.model);
        self.bound_places(Some(overflow))?;
        if bits(&self.model) == before {
            let cause = "the backend found an overflow that the net does not have";
            return Err(Error::Failed(cause.into()));
        }
        Ok(())
    }

    /// Sizes the places by walks from the initial marking, or from a marking that has overflowed.
    ///
    /// In the end a place has the bits that its invariants allow, or else exactly those that it
    /// needs. That does not depend on which overflow a backend finds first, so all backends end with
    /// the same encoding, and count the same nodes.
    fn bound_places(&mut self, overflow: Option<&[u32]>) -> Result<()> {
        let Self { model, settings, file, .. } = self;
        let remedy = match (settings.auto, settings.bound) {
            (true, None) => "it is too large, since no place can store more",
            (true, Some(_)) => "raise --bound, or leave it to --auto",
            (false, _) => "raise --bound, or let --auto find it",
        };
        let rules = bounds::Rules { bound: settings.bound(), bursts: settings.auto, remedy };
        bounds::explore(model, overflow, rules).map_err(|error| refusal(error, file.as_deref()))?;
        if settings.chooses_bound() {
            bounds::widen_by_invariants(model, overflow.is_some());
        }
        Ok(())
    }
}

fn refusal(error: ModelError, file: Option<&Path>) -> Error {
    Error::BadInput(match file {
        Some(file) => error.in_file(file).to_string(),
        None => error.to_string(),
    })
}

/// The formula that the initial states satisfy, if there is one. It refuses settings that do not fit
/// the model.
fn initial_condition(model: &Model, settings: &Settings) -> models::Result<Option<Formula>> {
    let is_net = matches!(model.dynamics, Dynamics::Net(_));
    let refuse = |cause: &str| Err(ModelError::new(cause));
    if let Some(order) = settings.order.filter(|order| !Order::FOR_MODELS.contains(order)) {
        return refuse(&format!("--order {order} is not an order for nets and networks"));
    }
    match settings.init.as_deref() {
        _ if is_net && settings.update == Update::Sync => {
            refuse("--update sync is for networks, and this is a Petri net")
        }
        Some("file") if model.variables.iter().all(|variable| variable.initial.is_none()) => {
            refuse("--init file: the file declares no initial level; give a formula")
        }
        None | Some("file") => Ok(None),
        Some(_) if is_net => refuse("--init is for networks; a Petri net starts from its marking"),
        Some(formula) => models::initial_formula(formula, model).map(Some),
    }
}
