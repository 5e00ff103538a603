//! Evaluates a formula of CTL in rounds, in each of which its fixed points get more time.
//!
//! A subformula has [`Bounds`], and an operator computes its own from those of its operands. So a
//! verdict often comes before the hard fixed points of a formula have finished, or have even started.
//!
//! This file evaluates a subformula in all reached states. `nearby.rs` evaluates it in a few.

use std::rc::Rc;
use std::time::Duration;

use strata_api::{BddBackend, Result};

use super::bounds::Bounds;
use super::condition::Condition;
use super::fixed_point::{FixedPoint, Turn};
use super::formula::{Formula, Literal, Operator, PathFormula, TRUE};
use crate::analyses::context::Context;
use crate::analyses::reached::Reached;

/// What earlier rounds have found out about one node of a formula, on one reached set.
pub struct Knowledge<B: BddBackend> {
    condition: Option<Rc<Condition<B>>>,
    /// Its bounds in all reached states, and the round that computed them.
    bounds: Option<(Bounds<B>, u64)>,
    /// Whether the node, and its negation, hold in some reachable state.
    somewhere: [Option<bool>; 2],
    /// The fixed points that give its lower and its upper bound, which may be the same.
    fixed_points: Vec<FixedPoint<B>>,
}

/// One round on one formula.
pub struct Evaluation<'e, 'a, B: BddBackend> {
    pub(super) formula: &'e Formula,
    pub(super) reached: &'e Reached<'e, 'a, B>,
    pub(super) context: &'e Context<'a, B>,
    known: &'e mut Vec<Knowledge<B>>,
    turn: Turn,
}

impl<B: BddBackend> Default for Knowledge<B> {
    fn default() -> Self {
        Self { condition: None, bounds: None, somewhere: [None; 2], fixed_points: Vec::new() }
    }
}

impl<'e, 'a, B: BddBackend> Evaluation<'e, 'a, B> {
    /// The unfinished fixed points share `time`. `known` is empty before the first round.
    pub fn new(
        formula: &'e Formula,
        reached: &'e Reached<'e, 'a, B>,
        known: &'e mut Vec<Knowledge<B>>,
        (round, time): (u64, Duration),
    ) -> Result<Self> {
        let unfinished = known.iter().filter(|it| !it.fixed_points.is_empty()).count();
        known.resize_with(formula.nodes.len(), Knowledge::default);
        let turn = Turn { round, time: time / unfinished.max(1) as u32 };
        let mut evaluation = Self { formula, reached, context: reached.context, known, turn };
        for node in (0..formula.nodes.len()).filter(|&node| formula.nodes[node].is_cut) {
            evaluation.everywhere(Literal { node, ..TRUE })?;
        }
        Ok(evaluation)
    }

    /// Whether `literal` holds in some reachable state, if that is known.
    pub fn somewhere(&mut self, literal: Literal) -> Result<Option<bool>> {
        let (Literal { node, is_negated }, formula) = (literal, self.formula);
        if let known @ Some(_) = self.known[node].somewhere[usize::from(is_negated)] {
            return Ok(known);
        }
        let (context, reached) = (self.context, self.reached);
        let answer = match (&formula.nodes[node].operator, formula.until(literal)) {
            _ if formula.nodes[node].is_condition => {
                Some(self.condition(node)?.takes(!is_negated, &reached.states, context)?)
            }
            (_, Some(until)) if !formula.nodes[node].is_cut => self.somewhere(until.goal)?,
            (Operator::All(operands), _) if is_negated && !formula.nodes[node].is_cut => {
                let mut any = Some(false);
                for operand in self.cheapest_first(operands) {
                    match self.somewhere(!operand)? {
                        Some(true) => return Ok(Some(true)),
                        Some(false) => {}
                        None => any = None,
                    }
                }
                any
            }
            _ => {
                let bounds = self.everywhere(literal)?;
                let has_state = !context.system.is_empty(&bounds.surely);
                (has_state || bounds.is_exact()).then_some(has_state)
            }
        };
        let answer = answer.filter(|&holds| holds || reached.is_complete);
        self.known[node].somewhere[usize::from(is_negated)] = answer;
        Ok(answer)
    }

    /// The bounds of `literal` in all reached states.
    pub fn everywhere(&mut self, literal: Literal) -> Result<Bounds<B>> {
        let (node, states) = (literal.node, &self.reached.states);
        let bounds = match &self.known[node].bounds {
            Some((bounds, round)) if bounds.is_exact() || *round == self.turn.round => {
                bounds.clone()
            }
            _ => {
                let bounds = self.compute(node)?;
                self.known[node].bounds = Some((bounds.clone(), self.turn.round));
                if bounds.is_exact() {
                    self.forget_operands(node);
                }
                bounds
            }
        };
        if literal.is_negated { bounds.negated(states, self.context.system) } else { Ok(bounds) }
    }

    /// Whether the states in which a node holds are known exactly.
    pub(super) fn is_exact(&self, node: usize) -> bool {
        self.known[node].bounds.as_ref().is_some_and(|(bounds, _)| bounds.is_exact())
    }

