//! Decides at random which gene a walk updates next. The seed is fixed, so every run takes the same route.

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::feedback::{Arc, Sign};

/// One sweep in this many takes the genes in any order. The others take regulators before their
/// targets, which ends transients sooner, but cannot take every path.
const SWEEPS_PER_SHUFFLE: u32 = 4;

/// The update of one gene.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Step {
    pub gene: usize,
    /// The only way in which the gene may move. A gene that inhibits itself has one, since its full
    /// update may do no more than exchange two states, which then never meet.
    pub only: Option<Sign>,
}

pub struct Route {
    regulators: Vec<Vec<Arc>>,
    targets: Vec<Vec<usize>>,
    random: ChaCha8Rng,
}

impl Route {
    pub fn new(regulators: Vec<Vec<Arc>>) -> Self {
        let mut targets: Vec<Vec<usize>> = vec![Vec::new(); regulators.len()];
        for (target, arcs) in regulators.iter().enumerate() {
            arcs.iter().for_each(|arc| targets[arc.from].push(target));
        }
        Self { regulators, targets, random: ChaCha8Rng::seed_from_u64(0) }
    }

    /// The genes that `gene` regulates.
    pub fn targets(&self, gene: usize) -> &[usize] {
        &self.targets[gene]
    }

    /// One step for each gene.
    pub fn next_sweep(&mut self) -> Vec<Step> {
        let mut genes: Vec<usize> = (0..self.regulators.len()).collect();
        genes.shuffle(&mut self.random);
        if !self.random.random_ratio(1, SWEEPS_PER_SHUFFLE) {
            genes = self.after_their_regulators(genes);
        }
        let step = |gene: usize| {
            let loops = self.regulators[gene].contains(&Arc { from: gene, sign: Sign::Negative });
            let way = || if self.random.random() { Sign::Positive } else { Sign::Negative };
            Step { gene, only: loops.then(way) }
        };
        genes.into_iter().map(step).collect()
    }

    /// The order in which a depth-first search along the arcs backward finishes with the genes.
    fn after_their_regulators(&mut self, roots: Vec<usize>) -> Vec<usize> {
        let (mut order, mut is_seen) = (Vec::with_capacity(roots.len()), vec![false; roots.len()]);
        let mut open: Vec<(usize, bool)> = roots.into_iter().map(|gene| (gene, false)).collect();
        while let Some((gene, is_finished)) = open.pop() {
            if is_finished {
                order.push(gene);
            } else if !std::mem::replace(&mut is_seen[gene], true) {
                open.push((gene, true));
                let (first, arcs) = (open.len(), self.regulators[gene].iter());
                open.extend(arcs.filter(|arc| !is_seen[arc.from]).map(|arc| (arc.from, false)));
                open[first..].shuffle(&mut self.random);
            }
        }
        order
    }
}
