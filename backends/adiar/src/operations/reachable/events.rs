//! The relations in the form that saturation reads, grouped by the first state bit that they touch.
//!
//! An event is a diagram with one node for both variables of a state bit. A bit that it skips keeps
//! its value. So two events can be joined without frames, and events that end alike share their
//! nodes and their entries in the cache.

use std::collections::HashMap;

use super::images::Transition;
use crate::Var;
use crate::diagram::Handle;
use crate::error::Outcome;
use crate::memory::Charge;
use crate::tiers::Dispatcher;
use crate::tiers::depth_first::{CacheId, SharedTable};
use crate::transition::{Direction, Written};

/// The index of a node, or one of the two below.
pub(super) type Event = u32;
pub(super) const NEVER: Event = 0;
pub(super) const IDENTITY: Event = 1;

/// What is left of an event after one bit, as `[value before][value after]`.
pub(super) type Cases = [[Event; 2]; 2];

/// The variable of the terminals, which is below all others.
pub(super) const BOTTOM: Var = 1 << 30;
/// The memory for a node while the events are made, with its entries in the hash maps.
const BYTES_PER_NODE: usize = 128;
/// Two events are joined if that takes at most so many steps for each node of their relations,
/// and so many more. The union of many events can be exponentially larger than they are.
const UNION_STEPS: (usize, usize) = (4, 256);

type EventNode = (Var, Cases);

/// The events that start on one state bit.
pub(super) struct Level {
    pub(super) var: Var,
    pub(super) events: Vec<Event>,
}

pub(super) struct Events {
    nodes: Vec<EventNode>,
    /// From the root down. The last level has no events, and is at [`BOTTOM`].
    pub(super) levels: Vec<Level>,
    pub(super) cache_id: CacheId,
    _charge: Charge,
}

impl Events {
    /// `sets` are the other BDDs of the search. Gives up if the events are too large.
    pub(super) fn new(
        dispatcher: &mut Dispatcher,
        transitions: &[Transition],
        direction: Direction,
        sets: [&Handle; 2],
    ) -> Outcome<Self> {
        // A relation over all bits frees those that no BDD tests, which changes no set.
        let mut end: Var = BOTTOM;
        if transitions.iter().any(|transition| transition.written.is_all()) {
            end = 0;
            for f in transitions.iter().map(|transition| &transition.relation).chain(sets) {
                end = end.max(dispatcher.support(f)?.last().map_or(0, |last| last + 1));
            }
        }
        let (nodes, unique) = (vec![(BOTTOM, [[NEVER; 2]; 2]); 2], HashMap::new());
        let charge = Charge::new(&dispatcher.core.store);
        let mut maker = Maker { nodes, unique, known: HashMap::new(), charge, direction, end };
        let mut sized: Vec<(Event, usize)> = Vec::new();
        for Transition { relation, written, .. } in transitions {
            dispatcher.in_table(&[relation], |table| {
                let root = table.edge_of(relation)?;
                maker.known = HashMap::new();
                sized.push((maker.convert(table, root, 0, written)?, maker.known.len()));
                Some(0)
            })?;
        }
        sized.retain(|&(event, _)| event > IDENTITY);
        sized.sort_by_key(|&(event, _)| maker.nodes[event as usize].0);
        let mut joined: Vec<Event> = Vec::new();
        dispatcher.in_table(&[], |table| {
            joined.clear();
            let tops: Vec<Var> = sized.iter().map(|&(e, _)| maker.nodes[e as usize].0).collect();
            let mut rest: &[(Event, usize)] = &sized;
            for level in tops.chunk_by(|a, b| a == b) {
                let events = rest.split_off(..level.len())?;
                joined.extend(maker.join(table, events).into_iter().map(|(event, _)| event));
            }
            Some(0)
        })?;
        let Maker { mut nodes, mut charge, .. } = maker;
        nodes.shrink_to_fit();
        charge.lower_to(2 * size_of_val(&nodes[..]));
        // A union may start lower than its parts did.
        let top = |event: &Event| nodes[*event as usize].0;
        joined.retain(|&event| event > IDENTITY);
        joined.sort_by_key(top);
        let level = |events: &[Event]| Level { var: top(&events[0]), events: events.to_vec() };
        let mut levels: Vec<Level> = joined.chunk_by(|a, b| top(a) == top(b)).map(level).collect();
        levels.push(Level { var: BOTTOM, events: Vec::new() });
        Ok(Self { nodes, levels, cache_id: CacheId::default(), _charge: charge })
    }

