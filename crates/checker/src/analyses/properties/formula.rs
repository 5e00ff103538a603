//! A formula of CTL as a tree of a few operators, in which every path quantifier is E.
//!
//! | CTL | Here |
//! |---|---|
//! | `AX f` | `!EX !f` |
//! | `EF g`, `AG f` | `E[true U g]`, `!E[true U !f]` |
//! | `EG f`, `AF g` | `E[false R f]`, `!E[false R !g]` |
//! | `A[f U g]` | `!E[!f R !g]` |

use std::ops::Not;

use strata_api::{Error, Result};
use strata_models::formula::{Comparison, Connective};
use strata_models::property::{Ctl, Paths, Sum};
use strata_models::{Dynamics, Model};

use crate::analyses::explicit::Explicit;

/// No recursion goes deeper than this. A node at this height is a *cut*: it is evaluated before the
/// nodes above it, and counts as a leaf for them.
const MOST_HEIGHT: u32 = 48;

/// A node, or its negation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Literal {
    pub node: usize,
    pub is_negated: bool,
}

/// The first node of every formula is the empty conjunction.
pub const TRUE: Literal = Literal { node: 0, is_negated: false };

pub enum Operator {
    AtMost(Sum, i128),
    /// One of these transitions or rules is enabled.
    Fireable(Vec<usize>),
    Deadlock,
    All(Vec<Literal>),
    Differ(Literal, Literal),
    Next(Literal),
    Path(PathFormula),
}

/// `E[hold U goal]`, or `E[goal R hold]`. In a release, `hold` must also be true where `goal` is, and
/// `goal` need never come.
#[derive(Clone, Copy)]
pub struct PathFormula {
    pub hold: Literal,
    pub goal: Literal,
    pub is_release: bool,
}

pub struct Node {
    pub operator: Operator,
    /// Whether it is a *condition*, which means that no temporal operator and no cut is in it.
    pub is_condition: bool,
    pub is_cut: bool,
    height: u32,
}

/// The nodes of a formula, with children before their parents.
pub struct Formula {
    pub nodes: Vec<Node>,
    pub root: Literal,
}

impl Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self { is_negated: !self.is_negated, ..self }
    }
}

impl Operator {
    pub fn operands(&self) -> Vec<Literal> {
        match *self {
            Self::AtMost(..) | Self::Fireable(_) | Self::Deadlock => Vec::new(),
            Self::All(ref operands) => operands.clone(),
            Self::Differ(a, b) | Self::Path(PathFormula { hold: a, goal: b, .. }) => vec![a, b],
            Self::Next(operand) => vec![operand],
        }
    }
}

impl Formula {
    pub fn new(postfix: &[Ctl], model: &Model) -> Result<Self> {
        let mut formula = Self { nodes: Vec::new(), root: TRUE };
        formula.add(Operator::All(Vec::new()));
        let mut stack: Vec<Literal> = Vec::new();
        for step in postfix {
            let mut pop =
                || stack.pop().ok_or_else(|| Error::Failed("a formula lacks an operand".into()));
            let last = if step.operands() > 0 { pop()? } else { TRUE };
            let first = if step.operands() > 1 { pop()? } else { TRUE };
            stack.push(formula.translate(step, first, last, model)?);
        }
        formula.root = stack.pop().unwrap_or(TRUE);
        Ok(formula)
    }

    /// The until whose path bears out `verdict`, if one does.
    pub fn witnessed(&self, verdict: bool) -> Option<PathFormula> {
        self.until(if verdict { self.root } else { !self.root })
    }

    /// The operands of `literal`, if it is an until that is not negated.
    pub fn until(&self, literal: Literal) -> Option<PathFormula> {
        match self.nodes[literal.node].operator {
            Operator::Path(path) if !path.is_release && !literal.is_negated => Some(path),
            _ => None,
        }
    }

    /// The conditions that are the goal of an until.
    pub fn goals(&self) -> impl Iterator<Item = Literal> {
        let untils = (0..self.nodes.len()).filter_map(|node| self.until(Literal { node, ..TRUE }));
        untils.map(|until| until.goal).filter(|goal| self.nodes[goal.node].is_condition)
    }

    /// Whether it has an operator that follows the transitions one step at a time.
    pub fn takes_steps(&self) -> bool {
        use Operator::{Next, Path};
        (self.nodes.iter()).any(|node| {
            matches!(node.operator, Next(_) | Path(PathFormula { is_release: true, .. }))
        })
    }

    /// Whether one state satisfies a condition.
    pub fn holds(&self, condition: Literal, explicit: Explicit, state: &[u32]) -> bool {
        let holds = |operand: &Literal| self.holds(*operand, explicit, state);
        let value = match &self.nodes[condition.node].operator {
            Operator::AtMost(sum, bound) => sum.value(state) <= *bound,
            Operator::Fireable(any) => any.iter().any(|&it| explicit.is_enabled(state, it)),
            Operator::Deadlock => explicit.enabled(state).next().is_none(),
            Operator::All(operands) => operands.iter().all(holds),
            Operator::Differ(a, b) => holds(a) != holds(b),
            Operator::Next(_) | Operator::Path(_) => unreachable!("a condition is not temporal"),
        };
        value != condition.is_negated
    }

