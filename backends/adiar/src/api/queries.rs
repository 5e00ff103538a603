//! The operations that read a BDD.

use std::fmt::Write;
use std::sync::Arc;

use num_bigint::BigUint;

use crate::diagram::{Body, Stored};
use crate::error::Stop;
use crate::operations;
use crate::tiers::depth_first::Branch;
use crate::{Bdd, Error, Node, Result, Var};

const MOST_DRAWN_NODES: u64 = 10_000;

impl Bdd {
    /// The variables that it depends on, ascending.
    pub fn support(&self) -> Result<Vec<Var>> {
        Ok(self.engine.lock()?.support(&self.handle)?)
    }

    /// The conjunction of the variables that it depends on.
    pub fn support_cube(&self) -> Result<Bdd> {
        let shared = operations::support_cube(&mut self.engine.lock()?, &self.handle)?;
        match shared {
            Some(cube) => Ok(Bdd::new(&self.engine, cube)),
            None => self
                .engine
                .cube(&Vec::from_iter(self.support()?.into_iter().map(|var| (var, true)))),
        }
    }

    /// The exact number of assignments to the variables `0..variables` that satisfy it.
    pub fn count(&self, variables: u32) -> Result<BigUint> {
        Ok(self.engine.lock()?.answer(&operations::Count(variables), &self.handle)?)
    }

    /// Its value when each variable has the value at its index in `assignment`.
    pub fn evaluate(&self, assignment: &[bool]) -> Result<bool> {
        self.walk(|node| {
            assignment.get(node.var as usize).copied().ok_or_else(|| {
                Error::Invalid(format!("the assignment has no value for variable {}", node.var))
            })
        })
    }

    /// The true variables, ascending, of the least assignment that satisfies it: the one that sets
    /// each variable false where it can, from variable 0 on.
    pub fn pick(&self) -> Result<Option<Vec<Var>>> {
        let mut set: Vec<Var> = Vec::new();
        let found = self.walk(|node| {
            set.extend((node.low == 0).then_some(node.var));
            Ok(node.low == 0)
        })?;
        Ok(found.then_some(set))
    }

    /// One path to true, as the variables that it tests, ascending, with their values. Every
    /// assignment that agrees with it is a solution. It is the first of [`Bdd::cubes`].
    pub fn pick_cube(&self) -> Result<Option<Vec<(Var, bool)>>> {
        let mut cube: Vec<(Var, bool)> = Vec::new();
        let found = self.walk(|node| {
            cube.push((node.var, node.low == 0));
            Ok(node.low == 0)
        })?;
        Ok(found.then_some(cube))
    }

    /// Its body outside the shared table, which can be read without the engine's lock.
    pub(crate) fn stored(&self) -> Result<Arc<Stored>> {
        Ok(self.engine.lock()?.stored(&self.handle)?)
    }

    /// Follows one path from the root, and returns its terminal.
    pub(super) fn walk(&self, mut choose: impl FnMut(Node) -> Result<bool>) -> Result<bool> {
        let mut dispatcher = self.engine.lock()?;
        let mut index: u64 = match &self.handle.body {
            Body::Constant(value) => return Ok(*value),
            Body::Shared(root) => (root.edge() ^ u32::from(self.handle.negated)).into(),
            Body::Stored(stored) => stored.form.root(),
        };
        while index >= 2 {
            let node: Node = match &self.handle.body {
                Body::Stored(stored) => self.handle.view(stored.form.node(index)?),
                _ => {
                    let Branch { var, low, high } = dispatcher.table()?.node(index as u32);
                    Node { var, low: low.into(), high: high.into() }
                }
            };
            index = if choose(node)? { node.high } else { node.low };
        }
        Ok(index == 1)
    }

    /// Lists its inner nodes, level by level from the bottom, until `visit` fails.
    pub fn for_each_node<E: From<Error>>(
        &self,
        mut visit: impl FnMut(Node) -> std::result::Result<(), E>,
    ) -> std::result::Result<(), E> {
        struct Failure<E>(E);
        impl<E: From<Error>> From<Stop> for Failure<E> {
            fn from(stop: Stop) -> Self {
                Failure(Error::from(stop).into())
            }
        }
        let stored = self.stored()?;
        stored
            .form
            .for_each(|node| visit(self.handle.view(node)).map_err(Failure))
            .map_err(|error| error.0)
    }

    /// A drawing in Graphviz's DOT language, with dashed low arcs. At most 10,000 nodes.
    pub fn to_dot(&self) -> Result<String> {
        let nodes = self.node_count()?;
        if nodes > MOST_DRAWN_NODES {
            return Err(Error::Invalid(format!("{nodes} nodes are too many to draw")));
        }
        let mut dot: String = "digraph bdd {\n".into();
        for value in [false, true].into_iter().filter(|&v| self.as_constant() != Some(!v)) {
            let _ = writeln!(dot, "  n{0} [shape=box, label=\"{0}\"];", u8::from(value));
        }
        let mut index: u64 = 1;
        self.for_each_node::<Error>(|Node { var, low, high }| {
            index += 1;
            let _ = writeln!(dot, "  n{index} [label=\"x{var}\"];");
            let _ = writeln!(dot, "  n{index} -> n{low} [style=dashed];\n  n{index} -> n{high};");
            Ok(())
        })?;
        Ok(dot + "}\n")
    }
}
