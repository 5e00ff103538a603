//! Builds the BDDs of the rules and the conditions of a logical network.
//!
//! A variable's value is called its *level*. A rule gives the level that its target aims at, and in one
//! step the target moves by one toward it.

use std::collections::BTreeMap;

use strata_api::Operator::{And, Diff, Or, Xor};
use strata_api::tables::identity;
use strata_api::{BddBackend, Error, Result};
use strata_models::formula::{Comparison, Connective, Formula, Symbol};
use strata_models::{Rule, Variable};

use super::encoding::Encoding;
use super::merge::{self, LocalRelation};
use super::node_list::{Case, NodeList, TRUE};

/// How the levels of a network are stored.
pub struct Levels<'a, B> {
    pub backend: &'a B,
    pub encoding: &'a Encoding,
    pub variables: &'a [Variable],
}

impl<B: BddBackend> Levels<'_, B> {
    /// The relation in which the rule's target moves. A state in which the target is at the level that
    /// it aims at has no successor by this relation.
    pub fn asynchronous(&self, rule: &Rule) -> Result<LocalRelation<B>> {
        self.update(rule, false)
    }

    /// The relation in which all targets move at once, and at least one of them changes. `rules` must
    /// not be empty.
    pub fn synchronous(&self, rules: &[&Rule]) -> Result<LocalRelation<B>> {
        let backend = self.backend;
        let leaf = |index: usize| Ok(self.update(rules[index], true)?.bdd);
        let both = |a: &B::Bdd, b: &B::Bdd| backend.apply(And, a, b).map(Some);
        let (_, all) = merge::runs(0..rules.len(), &leaf, &both)?.remove(0);
        let mut written: Vec<u32> =
            rules.iter().flat_map(|rule| self.encoding.field(rule.target)).collect();
        written.sort_unstable();
        Ok(LocalRelation {
            bdd: backend.apply(Diff, &all, &identity(backend, &written)?)?,
            written,
        })
    }

    /// The states in which the rule's target is not at the level that it aims at.
    pub fn unsettled(&self, rule: &Rule) -> Result<B::Bdd> {
        let backend = self.backend;
        self.aims(rule)?.into_iter().try_fold(backend.constant(false)?, |known, (level, aiming)| {
            let elsewhere = self.compare(rule.target, Comparison::Unequal, level)?;
            backend.apply(Or, &known, &backend.apply(And, &aiming, &elsewhere)?)
        })
    }

    /// The states in which `formula` holds.
    pub fn condition(&self, formula: &Formula) -> Result<B::Bdd> {
        let backend = self.backend;
        let mut stack: Vec<B::Bdd> = Vec::new();
        let pop = |stack: &mut Vec<B::Bdd>| {
            stack.pop().ok_or_else(|| Error::Failed("a formula lacks an operand".into()))
        };
        for &symbol in &formula.0 {
            let value = match symbol {
                Symbol::Constant(value) => backend.constant(value)?,
                Symbol::Level(variable, comparison, level) => {
                    self.compare(variable, comparison, level)?
                }
                Symbol::Variables(left, comparison, right) => {
                    self.compare_variables(left, comparison, right)?
                }
                Symbol::Not => backend.not(&pop(&mut stack)?)?,
                Symbol::AtLeast { needed, of } => {
                    let operands = (0..of).map(|_| pop(&mut stack)).collect::<Result<Vec<_>>>()?;
                    self.at_least(needed as usize, &operands)?
                }
                Symbol::AllEqual(of) => {
                    let operands = (0..of).map(|_| pop(&mut stack)).collect::<Result<Vec<_>>>()?;
                    let all = self.at_least(operands.len(), &operands)?;
                    backend.not(&backend.apply(Diff, &self.at_least(1, &operands)?, &all)?)?
                }
                Symbol::Binary(connective) => {
                    let (right, left) = (pop(&mut stack)?, pop(&mut stack)?);
                    match connective {
                        Connective::And => backend.apply(And, &left, &right)?,
                        Connective::Or => backend.apply(Or, &left, &right)?,
                        Connective::Xor => backend.apply(Xor, &left, &right)?,
                        Connective::Iff => backend.not(&backend.apply(Xor, &left, &right)?)?,
                        Connective::Implies => backend.not(&backend.apply(Diff, &left, &right)?)?,
                    }
                }
            };
            stack.push(value);
        }
        pop(&mut stack)
    }

    /// The states in which `needed` or more of `operands` hold.
    fn at_least(&self, needed: usize, operands: &[B::Bdd]) -> Result<B::Bdd> {
        let backend = self.backend;
        // Entry k is the set in which k or more of the operands so far hold.
        let mut reached: Vec<B::Bdd> =
            (0..=needed).map(|count| backend.constant(count == 0)).collect::<Result<_>>()?;
        for (index, operand) in operands.iter().enumerate() {
            // A lower count could not grow to `needed` with the operands that are left.
            let lowest = needed.saturating_sub(operands.len() - index - 1).max(1);
            for count in (lowest..=needed.min(index + 1)).rev() {
                let raised = backend.apply(And, &reached[count - 1], operand)?;
                reached[count] = backend.apply(Or, &reached[count], &raised)?;
            }
        }
        Ok(reached.swap_remove(needed))
    }

    /// The relation of one rule. With `may_stay`, it also has the steps that change nothing.
    fn update(&self, rule: &Rule, may_stay: bool) -> Result<LocalRelation<B>> {
        let backend = self.backend;
        let field = self.encoding.field(rule.target);
        let max = i64::from(self.variables[rule.target as usize].max);
        let mut bdd = backend.constant(false)?;
        for (level, condition) in self.aims(rule)? {
            let level = i64::from(level);
            let moves =
                [(0, level - 1, 1), (level + 1, max, -1), (level, level - i64::from(!may_stay), 0)];
            for (least, most, change) in moves.into_iter().filter(|(least, most, _)| least <= most)
            {
                let mut nodes = NodeList::default();
                let root = nodes.shift(field.clone(), (least, most, TRUE), change);
                let taken = backend.apply(And, &condition, &nodes.finish(backend, root)?)?;
                bdd = backend.apply(Or, &bdd, &taken)?;
            }
        }
        Ok(LocalRelation { bdd, written: field.collect() })
    }

    /// Each level that the rule's target can aim at, with the states in which it does.
    pub fn aims(&self, rule: &Rule) -> Result<BTreeMap<u32, B::Bdd>> {
        let backend = self.backend;
        let mut aims: BTreeMap<u32, B::Bdd> = BTreeMap::new();
        let mut add = |level: u32, states: B::Bdd| -> Result<()> {
            let known = aims.remove(&level).map(|known| backend.apply(Or, &known, &states));
            aims.insert(level, known.transpose()?.unwrap_or(states));
            Ok(())
        };
        let mut undecided = backend.constant(true)?;
        for (formula, level) in &rule.terms {
            let holds = self.condition(formula)?;
            add(*level, backend.apply(And, &undecided, &holds)?)?;
            undecided = backend.apply(Diff, &undecided, &holds)?;
        }
        add(rule.default, undecided)?;
        Ok(aims)
    }

    fn compare(&self, variable: u32, comparison: Comparison, level: u32) -> Result<B::Bdd> {
        let (level, capacity) = (i64::from(level), i64::from(self.encoding.capacity(variable)));
        let ranges = [(0, level - 1), (level, level), (level + 1, capacity)];
        let holding = ranges
            .into_iter()
            .filter(|&(least, most)| least <= most && comparison.holds(least.cmp(&level)));
        let cases: Vec<Case> = holding.map(|(least, most)| (least, most, TRUE)).collect();
        let mut nodes = NodeList::default();
        let root = nodes.select(self.encoding.field(variable), &cases);
        nodes.finish(self.backend, root)
    }

    fn compare_variables(&self, left: u32, comparison: Comparison, right: u32) -> Result<B::Bdd> {
        let backend = self.backend;
        (0..=self.variables[right as usize].max).try_fold(
            backend.constant(false)?,
            |known, level| {
                let at_level = self.compare(right, Comparison::Equal, level)?;
                let holds =
                    backend.apply(And, &at_level, &self.compare(left, comparison, level)?)?;
                backend.apply(Or, &known, &holds)
            },
        )
    }
}
