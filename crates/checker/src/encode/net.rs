//! Builds the BDDs of the transitions of a Petri net.

use std::cmp::Reverse;

use strata_api::{BddBackend, Operator, Result};
use strata_models::Effect;

use super::encoding::Encoding;
use super::merge::LocalRelation;
use super::node_list::{FALSE, NodeList, TRUE};
use super::sliced::{self, Counter};

/// What a relation does when a transition puts a token on a one-bit place that is already marked.
/// A place on which that can happen gets more bits, so the choice changes no answer.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Contact {
    /// The transition is disabled. This keeps a joint relation small.
    Blocks,
    /// The transition fires, and the place stays marked. The paper does this, and it makes a joint
    /// relation far larger.
    Ignored,
}

/// How the markings of a net are stored.
pub struct Markings<'a> {
    pub encoding: &'a Encoding,
    /// The most tokens that any place may hold.
    pub bound: u32,
}

impl Markings<'_> {
    /// The relation of a transition. It leaves out the firings whose result cannot be stored.
    pub fn relation<B: BddBackend>(
        &self,
        backend: &B,
        effects: &[Effect],
        contact: Contact,
    ) -> Result<LocalRelation<B>> {
        if self.encoding.is_sliced() {
            let firing =
                |effect: &Effect| Counter { change: effect.change(), ..self.guard(effect, true) };
            return sliced::all(backend, effects.iter().map(firing));
        }
        let (mut nodes, mut root) = (NodeList::default(), TRUE);
        let mut written: Vec<u32> = Vec::new();
        for effect in self.bottom_up(effects) {
            let field = self.encoding.field(effect.place);
            let (least, most) = self.enabling(effect);
            root = if effect.change() == 0 {
                nodes.select(field, &[(least, most, root)])
            } else if contact == Contact::Ignored
                && (effect.change(), least, most, field.len()) == (1, 0, 1, 1)
            {
                written.push(field.start);
                nodes.set(field.start, root)
            } else {
                written.extend(field.clone().rev());
                nodes.shift(field, (least, most.min(self.fitting(effect)), root), effect.change())
            };
        }
        written.reverse();
        Ok(LocalRelation { bdd: nodes.finish(backend, root)?, written })
    }

    /// The markings in which a transition is enabled.
    pub fn enabled<B: BddBackend>(&self, backend: &B, effects: &[Effect]) -> Result<B::Bdd> {
        if self.encoding.is_sliced() {
            return Ok(sliced::all(backend, effects.iter().map(|e| self.guard(e, false)))?.bdd);
        }
        let mut nodes = NodeList::default();
        let root = self.bottom_up(effects).into_iter().fold(TRUE, |rest, effect| {
            let (least, most) = self.enabling(effect);
            nodes.select(self.encoding.field(effect.place), &[(least, most, rest)])
        });
        nodes.finish(backend, root)
    }

    /// The markings in which a transition is enabled but its result cannot be stored.
    pub fn overflowing<B: BddBackend>(&self, backend: &B, effects: &[Effect]) -> Result<B::Bdd> {
        if self.encoding.is_sliced() {
            let all = |fits| sliced::all(backend, effects.iter().map(|e| self.guard(e, fits)));
            return backend.apply(Operator::Diff, &all(false)?.bdd, &all(true)?.bdd);
        }
        let (mut nodes, mut enabled, mut overflows) = (NodeList::default(), TRUE, FALSE);
        for effect in self.bottom_up(effects) {
            let field = self.encoding.field(effect.place);
            let ((least, most), fitting) = (self.enabling(effect), self.fitting(effect));
            let cases =
                [(least, most.min(fitting), overflows), (least.max(fitting + 1), most, enabled)];
            overflows = nodes.select(field.clone(), &cases);
            enabled = nodes.select(field, &[(least, most, enabled)]);
        }
        nodes.finish(backend, overflows)
    }

    /// The most tokens that a place may hold in this encoding.
    pub fn room(&self, place: u32) -> u32 {
        self.encoding.capacity(place).min(self.bound)
    }

    /// The condition that a place enables the transition. With `must_fit`, the place must also have
    /// room for the tokens that it gains.
    fn guard(&self, effect: &Effect, must_fit: bool) -> Counter {
        let (least, most) = self.enabling(effect);
        let most =
            if must_fit && effect.change() > 0 { most.min(self.fitting(effect)) } else { most };
        Counter { bits: self.encoding.bits_of(effect.place), least, most, change: 0 }
    }

    /// The least and the most tokens with which a place enables the transition.
    fn enabling(&self, effect: &Effect) -> (i64, i64) {
        let below_inhibitor = effect.inhibit.map_or(i64::MAX, |limit| i64::from(limit) - 1);
        (effect.take.into(), below_inhibitor.min(self.encoding.capacity(effect.place).into()))
    }

    /// The most tokens that a place may hold before the firing, if the result is to fit.
    fn fitting(&self, effect: &Effect) -> i64 {
        i64::from(self.room(effect.place)) - effect.change()
    }

    fn bottom_up<'e>(&self, effects: &'e [Effect]) -> Vec<&'e Effect> {
        let mut sorted: Vec<&Effect> = effects.iter().collect();
        sorted.sort_unstable_by_key(|effect| Reverse(self.encoding.field(effect.place).start));
        sorted
    }
}
