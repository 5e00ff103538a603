//! The choices that decide what a model's file means.

/// Options for [`Model::load_with`](crate::Model::load_with). They matter only for Petri nets.
///
/// ```
/// use strata_models::{Model, Reading};
///
/// let model = Model::load_with("builtin:mutex.pnml", Reading::default().plain_net(true))?;
/// assert!(model.is_net());
/// # Ok::<(), strata_models::ModelError>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Reading<'a> {
    pub(crate) net: Option<&'a str>,
    pub(crate) plain_net: bool,
    pub(crate) units: bool,
}

impl Default for Reading<'_> {
    fn default() -> Self {
        Self { net: None, plain_net: false, units: true }
    }
}

impl<'a> Reading<'a> {
    /// Chooses, by its id, one of the nets in a PNML file that has several.
    #[must_use]
    pub fn net(self, id: impl Into<Option<&'a str>>) -> Self {
        Self { net: id.into(), ..self }
    }

    /// Reads a net that has priorities or time constraints as if it had none. By default such a
    /// net is refused, because they change which markings are reachable.
    #[must_use]
    pub fn plain_net(self, plain_net: bool) -> Self {
        Self { plain_net, ..self }
    }

    /// Whether to keep the units (sequential processes) that a net declares, which is the default.
    /// Leaving them out saves memory where [`Order::needs_units`](crate::Order::needs_units) is false.
    #[doc(hidden)]
    #[must_use]
    pub fn units(self, units: bool) -> Self {
        Self { units, ..self }
    }
}
