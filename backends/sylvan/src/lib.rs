//! Sylvan: a parallel package, whose `sylvan_relnext` and `sylvan_relprev` rename as they go.
#![deny(unsafe_code)]

#[allow(unsafe_code)]
mod collector;
#[allow(unsafe_code)]
mod library;
#[allow(unsafe_code)]
mod operations;
#[allow(unsafe_code)]
mod pages;
#[allow(unsafe_code)]
mod roots;
#[allow(unsafe_code)]
mod session;

use std::collections::BTreeSet;

pub use roots::Bdd;
use session::Session;
use strata_api::{
    BddBackend, Config, Info, Node, Operator, Result, Substitution, Var, VariableSet, graph, tables,
};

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

/// A set of variables, as their conjunction.
struct Cube<'a>(&'a Session, Bdd);

impl VariableSet<Bdd> for Cube<'_> {
    fn exists(&self, f: &Bdd) -> Result<Bdd> {
        Ok(self.0.exists(f, &self.1))
    }

    fn forall(&self, f: &Bdd) -> Result<Bdd> {
        Ok(self.0.forall(f, &self.1))
    }

    fn and_exists(&self, f: &Bdd, g: &Bdd) -> Result<Bdd> {
        Ok(self.0.and_exists(f, g, &self.1))
    }
}

impl BddBackend for Sylvan {
    type Bdd = Bdd;
    type Relation = Relation;

    fn info() -> Info {
        Info { name: "sylvan", version: library::version(), keeps_budget: true, uses_threads: true }
    }

    fn takes_full_tables() -> bool {
        true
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

    fn variable(&self, var: Var) -> Result<Bdd> {
        Ok(self.session.variable(var))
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

    fn and_exists(&self, f: &Bdd, g: &Bdd, vars: &[Var]) -> Result<Bdd> {
        Ok(self.session.and_exists(f, g, &tables::variable_set(self, vars)?))
    }

    fn variable_set<'a>(&'a self, cube: &Bdd) -> Result<Box<dyn VariableSet<Bdd> + 'a>> {
        Ok(Box::new(Cube(&self.session, cube.clone())))
    }

    fn support_cube(&self, f: &Bdd) -> Result<Bdd> {
        Ok(self.session.support(f))
    }

    fn renaming<'a>(&'a self, pairs: &[(Var, Var)]) -> Result<Substitution<'a, Bdd>> {
        self.composition(
            pairs.iter().map(|&(old, new)| (old, self.session.variable(new))).collect(),
        )
    }

    fn composition<'a>(&'a self, functions: Vec<(Var, Bdd)>) -> Result<Substitution<'a, Bdd>> {
        let map = self.session.map(functions);
        Ok(Box::new(move |f| Ok(self.session.compose(f, &map))))
    }

    fn simplify(&self, f: &Bdd, care: &Bdd) -> Result<Bdd> {
        Ok(self.session.simplify(f, care))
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
