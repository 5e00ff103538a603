//! Which transitions must be tried again after another has added states.
//!
//! Let a set be closed under `u`, and let `t` add states to it. If every firing of `t` and then
//! `u` can also happen as `u` and then `t`, the set is still closed under `u`. So `t` wakes only
//! the transitions that it may enable or that may disable it, and skipping the rest changes no set.

use std::ops::Range;

/// Whether relations are followed to successors or to predecessors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

/// The ways in which two firings in a row can be bound to their order by one variable.
#[derive(Clone, Copy)]
enum Link {
    /// The first adds what the second needs, or writes what it reads.
    Supplies,
    /// The first removes what inhibits the second.
    Frees,
    /// The second removes what the first needs and puts back, or writes what it reads.
    Starves,
    /// The second adds what inhibits the first.
    Blocks,
}

const LINKS: usize = 4;

/// The links that each transition takes part in on one side, and the transitions of each link.
#[derive(Clone)]
struct Side {
    links: Vec<Box<[u32]>>,
    transitions: Vec<Vec<u32>>,
}

/// Transitions are numbered in the order in which they are added.
#[derive(Clone)]
pub struct Causality {
    first: Side,
    second: Side,
    /// Whether firing twice in a row can reach more than firing once.
    repeats: Vec<bool>,
}

impl Causality {
    pub fn new(variables: usize) -> Self {
        let side = Side { links: Vec::new(), transitions: vec![Vec::new(); LINKS * variables] };
        Self { first: side.clone(), second: side, repeats: Vec::new() }
    }

    /// `room` gives the most tokens on a place.
    pub fn add_transition(&mut self, effects: &[Effect], room: impl Fn(u32) -> u32) {
        let links = |roles: fn(&Effect) -> [(Link, bool); LINKS]| -> Vec<u32> {
            let of = |e: &Effect| {
                roles(e).map(|(link, takes_part)| takes_part.then(|| key(e.place, link)))
            };
            effects.iter().flat_map(of).flatten().collect()
        };
        self.first.add(links(|effect| {
            [
                (Link::Supplies, effect.change() > 0),
                (Link::Frees, effect.change() < 0),
                (Link::Starves, effect.take > 0 && effect.give > 0),
                (Link::Blocks, effect.inhibit.is_some()),
            ]
        }));
        self.second.add(links(|effect| {
            [
                (Link::Supplies, effect.take > 0),
                (Link::Frees, effect.inhibit.is_some()),
                (Link::Starves, effect.change() < 0),
                (Link::Blocks, effect.change() > 0),
            ]
        }));
        self.repeats.push(effects.iter().all(|e| 2 * e.change().abs() <= room(e.place).into()));
    }

    /// `max` is the highest level of the rule's target.
    pub fn add_rule(&mut self, rule: &Rule, max: u32) {
        let links = |written: Link, read: Link| -> Vec<u32> {
            let reads = rule.support().into_iter().map(|variable| key(variable, read));
            reads.chain([key(rule.target, written)]).collect()
        };
        self.first.add(links(Link::Supplies, Link::Starves));
        self.second.add(links(Link::Starves, Link::Supplies));
        self.repeats.push(max > 1);
    }

    /// Makes one transition of each range. The ranges ascend and cover all transitions.
    pub fn group(&mut self, ranges: &[Range<usize>]) {
        if ranges.len() < self.repeats.len() {
            self.first.group(ranges);
            self.second.group(ranges);
            self.repeats = ranges.iter().map(|r| r.len() > 1 || self.repeats[r.start]).collect();
        }
    }

    pub fn len(&self) -> usize {
        self.repeats.len()
    }

    /// The transitions to try again after `fired` has added states, with repeats.
    pub fn woken(&self, fired: usize, direction: Direction) -> impl Iterator<Item = usize> {
        let (own, other) = match direction {
            Direction::Forward => (&self.first, &self.second),
            Direction::Backward => (&self.second, &self.first),
        };
        let linked = own.links[fired].iter().flat_map(|&link| &other.transitions[link as usize]);
        let others =
            linked.map(|&transition| transition as usize).filter(move |&other| other != fired);
        others.chain(self.repeats[fired].then_some(fired))
    }
}

fn key(variable: u32, link: Link) -> u32 {
    variable * LINKS as u32 + link as u32
}

impl Side {
    fn add(&mut self, mut links: Vec<u32>) {
        links.sort_unstable();
        links.dedup();
        links
            .iter()
            .for_each(|&link| self.transitions[link as usize].push(self.links.len() as u32));
        self.links.push(links.into());
    }

    fn group(&mut self, ranges: &[Range<usize>]) {
        self.transitions.iter_mut().for_each(Vec::clear);
        let mut single = std::mem::take(&mut self.links).into_iter();
        for range in ranges {
            self.add(single.by_ref().take(range.len()).flatten().collect());
        }
    }
}

use strata_models::{Effect, Rule};
