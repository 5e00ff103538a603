//! The questions that weigh the solutions of a BDD, or count them by variable.

use num_bigint::BigUint;

use crate::{Bdd, Error, MAX_VARIABLES, Result, operations};

impl Bdd {
    /// The sum, over the assignments to the variables `0..weights.len()` that satisfy it, of the
    /// product of the weights of their values. Each variable has a weight for false and one for true,
    /// which may be any finite numbers.
    ///
    /// The numbers on the way have the precision of an `f64`, but cannot overflow or underflow. Only
    /// a result beyond the range of an `f64` becomes infinite or zero.
    ///
    /// ```
    /// let engine = strata_adiar::Engine::new(64 << 20)?;
    /// let either = (engine.var(0)? | engine.var(1)?)?;
    /// assert_eq!(either.weighted_count(&[[1.0, 2.0], [1.0, 10.0]])?, 2.0 + 10.0 + 20.0);
    /// # Ok::<(), strata_adiar::Error>(())
    /// ```
    pub fn weighted_count(&self, weights: &[[f64; 2]]) -> Result<f64> {
        check_finite(weights, "weight")?;
        self.read_among(weights.len() as u32, |dispatcher, f, order| {
            operations::weighted_count(dispatcher, f, &order.by_level(weights, [1.0, 0.0]))
        })
    }

    /// The probability that it is true, if each variable is true with the chance at its index,
    /// independently of the others.
    ///
    /// ```
    /// let engine = strata_adiar::Engine::new(64 << 20)?;
    /// let either = (engine.var(0)? | engine.var(1)?)?;
    /// assert_eq!(either.probability(&[0.5, 0.25])?, 0.625);
    /// # Ok::<(), strata_adiar::Error>(())
    /// ```
    pub fn probability(&self, chances: &[f64]) -> Result<f64> {
        if let Some(var) = chances.iter().position(|chance| !(0.0..=1.0).contains(chance)) {
            let cause = format!("variable {var} has the chance {}, outside 0 to 1", chances[var]);
            return Err(Error::Invalid(cause));
        }
        let weights: Vec<[f64; 2]> = chances.iter().map(|&chance| [1.0 - chance, chance]).collect();
        // Rounding must not take a probability beyond one.
        Ok(self.weighted_count(&weights)?.min(1.0))
    }

    /// For each of the variables `0..variables`, the exact number of satisfying assignments to all of
    /// them in which it is true. The time does not grow with the number of variables as a count for
    /// each would: one pass up and down the BDD gives 126 bits of all the counts.
    ///
    /// ```
    /// let engine = strata_adiar::Engine::new(64 << 20)?;
    /// let either = (engine.var(0)? | engine.var(1)?)?;
    /// assert_eq!(either.counts_by_variable(3)?, [4u8, 4, 3].map(Into::into));
    /// # Ok::<(), strata_adiar::Error>(())
    /// ```
    pub fn counts_by_variable(&self, variables: u32) -> Result<Vec<BigUint>> {
        check_count(variables as usize)?;
        self.read_among(variables, |dispatcher, f, order| {
            let levels = order.levels_for(variables);
            let counts =
                order.by_variable(operations::count_by_variable(dispatcher, f, levels)?, variables);
            Ok(counts.into_iter().map(|count| count >> (levels - variables)).collect())
        })
    }

    /// A satisfying assignment to the variables `0..costs.len()` whose values have the least sum of
    /// costs, and that sum. It is `None` if the function is false. Each variable has a cost for false
    /// and one for true, which may be negative. Of two equally cheap values, a variable takes false,
    /// from the root down.
    ///
    /// ```
    /// let engine = strata_adiar::Engine::new(64 << 20)?;
    /// let either = (engine.var(0)? | engine.var(1)?)?;
    /// let cheapest = either.cheapest_solution(&[[0.0, 5.0], [1.0, 3.0]])?;
    /// assert_eq!(cheapest, Some((vec![false, true], 3.0)));
    /// # Ok::<(), strata_adiar::Error>(())
    /// ```
    pub fn cheapest_solution(&self, costs: &[[f64; 2]]) -> Result<Option<(Vec<bool>, f64)>> {
        check_finite(costs, "cost")?;
        if costs.as_flattened().iter().map(|cost| cost.abs()).sum::<f64>() > f64::MAX / 2.0 {
            return Err(Error::Invalid("the costs are too large to be added up".into()));
        }
        let solution = self.read_among(costs.len() as u32, |dispatcher, f, order| {
            let solution = operations::cheapest(dispatcher, f, &order.by_level(costs, [0.0; 2]))?;
            Ok(solution.map(|values| order.by_variable(values, costs.len() as u32)))
        })?;
        Ok(solution.map(|values| {
            let own = values.iter().zip(costs).map(|(&value, costs)| costs[usize::from(value)]);
            let sum = own.fold(0.0, |sum, cost| sum + cost);
            (values, sum)
        }))
    }
}

/// Checks the two numbers of each variable. `noun` says what they are.
fn check_finite(pairs: &[[f64; 2]], noun: &str) -> Result<()> {
    check_count(pairs.len())?;
    let numbers = pairs.as_flattened();
    let Some(at) = numbers.iter().position(|number| !number.is_finite()) else { return Ok(()) };
    let (var, number) = (at / 2, numbers[at]);
    Err(Error::Invalid(format!("variable {var} has the {noun} {number}, which is not finite")))
}

pub(super) fn check_count(variables: usize) -> Result<()> {
    if variables > MAX_VARIABLES as usize {
        let cause = format!("{variables} variables are more than the limit of {MAX_VARIABLES}");
        return Err(Error::Invalid(cause));
    }
    Ok(())
}
