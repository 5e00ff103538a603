//! Sylvan: a parallel package, whose `sylvan_relnext` and `sylvan_relprev` rename as they go.
#![deny(unsafe_code)]

#[allow(unsafe_code)]
mod collector;
#[allow(unsafe_code)]
mod library;
#[allow(unsafe_code)]
mod pages;
mod roots;
#[allow(unsafe_code)]
mod session;

use std::collections::BTreeSet;

pub use roots::Bdd;
use session::Session;
use strata_api::{BddBackend, Config, Info, Node, Operator, Result, Var, graph, tables};

/// The backend `sylvan`.
pub struct Sylvan {
    config: Config,
    session: Session,
}

/// A relation, with `x = x'` for the bits that it only reads, and the set of the bits it touches.
pub struct Relation {
    bdd: Bdd,
    support: Bdd,
}

impl BddBackend for Sylvan {
    type Bdd = Bdd;
    type Relation = Relation;

    fn info() -> Info {
        Info { name: "sylvan", version: library::version(), keeps_budget: true, uses_threads: true }
    }

    fn run<T: Send>(config: &Config, work: impl FnOnce(&Self) -> T + Send) -> Result<T> {
        config.limit_variables("Sylvan", (1 << 24) - 1)?;
        Session::run(config, |session| work(&Self { config: config.clone(), session }))
    }

    fn config(&self) -> &Config {
        &self.config
    }

    fn constant(&self, value: bool) -> Result<Bdd> {
        Ok(self.session.constant(value))
    }

    fn import(&self, nodes: impl Iterator<Item = Result<Node>>) -> Result<Bdd> {
        self.session.import(nodes)
    }

    fn export(&self, f: &Bdd, sink: impl FnMut(Node) -> Result<()>) -> Result<()> {
        graph::export(&self.session, f.edge(), sink)
    }

    fn not(&self, f: &Bdd) -> Result<Bdd> {
        Ok(self.session.not(f))
    }

    fn apply(&self, operator: Operator, f: &Bdd, g: &Bdd) -> Result<Bdd> {
        Ok(self.session.apply(operator, f, g))
    }

    fn ite(&self, f: &Bdd, g: &Bdd, h: &Bdd) -> Result<Bdd> {
        Ok(self.session.ite(f, g, h))
    }

    fn exists(&self, f: &Bdd, vars: &[Var]) -> Result<Bdd> {
        Ok(self.session.exists(f, &tables::variable_set(self, vars)?))
    }

    fn equal(&self, f: &Bdd, g: &Bdd) -> Result<bool> {
        Ok(f.edge() == g.edge())
    }

    fn as_constant(&self, f: &Bdd) -> Option<bool> {
        graph::as_constant(&self.session, &f.edge())
    }

    fn pick(&self, f: &Bdd) -> Result<Option<Vec<Var>>> {
        Ok(graph::pick(&self.session, &f.edge()))
    }

    fn relation(&self, relation: &Bdd, written: &[u32]) -> Result<Relation> {
        if written.len() == self.config.variables as usize / 2 {
            // To Sylvan, false is the set of all variables.
            return Ok(Relation { bdd: relation.clone(), support: self.constant(false)? });
        }
        let mut touched: BTreeSet<u32> = written.iter().copied().collect();
        let mut only_read: Vec<u32> = Vec::new();
        self.export(relation, |node| {
            only_read.extend(touched.insert(node.var / 2).then_some(node.var / 2));
            Ok(())
        })?;
        only_read.sort_unstable();
        let support: Vec<(Var, bool)> = touched.iter().map(|bit| (2 * bit, true)).collect();
        Ok(Relation {
            bdd: self.apply(Operator::And, relation, &tables::identity(self, &only_read)?)?,
            support: self.cube(&support)?,
        })
    }

    fn next(&self, states: &Bdd, relation: &Relation) -> Result<Bdd> {
        Ok(self.session.next(states, &relation.bdd, &relation.support))
    }

    fn prev(&self, states: &Bdd, relation: &Relation) -> Result<Bdd> {
        Ok(self.session.prev(states, &relation.bdd, &relation.support))
    }
}
