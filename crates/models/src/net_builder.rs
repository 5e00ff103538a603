//! Joins places, transitions and arcs, given in any order, into a net.

use std::collections::HashMap;

use super::error::quoted;
use super::{Effect, Model, ModelError, Result, Variable, limits};

/// What an arc does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ArcKind {
    Normal,
    Inhibitor,
    /// The transition needs the tokens, but leaves them on the place.
    Read,
}

/// A place as the file declares it.
#[derive(Default)]
pub struct Place {
    pub name: Option<Box<str>>,
    pub tokens: u32,
    pub capacity: Option<u32>,
}

/// What an id stands for.
#[derive(Clone, Copy)]
enum Node {
    /// The id has been used, but not yet declared.
    Undeclared,
    /// `subnet` is the last subnet that declared the place.
    Place {
        index: u32,
        subnet: u32,
    },
    Transition(u32),
    Reference(u32),
}

struct Arc {
    source: u32,
    target: u32,
    weight: u32,
    kind: ArcKind,
    line: u64,
}

/// A net under construction. Each id is stored once, and arcs refer to it by number to save memory.
#[derive(Default)]
pub struct NetBuilder {
    ids: HashMap<Box<str>, u32>,
    /// Each id's meaning, and the line that declared it or first used it.
    nodes: Vec<(Node, u64)>,
    places: Vec<Variable>,
    capacities: Vec<Option<u32>>,
    /// Whether each transition is kept.
    transitions: Vec<bool>,
    /// Each transition's id, and its name for people.
    names: Vec<(Box<str>, Option<Box<str>>)>,
    arcs: Vec<Arc>,
}

impl NetBuilder {
    /// Declares a place. If another subnet has declared the same id, both mean one place.
    pub fn place(&mut self, id: &str, place: Place, subnet: u32, line: u64) -> Result<()> {
        let Place { name, tokens, capacity } = place;
        if capacity.is_some_and(|capacity| tokens > capacity) {
            return Err(ModelError::at(line, format!("{} starts above its capacity", quoted(id))));
        }
        let node = self.intern(id, line) as usize;
        if let (Node::Place { index, subnet: earlier }, first) = self.nodes[node]
            && earlier != subnet
        {
            let known = &mut self.places[index as usize];
            if tokens != 0 && known.max != 0 && tokens != known.max {
                let cause = format!("{} has another marking on line {first}", quoted(id));
                return Err(ModelError::at(line, cause));
            }
            known.max = known.max.max(tokens);
            known.initial = Some(known.max);
            self.nodes[node].0 = Node::Place { index, subnet };
            return Ok(());
        }
        if self.places.len() == limits::STATE_BITS {
            let cause = format!("more places than the limit of {}", limits::STATE_BITS);
            return Err(ModelError::at(line, cause));
        }
        self.declare(id, Node::Place { index: self.places.len() as u32, subnet }, line)?;
        self.places.push(Variable { id: id.into(), name, max: tokens, initial: Some(tokens) });
        self.capacities.push(capacity);
        Ok(())
    }

    pub fn transition(&mut self, id: &str, name: Option<Box<str>>, line: u64) -> Result<()> {
        self.transitions.push(true);
        self.names.push((id.into(), name.filter(|name| **name != *id)));
        self.declare(id, Node::Transition(self.transitions.len() as u32 - 1), line)
    }

    /// Declares `id` as another name for `target`.
    pub fn reference(&mut self, id: &str, target: &str, line: u64) -> Result<()> {
        let target = self.intern(target, line);
        self.declare(id, Node::Reference(target), line)
    }

    pub fn arc(&mut self, source: &str, target: &str, weight: u32, kind: ArcKind, line: u64) {
        let (source, target) = (self.intern(source, line), self.intern(target, line));
        self.arcs.push(Arc { source, target, weight, kind, line });
    }

    /// Leaves out the transition `id`, if there is one, since a subnet does its work.
    pub fn replace_by_subnet(&mut self, id: &str) {
        if let Some(&node) = self.ids.get(id)
            && let Node::Transition(index) = self.nodes[node as usize].0
        {
            self.transitions[index as usize] = false;
        }
    }

