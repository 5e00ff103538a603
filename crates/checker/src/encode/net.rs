//! The BDDs of a Petri net. Each takes one `import`.

use std::cmp::Reverse;

use strata_api::{BddBackend, Operator, Result};
use strata_models::Effect;

use super::encoding::Encoding;
use super::merge::Part;
use super::sketch::{FALSE, Sketch, TRUE};
use super::sliced::{self, Counter};

/// What a relation says of a token put on a one-bit place that has one. No reachable marking does
/// that, so the choice changes no answer.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Contact {
    /// The transition is disabled. This keeps a joint relation small.
    Blocks,
    /// The place is not looked at, as in the paper, whose joint relations are far larger for it.
    Ignored,
}

/// How the markings of a net are stored.
pub struct Markings<'a> {
    pub encoding: &'a Encoding,
    pub bound: u32,
}

impl Markings<'_> {
    /// The firings of a transition whose result can be stored.
    pub fn relation<B: BddBackend>(
        &self,
        backend: &B,
        effects: &[Effect],
        contact: Contact,
    ) -> Result<Part<B>> {
        if self.encoding.is_sliced() {
            let firing =
                |effect: &Effect| Counter { change: effect.change(), ..self.guard(effect, true) };
            return sliced::all(backend, effects.iter().map(firing));
        }
        let (mut sketch, mut root) = (Sketch::default(), TRUE);
        let mut written: Vec<u32> = Vec::new();
        for effect in self.bottom_up(effects) {
            let field = self.encoding.field(effect.place);
            let (least, most) = self.enabling(effect);
            root = if effect.change() == 0 {
                sketch.select(field, &[(least, most, root)])
            } else if contact == Contact::Ignored
                && (effect.change(), least, most, field.len()) == (1, 0, 1, 1)
            {
                written.push(field.start);
                sketch.set(field.start, root)
            } else {
                written.extend(field.clone().rev());
                sketch.shift(field, (least, most.min(self.fitting(effect)), root), effect.change())
            };
        }
        written.reverse();
        Ok(Part { bdd: sketch.finish(backend, root)?, written })
    }

    /// The markings in which a transition is enabled but its result cannot be stored.
    pub fn overflowing<B: BddBackend>(&self, backend: &B, effects: &[Effect]) -> Result<B::Bdd> {
        if self.encoding.is_sliced() {
            let all = |fits| sliced::all(backend, effects.iter().map(|e| self.guard(e, fits)));
            return backend.apply(Operator::Diff, &all(false)?.bdd, &all(true)?.bdd);
        }
        let (mut sketch, mut enabled, mut overflows) = (Sketch::default(), TRUE, FALSE);
        for effect in self.bottom_up(effects) {
            let field = self.encoding.field(effect.place);
            let ((least, most), fitting) = (self.enabling(effect), self.fitting(effect));
            let cases =
                [(least, most.min(fitting), overflows), (least.max(fitting + 1), most, enabled)];
            overflows = sketch.select(field.clone(), &cases);
            enabled = sketch.select(field, &[(least, most, enabled)]);
        }
        sketch.finish(backend, overflows)
    }

    /// The most tokens that a place may hold in this encoding.
    pub fn room(&self, place: u32) -> u32 {
        self.encoding.capacity(place).min(self.bound)
    }

    /// The tokens that enable the transition and, if `must_fit`, leave room for the change.
    fn guard(&self, effect: &Effect, must_fit: bool) -> Counter {
        let (least, most) = self.enabling(effect);
        let most =
            if must_fit && effect.change() > 0 { most.min(self.fitting(effect)) } else { most };
        Counter { bits: self.encoding.bits_of(effect.place), least, most, change: 0 }
    }

    /// The least and the most tokens that enable the transition.
    fn enabling(&self, effect: &Effect) -> (i64, i64) {
        let below_inhibitor = effect.inhibit.map_or(i64::MAX, |limit| i64::from(limit) - 1);
        (effect.take.into(), below_inhibitor.min(self.encoding.capacity(effect.place).into()))
    }

    /// The most tokens that leave room for the change.
    fn fitting(&self, effect: &Effect) -> i64 {
        i64::from(self.room(effect.place)) - effect.change()
    }

    fn bottom_up<'e>(&self, effects: &'e [Effect]) -> Vec<&'e Effect> {
        let mut sorted: Vec<&Effect> = effects.iter().collect();
        sorted.sort_unstable_by_key(|effect| Reverse(self.encoding.field(effect.place).start));
        sorted
    }
}
