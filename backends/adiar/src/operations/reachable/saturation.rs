//! Saturation (Ciardo, Lüttgen and Siminiceanu, 2001), on the nodes of a table.
//!
//! A set is *saturated* from a level on if no event of that level or a later one adds a state to
//! it. Every node is saturated as it is built, so the sets in between stay close to their final
//! form. A union of saturated sets is saturated.
//!
//! The part of an event that leaves a bit as it is gets its own fixed point on the bits below. A
//! counter of many bits is therefore run through in order, and not in one round for each value.

use super::calls::{CHILDREN, Call, Halt, SET, Saturation, WITHIN};
use super::events::{Event, Events, IDENTITY, NEVER};
use crate::tiers::depth_first::Table;

impl<'a, T: Table> Saturation<'a, T> {
    /// Replaces the first of the `sets` by what it reaches inside the second, or by as much of that as
    /// about `steps` steps find. Says why it stopped if the set is not complete.
    pub(super) fn run(
        table: &'a mut T,
        events: &'a Events,
        sets: &mut [u32; 2],
        steps: u64,
    ) -> Option<Halt> {
        let [set, within] = *sets;
        let Some(mut run) = Self::new(table, events, within != 1, steps) else {
            return Some(Halt::Outgrown);
        };
        run.frames.push([0, within, 0, 0, 0]);
        *sets = [run.saturate(set, within, 0), run.frames[0][WITHIN]];
        run.halt
    }

    /// Saturates `set` from `level` on.
    fn saturate(&mut self, set: u32, within: u32, level: usize) -> u32 {
        if set == 0 || set == within || level + 1 == self.events.levels.len() || self.is_halted() {
            return set;
        }
        let call = match self.enter(set, within, NEVER, 0, level) {
            Ok(call) => call,
            Err(known) => return known,
        };
        for side in 0..2 {
            let (set, within) = (self.half(call, SET, side), self.half(call, WITHIN, side));
            self.frames[call.frame][CHILDREN + side] = self.saturate(set, within, call.below);
        }
        self.close_level(call, level);
        self.leave(call)
    }

    /// The image of `set` under `event`, saturated from `level` on, as `set` must be.
    fn fire(&mut self, set: u32, event: Event, within: u32, level: usize) -> u32 {
        if event == IDENTITY && !self.is_confined {
            return set;
        }
        if within == 0 || self.is_halted() {
            return 0;
        }
        if event == IDENTITY {
            // The set was saturated inside the states that the event came from, and not these.
            self.frames.push([set, within, 0, 0, 0]);
            let inside = self.with_room(|table, frame| table.and(frame[SET], frame[WITHIN]));
            let within = self.frames.pop().map_or(0, |frame| frame[WITHIN]);
            return self.saturate(inside.unwrap_or(0), within, level);
        }
        let call = match self.enter(set, within, event, 0, level) {
            Ok(call) => call,
            Err(known) => return known,
        };
        for (before, cases) in self.events.cases(event, call.var).into_iter().enumerate() {
            for (after, rest) in cases.into_iter().enumerate() {
                let half = self.half(call, SET, before);
                self.add_image(call, half, rest, after);
            }
        }
        self.close_level(call, level);
        self.leave(call)
    }

    /// Closes `set`, which is saturated from `level` on, under `event` too.
    fn repeat(&mut self, set: u32, event: Event, within: u32, level: usize) -> u32 {
        if set == 0 || set == within || self.is_halted() {
            return set;
        }
        let call = match self.enter(set, within, event, 1, level) {
            Ok(call) => call,
            Err(known) => return known,
        };
        let halves = [0, 1].map(|side| self.half(call, SET, side));
        self.frames[call.frame][CHILDREN..].copy_from_slice(&halves);
        while self.close(call, &[event]) && self.close_level(call, level) {}
        self.leave_closed(call)
    }

    /// Closes a call's result under the events of `level`, if they start on its variable.
    #[inline(always)]
    fn close_level(&mut self, call: Call, level: usize) -> bool {
        call.below > level && self.close(call, &self.events.levels[level].events)
    }

    /// Closes a call's result under `events`, and says whether that added states.
    fn close(&mut self, call: Call, events: &[Event]) -> bool {
        let mut is_open = [0, 1].map(|side| self.frames[call.frame][CHILDREN + side] != 0);
        let mut has_grown = false;
        while let Some(side) = is_open.iter().position(|&is_open| is_open) {
            is_open[side] = false;
            // The events take turns on this child, until all in a row have added nothing.
            let (mut quiet, mut turns) = (0, events.iter().cycle());
            while let Some(&event) = turns.next().filter(|_| quiet < events.len()) {
                quiet += 1;
                let rest = self.events.cases(event, call.var)[side][side];
                if rest > IDENTITY {
                    let child = self.frames[call.frame][CHILDREN + side];
                    let within = self.half(call, WITHIN, side);
                    let closed = self.repeat(child, rest, within, call.below);
                    let child = &mut self.frames[call.frame][CHILDREN + side];
                    if std::mem::replace(child, closed) != closed {
                        (quiet, has_grown) = (1, true);
                    }
                }
            }
            for &event in events {
                let rest = self.events.cases(event, call.var)[side][1 - side];
                if self.add_image(call, self.frames[call.frame][CHILDREN + side], rest, 1 - side) {
                    (is_open[1 - side], has_grown) = (true, true);
                }
            }
            if self.is_halted() {
                return false;
            }
        }
        has_grown
    }

    /// Adds an image to one child of a call's result, and says whether that has grown.
    #[inline(always)]
    fn add_image(&mut self, call: Call, set: u32, event: Event, side: usize) -> bool {
        if set == 0 || event == NEVER {
            return false;
        }
        let within = self.half(call, WITHIN, side);
        let image = self.fire(set, event, within, call.below);
        let child = self.frames[call.frame][CHILDREN + side];
        let union = if child == 0 || image == 0 || child == image {
            child.max(image)
        } else {
            self.frames.push([child, image, 0, 0, 0]);
            let union = self.with_room(|table, frame| table.or(frame[0], frame[1]));
            self.frames.pop();
            union.unwrap_or(self.frames[call.frame][CHILDREN + side])
        };
        std::mem::replace(&mut self.frames[call.frame][CHILDREN + side], union) != union
    }
}
