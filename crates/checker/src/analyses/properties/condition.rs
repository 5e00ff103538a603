//! Finds the states of a set that satisfy a formula with no temporal operator.
//!
//! The BDD of a large condition over all states can be exponential, even where few reachable states
//! satisfy it. So its parts are joined only while they stay small. The others are applied one after
//! another to what is left of the set.

use strata_api::{BddBackend, Operator as Boolean, Result};

use super::formula::{Formula, Literal, Operator};
use crate::analyses::context::Context;
use crate::analyses::reached::Reached;
use crate::encode::Weights;

/// Two parts of a conjunction are joined if each, and their result, has at most this many nodes.
const JOINED_NODES: u64 = 128;
/// A comparison gets a BDD over all states if that has at most this many nodes.
const SUM_NODES: usize = 1 << 17;
/// The memory for such a node while it is made.
const BYTES_PER_SUM_NODE: usize = 512;

/// A condition that is ready to be applied. If the reached set is complete, it is right only there.
pub enum Condition<B: BddBackend> {
    Set(B::Bdd),
    /// A comparison whose BDD would be too large.
    AtMost(Weights, i128),
    Not(Box<Self>),
    All(Vec<Self>),
    Differ(Box<[Self; 2]>),
}

impl<B: BddBackend> Condition<B> {
    pub fn new(formula: &Formula, literal: Literal, reached: &Reached<B>) -> Result<Self> {
        let context @ &Context { backend, encoded, .. } = reached.context;
        context.poll()?;
        let part = |operand: &Literal| Self::new(formula, *operand, reached);
        let none_of = |sets: &[B::Bdd]| {
            let outside = |set: &B::Bdd| match reached.is_complete
                && reached.meets_in_layers(set)? == Some(false)
            {
                true => backend.constant(true).map(Self::Set),
                false => backend.not(set).map(Self::Set),
            };
            Self::all(sets.iter().map(outside), context)
        };
        let condition = match &formula.nodes[literal.node].operator {
            Operator::AtMost(sum, bound) => {
                match reached.is_complete.then(|| reached.range_in_layers(sum)).flatten() {
                    Some((least, most)) if !(least..most).contains(bound) => {
                        Self::Set(backend.constant(most <= *bound)?)
                    }
                    _ => {
                        let most_nodes = SUM_NODES.min(context.spare_bytes / BYTES_PER_SUM_NODE);
                        let weights = encoded.weights(sum);
                        let set = weights.at_most(backend, *bound, most_nodes)?;
                        set.map_or(Self::AtMost(weights, *bound), Self::Set)
                    }
                }
            }
            Operator::Fireable(any) => {
                let guards = encoded.guards(backend, any.iter().copied(), &|f| context.nodes(f))?;
                none_of(&guards)?.negated(backend)?
            }
            Operator::Deadlock if reached.is_complete => Self::Set(reached.deadlocks()?),
            Operator::Deadlock => none_of(context.guards()?)?,
            Operator::All(operands) => Self::all(operands.iter().map(part), context)?,
            Operator::Differ(a, b) => Self::Differ(Box::new([part(a)?, part(b)?])),
            Operator::Next(_) | Operator::Path(_) => unreachable!("a condition is not temporal"),
        };
        if literal.is_negated { condition.negated(backend) } else { Ok(condition) }
    }

    /// Those of `states` that satisfy it.
    pub fn filter(&self, states: &B::Bdd, context: &Context<B>) -> Result<B::Bdd> {
        let Context { backend, system, .. } = *context;
        if system.is_empty(states) {
            return Ok(states.clone());
        }
        context.poll()?;
        match self {
            Self::Set(set) => system.intersection(states, set),
            Self::AtMost(weights, bound) => {
                weights.digits(backend, states, &|| context.poll())?.at_most(*bound)
            }
            Self::Not(inner) => system.difference(states, &inner.filter(states, context)?),
            Self::All(parts) => filter_by_all(parts, states, context),
            Self::Differ(sides) => {
                let [a, b] = &**sides;
                backend.apply(
                    Boolean::Xor,
                    &a.filter(states, context)?,
                    &b.filter(states, context)?,
                )
            }
        }
    }

    /// Whether it has this `value` in one of `states`. It never joins the parts of a disjunction.
    pub fn takes(&self, value: bool, states: &B::Bdd, context: &Context<B>) -> Result<bool> {
        let system = context.system;
        match self {
            Self::Not(inner) => inner.takes(!value, states, context),
            Self::All(parts) if !value => {
                let fails = parts.iter().map(|part| part.takes(false, states, context));
                fails.into_iter().find(|fails| !matches!(fails, Ok(false))).unwrap_or(Ok(false))
            }
            Self::All(parts) => {
                let (last, others) = parts.split_last().expect("a conjunction has several parts");
                last.takes(true, &filter_by_all(others, states, context)?, context)
            }
            _ if value => Ok(!system.is_empty(&self.filter(states, context)?)),
            _ => Ok(!context.backend.equal(&self.filter(states, context)?, states)?),
        }
    }

    fn negated(self, backend: &B) -> Result<Self> {
        Ok(match self {
            Self::Set(set) => Self::Set(backend.not(&set)?),
            Self::Not(inner) => *inner,
            other => Self::Not(Box::new(other)),
        })
    }

    /// A conjunction, with its smallest parts first.
    fn all(parts: impl Iterator<Item = Result<Self>>, context: &Context<B>) -> Result<Self> {
        let (backend, mut others) = (context.backend, Vec::<Self>::new());
        let mut joined = backend.constant(true)?;
        for part in parts {
            match part? {
                Self::Set(set) if context.nodes(&set)? <= JOINED_NODES => {
                    let both = backend.apply(Boolean::And, &joined, &set)?;
                    if context.system.is_empty(&both) {
                        return Ok(Self::Set(both));
                    } else if context.nodes(&both)? <= JOINED_NODES {
                        joined = both;
                    } else {
                        others.push(Self::Set(std::mem::replace(&mut joined, set)));
                    }
                }
                Self::All(inner) => others.extend(inner),
                other => others.push(other),
            }
        }
        if others.is_empty() || backend.as_constant(&joined).is_none() {
            others.insert(0, Self::Set(joined));
        }
        others.sort_by_cached_key(Self::leaves);
        Ok(if others.len() == 1 { others.remove(0) } else { Self::All(others) })
    }

    /// About how many operations it takes to apply it.
    fn leaves(&self) -> usize {
        match self {
            Self::Set(_) => 1,
            Self::AtMost(weights, _) => 1 + weights.0.len(),
            Self::Not(inner) => inner.leaves(),
            Self::All(parts) => parts.iter().map(Self::leaves).sum(),
            Self::Differ(sides) => sides.iter().map(Self::leaves).sum(),
        }
    }
}

fn filter_by_all<B: BddBackend>(
    parts: &[Condition<B>],
    states: &B::Bdd,
    context: &Context<B>,
) -> Result<B::Bdd> {
    parts.iter().try_fold(states.clone(), |left, part| part.filter(&left, context))
}
