//! Checks the result of Next or Prev on sampled states, with no operation on BDDs.
//!
//! A state belongs to Next if some transition of the net leads to it from the given set, and to Prev
//! if one leads from it into that set. A third of the samples are drawn from the result, to find
//! states that should not be in it. A third are one step from the given set, to find states that the
//! result lacks. The rest are almost such states, and can show either fault.

mod node_file;
mod token_game;

use std::io;
use std::path::Path;

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use strata_adiar::BddFile;
use strata_api::{BddBackend, Error, Result};
use strata_checker::internal::Direction;

use self::node_file::{Cube, NodeFile, NodeWriter, State};
use super::bit_net::{self, BitEffect, BitNet};

/// The states that are checked at once. The memory grows with this times the transitions and the bits.
const ROUND_STATES: usize = 120;

/// The check of one product.
pub struct Sampling<'a> {
    net: BitNet,
    direction: Direction,
    states: &'a Path,
    samples: u32,
}

/// What the samples showed.
pub enum Finding {
    /// This many states were compared, and the result is right on all of them.
    Agrees(u64),
    /// The result is wrong on the state that this text describes.
    Differs(String),
}

type Step = fn(&[BitEffect], &[bool]) -> Option<Cube>;

impl<'a> Sampling<'a> {
    /// Reads the net beside the file `relation`, which declares `variables` variables.
    pub fn new(
        direction: Direction,
        [relation, states]: [&'a Path; 2],
        variables: u32,
        samples: u32,
    ) -> Result<Self> {
        let net = BitNet::read(&bit_net::file_beside(relation), variables / 2)?;
        Ok(Self { net, direction, states, samples })
    }

    /// Checks `result` on the samples. `constant` is the value of the given set, if it is constant.
    pub fn check<B: BddBackend>(
        &self,
        backend: &B,
        constant: Option<bool>,
        result: &B::Bdd,
    ) -> Result<Finding> {
        let folder = &backend.config().temp_dir;
        let failed = |error: io::Error| Error::Failed(format!("{}: {error}", folder.display()));
        let mut writer = NodeWriter::new(folder).map_err(failed)?;
        for node in BddFile::open(self.states)?.nodes()? {
            writer.push(node?).map_err(failed)?;
        }
        let given = writer.finish(constant).map_err(failed)?;
        let mut writer = NodeWriter::new(folder).map_err(failed)?;
        backend.export(result, |node| writer.push(node).map_err(failed))?;
        let result = writer.finish(backend.as_constant(result)).map_err(failed)?;
        self.compare(&given, &result).map_err(failed)
    }

    fn compare(&self, given: &NodeFile, result: &NodeFile) -> io::Result<Finding> {
        let (onward, back): (Step, Step) = match self.direction {
            Direction::Backward => (token_game::predecessors, token_game::successor),
            _ => (token_game::successor, token_game::predecessors),
        };
        let mut random = ChaCha8Rng::seed_from_u64(0);
        let (mut left, mut compared) = (self.samples as usize, 0);
        while left > 0 {
            let count = left.min(ROUND_STATES);
            left -= count;
            let states = self.draw(given, result, count, onward, &mut random)?;
            let cubes: Vec<Cube> =
                states.iter().map(|state| state.iter().copied().map(Some).collect()).collect();
            let claimed = result.meets(&cubes)?;

            let (mut owners, mut sources): (Vec<usize>, Vec<Cube>) = Default::default();
            for (index, state) in states.iter().enumerate() {
                sources.extend(self.steps(state, back));
                owners.resize(sources.len(), index);
            }
            let mut belongs = vec![false; states.len()];
            for (owner, is_given) in owners.into_iter().zip(given.meets(&sources)?) {
                belongs[owner] |= is_given;
            }
            if let Some(index) = (0..states.len()).find(|&index| claimed[index] != belongs[index]) {
                return Ok(Finding::Differs(difference(&states[index], claimed[index])));
            }
            compared += states.len() as u64;
        }
        Ok(Finding::Agrees(compared))
    }

    /// Draws up to `count` states of the three kinds that the module's comment names.
    fn draw(
        &self,
        given: &NodeFile,
        result: &NodeFile,
        count: usize,
        onward: Step,
        random: &mut ChaCha8Rng,
    ) -> io::Result<Vec<State>> {
        let mut states = result.sample(count / 3, self.net.bits, random)?;
        let starts = given.sample(count - states.len(), self.net.bits, random)?;
        for (index, mut state) in starts.into_iter().enumerate() {
            // Every other state takes one step. The rest take none, two, or one and a flipped bit.
            let (steps, flips) = [(1, 0), (0, 0), (1, 0), (2, 0), (1, 0), (1, 1)][index % 6];
            for _ in 0..steps {
                let cubes: Vec<Cube> = self.steps(&state, onward).collect();
                if let Some(cube) = cubes.choose(random) {
                    state = cube.iter().map(|bit| bit.unwrap_or_else(|| random.random())).collect();
                }
            }
            for _ in 0..flips.min(state.len()) {
                let bit = random.random_range(0..state.len());
                state[bit] ^= true;
            }
            states.push(state);
        }
        Ok(states)
    }

    fn steps(&self, state: &[bool], step: Step) -> impl Iterator<Item = Cube> {
        self.net.transitions.iter().filter_map(move |transition| step(transition, state))
    }
}

fn difference(state: &[bool], is_claimed: bool) -> String {
    let set_bits: Vec<usize> = (0..state.len()).filter(|&bit| state[bit]).collect();
    let (claim, truth) = if is_claimed { ("has", "does not belong") } else { ("lacks", "belongs") };
    format!(
        "the result {claim} the state with the set bits {set_bits:?}, but by the net's transitions it {truth}"
    )
}
