//! Computes the order that an [`Order`] names.

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::graph::Graph;
use super::permutation::reversed;
use super::{Order, Survey, circuit, cuthill_mckee, force, sloan, units};
use crate::Model;
use crate::circuit::{Circuit, Qbf};
use crate::cnf::Cnf;

/// Each method lists the variables, by their positions in the input, from the root of the BDD down.
/// Only [`Order::Random`] uses `seed`. An order that does not apply to the kind of input leaves the
/// variables as the file declares them.
impl Order {
    /// Orders the variables of a net or a network. See [`Self::FOR_MODELS`].
    pub fn arrange(self, model: &Model, seed: u64) -> Vec<u32> {
        match self {
            Self::Sloan => sloan::order(&Graph::incidence(model)),
            Self::CuthillMckee => cuthill_mckee::order(&Graph::incidence(model)),
            Self::Force => force::of_model(model),
            Self::Units => units::order(model),
            Self::UnitsReversed => reversed(units::order(model)),
            Self::Cuts | Self::Sliced => Survey::of(model).cuts,
            Self::CutsReversed => reversed(Survey::of(model).cuts),
            _ => self.shuffled_if_random((0..model.variables.len() as u32).collect(), seed),
        }
    }

    /// Orders the inputs of a circuit. See [`Self::FOR_CIRCUITS`].
    pub fn arrange_circuit(self, gates: &Circuit, seed: u64) -> Vec<u32> {
        use circuit::{by_level, by_uses, declared, deepest_first, depth_first};
        match self {
            Self::Zip => circuit::zip(gates),
            Self::Df => depth_first(gates),
            Self::DfRtl => circuit::depth_first_from_the_right(gates),
            Self::DfLevel => deepest_first(gates),
            Self::Fujita => circuit::fujita(gates),
            Self::Fanin => by_uses(gates, declared(gates)),
            Self::FaninDf => by_uses(gates, depth_first(gates)),
            Self::FaninDfLevel => by_uses(gates, deepest_first(gates)),
            Self::Level => by_level(gates, declared(gates)),
            Self::LevelDf => by_level(gates, depth_first(gates)),
            _ => self.shuffled_if_random(declared(gates), seed),
        }
    }

    /// Orders the variables of a quantified formula. See [`Self::FOR_QBFS`].
    pub fn arrange_qbf(self, qbf: &Qbf, seed: u64) -> Vec<u32> {
        let gates = qbf.matrix();
        match self {
            Self::Input => circuit::first_use(gates),
            Self::Level => Self::LevelDf.arrange_circuit(gates, seed),
            _ => self.arrange_circuit(gates, seed),
        }
    }

    /// Orders the variables of a CNF. See [`Self::FOR_CNFS`].
    pub fn arrange_cnf(self, cnf: &Cnf, seed: u64) -> Vec<u32> {
        match self {
            Self::Sloan => sloan::order(&Graph::primal(cnf)),
            Self::CuthillMckee => cuthill_mckee::order(&Graph::primal(cnf)),
            Self::Force => force::of_cnf(cnf),
            _ => self.shuffled_if_random(cnf.variables.clone(), seed),
        }
    }

    fn shuffled_if_random(self, mut variables: Vec<u32>, seed: u64) -> Vec<u32> {
        if self == Self::Random {
            variables.shuffle(&mut ChaCha8Rng::seed_from_u64(seed));
        }
        variables
    }
}
