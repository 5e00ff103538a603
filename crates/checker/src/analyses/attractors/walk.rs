//! Moves all candidates of an asynchronous network along the same random walk.
//!
//! A step of the walk updates one gene in every state of the set. Each state has one successor, so the
//! set never grows, and a state in an attractor stays there. States that differ only in that gene meet.
//! After some *sweeps* over all genes, most have met or have ended in a fixed point, and most of the
//! others are inside attractors.

use num_bigint::BigUint;
use strata_api::{BddBackend, Result};

use super::lanes::Lanes;
use super::regulation::Regulation;
use super::route::{Route, Step};
use super::space::Space;
use super::updates::Updates;

/// Work is counted in the nodes that relational products visit. A product costs this much more.
const WORK_PER_PRODUCT: u64 = 64;
/// So many operations on words take about as long as a visit to one node.
const WORDS_PER_NODE: u64 = 8;
/// The states are listed only if that takes at most this many bits, and one for each so many bytes of
/// the budget. The list needs about 64 bytes for each bit while it becomes a BDD again.
const LISTED_BITS: (u64, u64) = (1 << 21, 1024);
/// Listed states take this many sweeps before they become a BDD again, or as many as the walk has taken
/// so far if that is between the two.
const LISTED_SWEEPS: (u64, u64) = (8, 1024);

pub struct Walk<'a, B: BddBackend> {
    space: Space<'a, B>,
    updates: Updates<'a, B>,
    route: Route,
    /// For each gene, false if it is known to be at its aim in all the states.
    may_move: Vec<bool>,
    /// For each gene, whether it has moved since the caller last cleared this.
    pub has_moved: Vec<bool>,
    pub states: B::Bdd,
    /// How many states those are.
    pub count: BigUint,
    /// The sweeps and the work so far.
    pub sweeps: u64,
    pub work: u64,
}

impl<'a, B: BddBackend> Walk<'a, B> {
    pub fn new(space: Space<'a, B>, regulation: Regulation<B>, states: &B::Bdd) -> Result<Self> {
        let (Regulation { genes, regulators, .. }, count) = (regulation, space.count(states)?);
        let (may_move, has_moved) = (vec![true; genes.len()], vec![false; genes.len()]);
        let (updates, route) = (Updates::new(space, genes)?, Route::new(regulators));
        let states = states.clone();
        Ok(Self { space, updates, route, may_move, has_moved, states, count, sweeps: 0, work: 0 })
    }

    /// Says which genes can move at first. The others are at their aim in all the states.
    pub fn with_restless(self, may_move: Vec<bool>) -> Self {
        Self { may_move, ..self }
    }

    /// Puts other states in place of those that walk.
    pub fn restart(&mut self, states: &B::Bdd) -> Result<()> {
        (self.states, self.count) = (states.clone(), self.space.count(states)?);
        self.may_move.fill(true);
        Ok(())
    }

    /// Takes one sweep or several, and drops the states that have come to `fixed_points`.
    pub fn advance(&mut self, fixed_points: &B::Bdd) -> Result<()> {
        let space @ Space { backend, system, environment, .. } = self.space;
        let product = space.nodes(&self.states)? + WORK_PER_PRODUCT;
        let most_bits = LISTED_BITS.0.min(backend.config().memory / LISTED_BITS.1);
        let bits = &self.count * (space.encoded.variables() / 2) + self.updates.nodes;
        let groups = u64::try_from(&self.count).map_or(u64::MAX, |count| count.div_ceil(64));
        let listed_sweep = groups.saturating_mul(self.updates.nodes) / WORDS_PER_NODE;
        let genes = self.may_move.len() as u64;
        if bits <= most_bits.into() && listed_sweep < genes * product {
            let sweeps = self.sweeps.clamp(LISTED_SWEEPS.0, LISTED_SWEEPS.1);
            self.sweep_list(sweeps)?;
            self.work += sweeps * (listed_sweep + genes);
        } else {
            self.work += (self.sweep_set()? + 1) * product;
        }
        self.states = system.difference(&self.states, fixed_points)?;
        self.count = space.count(&self.states)?;
        environment.progress(&|| Ok(format!("sweep {}, {} candidates", self.sweeps, self.count)))
    }

    /// One sweep on the BDD. It returns the number of relational products.
    pub fn sweep_set(&mut self) -> Result<u64> {
        let (Space { backend, system, .. }, mut products) = (self.space, 0);
        for step in self.route.next_sweep() {
            if self.may_move[step.gene] {
                let moved = system.image_by(&self.states, self.updates.relation(step)?)?;
                let has_changed = !backend.equal(&moved, &self.states)?;
                self.record(step, has_changed);
                (self.states, products) = (moved, products + 1);
            }
        }
        self.sweeps += 1;
        Ok(products)
    }

    /// Some sweeps on a list of the states.
    pub fn sweep_list(&mut self, sweeps: u64) -> Result<()> {
        let mut lanes = Lanes::new(self.space, &self.states)?;
        for _ in 0..sweeps {
            for step in self.route.next_sweep() {
                if self.may_move[step.gene] {
                    let has_changed = lanes.apply(self.updates.functions(step)?);
                    self.record(step, has_changed);
                }
            }
        }
        self.sweeps += sweeps;
        self.states = lanes.to_bdd(self.space.backend)?;
        Ok(())
    }

    fn record(&mut self, step: Step, has_changed: bool) {
        let gene = step.gene;
        self.may_move[gene] = step.only.is_some() || has_changed && self.updates.has_levels(gene);
        if has_changed {
            self.has_moved[gene] = true;
            self.route.targets(gene).iter().for_each(|&target| self.may_move[target] = true);
        }
    }
}