    pub fn condition(&mut self, node: usize) -> Result<Rc<Condition<B>>> {
        if let Some(condition) = &self.known[node].condition {
            return Ok(Rc::clone(condition));
        }
        let condition = Condition::new(self.formula, Literal { node, ..TRUE }, self.reached)?;
        Ok(Rc::clone(self.known[node].condition.insert(Rc::new(condition))))
    }

    /// The operands with the conditions first, since those may make the others needless.
    pub(super) fn cheapest_first(&self, operands: &[Literal]) -> Vec<Literal> {
        let mut sorted = operands.to_vec();
        sorted
            .sort_by_key(|it| !self.formula.nodes[it.node].is_condition && !self.is_exact(it.node));
        sorted
    }

    fn compute(&mut self, node: usize) -> Result<Bounds<B>> {
        let (context, states, formula) = (self.context, &self.reached.states, self.formula);
        let Context { backend, system, .. } = *context;
        context.poll()?;
        match formula.nodes[node].operator {
            _ if formula.nodes[node].is_condition => {
                Ok(Bounds::exactly(self.condition(node)?.filter(states, context)?))
            }
            Operator::All(ref operands) => {
                let mut all = Bounds::exactly(states.clone());
                for operand in self.cheapest_first(operands) {
                    if !system.is_empty(all.maybe()) {
                        all = all.and(&self.everywhere(operand)?, system)?;
                    }
                }
                Ok(all)
            }
            Operator::Differ(a, b) => self.everywhere(a)?.xor(&self.everywhere(b)?, states, system),
            Operator::Next(operand) => {
                let leading = |targets: &B::Bdd| context.clusters()?.leading_to(states, targets);
                let inner = self.everywhere(operand)?;
                match self.reached.is_complete {
                    true => inner.map(backend, leading),
                    false => Bounds::between(leading(&inner.surely)?, states.clone(), backend),
                }
            }
            Operator::Path(path) => self.along(node, path, None),
            _ => unreachable!("a leaf is a condition"),
        }
    }

    /// The bounds of an until or a release in `focus`, which must be reached, or else in all reached
    /// states.
    pub(super) fn along(
        &mut self,
        node: usize,
        path: PathFormula,
        focus: Option<&B::Bdd>,
    ) -> Result<Bounds<B>> {
        let (context, reached) = (self.context, self.reached);
        let Context { backend, system, .. } = *context;
        let (seeds, within) = self.inputs(path)?;
        let (turn, points) = (self.turn, &mut self.known[node].fixed_points);
        let mut lower = FixedPoint::resume(points, path, (&seeds.surely, &within.surely), reached)?;
        let mut upper = FixedPoint::resume(points, path, (seeds.maybe(), within.maybe()), reached)?;
        for stale in (0..points.len()).rev() {
            if stale != lower && stale != upper {
                points.remove(stale);
                (lower, upper) =
                    (lower - usize::from(lower > stale), upper - usize::from(upper > stale));
            }
        }
        points[lower].advance(turn, focus, context)?;
        let bounds = points[lower].bounds(focus, context)?;
        let scope = focus.unwrap_or(&reached.states);
        let maybe = if !reached.is_complete {
            // A path may leave the reached states, so nothing is learned of where there is none.
            scope.clone()
        } else if lower == upper || backend.equal(&bounds.surely, scope)? {
            return Ok(bounds);
        } else {
            points[upper].advance(turn, focus, context)?;
            points[upper].bounds(focus, context)?.maybe().clone()
        };
        debug_assert!(system.is_empty(&system.difference(&bounds.surely, &maybe)?));
        Bounds::between(bounds.surely, maybe, backend)
    }

    /// The states in which a path may end, and those that it may visit.
    fn inputs(&mut self, path: PathFormula) -> Result<(Bounds<B>, Bounds<B>)> {
        let (Context { backend, system, .. }, reached) = (self.context, self.reached);
        let first = self.everywhere(if path.is_release { path.hold } else { path.goal })?;
        // Where this operand is always or never true, so is the whole.
        if reached.is_complete
            && (system.is_empty(first.maybe()) || backend.equal(&first.surely, &reached.states)?)
        {
            return Ok((first.clone(), first));
        }
        if path.is_release {
            let ends =
                self.everywhere(path.goal)?.or(&Bounds::exactly(reached.deadlocks()?), system)?;
            Ok((first.and(&ends, system)?, first))
        } else {
            let within = first.or(&self.everywhere(path.hold)?, system)?;
            Ok((first, within))
        }
    }

    /// Frees the sets below a node that is known exactly.
    fn forget_operands(&mut self, node: usize) {
        self.known[node].fixed_points.clear();
        for Literal { node: operand, .. } in self.formula.nodes[node].operator.operands() {
            if !self.formula.nodes[operand].is_cut && operand != TRUE.node {
                self.forget_operands(operand);
                self.known[operand] = Knowledge::default();
            }
        }
    }
}
