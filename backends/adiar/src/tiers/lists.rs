//! Makes a BDD from a list of nodes, in the form that suits its size.

use super::Dispatcher;
use super::sweep::Importer;
use crate::diagram::{Form, Handle};
use crate::error::{Outcome, unless_outgrown};
use crate::node::Built;
use crate::{Node, Var};

impl Dispatcher<'_> {
    /// The conjunction of `literals`, whose variables must ascend. There must be some.
    #[inline]
    pub(crate) fn cube(&mut self, literals: &[(Var, bool)]) -> Outcome<Handle> {
        match self.share(literals.len() as u64, |table| table.cube(literals.iter().copied()))? {
            Some(cube) => Ok(cube),
            None => self.stored_cube(literals),
        }
    }

    #[inline(never)]
    fn stored_cube(&mut self, literals: &[(Var, bool)]) -> Outcome<Handle> {
        let mut nodes = literals.iter().rev().zip(1..).map(|(&(var, value), rest)| {
            let (low, high) = if value { (0, rest) } else { (rest, 0) };
            Node { var, low, high }
        });
        if literals.len() as u64 <= self.core.tuning.flat_nodes {
            return self.short_list(&Vec::from_iter(nodes));
        }
        let mut importer = Importer::new(&self.context());
        nodes.try_for_each(|node| importer.push(node))?;
        Ok(self.long_list(importer)?.bdd)
    }

    /// The BDD of the last of `nodes`, which are a valid list and are few enough for RAM.
    pub(crate) fn short_list(&mut self, nodes: &[Node]) -> Outcome<Handle> {
        if let Some(handle) = self.share(nodes.len() as u64, |table| table.add_list(nodes))? {
            return Ok(handle);
        }
        let bytes = self.workspace_bytes();
        if let Some(flat) = unless_outgrown(self.state.workspace.build(nodes, bytes))? {
            return self.share_if_small(self.core.handle(Form::Flat(flat))?);
        }
        let mut importer = Importer::new(&self.core.context());
        nodes.iter().try_for_each(|&node| importer.push(node))?;
        Ok(self.long_list(importer)?.bdd)
    }

    /// The BDD of the last node that `importer` has been given.
    pub(crate) fn long_list(&mut self, importer: Importer) -> Outcome<Built<Handle>> {
        let Built { bdd: form, unreached } = importer.finish(&self.context())?;
        Ok(Built { bdd: self.share_if_small(self.core.handle(form)?)?, unreached })
    }
}
