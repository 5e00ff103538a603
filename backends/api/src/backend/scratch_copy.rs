//! Counts and checks another package's BDDs on a copy in our engine.

use std::path::Path;

use strata_adiar::{Algorithm, Bdd, BddFile, Builder, Engine};

use crate::simple_count::SimpleCounter;
use crate::{BddBackend, Count, Node, Result, Var, count, file, scratch};

/// A copy of another package's BDD in a scratch engine.
pub(crate) fn copy<B: BddBackend>(backend: &B, f: &B::Bdd, algorithm: Algorithm) -> Result<Bdd> {
    copy_and_visit(backend, f, algorithm, Ok)
}

/// Copies the nodes of `f` as `visit` returns them.
fn copy_and_visit<B: BddBackend>(
    backend: &B,
    f: &B::Bdd,
    algorithm: Algorithm,
    mut visit: impl FnMut(Node) -> Result<Node>,
) -> Result<Bdd> {
    let engine: Engine = scratch::engine(backend.config(), algorithm)?;
    if let Some(value) = backend.as_constant(f) {
        return Ok(engine.constant(value));
    }
    let mut builder: Builder = Builder::new(&engine);
    backend.export(f, |node| Ok(builder.push(visit(node)?)?))?;
    Ok(builder.finish()?)
}

/// Counts another package's BDD over `vars`, with our engine and without it. Otherwise a fault in
/// the engine would make all backends agree on a wrong number.
///
/// Both counters expect the variables in the order of their numbers. So if the package has reordered,
/// each variable is renamed to its level, which changes no count.
pub(super) fn count_twice<B: BddBackend>(
    backend: &B,
    f: &B::Bdd,
    vars: &[Var],
    by_engine: impl FnOnce(&Bdd, &[Var]) -> Result<Count>,
) -> Result<Count> {
    backend.config().set_aside(|| {
        let levels: Vec<u32> = backend.levels()?.unwrap_or_default();
        let level = |var: Var| levels.get(var as usize).copied().unwrap_or(var);
        let mut vars: Vec<Var> = vars.iter().copied().map(level).collect();
        vars.sort_unstable();
        let mut simple = SimpleCounter::new();
        let copy = copy_and_visit(backend, f, Algorithm::Sweeps, |node| {
            let node = Node { var: level(node.var), ..node };
            simple.push(node).map(|()| node)
        })?;
        let first = by_engine(&copy, &vars)?;
        drop(copy);
        let nodes = simple.inner_nodes();
        let states = simple.solutions(&vars, backend.as_constant(f) == Some(true));
        count::agreed(first, Count { states, nodes })
    })
}

/// A package gets the nodes in the file's own order, which is the one that it would have made.
pub(super) fn load<B: BddBackend>(backend: &B, path: &Path, role: file::Role) -> Result<B::Bdd> {
    let config = backend.config();
    let (constant, at_least) = config.set_aside(|| {
        let engine: Engine = scratch::engine(config, Algorithm::Sweeps)?;
        let checked: Bdd = file::read(&engine, path, config.variables, role)?;
        Ok((checked.as_constant(), checked.node_count()? as usize))
    })?;
    match constant {
        Some(value) => backend.constant(value),
        None => {
            let mut file = BddFile::open(path)?;
            backend.import(Hinted { items: file.nodes()?.map(|node| Ok(node?)), at_least })
        }
    }
}

/// Tells a package how many nodes are coming, so that it can grow its tables before they fill.
struct Hinted<I> {
    items: I,
    at_least: usize,
}

impl<I: Iterator> Iterator for Hinted<I> {
    type Item = I::Item;

    fn next(&mut self) -> Option<I::Item> {
        self.at_least = self.at_least.saturating_sub(1);
        self.items.next()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.at_least, None)
    }
}
