//! LibBDD, in which every BDD is an array of its own. It has no tables to size, and no budget.
#![forbid(unsafe_code)]

mod array;

use std::rc::Rc;

use array::Array;
use biodivine_lib_bdd::{Bdd, BddNode, BddPointer, BddVariable, op_function};
use strata_api::{
    BddBackend, Config, Error, Info, NewNames, Node, Operator, Result, Substitution, Var, fallback,
    graph,
};

/// The backend `libbdd`.
pub struct LibBdd {
    config: Config,
    variables: u16,
}

/// A relation, with the variables that each direction quantifies.
pub struct Relation {
    bdd: Rc<Bdd>,
    current: Vec<BddVariable>,
    next: Vec<BddVariable>,
}

fn variable(var: Var) -> BddVariable {
    BddVariable::from_index(var as usize)
}

fn variables(vars: &[Var]) -> Vec<BddVariable> {
    vars.iter().copied().map(variable).collect()
}

fn from_nodes(nodes: &[BddNode]) -> Result<Bdd> {
    Bdd::from_nodes(nodes).map_err(|cause| Error::Failed(format!("LibBDD: {cause}")))
}

/// Renames by an order-preserving map. `Bdd::rename_variables` would hash every node twice.
fn rename(bdd: Bdd, map: impl Fn(BddVariable) -> BddVariable) -> Result<Bdd> {
    let mut nodes: Vec<BddNode> = bdd.to_nodes();
    for node in nodes.iter_mut().skip(2) {
        node.var = map(node.var);
    }
    from_nodes(&nodes)
}

impl LibBdd {
    fn terminals(&self) -> [BddNode; 2] {
        [BddNode::mk_zero(self.variables), BddNode::mk_one(self.variables)]
    }
}

impl BddBackend for LibBdd {
    type Bdd = Rc<Bdd>;
    type Relation = Relation;

    fn info() -> Info {
        Info {
            name: "libbdd",
            version: Ok("0.6.3".into()),
            keeps_budget: false,
            uses_threads: false,
        }
    }

    fn run<T: Send>(config: &Config, work: impl FnOnce(&Self) -> T + Send) -> Result<T> {
        config.limit_variables("LibBDD", u16::MAX.into())?;
        Ok(work(&Self { config: config.clone(), variables: config.variables as u16 }))
    }

    fn config(&self) -> &Config {
        &self.config
    }

    fn constant(&self, value: bool) -> Result<Rc<Bdd>> {
        from_nodes(&self.terminals()[..=usize::from(value)]).map(Rc::new)
    }

    fn import(&self, nodes: impl Iterator<Item = Result<Node>>) -> Result<Rc<Bdd>> {
        let mut array: Vec<BddNode> = self.terminals().into();
        let root =
            graph::import(nodes, [BddPointer::zero(), BddPointer::one()], |var, &low, &high| {
                array.push(BddNode::mk_node(variable(var), low, high));
                Ok(BddPointer::from_index(array.len() - 1))
            })?;
        array.truncate(root.to_index() + 1);
        let unreduced: Bdd = from_nodes(&array)?;
        drop(array);
        // Any operation leaves its result reduced, and in LibBDD's own order of nodes.
        Ok(Rc::new(unreduced.and(&*self.constant(true)?)))
    }

    fn export(&self, f: &Rc<Bdd>, mut sink: impl FnMut(Node) -> Result<()>) -> Result<()> {
        f.pointers().skip(2).try_for_each(|node| {
            sink(Node {
                var: f.var_of(node).to_index() as Var,
                low: f.low_link_of(node).to_index() as u64,
                high: f.high_link_of(node).to_index() as u64,
            })
        })
    }

    fn not(&self, f: &Rc<Bdd>) -> Result<Rc<Bdd>> {
        Ok(Rc::new(f.not()))
    }

    fn apply(&self, operator: Operator, f: &Rc<Bdd>, g: &Rc<Bdd>) -> Result<Rc<Bdd>> {
        Ok(Rc::new(match operator {
            Operator::And => f.and(g),
            Operator::Or => f.or(g),
            Operator::Xor => f.xor(g),
            Operator::Diff => f.and_not(g),
        }))
    }

