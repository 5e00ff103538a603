//! The rules of an asynchronous network as BDDs, after its constants have been propagated.
//!
//! If a variable aims at the same level whatever happens, it has that level in every attractor. The
//! rules that read it then get simpler, and may turn out to be constant in turn.

use std::collections::BTreeMap;

use strata_api::{BddBackend, Result, Var};
use strata_models::Rule;

use super::feedback::{Arc, Sign};
use super::ranges::ranges;
use super::space::Space;

/// A regulator with more levels than this is taken to have both signs, and is not examined.
const MOST_EXAMINED_LEVELS: u32 = 16;

/// Each level that a variable can aim at, with the states in which it does. No set is empty.
type Aims<B> = BTreeMap<u32, <B as BddBackend>::Bdd>;

/// Variables that have only one level, each with that level.
type Constants = BTreeMap<u32, u32>;

/// What holds of a network in all its reachable attractors.
pub struct Regulation<B: BddBackend> {
    pub constants: Constants,
    /// The other variables that have a rule.
    pub genes: Vec<Gene<B>>,
    /// For each of `genes`, those of them that influence it.
    pub regulators: Vec<Vec<Arc>>,
}

/// A variable that can change.
pub struct Gene<B: BddBackend> {
    pub variable: u32,
    /// The states in which it aims above its level.
    pub rises: B::Bdd,
    pub falls: B::Bdd,
    /// The first and the last state bit of the variables that decide these sets.
    pub span: (u32, u32),
}

impl<B: BddBackend> Regulation<B> {
    pub fn new(space: Space<B>, rules: &[Rule]) -> Result<Self> {
        let (constants, aims) = propagate(space, rules)?;
        let live: Vec<(&Rule, Aims<B>)> = rules
            .iter()
            .zip(aims)
            .filter(|(rule, _)| !constants.contains_key(&rule.target))
            .collect();
        let mut genes: Vec<Gene<B>> = Vec::new();
        let mut kept: Vec<(&Rule, Aims<B>)> = Vec::new();
        for (rule, aims) in live {
            let gene = Gene::new(space, rule, &aims)?;
            // Many files write an input as a rule that keeps the variable's level.
            if !space.system.is_empty(&gene.rises) || !space.system.is_empty(&gene.falls) {
                genes.push(gene);
                kept.push((rule, aims));
            }
        }
        let indices: BTreeMap<u32, usize> =
            genes.iter().map(|gene| gene.variable).zip(0..).collect();
        let arcs = |(rule, aims): &(&Rule, Aims<B>)| {
            let (thresholds, mut arcs) = (thresholds(space, aims)?, Vec::new());
            for (variable, &from) in rule.support().iter().filter_map(|v| indices.get_key_value(v))
            {
                let signs = signs(space, &thresholds, *variable)?;
                arcs.extend(signs.into_iter().map(|sign| Arc { from, sign }));
            }
            Ok(arcs)
        };
        Ok(Self { constants, genes, regulators: kept.iter().map(arcs).collect::<Result<_>>()? })
    }
}

impl<B: BddBackend> Gene<B> {
    fn new(space: Space<B>, rule: &Rule, aims: &Aims<B>) -> Result<Self> {
        let (Space { backend, system, encoded, .. }, variable) = (space, rule.target);
        let max = i64::from(encoded.model().variables[variable as usize].max);
        let moving = |levels: &dyn Fn(i64) -> (i64, i64)| {
            aims.iter().try_fold(backend.constant(false)?, |known, (&aim, states)| {
                let away = encoded.between(backend, variable, levels(aim.into()))?;
                system.union(&known, &system.intersection(states, &away)?)
            })
        };
        let (rises, falls) = (moving(&|aim| (0, aim - 1))?, moving(&|aim| (aim + 1, max))?);
        let starts = rule.support().into_iter().map(|variable| encoded.field(variable).start);
        let span = starts.fold((u32::MAX, 0), |(first, last), bit| (first.min(bit), last.max(bit)));
        Ok(Self { variable, rises, falls, span })
    }
}

