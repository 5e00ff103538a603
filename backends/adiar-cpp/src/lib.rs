//! The C++ library Adiar, with `bdd_relnext` and `bdd_relprev` as the product.

mod folder;
mod levels;
mod session;

use std::rc::Rc;

use session::{Handle, Session};
use strata_adiar_cpp_sys::{self as sys, IS_LINKED};
use strata_api::{BddBackend, Config, Error, Info, Node, Operator, Result, Statistics, Var};

const REMEDY: &str = "not in this build; build Adiar 2.1 from https://github.com/SSoelvsten/adiar, \
    set ADIAR_DIR to its folder, and run scripts/install";

/// A longer list of nodes is an input, and putting it in Adiar's order is the harness's own work.
const SHORT_LIST: usize = 1 << 16;

/// The backend `adiar-cpp`.
pub struct AdiarCpp {
    config: Config,
    session: Session,
}

/// A relation, and the state bits that it writes unless those are all.
pub struct Relation {
    bdd: Rc<Handle>,
    written: Option<Vec<u32>>,
}

impl AdiarCpp {
    fn build(&self, nodes: impl Iterator<Item = Result<Node>>) -> Result<Rc<Handle>> {
        match levels::reduce(nodes)? {
            levels::Reduced::Constant(value) => self.session.constant(value),
            levels::Reduced::Nodes(nodes) => self.session.build(&nodes),
        }
    }
}

impl BddBackend for AdiarCpp {
    type Bdd = Rc<Handle>;
    type Relation = Relation;

    fn info() -> Info {
        let version = sys::library().map(|library| library.version.map(|part| part.to_string()));
        let version = version.map(|parts| parts.join(".")).ok_or_else(|| REMEDY.to_owned());
        Info { name: "adiar-cpp", version, keeps_budget: true, uses_threads: false }
    }

    fn run<T: Send>(config: &Config, work: impl FnOnce(&Self) -> T + Send) -> Result<T> {
        // The test of a constant lets a build without Adiar leave out every task on it.
        let (true, Some(library)) = (IS_LINKED, sys::library()) else {
            return Err(Error::NotInstalled(REMEDY.into()));
        };
        config.limit_variables("Adiar", library.variables)?;
        Ok(work(&Self { config: config.clone(), session: Session::start(library, config)? }))
    }

    fn config(&self) -> &Config {
        &self.config
    }

    fn constant(&self, value: bool) -> Result<Rc<Handle>> {
        self.session.constant(value)
    }

    fn import(&self, mut nodes: impl Iterator<Item = Result<Node>>) -> Result<Rc<Handle>> {
        let first: Vec<Node> = nodes.by_ref().take(SHORT_LIST).collect::<Result<_>>()?;
        let is_long = first.len() == SHORT_LIST;
        let all = first.into_iter().map(Ok).chain(is_long.then_some(nodes).into_iter().flatten());
        match self.config.aside.filter(|_| is_long) {
            Some(aside) => aside.run(|| self.build(all)),
            None => self.build(all),
        }
    }

    fn export(&self, f: &Rc<Handle>, mut sink: impl FnMut(Node) -> Result<()>) -> Result<()> {
        let mut numbering = levels::Numbering::default();
        self.session.visit_nodes(f, &mut |node| sink(numbering.add(node)?))
    }

    fn not(&self, f: &Rc<Handle>) -> Result<Rc<Handle>> {
        self.session.negate(f)
    }

    fn apply(&self, operator: Operator, f: &Rc<Handle>, g: &Rc<Handle>) -> Result<Rc<Handle>> {
        let operator = match operator {
            Operator::And => sys::Operator::And,
            Operator::Or => sys::Operator::Or,
            Operator::Xor => sys::Operator::Xor,
            Operator::Diff => sys::Operator::Diff,
        };
        self.session.apply(operator, f, g)
    }

    fn ite(&self, f: &Rc<Handle>, g: &Rc<Handle>, h: &Rc<Handle>) -> Result<Rc<Handle>> {
        self.session.ite(f, g, h)
    }

    fn exists(&self, f: &Rc<Handle>, vars: &[Var]) -> Result<Rc<Handle>> {
        self.session.quantify(f, vars, false)
    }

    fn forall(&self, f: &Rc<Handle>, vars: &[Var]) -> Result<Rc<Handle>> {
        self.session.quantify(f, vars, true)
    }

    fn equal(&self, f: &Rc<Handle>, g: &Rc<Handle>) -> Result<bool> {
        self.session.equal(f, g)
    }

    fn as_constant(&self, f: &Rc<Handle>) -> Option<bool> {
        f.constant
    }

    fn pick(&self, f: &Rc<Handle>) -> Result<Option<Vec<Var>>> {
        match f.constant {
            Some(value) => Ok(value.then(Vec::new)),
            None => self.session.least_solution(f).map(Some),
        }
    }

    fn relation(&self, relation: &Rc<Handle>, written: &[u32]) -> Result<Relation> {
        let is_partial = written.len() < (self.config.variables / 2) as usize;
        Ok(Relation { bdd: relation.clone(), written: is_partial.then(|| written.to_vec()) })
    }

    fn next(&self, states: &Rc<Handle>, relation: &Relation) -> Result<Rc<Handle>> {
        self.session.next(states, &relation.bdd, relation.written.as_deref())
    }

    fn prev(&self, states: &Rc<Handle>, relation: &Relation) -> Result<Rc<Handle>> {
        self.session.prev(states, &relation.bdd, relation.written.as_deref())
    }

    fn nodes(&self, f: &Rc<Handle>) -> Result<u64> {
        self.session.nodes(f)
    }

    fn statistics(&self) -> Statistics {
        let mut statistics = Statistics::default();
        statistics.spilled_bytes = self.session.bytes_written();
        statistics
    }
}
