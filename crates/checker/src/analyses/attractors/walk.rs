//! Moves all candidates of an asynchronous network along the same random walk.
//!
//! A step of the walk updates one gene in every state of the set. Each state has one successor, so the
//! set never grows, and a state in an attractor stays there. States that differ only in that gene meet.
//! After some sweeps over all genes, most have met or have ended in a fixed point, and most of the
//! others are inside attractors.

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use strata_api::{BddBackend, Result};

use super::feedback::{Arc, Sign};
use super::finder::Space;
use super::regulation::{Gene, Regulation};

/// The work of a relational product besides its nodes, in nodes.
const WORK_PER_PRODUCT: u64 = 64;
/// One sweep in this many takes the genes in any order. The others take regulators before their
/// targets, which ends transients sooner, but cannot take every path.
const SWEEPS_PER_SHUFFLE: u32 = 4;

pub struct Walk<'a, B: BddBackend> {
    space: Space<'a, B>,
    regulation: Regulation<B>,
    /// For each gene, the relations of which a step takes one. They are made on first use.
    updates: Vec<Vec<B::Relation>>,
    targets: Vec<Vec<usize>>,
    /// For each gene, false if it is known to be at its aim in all the states.
    may_move: Vec<bool>,
    /// For each gene, whether it has moved since the caller last cleared this.
    pub has_moved: Vec<bool>,
    random: ChaCha8Rng,
    pub states: B::Bdd,
}

impl<'a, B: BddBackend> Walk<'a, B> {
    pub fn new(space: Space<'a, B>, regulation: Regulation<B>, states: &B::Bdd) -> Self {
        let genes = regulation.genes.len();
        let mut targets: Vec<Vec<usize>> = vec![Vec::new(); genes];
        for (target, arcs) in regulation.regulators.iter().enumerate() {
            arcs.iter().for_each(|arc| targets[arc.from].push(target));
        }
        Self {
            space,
            regulation,
            updates: (0..genes).map(|_| Vec::new()).collect(),
            targets,
            may_move: vec![true; genes],
            has_moved: vec![false; genes],
            random: ChaCha8Rng::seed_from_u64(0),
            states: states.clone(),
        }
    }

    /// Puts other states in place of those that walk.
    pub fn restart(&mut self, states: &B::Bdd) {
        self.states = states.clone();
        self.may_move.fill(true);
    }

    /// Updates each gene once, and drops the states that have come to `fixed_points`. Returns about how
    /// many nodes that has visited.
    pub fn sweep(&mut self, fixed_points: &B::Bdd) -> Result<u64> {
        let Space { backend, system, environment, .. } = self.space;
        let mut products: u64 = 1;
        for gene in self.next_order() {
            if !self.may_move[gene] {
                continue;
            }
            if self.updates[gene].is_empty() {
                self.updates[gene] = self.relations(gene)?;
            }
            let updates = &self.updates[gene];
            let update = &updates[self.random.random_range(0..updates.len())];
            let moved = system.image_by(&self.states, update)?;
            self.may_move[gene] = updates.len() > 1;
            if !backend.equal(&moved, &self.states)? {
                (self.states, self.has_moved[gene]) = (moved, true);
                self.targets[gene].iter().for_each(|&target| self.may_move[target] = true);
                let variable = self.regulation.genes[gene].variable;
                self.may_move[gene] |= self.space.encoded.field(variable).len() > 1;
            }
            products += 1;
        }
        self.states = system.difference(&self.states, fixed_points)?;
        environment.progress(&|| {
            let count = backend.count(&self.states)?;
            Ok(format!("{} candidates, {} nodes", count.states, count.nodes))
        })?;
        Ok(products * (self.space.nodes(&self.states)? + WORK_PER_PRODUCT))
    }

    fn next_order(&mut self) -> Vec<usize> {
        let regulators = &self.regulation.regulators;
        let mut roots: Vec<usize> = (0..regulators.len()).collect();
        roots.shuffle(&mut self.random);
        if self.random.random_ratio(1, SWEEPS_PER_SHUFFLE) {
            return roots;
        }
        // A depth-first search along the arcs backward lists each gene after its regulators.
        let (mut order, mut is_seen) = (Vec::new(), vec![false; regulators.len()]);
        let mut open: Vec<(usize, bool)> = roots.into_iter().map(|gene| (gene, false)).collect();
        while let Some((gene, is_finished)) = open.pop() {
            if is_finished {
                order.push(gene);
            } else if !std::mem::replace(&mut is_seen[gene], true) {
                open.push((gene, true));
                let first = open.len();
                open.extend(regulators[gene].iter().map(|arc| (arc.from, false)));
                open[first..].shuffle(&mut self.random);
            }
        }
        order
    }

    /// The update of a gene that inhibits itself may only exchange two states, which then never meet.
    /// So such a gene gets one relation that only raises it, and one that only lowers it.
    fn relations(&self, gene: usize) -> Result<Vec<B::Relation>> {
        let Space { backend, system, encoded, .. } = self.space;
        let Gene { variable, rises, falls, .. } = &self.regulation.genes[gene];
        let written: Vec<u32> = encoded.field(*variable).collect();
        let shift = |change: i64| encoded.shift(backend, *variable, change);
        let relation = |moves: &[(&B::Bdd, i64)]| {
            let bdd = moves.iter().try_fold(shift(0)?, |otherwise, &(states, change)| {
                let moving = system.intersection(states, &shift(change)?)?;
                system.union(&moving, &system.difference(&otherwise, states)?)
            })?;
            backend.relation(&bdd, &written)
        };
        let moves = [(rises, 1), (falls, -1)];
        let inhibits_itself =
            self.regulation.regulators[gene].contains(&Arc { from: gene, sign: Sign::Negative });
        moves.chunks(if inhibits_itself { 1 } else { 2 }).map(relation).collect()
    }
}
