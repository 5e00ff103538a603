//! DDDMP, the format in which CUDD, OxiDD and `dd` exchange BDDs.
//!
//! A file is a header and a list of nodes with complemented edges, which several roots share. The
//! engine's sweeps take one root. So the roots are joined under a tree of extra variables, the
//! *selectors*, and the sweeps read or write them as one BDD.

mod binary;
mod header;
mod input;
mod lists;
mod nodes;
mod read;
mod variable_table;
mod write;

use std::path::Path;
use std::sync::Arc;

use crate::memory::Charge;
use crate::{Bdd, Engine, Result, Var};

/// The content of a DDDMP file: several BDDs, with the names of them and of their variables.
///
/// A variable here is a *level* of the file, its position in the writer's order. That is also its
/// number in the writer's package unless that has reordered, and then [`Dddmp::ids`] tells the rest.
///
/// Reading and writing keep to the engine's budget. The lists of a file that was read count against
/// the budget until this value is dropped.
///
/// ```
/// use strata_adiar::{Dddmp, Engine};
///
/// let engine = Engine::new(64 << 20)?;
/// let (a, b) = (engine.var(0)?, engine.var(1)?);
/// let mut adder = Dddmp::new(vec![(&a ^ &b)?, (&a & &b)?], 2);
/// adder.root_names = vec!["sum".into(), "carry".into()];
/// adder.variable_names = vec!["a".into(), "b".into()];
///
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("adder.dddmp");
/// adder.save(&path)?;
/// let loaded = Dddmp::load(&engine, &path)?;
/// assert_eq!(loaded.root_names[1], "carry");
/// assert!(loaded.roots[1].equals(&(a & b)?)?);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Dddmp {
    /// The BDDs, all of one engine.
    pub roots: Vec<Bdd>,
    /// A name for each root, or none at all. A name has no blanks.
    pub root_names: Vec<String>,
    /// The number of variables, which may be more than the roots depend on.
    pub variables: u32,
    /// A name for each variable, or none at all. A name has no blanks, and may be empty if no root
    /// depends on the variable.
    pub variable_names: Vec<String>,
    /// The number that each variable has in the other package, or none at all if each keeps its
    /// own. A file states them only for variables that a root depends on. The others get the
    /// remaining numbers in ascending order.
    pub ids: Vec<Var>,
    /// Pays for the lists, if they were read from a file.
    _charge: Option<Arc<Charge>>,
}

impl Dddmp {
    /// BDDs over the variables `0..variables`, with no names.
    pub fn new(roots: Vec<Bdd>, variables: u32) -> Self {
        let (root_names, variable_names, ids) = Default::default();
        Self { roots, root_names, variables, variable_names, ids, _charge: None }
    }

    /// Reads a file of version 1.0, 2.0 or 3.0, in text or binary mode, and possibly gzipped.
    /// A damaged file gives [`Error::File`](crate::Error::File) with the line or the node, and the
    /// cause. A header whose lists do not fit the budget gives
    /// [`Error::OutOfMemory`](crate::Error::OutOfMemory).
    pub fn load(engine: &Engine, path: impl AsRef<Path>) -> Result<Self> {
        read::load(engine, path.as_ref())
    }

    /// Writes a file of version 2.0 in text mode. It appears whole or not at all, and has the nodes
    /// that CUDD would have: a function and its negation are one node, which all roots share.
    ///
    /// The file is in the order of the variables' numbers. If the engine has another order, the roots
    /// are converted first, and can be exponentially larger in the file.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        write::save(self, path.as_ref(), false)
    }

    /// Like [`Dddmp::save`], in the smaller binary mode.
    pub fn save_binary(&self, path: impl AsRef<Path>) -> Result<()> {
        write::save(self, path.as_ref(), true)
    }
}