    fn translate(
        &mut self,
        step: &Ctl,
        first: Literal,
        last: Literal,
        model: &Model,
    ) -> Result<Literal> {
        let path = |hold, goal, is_release| Operator::Path(PathFormula { hold, goal, is_release });
        Ok(match step {
            Ctl::Constant(value) => Literal { is_negated: !value, ..TRUE },
            Ctl::Compare(sum, comparison, number) => {
                check_variables(sum, model)?;
                self.compare(sum, *comparison, i128::from(*number))
            }
            Ctl::Fireable(named) => self.add(Operator::Fireable(transitions(named, model)?)),
            Ctl::Deadlock => self.add(Operator::Deadlock),
            Ctl::Not => !last,
            Ctl::Binary(Connective::And) => self.both(first, last),
            Ctl::Binary(Connective::Or) => !self.both(!first, !last),
            Ctl::Binary(Connective::Implies) => !self.both(first, !last),
            Ctl::Binary(Connective::Xor) => self.add(Operator::Differ(first, last)),
            Ctl::Binary(Connective::Iff) => !self.add(Operator::Differ(first, last)),
            Ctl::Next(Paths::Exists) => self.add(Operator::Next(last)),
            Ctl::Next(Paths::All) => !self.add(Operator::Next(!last)),
            Ctl::Finally(Paths::Exists) | Ctl::Until(Paths::Exists) => {
                self.add(path(first, last, false))
            }
            Ctl::Finally(Paths::All) | Ctl::Until(Paths::All) => {
                !self.add(path(!last, !first, true))
            }
            Ctl::Globally(Paths::Exists) => self.add(path(last, !TRUE, true)),
            Ctl::Globally(Paths::All) => !self.add(path(TRUE, !last, false)),
        })
    }

    fn compare(&mut self, sum: &Sum, comparison: Comparison, number: i128) -> Literal {
        let mut at_most = |bound: i128| self.add(Operator::AtMost(sum.clone(), bound));
        match comparison {
            Comparison::AtMost => at_most(number),
            Comparison::Less => at_most(number - 1),
            Comparison::Greater => !at_most(number),
            Comparison::AtLeast => !at_most(number - 1),
            Comparison::Unequal => !self.compare(sum, Comparison::Equal, number),
            Comparison::Equal => {
                let (not_above, not_below) = (at_most(number), !at_most(number - 1));
                self.both(not_above, not_below)
            }
        }
    }

    /// A conjunction. It takes over the operands of an operand that is one too, so that a long chain
    /// is one node.
    fn both(&mut self, a: Literal, b: Literal) -> Literal {
        let mut sides = [a, b].map(|literal| {
            let node = &mut self.nodes[literal.node];
            let operands = match &mut node.operator {
                Operator::All(all) if !literal.is_negated && !node.is_cut => std::mem::take(all),
                _ => return (vec![literal], node.height, node.is_condition),
            };
            (operands, node.height - 1, node.is_condition)
        });
        sides.sort_by_key(|side| side.0.len());
        let [(few, a_height, a_is_condition), (mut many, b_height, b_is_condition)] = sides;
        many.extend(few);
        self.push(Operator::All(many), a_height.max(b_height), a_is_condition && b_is_condition)
    }

    fn add(&mut self, operator: Operator) -> Literal {
        let operands = operator.operands();
        let below = || operands.iter().map(|operand| &self.nodes[operand.node]);
        let is_temporal = matches!(operator, Operator::Next(_) | Operator::Path(_));
        let is_condition = !is_temporal && below().all(|node| node.is_condition);
        self.push(operator, below().map(|node| node.height).max().unwrap_or(0), is_condition)
    }

    fn push(&mut self, operator: Operator, height_below: u32, is_condition: bool) -> Literal {
        let is_cut = height_below == MOST_HEIGHT;
        let height = if is_cut { 1 } else { height_below + 1 };
        self.nodes.push(Node { operator, is_condition: is_condition && !is_cut, is_cut, height });
        Literal { node: self.nodes.len() - 1, is_negated: false }
    }
}

pub fn check_variables(sum: &Sum, model: &Model) -> Result<()> {
    let fits = sum.terms().iter().all(|term| (term.0 as usize) < model.variables.len());
    fits.then_some(()).ok_or_else(foreign)
}

/// The positions of the transitions or rules that a formula names. A transition that was dropped, and
/// a variable with no rule, are never enabled.
fn transitions(named: &[u32], model: &Model) -> Result<Vec<usize>> {
    let position = |&index: &u32| match &model.dynamics {
        Dynamics::Net(_) => model.transition_names().get(index as usize).map(|it| it.position()),
        Dynamics::Network(rules) => (model.variables.get(index as usize))
            .map(|_| rules.iter().position(|rule| rule.target == index)),
    };
    named.iter().filter_map(|index| position(index).ok_or_else(foreign).transpose()).collect()
}

fn foreign() -> Error {
    Error::BadInput("a property was read for another model; read it again for this one".into())
}
