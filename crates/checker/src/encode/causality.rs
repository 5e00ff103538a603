//! Says which transitions a search must try again after another has added states.
//!
//! A set is *closed* under a transition if firing it adds no state. Let a set be closed under `u`,
//! and let `t` add states to it. If whatever `t` and then `u` reach can also be reached by `u` and
//! then `t`, the larger set is still closed under `u`. So after `t`, a search needs to try again only
//! the transitions that `t` may enable, and those that may disable `t`. We say that `t` *wakes* them.

use std::ops::Range;

use strata_api::Direction;
use strata_models::{Effect, Rule};

/// The reasons why one variable can keep two firings in a row from being swapped.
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

/// The transitions that can be the first firing of a link, or those that can be the second. A link on
/// a certain variable is numbered by [`key`].
#[derive(Clone)]
struct Side {
    /// The links of each transition.
    links: Vec<Box<[u32]>>,
    /// The transitions of each link.
    transitions: Vec<Vec<u32>>,
}

/// Which transitions wake which. They are numbered in the order in which they are added.
#[derive(Clone)]
pub struct Causality {
    first: Side,
    second: Side,
    /// For each transition, whether it may fire twice in a row, and so wakes itself.
    repeats: Vec<bool>,
}

impl Causality {
    pub fn new(variables: usize) -> Self {
        let side = Side { links: Vec::new(), transitions: vec![Vec::new(); LINKS * variables] };
        Self { first: side.clone(), second: side, repeats: Vec::new() }
    }

    /// Adds a transition of a net. `room` gives the most tokens that a place may hold.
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

    /// Adds a rule of a network. `max` is the highest level of the rule's target.
    pub fn add_rule(&mut self, rule: &Rule, max: u32) {
        let links = |written: Link, read: Link| -> Vec<u32> {
            let reads = rule.support().into_iter().map(|variable| key(variable, read));
            reads.chain([key(rule.target, written)]).collect()
        };
        self.first.add(links(Link::Supplies, Link::Starves));
        self.second.add(links(Link::Starves, Link::Supplies));
        self.repeats.push(max > 1);
    }

    /// Treats the transitions of each range as one from now on, because they share a relation. The
    /// ranges must ascend and cover all transitions.
    pub fn group(&mut self, ranges: &[Range<usize>]) {
        if ranges.len() < self.repeats.len() {
            self.first.group(ranges);
            self.second.group(ranges);
            self.repeats = ranges.iter().map(|r| r.len() > 1 || self.repeats[r.start]).collect();
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.repeats.len()
    }

    /// The transitions to try again after `fired` has added states. One may be listed several times.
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
