//! Makes several orders of a model, and compares them by the measure of their cuts.

use super::cuts::Structure;
use super::permutation::reversed;
use super::{Order, force};
use crate::{Dynamics, Model};

/// An order is worth a trial if its measure is at most this many times the best.
const WORST_MEASURE: f64 = 12.0;
/// The order `sliced` is worth a trial once two places have this many bits.
const SLICED_BITS: u32 = 5;

/// The promising orders of one model.
pub struct Survey {
    /// The order `cuts`: the best of the others, improved.
    pub cuts: Vec<u32>,
    /// The others that are not far worse, each with its name.
    others: Vec<(Order, Vec<u32>)>,
}

impl Survey {
    /// Computes and measures the orders.
    pub fn of(model: &Model) -> Self {
        let structure = Structure::new(model);
        let measured = [Order::Force, Order::Units, Order::Input, Order::Sloan].map(|order| {
            let variables = order.arrange(model, 0);
            (structure.measure(&variables), order, variables)
        });
        let best = measured.iter().reduce(|a, b| if b.0 < a.0 { b } else { a });
        let cuts = structure.improve(best.map_or(&[], |best| &best.2));
        let cuts = force::turned(cuts, &force::edges(model));
        let worst = WORST_MEASURE * structure.measure(&cuts) + 1.0;
        let kept = measured.into_iter().filter(|(measure, ..)| *measure <= worst);
        Self { cuts, others: kept.map(|(_, order, variables)| (order, variables)).collect() }
    }

    /// The distinct orders that are worth a trial, the most promising first. An order and its
    /// reverse have the same measure, but saturation may be much faster with one of them, so both
    /// are listed.
    pub fn candidates(self, model: &Model) -> Vec<(Order, Vec<u32>)> {
        let mut all = vec![
            (Order::Cuts, self.cuts.clone()),
            (Order::CutsReversed, reversed(self.cuts.clone())),
        ];
        for (order, variables) in self.others {
            let reverse = (order == Order::Units)
                .then(|| (Order::UnitsReversed, reversed(variables.clone())));
            for candidate in [(order, variables)].into_iter().chain(reverse) {
                if all.iter().all(|known| known.1 != candidate.1) {
                    all.push(candidate);
                }
            }
        }
        let heaps = model.variables.iter().filter(|place| place.bits() >= SLICED_BITS).count();
        if heaps >= 2 && matches!(model.dynamics, Dynamics::Net(_)) {
            all.insert(2, (Order::Sliced, self.cuts));
        }
        all
    }
}
