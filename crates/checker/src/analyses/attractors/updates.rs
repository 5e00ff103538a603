//! What each step of a walk does, as a relation for a BDD or as functions for a list of states.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use strata_api::{BddBackend, Result, Var};

use super::feedback::Sign;
use super::lanes::{Function, Update};
use super::regulation::Gene;
use super::route::Step;
use super::space::Space;

/// Each form of a step is made when it is first needed.
pub struct Updates<'a, B: BddBackend> {
    space: Space<'a, B>,
    genes: Vec<Gene<B>>,
    relations: FxHashMap<Step, B::Relation>,
    functions: FxHashMap<Step, Update>,
    /// About how many nodes the functions of one sweep have.
    pub nodes: u64,
}

impl<'a, B: BddBackend> Updates<'a, B> {
    pub fn new(space: Space<'a, B>, genes: Vec<Gene<B>>) -> Result<Self> {
        let nodes = |gene: &Gene<B>| Ok(space.nodes(&gene.rises)?.max(space.nodes(&gene.falls)?));
        let nodes = genes.iter().map(nodes).sum::<Result<u64>>()?;
        let (relations, functions) = Default::default();
        Ok(Self { space, genes, relations, functions, nodes })
    }

    /// Whether a gene has more than two levels, so that one step may not bring it to its aim.
    pub fn has_levels(&self, gene: usize) -> bool {
        self.space.encoded.field(self.genes[gene].variable).len() > 1
    }

    pub fn relation(&mut self, step: Step) -> Result<&B::Relation> {
        let (space, gene) = (self.space, &self.genes[step.gene]);
        Ok(match self.relations.entry(step) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                let written: Vec<u32> = space.encoded.field(gene.variable).collect();
                new.insert(space.backend.relation(&pairs(space, gene, step.only)?, &written)?)
            }
        })
    }

    pub fn functions(&mut self, step: Step) -> Result<&Update> {
        let (space @ Space { backend, encoded, .. }, gene) = (self.space, &self.genes[step.gene]);
        Ok(match self.functions.entry(step) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                let pairs = pairs(space, gene, step.only)?;
                let next: Vec<Var> = encoded.field(gene.variable).map(|bit| 2 * bit + 1).collect();
                let function = |&var: &Var| {
                    let is_set = backend.and_exists(&pairs, &backend.variable(var)?, &next)?;
                    Ok((var as usize / 2, Function::copy(space, &is_set)?))
                };
                new.insert(next.iter().map(function).collect::<Result<_>>()?)
            }
        })
    }
}

/// Each state with the next level of the gene, which is the same level where the gene does not move.
fn pairs<B: BddBackend>(space: Space<B>, gene: &Gene<B>, only: Option<Sign>) -> Result<B::Bdd> {
    let Space { backend, system, encoded, .. } = space;
    let shift = |change: i64| encoded.shift(backend, gene.variable, change);
    let moves = [(Sign::Positive, &gene.rises, 1), (Sign::Negative, &gene.falls, -1)];
    let mut allowed = moves.into_iter().filter(|(way, ..)| only.is_none_or(|only| only == *way));
    allowed.try_fold(shift(0)?, |otherwise, (_, states, change)| {
        let moving = system.intersection(states, &shift(change)?)?;
        system.union(&moving, &system.difference(&otherwise, states)?)
    })
}