    /// Every event is smaller than this number.
    pub(super) fn count(&self) -> u32 {
        self.nodes.len() as u32
    }

    #[inline(always)]
    pub(super) fn var(&self, event: Event) -> Var {
        self.nodes[event as usize].0
    }

    /// The cases of an event on a variable that is not below it.
    #[inline(always)]
    pub(super) fn cases(&self, event: Event, var: Var) -> Cases {
        cases(&self.nodes, event, var)
    }
}

#[inline(always)]
fn cases(nodes: &[EventNode], event: Event, var: Var) -> Cases {
    let (top, cases) = nodes[event as usize];
    if top == var { cases } else { [[event, NEVER], [NEVER, event]] }
}

struct Maker {
    nodes: Vec<EventNode>,
    unique: HashMap<EventNode, Event>,
    /// The results so far of the running conversion or union.
    known: HashMap<(u32, u32), Event>,
    charge: Charge,
    direction: Direction,
    /// No BDD of the search tests a variable from this one on.
    end: Var,
}

impl Maker {
    /// The event of the relation's node `r`, on the variables from `from` on.
    fn convert(
        &mut self,
        table: &mut SharedTable,
        r: u32,
        from: Var,
        written: &Written,
    ) -> Option<Event> {
        let next_written = written.first_from(from / 2).map_or(BOTTOM, |bit| 2 * bit);
        let var = next_written.min(table.node(r).var & !1);
        if r == 0 || var >= self.end {
            return Some(r);
        }
        if let Some(&event) = self.known.get(&(r, var)) {
            return Some(event);
        }
        table.step()?;
        let mut cases: Cases = [[NEVER; 2]; 2];
        for (now, half) in table.cofactors(r, var).into_iter().enumerate() {
            for (next, rest) in table.cofactors(half, var + 1).into_iter().enumerate() {
                if now == next || var == next_written {
                    let (before, after) =
                        if self.direction == Direction::Next { (now, next) } else { (next, now) };
                    cases[before][after] = self.convert(table, rest, var + 2, written)?;
                }
            }
        }
        let event = self.make(table, var, cases)?;
        self.known.insert((r, var), event);
        Some(event)
    }

    /// Joins neighbours in a balanced tree. Each event comes with the size of its relations.
    fn join(&mut self, table: &mut SharedTable, events: &[(Event, usize)]) -> Vec<(Event, usize)> {
        if events.len() == 1 {
            return events.to_vec();
        }
        let (left, right) = events.split_at(events.len() / 2);
        let (mut left, mut right) = (self.join(table, left), self.join(table, right));
        let ((a, a_size), (b, b_size)) = (left[left.len() - 1], right[0]);
        let size = a_size + b_size;
        self.known = HashMap::new();
        if let Some(union) = self.union(table, a, b, UNION_STEPS.0 * size + UNION_STEPS.1) {
            right[0] = (union, size);
            left.pop();
        }
        left.extend(right);
        left
    }

    fn union(&mut self, table: &mut SharedTable, a: Event, b: Event, most: usize) -> Option<Event> {
        if a == NEVER || b == NEVER || a == b {
            return Some(a.max(b));
        }
        if let Some(&event) = self.known.get(&(a, b)) {
            return Some(event);
        }
        (self.known.len() < most && table.has_stack()).then_some(())?;
        let var = self.nodes[a as usize].0.min(self.nodes[b as usize].0);
        let (mut both, others) = (cases(&self.nodes, a, var), cases(&self.nodes, b, var));
        for (case, &other) in both.as_flattened_mut().iter_mut().zip(others.as_flattened()) {
            *case = self.union(table, *case, other, most)?;
        }
        let event = self.make(table, var, both)?;
        self.known.insert((a, b), event);
        Some(event)
    }

    fn make(&mut self, table: &SharedTable, var: Var, cases: Cases) -> Option<Event> {
        if let [[low, NEVER], [NEVER, high]] = cases
            && low == high
        {
            return Some(low);
        }
        let len = self.nodes.len();
        if len * BYTES_PER_NODE >= self.charge.bytes() {
            (len <= table.limit() / 4).then_some(())?;
            self.charge.raise_to((len + 64) * BYTES_PER_NODE).ok()?;
        }
        Some(*self.unique.entry((var, cases)).or_insert_with(|| {
            self.nodes.push((var, cases));
            len as Event
        }))
    }
}
