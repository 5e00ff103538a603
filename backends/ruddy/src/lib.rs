//! Ruddy in its split form, in which every BDD is an array of its own. It has no budget.
//!
//! Its shared form cannot list or rename the nodes of a BDD, so it cannot be a backend.

#![forbid(unsafe_code)]

mod array;

use std::rc::Rc;

use array::Array;
use ruddy::boolean_operators::{And, BooleanOperator};
use ruddy::split::Bdd;
use ruddy::{NodeIdAny, VariableId};
use strata_api::{
    BddBackend, Config, Info, NewNames, Node, Operator, Result, Substitution, Var, fallback, graph,
};

/// The backend `ruddy`.
pub struct Ruddy {
    config: Config,
}

/// A relation, with the variables that each direction quantifies.
pub struct Relation {
    bdd: Rc<Bdd>,
    current: Vec<VariableId>,
    next: Vec<VariableId>,
    written: Vec<u32>,
}

/// `f ∧ ¬g`, which Ruddy does not name.
#[derive(Clone, Copy)]
struct Diff;

impl BooleanOperator for Diff {
    fn for_split<F: NodeIdAny, G: NodeIdAny, R: NodeIdAny>(self) -> impl Fn(F, G) -> R {
        |f, g| match (f.is_zero() || g.is_one(), f.is_one() && g.is_zero()) {
            (true, _) => R::zero(),
            (_, true) => R::one(),
            _ => R::undefined(),
        }
    }

    fn for_shared<Id: NodeIdAny>(self) -> impl Fn(Id, Id) -> Id {
        self.for_split()
    }
}

fn variables(vars: impl IntoIterator<Item = Var>) -> Vec<VariableId> {
    vars.into_iter().map(VariableId::new).collect()
}

impl BddBackend for Ruddy {
    type Bdd = Rc<Bdd>;
    type Relation = Relation;

    fn info() -> Info {
        Info {
            name: "ruddy",
            version: Ok("0.0.2".into()),
            keeps_budget: false,
            uses_threads: false,
        }
    }

    fn run<T: Send>(config: &Config, work: impl FnOnce(&Self) -> T + Send) -> Result<T> {
        config.limit_variables("Ruddy", array::MAX_VARIABLES)?;
        Ok(work(&Self { config: config.clone() }))
    }

    fn config(&self) -> &Config {
        &self.config
    }

    fn constant(&self, value: bool) -> Result<Rc<Bdd>> {
        Ok(Rc::new(if value { Bdd::new_true() } else { Bdd::new_false() }))
    }

    fn variable(&self, var: Var) -> Result<Rc<Bdd>> {
        Ok(Rc::new(Bdd::new_literal(VariableId::new(var), true)))
    }

    fn import(&self, nodes: impl Iterator<Item = Result<Node>>) -> Result<Rc<Bdd>> {
        // Any operation leaves its result reduced, and with the marks that Ruddy's cache goes by.
        Ok(Rc::new(array::unreduced(nodes)?.and(&Bdd::new_true())))
    }

    fn export(&self, f: &Rc<Bdd>, sink: impl FnMut(Node) -> Result<()>) -> Result<()> {
        let array = Array::of(f);
        graph::export(&array, array.root(), sink)
    }

    fn not(&self, f: &Rc<Bdd>) -> Result<Rc<Bdd>> {
        Ok(Rc::new(f.not()))
    }

    fn apply(&self, operator: Operator, f: &Rc<Bdd>, g: &Rc<Bdd>) -> Result<Rc<Bdd>> {
        Ok(Rc::new(match operator {
            Operator::And => f.and(g),
            Operator::Or => f.or(g),
            Operator::Xor => f.xor(g),
            Operator::Diff => f.apply(g, Diff),
        }))
    }

    fn apply_negated(&self, operator: Operator, f: &Rc<Bdd>, g: &Rc<Bdd>) -> Result<Rc<Bdd>> {
        Ok(Rc::new(match operator {
            Operator::And => f.and(g).not(),
            Operator::Or => f.or(g).not(),
            Operator::Xor => f.iff(g),
            Operator::Diff => f.implies(g),
        }))
    }

    fn exists(&self, f: &Rc<Bdd>, vars: &[Var]) -> Result<Rc<Bdd>> {
        Ok(Rc::new(f.exists(&variables(vars.iter().copied()))))
    }

    fn forall(&self, f: &Rc<Bdd>, vars: &[Var]) -> Result<Rc<Bdd>> {
        Ok(Rc::new(f.for_all(&variables(vars.iter().copied()))))
    }

    fn and_exists(&self, f: &Rc<Bdd>, g: &Rc<Bdd>, vars: &[Var]) -> Result<Rc<Bdd>> {
        Ok(Rc::new(f.binary_op_with_exists(g, And, &variables(vars.iter().copied()))))
    }

    fn support(&self, f: &Rc<Bdd>) -> Result<Vec<Var>> {
        Ok(Array::of(f).support())
    }

    fn renaming<'a>(&'a self, pairs: &[(Var, Var)]) -> Result<Substitution<'a, Rc<Bdd>>> {
        let names = NewNames::new(pairs);
        Ok(Box::new(move |f| {
            let array = Array::of(f);
            if !names.keeps_order(&array.support()) {
                return fallback::rename(self, f, &names);
            }
            array.renamed(self.config.variables, |var| names.of(var)).map(Rc::new)
        }))
    }

    fn equal(&self, f: &Rc<Bdd>, g: &Rc<Bdd>) -> Result<bool> {
        Ok(f.node_count() == g.node_count() && (f.structural_eq(g) || f.xor(g).is_false()))
    }

    fn as_constant(&self, f: &Rc<Bdd>) -> Option<bool> {
        (f.is_true() || f.is_false()).then(|| f.is_true())
    }

    fn pick(&self, f: &Rc<Bdd>) -> Result<Option<Vec<Var>>> {
        let array = Array::of(f);
        Ok(graph::pick(&array, &array.root()))
    }

    fn relation(&self, relation: &Rc<Bdd>, written: &[u32]) -> Result<Relation> {
        Ok(Relation {
            bdd: relation.clone(),
            current: variables(written.iter().map(|bit| 2 * bit)),
            next: variables(written.iter().map(|bit| 2 * bit + 1)),
            written: written.to_vec(),
        })
    }

    fn next(&self, states: &Rc<Bdd>, relation: &Relation) -> Result<Rc<Bdd>> {
        let primed = states.binary_op_with_exists(&relation.bdd, And, &relation.current);
        let array = Array::of(&primed);
        drop(primed);
        array.renamed(self.config.variables, |var| var & !1).map(Rc::new)
    }

    fn prev(&self, states: &Rc<Bdd>, relation: &Relation) -> Result<Rc<Bdd>> {
        let is_written = |var: Var| relation.written.binary_search(&(var / 2)).is_ok();
        let primed = Array::of(states)
            .renamed(self.config.variables, |var| var + Var::from(is_written(var)))?;
        Ok(Rc::new(primed.binary_op_with_exists(&relation.bdd, And, &relation.next)))
    }

    fn nodes(&self, f: &Rc<Bdd>) -> Result<u64> {
        Ok(f.node_count().saturating_sub(2) as u64)
    }
}
