//! Renaming variables.

use crate::node::check_variable;
use crate::operations::replace;
use crate::{Bdd, Error, Result, Var};

impl Bdd {
    /// Renames each variable. The renaming must keep the order of the variables that occur.
    pub fn replace(&self, rename: impl Fn(Var) -> Var) -> Result<Bdd> {
        let old = self.support()?;
        let new: Vec<Var> = old.iter().map(|&var| rename(var)).collect();
        if let Some(at) = new.windows(2).position(|pair| pair[0] >= pair[1]) {
            return Err(Error::Invalid(format!(
                "the renaming is not monotone: it takes variables {} and {} to {} and {}",
                old[at],
                old[at + 1],
                new[at],
                new[at + 1]
            )));
        }
        let Some(&last) = new.last() else { return Ok(self.clone()) };
        check_variable(last.into())?;
        let rename = |var: Var| new[old.partition_point(|&other| other < var)];
        self.derive(|dispatcher| replace::monotone(dispatcher, &self.handle, rename))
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