/// Finds the constants, and gives the aims of each rule with the constants put in.
fn propagate<B: BddBackend>(space: Space<B>, rules: &[Rule]) -> Result<(Constants, Vec<Aims<B>>)> {
    let Space { backend, system, encoded, .. } = space;
    let mut readers: Vec<Vec<usize>> = vec![Vec::new(); encoded.model().variables.len()];
    let mut aims: Vec<Aims<B>> = Vec::new();
    // A variable that has one level in all reachable states is a constant too.
    let reachable = ranges(space, space.reachable)?.into_iter().zip(0..);
    let mut open: Vec<(u32, u32)> =
        reachable.filter(|((least, most), _)| least == most).map(|(r, v)| (v, r.0)).collect();
    let only_level = |aims: &mut Aims<B>| {
        aims.retain(|_, states| !system.is_empty(states));
        aims.keys().next().copied().filter(|_| aims.len() == 1)
    };
    for (index, rule) in rules.iter().enumerate() {
        rule.support().iter().for_each(|&variable| readers[variable as usize].push(index));
        aims.push(encoded.aims(backend, rule)?);
        open.extend(only_level(&mut aims[index]).map(|level| (rule.target, level)));
    }
    let mut constants: BTreeMap<u32, u32> = BTreeMap::new();
    while let Some((variable, level)) = open.pop() {
        if constants.insert(variable, level).is_some() {
            continue;
        }
        for &reader in &readers[variable as usize] {
            for states in aims[reader].values_mut() {
                *states = at_level(space, states, variable, level)?;
            }
            open.extend(only_level(&mut aims[reader]).map(|level| (rules[reader].target, level)));
        }
    }
    Ok((constants, aims))
}

/// For each level but the lowest that a variable aims at, the states in which it aims there or higher.
fn thresholds<B: BddBackend>(space: Space<B>, aims: &Aims<B>) -> Result<Vec<B::Bdd>> {
    let mut thresholds: Vec<B::Bdd> = Vec::new();
    for states in aims.values().skip(1).rev() {
        let higher = thresholds.last().map(|higher| space.system.union(higher, states));
        thresholds.push(higher.transpose()?.unwrap_or_else(|| states.clone()));
    }
    Ok(thresholds)
}

/// Whether a rise of `regulator` can raise an aim, and whether it can lower one.
fn signs<B: BddBackend>(
    space: Space<B>,
    thresholds: &[B::Bdd],
    regulator: u32,
) -> Result<Vec<Sign>> {
    let (system, max) = (space.system, space.encoded.model().variables[regulator as usize].max);
    if max > MOST_EXAMINED_LEVELS {
        return Ok(vec![Sign::Positive, Sign::Negative]);
    }
    let mut signs: Vec<Sign> = Vec::new();
    for states in thresholds {
        let by_level = (0..=max).map(|level| at_level(space, states, regulator, level));
        for pair in by_level.collect::<Result<Vec<B::Bdd>>>()?.windows(2) {
            for (sign, more, less) in [(Sign::Positive, 1, 0), (Sign::Negative, 0, 1)] {
                if !signs.contains(&sign)
                    && !system.is_empty(&system.difference(&pair[more], &pair[less])?)
                {
                    signs.push(sign);
                }
            }
        }
    }
    Ok(signs)
}

/// The condition `states` with `level` in place of `variable`.
fn at_level<B: BddBackend>(
    Space { backend, encoded, .. }: Space<B>,
    states: &B::Bdd,
    variable: u32,
    level: u32,
) -> Result<B::Bdd> {
    let digits: Vec<Var> = encoded.digits(variable);
    let level = encoded.between(backend, variable, (level.into(), level.into()))?;
    backend.and_exists(states, &level, &digits)
}
