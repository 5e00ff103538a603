//! LibBDD's binary format. The engine checks and writes the files of every backend.

use std::path::Path;

use strata_adiar::{Bdd, BddFile, Engine};

use crate::{Error, Result};

/// What a file is read as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A set of states: next-state variables are refused.
    States,
    /// A relation: any variable may occur.
    Relation,
}

/// The number of variables that a file declares.
pub fn variables(path: &Path) -> Result<u32> {
    Ok(BddFile::open(path)?.variables())
}

/// Reads a file into the engine, and refuses it unless it is whole and fits its role.
pub(crate) fn read(engine: &Engine, path: &Path, variables: u32, role: Role) -> Result<Bdd> {
    let refuse = |cause: String| Err(Error::BadInput(format!("{}: {cause}", path.display())));
    let mut file: BddFile = BddFile::open(path)?;
    if file.variables() > variables {
        return refuse(format!("it has {} variables, not {variables}", file.variables()));
    }
    let bdd: Bdd = file.load(engine)?;
    if role == Role::Relation {
        return Ok(bdd);
    }
    match bdd.support()?.into_iter().find(|var| var % 2 == 1) {
        Some(var) => refuse(format!(
            "it tests the next-state variable {var}, so it is no set of states; \
             is it the relation?"
        )),
        None => Ok(bdd),
    }
}