    fn apply_negated(&self, operator: Operator, f: &Rc<Bdd>, g: &Rc<Bdd>) -> Result<Rc<Bdd>> {
        Ok(Rc::new(match operator {
            Operator::And => f.and(g).not(),
            Operator::Or => f.or(g).not(),
            Operator::Xor => f.iff(g),
            Operator::Diff => f.imp(g),
        }))
    }

    fn ite(&self, f: &Rc<Bdd>, g: &Rc<Bdd>, h: &Rc<Bdd>) -> Result<Rc<Bdd>> {
        Ok(Rc::new(Bdd::if_then_else(f, g, h)))
    }

    fn exists(&self, f: &Rc<Bdd>, vars: &[Var]) -> Result<Rc<Bdd>> {
        Ok(Rc::new(f.exists(&variables(vars))))
    }

    fn forall(&self, f: &Rc<Bdd>, vars: &[Var]) -> Result<Rc<Bdd>> {
        Ok(Rc::new(f.for_all(&variables(vars))))
    }

    fn and_exists(&self, f: &Rc<Bdd>, g: &Rc<Bdd>, vars: &[Var]) -> Result<Rc<Bdd>> {
        Ok(Rc::new(Bdd::binary_op_with_exists(f, g, op_function::and, &variables(vars))))
    }

    /// `Bdd::support_set` does the same with a slower hash.
    fn support(&self, f: &Rc<Bdd>) -> Result<Vec<Var>> {
        Ok(graph::distinct(f.pointers().skip(2).map(|node| f.var_of(node).to_index() as Var)))
    }

    fn renaming<'a>(&'a self, pairs: &[(Var, Var)]) -> Result<Substitution<'a, Rc<Bdd>>> {
        let names = NewNames::new(pairs);
        Ok(Box::new(move |f| {
            if !names.keeps_order(&self.support(f)?) {
                return fallback::rename(self, f, &names);
            }
            rename(Bdd::clone(f), |var| variable(names.of(var.to_index() as Var))).map(Rc::new)
        }))
    }

    fn equal(&self, f: &Rc<Bdd>, g: &Rc<Bdd>) -> Result<bool> {
        Ok(f.size() == g.size() && (f == g || f.xor(g).is_false()))
    }

    fn as_constant(&self, f: &Rc<Bdd>) -> Option<bool> {
        f.as_bool()
    }

    fn pick(&self, f: &Rc<Bdd>) -> Result<Option<Vec<Var>>> {
        Ok(graph::pick(&Array(f), &f.root_pointer()))
    }

    fn relation(&self, relation: &Rc<Bdd>, written: &[u32]) -> Result<Relation> {
        Ok(Relation {
            bdd: relation.clone(),
            current: written.iter().map(|bit| variable(2 * bit)).collect(),
            next: written.iter().map(|bit| variable(2 * bit + 1)).collect(),
        })
    }

    fn next(&self, states: &Rc<Bdd>, relation: &Relation) -> Result<Rc<Bdd>> {
        let Relation { bdd, current, .. } = relation;
        let primed: Bdd = Bdd::binary_op_with_exists(states, bdd, op_function::and, current);
        rename(primed, |var| BddVariable::from_index(var.to_index() & !1)).map(Rc::new)
    }

    fn prev(&self, states: &Rc<Bdd>, relation: &Relation) -> Result<Rc<Bdd>> {
        let Relation { bdd, current, next } = relation;
        let primed: Bdd = rename(Bdd::clone(states), |var| {
            current.binary_search(&var).map_or(var, |at| next[at])
        })?;
        Ok(Rc::new(Bdd::binary_op_with_exists(&primed, bdd, op_function::and, next)))
    }

    fn nodes(&self, f: &Rc<Bdd>) -> Result<u64> {
        Ok(f.size().saturating_sub(2) as u64)
    }
}
