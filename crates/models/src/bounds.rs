//! Finds how many tokens each place can hold, by firing transitions at random.
//!
//! Every marking that these random walks see is reachable, so a place never gets more bits than it
//! needs. The walks may miss markings, so the model checker tests on the reached set that no place
//! overflows. If one does, it calls this module again with the marking where that happens. Only
//! [`widen_by_invariants`] gives a place bits that it may not need.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::error::quoted;
use super::{Dynamics, Effect, Model, ModelError, Result, Transition, Variable, semiflows};

/// How many arcs one round of walks may visit: a fixed number, plus a number for each arc of the
/// net.
const ROUND_WORK: (u64, u64) = (100_000, 30);
/// The walks end after this many rounds in a row in which no place needed another bit. A net that
/// looks 1-safe gets only one round.
const QUIET_ROUNDS: u32 = 16;

/// The settings of the random walks.
#[derive(Clone, Copy)]
pub struct Rules {
    /// The most tokens that a place may hold.
    pub bound: u32,
    /// Whether a step may fire its transition many times, and so move many tokens at once.
    pub bursts: bool,
    /// What the user can do about a place that passes the bound.
    pub remedy: &'static str,
}

/// Raises the `max` of places to the most tokens that invariants allow them, so that they never
/// overflow. Invariants can be loose, so a place that has not been seen with two tokens is left
/// alone, unless `all` is true.
pub fn widen_by_invariants(model: &mut Model, all: bool) {
    if model.limits.is_empty() {
        model.limits = semiflows::limits(model, &semiflows::find(model));
    }
    for (place, limit) in model.variables.iter_mut().zip(&model.limits) {
        place.max = limit.filter(|_| all || place.max > 1).unwrap_or(place.max);
    }
}

/// Raises each place's `max` to the most tokens that random walks see on it. The walks begin at
/// `start` or, if that is `None`, at the initial marking.
pub fn explore(model: &mut Model, start: Option<&[u32]>, rules: Rules) -> Result<()> {
    let Model { variables, dynamics: Dynamics::Net(transitions), .. } = model else {
        return Ok(());
    };
    let initial: Vec<u32> = variables.iter().map(|place| place.initial.unwrap_or(0)).collect();
    let start = start.unwrap_or(&initial);
    let mut game = Game::new(variables, transitions, rules);
    game.restart(start)?;
    game.look_ahead()?;
    let arcs: u64 = transitions.iter().map(|effects| effects.len() as u64).sum();
    let mut random = ChaCha8Rng::seed_from_u64(0);
    let mut quiet_rounds: u32 = 0;
    while quiet_rounds < QUIET_ROUNDS {
        let bits = game.bits();
        let end = game.work + ROUND_WORK.0 + ROUND_WORK.1 * arcs;
        while game.work < end {
            game.restart(start)?;
            game.walk(&mut random, end)?;
        }
        if game.bits() == initial.len() as u64 {
            break;
        }
        quiet_rounds = if game.bits() == bits { quiet_rounds + 1 } else { 0 };
    }
    Ok(())
}

/// A marking, with its enabled transitions kept up to date.
struct Game<'a> {
    places: &'a mut [Variable],
    transitions: &'a [Transition],
    rules: Rules,
    marking: Vec<u32>,
    /// For each place, the transitions that test it, and which of their effects does.
    tests: Vec<Vec<(u32, u32)>>,
    /// Whether more tokens on a place can disable a transition.
    inhibits: Vec<bool>,
    /// For each transition, the number of places that disable it.
    obstacles: Vec<u32>,
    enabled: Vec<u32>,
    /// Where each enabled transition stands in `enabled`.
    slots: Vec<u32>,
    work: u64,
}

impl<'a> Game<'a> {
    fn new(places: &'a mut [Variable], transitions: &'a [Transition], rules: Rules) -> Self {
        let mut game = Self {
            marking: vec![0; places.len()],
            tests: vec![Vec::new(); places.len()],
            inhibits: vec![false; places.len()],
            obstacles: vec![0; transitions.len()],
            enabled: Vec::new(),
            slots: vec![0; transitions.len()],
            work: 0,
            places,
            transitions,
            rules,
        };
        for (effects, transition) in transitions.iter().zip(0..) {
            for (effect, index) in effects.iter().zip(0..) {
                if effect.take > 0 || effect.inhibit.is_some() {
                    game.tests[effect.place as usize].push((transition, index));
                }
                game.inhibits[effect.place as usize] |= effect.inhibit.is_some();
                game.obstacles[transition as usize] += u32::from(!effect.allows(0));
            }
            if game.obstacles[transition as usize] == 0 {
                game.slots[transition as usize] = game.enabled.len() as u32;
                game.enabled.push(transition);
            }
        }
        game
    }

    fn bits(&self) -> u64 {
        self.places.iter().map(|place| u64::from(place.bits())).sum()
    }

    fn restart(&mut self, start: &[u32]) -> Result<()> {
        start.iter().enumerate().try_for_each(|(place, &tokens)| self.set(place, tokens.into()))
    }

