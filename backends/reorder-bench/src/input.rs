//! The BDD that every package is given.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::{Result, ensure};
use strata_adiar::{BddFile, Engine, Node, Var};

use crate::fingerprint::{Fingerprint, Fingerprinter};

/// The nodes of a file in its own order. The variables that occur are numbered from 0 with no gaps,
/// so that no package spends time on unused ones.
pub struct Input {
    pub nodes: Vec<Node>,
    pub variables: u32,
}

/// Refuses a file that is damaged, or has no variables to move.
pub fn check(path: &Path, budget: usize) -> Result<()> {
    let is_constant = BddFile::open(path)?.load(&Engine::new(budget)?)?.as_constant().is_some();
    ensure!(!is_constant, "{}: the BDD is a constant, so it has no order", path.display());
    Ok(())
}

impl Input {
    pub fn read(path: &Path) -> Result<Self> {
        let mut nodes: Vec<Node> = BddFile::open(path)?.nodes()?.collect::<Result<_, _>>()?;
        let mut support: BTreeSet<Var> = BTreeSet::new();
        support.extend(nodes.iter().map(|node| node.var));
        let support: Vec<Var> = support.into_iter().collect();
        for node in &mut nodes {
            node.var = support.partition_point(|&var| var < node.var) as Var;
        }
        Ok(Self { nodes, variables: support.len() as u32 })
    }

    pub fn fingerprint(&self) -> Fingerprint {
        let mut fingerprinter = Fingerprinter::new(&Vec::from_iter(0..self.variables));
        self.nodes.iter().for_each(|&node| fingerprinter.push(node));
        fingerprinter.finish()
    }
}