    pub fn finish(mut self) -> Result<Model> {
        if self.places.is_empty() {
            return Err(ModelError::new("the net has no place"));
        }
        self.resolve_references()?;
        // Each arc is rewritten so that `source` is its transition and `target` its place. `gives`
        // keeps its real direction.
        let mut gives: Vec<bool> = Vec::with_capacity(self.arcs.len());
        for index in 0..self.arcs.len() {
            let (transition, place, output) = self.ends(&self.arcs[index])?;
            (self.arcs[index].source, self.arcs[index].target) = (transition, place);
            gives.push(output);
        }
        (self.ids, self.nodes) = Default::default();
        let mut sorted: Vec<usize> = (0..self.arcs.len()).collect();
        sorted.sort_unstable_by_key(|&arc| (self.arcs[arc].source, self.arcs[arc].target, arc));
        let mut transitions: Vec<Box<[Effect]>> = vec![Box::default(); self.transitions.len()];
        for arcs in sorted.chunk_by(|&a, &b| self.arcs[a].source == self.arcs[b].source) {
            transitions[self.arcs[arcs[0]].source as usize] = arcs
                .chunk_by(|&a, &b| self.arcs[a].target == self.arcs[b].target)
                .map(|parallel| self.effect(parallel, &gives))
                .collect::<Result<_>>()?;
        }
        let mut kept = self.transitions.iter();
        transitions.retain(|_| kept.next() == Some(&true));
        let mut kept = self.transitions.iter();
        self.names.retain(|_| kept.next() == Some(&true));
        Ok(Model::net(self.places, transitions, self.names))
    }

    fn intern(&mut self, id: &str, line: u64) -> u32 {
        if let Some(&node) = self.ids.get(id) {
            return node;
        }
        self.ids.insert(id.into(), self.nodes.len() as u32);
        self.nodes.push((Node::Undeclared, line));
        self.nodes.len() as u32 - 1
    }

    fn declare(&mut self, id: &str, meaning: Node, line: u64) -> Result<()> {
        let node = self.intern(id, line) as usize;
        match std::mem::replace(&mut self.nodes[node], (meaning, line)) {
            (Node::Undeclared, _) => Ok(()),
            (_, first) => {
                let cause =
                    format!("the id {} is defined twice, first on line {first}", quoted(id));
                Err(ModelError::at(line, cause))
            }
        }
    }

    fn id(&self, node: u32) -> String {
        quoted(self.ids.iter().find(|(_, other)| **other == node).map_or("", |(id, _)| id))
    }

    /// Replaces each reference by the place or the transition that it leads to.
    fn resolve_references(&mut self) -> Result<()> {
        for start in 0..self.nodes.len() {
            let mut path: Vec<usize> = Vec::new();
            let mut node = start;
            while let Node::Reference(target) = self.nodes[node].0 {
                if path.len() > self.nodes.len() {
                    let cause =
                        format!("the reference {} leads in a circle", self.id(start as u32));
                    return Err(ModelError::at(self.nodes[start].1, cause));
                }
                path.push(node);
                node = target as usize;
            }
            let (meaning, line) = self.nodes[node];
            if matches!(meaning, Node::Undeclared) {
                let cause = format!("no place or transition has the id {}", self.id(node as u32));
                return Err(ModelError::at(line, cause));
            }
            path.into_iter().for_each(|reference| self.nodes[reference].0 = meaning);
        }
        Ok(())
    }

    /// An arc's transition and place, and whether it leads to the place.
    fn ends(&self, arc: &Arc) -> Result<(u32, u32, bool)> {
        let fault = match (self.nodes[arc.source as usize].0, self.nodes[arc.target as usize].0) {
            (Node::Place { index, .. }, Node::Transition(transition)) => {
                return Ok((transition, index, false));
            }
            (Node::Transition(_), Node::Place { .. }) if arc.kind == ArcKind::Inhibitor => {
                "is an inhibitor, and so must lead from a place to a transition"
            }
            (Node::Transition(transition), Node::Place { index, .. }) => {
                return Ok((transition, index, true));
            }
            (Node::Place { .. }, _) => "joins two places",
            _ => "joins two transitions",
        };
        let (source, target) = (self.id(arc.source), self.id(arc.target));
        Err(ModelError::at(arc.line, format!("the arc from {source} to {target} {fault}")))
    }

    /// Sums up the arcs between one transition and one place.
    fn effect(&self, parallel: &[usize], gives: &[bool]) -> Result<Effect> {
        let Arc { target: place, line, .. } = self.arcs[parallel[0]];
        let (mut take, mut give, mut read): (u64, u64, u64) = (0, 0, 0);
        let mut inhibit: Option<u32> = None;
        let mut inhibit_from = |limit: u32| inhibit = Some(limit.min(inhibit.unwrap_or(limit)));
        for &index in parallel {
            let Arc { weight, kind, .. } = self.arcs[index];
            match kind {
                ArcKind::Normal if gives[index] => give += u64::from(weight),
                ArcKind::Normal => take += u64::from(weight),
                ArcKind::Read => read = read.max(weight.into()),
                ArcKind::Inhibitor => inhibit_from(weight),
            }
        }
        if let Some(capacity) = self.capacities[place as usize]
            && give > take
        {
            inhibit_from((u64::from(capacity) + 1).saturating_sub(give - take) as u32);
        }
        let returned = read.saturating_sub(take);
        match (u32::try_from(take + returned), u32::try_from(give + returned)) {
            (Ok(take), Ok(give)) => Ok(Effect { place, take, give, inhibit }),
            _ => Err(ModelError::at(line, format!("parallel arcs weigh more than {}", u32::MAX))),
        }
    }
}
