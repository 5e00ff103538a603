//! Many random solutions from one count.

use std::sync::Arc;

use super::weights::check_count;
use crate::diagram::{NUMBER_ORDER, Order};
use crate::operations::Sampler;
use crate::{Bdd, Result};

impl Bdd {
    /// Independent, uniform choices among the assignments to the variables `0..variables` that
    /// satisfy it. The iterator never ends, unless the function is false and it is empty.
    ///
    /// This call costs about as much as [`Bdd::count`], and each sample then follows one path. The
    /// samples depend only on the function, the order, `variables` and `seed`. They are not those of
    /// [`Bdd::random_solution`]. Other operations may run while the iterator lives.
    ///
    /// ```
    /// let engine = strata_adiar::Engine::new(64 << 20)?;
    /// let either = (engine.var(0)? | engine.var(5)?)?;
    /// for solution in either.random_solutions(8, 42)?.take(1000) {
    ///     assert!(either.evaluate(&solution?)?);
    /// }
    /// # Ok::<(), strata_adiar::Error>(())
    /// ```
    pub fn random_solutions(&self, variables: u32, seed: u64) -> Result<Samples> {
        check_count(variables as usize)?;
        self.read_among(variables, |dispatcher, f, order| {
            let sampler = Sampler::new(dispatcher, f, order.levels_for(variables), seed)?;
            Ok(Samples { sampler, order: dispatcher.changed_order(), variables })
        })
    }
}

/// The iterator of [`Bdd::random_solutions`]. After an error, the next call tries the same sample
/// again.
pub struct Samples {
    sampler: Sampler,
    /// The order that the engine had when the sampler was made.
    order: Option<Arc<Order>>,
    variables: u32,
}

impl Iterator for Samples {
    type Item = Result<Vec<bool>>;

    fn next(&mut self) -> Option<Self::Item> {
        let order = self.order.as_deref().unwrap_or(&NUMBER_ORDER);
        let sample = self.sampler.draw().map_err(Into::into).transpose()?;
        Some(sample.map(|values| order.by_variable(values, self.variables)))
    }
}

impl std::fmt::Debug for Samples {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_struct("Samples").finish_non_exhaustive()
    }
}