    /// Notes what each enabled transition would do, so that an overflow is never missed.
    fn look_ahead(&mut self) -> Result<()> {
        let transitions = self.transitions;
        for effect in self.enabled.clone().into_iter().flat_map(|t| &transitions[t as usize]) {
            self.note(effect.place as usize, self.after(effect, 1))?;
        }
        Ok(())
    }

    /// Fires transitions at random. Each walk prefers some transitions to others, because uniform
    /// choices would seldom gather many tokens on one place.
    fn walk(&mut self, random: &mut ChaCha8Rng, end: u64) -> Result<()> {
        let taste: u64 = random.random::<u64>() | 1;
        let draws: u32 = 1 << random.random_range(0..4);
        let length: u64 = (self.places.len() as u64) << random.random_range(1..9);
        // To detect an unbounded net, we compare the marking with the one at the last step that was
        // a power of two. `grown` counts the places that have gained tokens since then, and
        // `spoiled` those whose change could keep the same firings from being repeated.
        let mut earlier: Vec<u32> = self.marking.clone();
        let (mut spoiled, mut grown): (i64, i64) = (0, 0);
        for step in 1..=length {
            let choice = (0..draws)
                .filter(|_| !self.enabled.is_empty())
                .map(|_| self.enabled[random.random_range(0..self.enabled.len())])
                .max_by_key(|&transition| (u64::from(transition) + 1).wrapping_mul(taste));
            self.work += u64::from(draws);
            let Some(transition) = choice.filter(|_| self.work < end) else { break };
            let effects = &self.transitions[transition as usize];
            let times = match self.rules.bursts.then(|| self.most_firings(effects)) {
                Some(most @ 2..) if random.random_ratio(3, 4) => most,
                Some(most @ 2..) => random.random_range(1..=most),
                _ => 1,
            };
            for effect in effects {
                let place = effect.place as usize;
                let (old, base, inhibits) =
                    (self.marking[place], earlier[place], self.inhibits[place]);
                self.set(place, self.after(effect, times))?;
                let spoils = |tokens: u32| i64::from(tokens < base || (inhibits && tokens > base));
                spoiled += spoils(self.marking[place]) - spoils(old);
                grown += i64::from(self.marking[place] > base) - i64::from(old > base);
            }
            // The same firings can be repeated for ever, and add tokens each time.
            if spoiled == 0 && grown > 0 {
                let place = self.marking.iter().zip(&earlier).position(|(now, then)| now > then);
                let name = quoted(self.places[place.unwrap_or(0)].label());
                let cause =
                    format!("the net is unbounded: the tokens on place {name} pass every bound");
                return Err(ModelError::new(cause));
            }
            if step.is_power_of_two() {
                earlier.copy_from_slice(&self.marking);
                (spoiled, grown) = (0, 0);
            }
        }
        Ok(())
    }

    /// How often an enabled transition can fire in a row, or 1 if it can do so without end.
    fn most_firings(&self, effects: &[Effect]) -> u32 {
        let most = |effect: &Effect| {
            let tokens = self.marking[effect.place as usize];
            let slack = match effect.change() {
                0 => return None,
                ..0 => tokens - effect.take,
                _ => effect.inhibit? - 1 - tokens,
            };
            Some((slack / effect.give.abs_diff(effect.take)).saturating_add(1))
        };
        effects.iter().filter_map(most).min().unwrap_or(1)
    }

    fn after(&self, effect: &Effect, times: u32) -> u64 {
        let tokens = u64::from(self.marking[effect.place as usize]);
        tokens + u64::from(times) * u64::from(effect.give)
            - u64::from(times) * u64::from(effect.take)
    }

    fn note(&mut self, place: usize, tokens: u64) -> Result<u32> {
        let place = &mut self.places[place];
        if tokens > self.rules.bound.into() {
            return Err(ModelError::new(format!(
                "place {} can hold {tokens} tokens, above the bound of {}; if the net is bounded, {}",
                quoted(place.label()),
                self.rules.bound,
                self.rules.remedy
            )));
        }
        place.max = place.max.max(tokens as u32);
        Ok(tokens as u32)
    }

    fn set(&mut self, place: usize, tokens: u64) -> Result<()> {
        let new = self.note(place, tokens)?;
        let old = std::mem::replace(&mut self.marking[place], new);
        self.work += 1;
        if old == new {
            return Ok(());
        }
        self.work += self.tests[place].len() as u64;
        for &(transition, index) in &self.tests[place] {
            let effect = &self.transitions[transition as usize][index as usize];
            let obstacles = &mut self.obstacles[transition as usize];
            let was_enabled = *obstacles == 0;
            *obstacles = *obstacles + u32::from(effect.allows(old)) - u32::from(effect.allows(new));
            if *obstacles == 0 && !was_enabled {
                self.slots[transition as usize] = self.enabled.len() as u32;
                self.enabled.push(transition);
            } else if *obstacles > 0 && was_enabled {
                let slot = self.slots[transition as usize];
                self.enabled.swap_remove(slot as usize);
                if let Some(&moved) = self.enabled.get(slot as usize) {
                    self.slots[moved as usize] = slot;
                }
            }
        }
        Ok(())
    }
}
