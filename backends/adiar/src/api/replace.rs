//! Renaming variables.

use crate::node::check_variable;
use crate::operations::replace;
use crate::{Bdd, Error, Result, Var};

impl Bdd {
    /// Renames each variable. No two variables that occur may get the same name.
    ///
    /// A renaming that keeps their order only relabels the levels. Any other exchanges two levels
    /// for each pair of variables whose order changes, and its result can be exponentially larger.
    pub fn replace(&self, rename: impl Fn(Var) -> Var) -> Result<Bdd> {
        let old = self.support()?;
        let new: Vec<Var> = old.iter().map(|&var| rename(var)).collect();
        let mut by_name: Vec<(&Var, &Var)> = new.iter().zip(&old).collect();
        by_name.sort_unstable();
        if let Some([(name, first), (_, second)]) =
            by_name.windows(2).find(|two| two[0].0 == two[1].0)
        {
            return Err(Error::Invalid(format!(
                "the renaming is not one-to-one: it takes variables {first} and {second} to {name}"
            )));
        }
        let Some(&(&last, _)) = by_name.last() else { return Ok(self.clone()) };
        check_variable(last.into())?;
        self.derive(|dispatcher| replace::one_to_one(dispatcher, &self.handle, &old, &new))
    }

    /// Adds `offset` to each variable. It takes constant time, but for a small BDD of the hybrid
    /// engine, which is copied out of the shared table first.
    pub fn shift(&self, offset: i32) -> Result<Bdd> {
        if self.as_constant().is_some() {
            return Ok(self.clone());
        }
        self.derive(|dispatcher| replace::shift(dispatcher, &self.handle, offset))
    }
}
