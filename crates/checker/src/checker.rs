//! The entry point of the library.

use std::fmt;

use strata_api::engine::{Hybrid, Strata};
use strata_api::{BddBackend, Result};
use strata_models::{Model, Order};

use crate::analyses::{Question, StateSpace, Verdict, check, purpose_for_attractors};
use crate::environment::Resources;
use crate::search::{PreparedModel, Purpose};
use crate::settings::Settings;

/// A model whose variables are ordered, and whose state space can be explored.
pub struct Checker {
    prepared: PreparedModel,
    resources: Resources,
}

impl Checker {
    /// Sizes the model's places and orders its variables. With [`Settings::auto`] it tries several
    /// orders, which can take some seconds on a large model.
    ///
    /// # Errors
    /// [`Error::BadInput`](crate::Error::BadInput) if the settings do not fit the model, or if the
    /// net is found to exceed the bound.
    pub fn new(model: Model, settings: Settings, resources: Resources) -> Result<Self> {
        let prepared = PreparedModel::new(model, None, settings, Purpose::Analysis, &resources)?;
        Ok(Self { prepared, resources })
    }

    /// The model, for which a [`Property`](crate::Property) can be read.
    pub fn model(&self) -> &Model {
        self.prepared.model()
    }

    /// Does the same as [`new`](Self::new), but [`Settings::auto`] then chooses the order of a
    /// network by how well it suits [`StateSpace::attractors`].
    pub fn for_attractors(model: Model, settings: Settings, resources: Resources) -> Result<Self> {
        let purpose = purpose_for_attractors(&model);
        let prepared = PreparedModel::new(model, None, settings, purpose, &resources)?;
        Ok(Self { prepared, resources })
    }

    /// The order of the variables, whether it was given or chosen. On a hard model the last few orders
    /// race at the start of the first search, and only then is the choice final.
    pub fn order(&self) -> Order {
        self.prepared.order()
    }

    /// Finds the reachable states on Strata's engine, and returns what `analyse` makes of them.
    /// Each call searches anew, so ask all your questions in one.
    ///
    /// If memory is very short, the checker may learn only afterwards that a place had too few bits.
    /// It then discards the result and calls `analyse` again. So let `analyse` return its answers,
    /// and print them outside it.
    ///
    /// # Errors
    /// [`Error::BadInput`](crate::Error::BadInput) if the net exceeds the bound, and any error of
    /// the backend or of `analyse`.
    pub fn explore<T: Send>(
        &mut self,
        analyse: impl FnMut(&StateSpace<Strata<Hybrid>>) -> Result<T> + Send,
    ) -> Result<T> {
        self.explore_on(analyse)
    }

    /// Does the same as [`explore`](Self::explore) on the BDD package `B`.
    pub fn explore_on<B: BddBackend, T: Send>(
        &mut self,
        mut analyse: impl FnMut(&StateSpace<B>) -> Result<T> + Send,
    ) -> Result<T> {
        StateSpace::explore(&mut self.prepared, &self.resources, |space| analyse(&space))
    }

    /// Answers `questions` on Strata's engine, and hands each verdict to `report` as it is found. The
    /// cheap ones tend to come first, and some come before all reachable states are known.
    ///
    /// With `witnesses`, a deadlock, a true EF or E-until, and a false AG are each reported twice: at
    /// once, and again with a path.
    ///
    /// # Errors
    /// Those of [`explore`](Self::explore). The verdicts that came before an error are right.
    pub fn check(
        &mut self,
        questions: &[Question],
        witnesses: bool,
        report: impl FnMut(Verdict) + Send,
    ) -> Result<()> {
        self.check_on::<Strata<Hybrid>>(questions, witnesses, report)
    }

    /// Does the same as [`check`](Self::check) on the BDD package `B`.
    pub fn check_on<B: BddBackend>(
        &mut self,
        questions: &[Question],
        witnesses: bool,
        mut report: impl FnMut(Verdict) + Send,
    ) -> Result<()> {
        check::<B>(&mut self.prepared, &self.resources, questions, witnesses, &mut report)
    }
}

impl fmt::Debug for Checker {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Checker").field("order", &self.order()).finish_non_exhaustive()
    }
}
