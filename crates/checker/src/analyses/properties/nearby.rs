//! Evaluates a formula in a few states: the initial ones, and their successors under EX.
//!
//! That is all that a verdict needs. An operator is decided there without its fixed point if it can
//! be, and a fixed point stops as soon as it has decided those states.

use strata_api::{BddBackend, Direction, Result};

use super::bounds::Bounds;
use super::evaluation::Evaluation;
use super::formula::{Literal, Operator, PathFormula, TRUE};
use crate::analyses::context::Context;

/// Successors count as a few states while they have at most this many nodes, or fewer than the
/// reached set.
const FEW_NODES: u64 = 1 << 12;

impl<B: BddBackend> Evaluation<'_, '_, B> {
    /// Whether the formula holds in every initial state, if that is known.
    pub fn verdict(&mut self) -> Result<Option<bool>> {
        let (root, Context { backend, system, initial, .. }) = (self.formula.root, self.context);
        if let Some(until) = self.formula.until(!root).filter(|until| until.hold == TRUE) {
            return Ok(self.somewhere(until.goal)?.map(|is_violated| !is_violated));
        }
        let bounds = self.nearby(root, initial)?;
        let may_hold = system.is_empty(&system.difference(initial, bounds.maybe())?);
        Ok((!may_hold || backend.equal(&bounds.surely, initial)?).then_some(may_hold))
    }

    /// The bounds of `literal` in the states `scope`.
    fn nearby(&mut self, literal: Literal, scope: &B::Bdd) -> Result<Bounds<B>> {
        let (context, formula, node) = (self.context, self.formula, literal.node);
        let system = context.system;
        context.poll()?;
        let bounds = match formula.nodes[node].operator {
            _ if system.is_empty(scope) => Bounds::exactly(scope.clone()),
            _ if formula.nodes[node].is_condition => {
                Bounds::exactly(self.condition(node)?.filter(scope, context)?)
            }
            _ if formula.nodes[node].is_cut || self.is_exact(node) => {
                return self.part_of_all(literal, scope);
            }
            Operator::All(ref operands) => {
                let mut all = Bounds::exactly(scope.clone());
                for operand in self.cheapest_first(operands) {
                    all = all.and(&self.nearby(operand, all.maybe())?, system)?;
                }
                all
            }
            Operator::Differ(a, b) => {
                self.nearby(a, scope)?.xor(&self.nearby(b, scope)?, scope, system)?
            }
            Operator::Next(operand) => self.next(operand, scope)?,
            Operator::Path(path) => self.path(node, path, scope)?,
            _ => unreachable!("a leaf is a condition"),
        };
        if literal.is_negated { bounds.negated(scope, system) } else { Ok(bounds) }
    }

    fn next(&mut self, operand: Literal, scope: &B::Bdd) -> Result<Bounds<B>> {
        let (context, reached) = (self.context, self.reached);
        let (backend, clusters) = (context.backend, context.clusters()?);
        let successors = clusters.image(scope, Direction::Forward)?;
        let nodes = context.nodes(&successors)?;
        let inner = match nodes <= FEW_NODES || nodes < context.nodes(&reached.states)? {
            true => self.nearby(operand, &successors)?,
            false => self.part_of_all(operand, &successors)?,
        };
        let bounds = inner.map(backend, |targets| clusters.leading_to(scope, targets))?;
        // Until the search has ended, a successor may be missing because a place has too few bits.
        if !reached.is_complete && context.encoded.overflow(backend, scope)?.is_some() {
            return Bounds::between(bounds.surely, scope.clone(), backend);
        }
        Ok(bounds)
    }

    fn path(&mut self, node: usize, path: PathFormula, scope: &B::Bdd) -> Result<Bounds<B>> {
        let (context, reached) = (self.context, self.reached);
        let Context { backend, system, .. } = *context;
        // Every reachable state can be reached from the only initial one, so EF needs no search.
        if path.hold == TRUE && !path.is_release && self.is_only_initial(scope)? {
            let (none, all) = (backend.constant(false)?, scope.clone());
            return match self.somewhere(path.goal)? {
                Some(holds) => Ok(Bounds::exactly(if holds { all } else { none })),
                None => Bounds::between(none, all, backend),
            };
        }
        let (surely, maybe) = if path.is_release {
            let hold = self.nearby(path.hold, scope)?;
            let goal = self.nearby(path.goal, &hold.surely)?;
            (goal.surely, hold.maybe().clone())
        } else {
            let goal = self.nearby(path.goal, scope)?;
            let hold = self.nearby(path.hold, &system.difference(scope, goal.maybe())?)?;
            (goal.surely.clone(), system.union(goal.maybe(), hold.maybe())?)
        };
        let open = system.difference(&maybe, &surely)?;
        let focus = system.intersection(&open, &reached.states)?;
        if system.is_empty(&focus) {
            return Bounds::between(surely, maybe, backend);
        }
        let settled = Bounds::between(surely, system.difference(&maybe, &focus)?, backend)?;
        settled.or(&self.along(node, path, Some(&focus))?, system)
    }

    /// The bounds in `scope`, from those in all reached states.
    fn part_of_all(&mut self, literal: Literal, scope: &B::Bdd) -> Result<Bounds<B>> {
        let Context { backend, system, .. } = *self.context;
        let unreached = system.difference(scope, &self.reached.states)?;
        let inside = self.everywhere(literal)?.and(&Bounds::exactly(scope.clone()), system)?;
        inside.or(&Bounds::between(backend.constant(false)?, unreached, backend)?, system)
    }

    fn is_only_initial(&self, scope: &B::Bdd) -> Result<bool> {
        let context @ Context { backend, initial, .. } = self.context;
        Ok(backend.equal(scope, initial)?
            && backend.equal(initial, &context.singleton(&context.pick(initial)?)?)?)
    }
}
