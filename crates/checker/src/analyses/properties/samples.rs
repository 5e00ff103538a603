//! Keeps the markings of random walks that bear on the open questions. They are a part of the
//! reachable states, on which the questions are then asked like on any other part.

use std::time::Duration;

use strata_api::{BddBackend, Result};

use super::formula::{Formula, Literal};
use super::task::Task;
use super::walks::{Sample, Walker};
use crate::analyses::context::Context;

/// About how long one unit of a walker's work takes. Walks count their work and read no clock, so
/// that every backend gets the same samples.
const NANOSECONDS_PER_WORK: u128 = 10;
/// The samples get one part in this many of the spare memory.
const SHARE: usize = 8;

#[derive(Default)]
pub struct Samples {
    pub list: Vec<Sample>,
    /// How often walks have been made, which seeds the next.
    runs: u64,
}

/// The kinds of marking that no sample has shown so far.
struct Wanted<'t> {
    conditions: Vec<(&'t Formula, Literal)>,
    deadlock: bool,
    two_tokens: bool,
    /// For each transition, whether a marking that enables it is wanted. It is empty if none is.
    enabling: Vec<bool>,
    /// The same for a marking in which a place has other tokens than at the start.
    changing: Vec<bool>,
}

impl Samples {
    /// Walks for about `time`, if the model is a net and some of `tasks` can gain by it.
    pub fn collect<'t, B: BddBackend>(
        &mut self,
        tasks: impl Iterator<Item = &'t Task>,
        time: Duration,
        context: &Context<B>,
    ) -> Result<()> {
        let (explicit, model) = (context.explicit, context.explicit.model);
        let start: Vec<u32> = model.variables.iter().map(|it| it.initial.unwrap_or(0)).collect();
        let mut wanted = Wanted::of(tasks, start.len(), explicit.transitions());
        if !model.is_net() || wanted.is_empty() {
            return Ok(());
        }
        let mut notice = |marking: &[u32], enabled: &[u32], work: &mut u64| {
            let count = wanted.conditions.len();
            wanted.conditions.retain(|&(formula, goal)| {
                *work += formula.nodes.len() as u64 / 4;
                !formula.holds(goal, explicit, marking)
            });
            let is_goal = wanted.conditions.len() < count;
            (is_goal, wanted.strike_off(marking, enabled, &start, work), wanted.is_empty())
        };
        for Sample { marking, .. } in &self.list {
            let enabled: Vec<u32> = explicit.enabled(marking).map(|it| it as u32).collect();
            notice(marking, &enabled, &mut 0);
        }
        let bytes = |sample: &Sample| 4 * (sample.marking.len() + sample.trail.len());
        let mut taken: usize = self.list.iter().map(bytes).sum();
        let (mut walker, mut goes_on) = (Walker::new(explicit, self.runs), true);
        self.runs += 1;
        while goes_on {
            context.poll()?;
            walker.walk(&start, &mut |Walker { marking, enabled, trail, work, .. }| {
                let (is_goal, is_new, has_all) = notice(marking, enabled, work);
                if is_goal || is_new {
                    // Only a goal can be the end of a witness.
                    let trail = if is_goal { trail.clone() } else { Vec::new() };
                    self.list.push(Sample { marking: marking.clone(), trail });
                    taken += self.list.last().map_or(0, bytes);
                }
                let has_time = u128::from(*work) * NANOSECONDS_PER_WORK < time.as_nanos();
                *work += 1;
                goes_on = has_time && !has_all && taken < context.spare_bytes / SHARE;
                goes_on
            });
        }
        Ok(())
    }

    /// The initial states, and the samples that fit in the places' bits.
    pub fn states<B: BddBackend>(&self, context: &Context<B>) -> Result<B::Bdd> {
        self.list.iter().try_fold(context.initial.clone(), |states, sample| {
            context.system.union(&states, &context.singleton(&sample.marking)?)
        })
    }
}

impl<'t> Wanted<'t> {
    fn of(tasks: impl Iterator<Item = &'t Task>, places: usize, transitions: usize) -> Self {
        let (conditions, enabling, changing) = Default::default();
        let mut wanted =
            Self { conditions, deadlock: false, two_tokens: false, enabling, changing };
        for task in tasks {
            match task {
                Task::Holds(formula) | Task::Fails(formula) => {
                    wanted.conditions.extend(formula.goals().map(|goal| (formula, goal)));
                }
                Task::Liveness => wanted.deadlock = true,
                Task::OneSafe => wanted.two_tokens = true,
                Task::QuasiLiveness => wanted.enabling = vec![true; transitions],
                Task::StableMarking => wanted.changing = vec![true; places],
                _ => {}
            }
        }
        wanted
    }

    fn is_empty(&self) -> bool {
        let lists = self.conditions.len() + self.enabling.len() + self.changing.len();
        lists == 0 && !self.deadlock && !self.two_tokens
    }

    /// Strikes off what a marking shows, apart from the conditions, and says whether there was any.
    fn strike_off(
        &mut self,
        marking: &[u32],
        enabled: &[u32],
        start: &[u32],
        work: &mut u64,
    ) -> bool {
        let mut is_new = enabled.is_empty() && std::mem::take(&mut self.deadlock);
        if self.two_tokens || !self.changing.is_empty() {
            *work += marking.len() as u64 / 4;
            is_new |=
                marking.iter().any(|&tokens| tokens > 1) && std::mem::take(&mut self.two_tokens);
            for ((is_wanted, now), then) in self.changing.iter_mut().zip(marking).zip(start) {
                is_new |= now != then && std::mem::take(is_wanted);
            }
        }
        if !self.enabling.is_empty() {
            *work += enabled.len() as u64 / 4;
            enabled
                .iter()
                .for_each(|&it| is_new |= std::mem::take(&mut self.enabling[it as usize]));
        }
        for list in [&mut self.enabling, &mut self.changing] {
            if is_new && !list.contains(&true) {
                list.clear();
            }
        }
        is_new
    }
}
