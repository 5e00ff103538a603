//! Decides when a search is saved.

use std::time::{Duration, Instant};

/// A run that ends within this time saves nothing.
const FIRST_SAVE: Duration = Duration::from_secs(2);
/// After a save, the search runs this many times as long as the save took. Saving should take at
/// most a twentieth of the time, and the rest is a margin for sets that grow from save to save.
const WORK_PER_SAVE: u32 = 30;
/// A small set is saved no more often than this, which spares the disk.
const LEAST_WORK: Duration = Duration::from_millis(250);

#[derive(Clone)]
pub struct Pace {
    first: Instant,
    next: Instant,
}

impl Pace {
    pub fn new(start: Instant) -> Self {
        Self { first: start + FIRST_SAVE, next: start + FIRST_SAVE }
    }

    /// Whether the time of the first save has come.
    pub fn has_begun(&self, now: Instant) -> bool {
        now >= self.first
    }

    pub fn is_due(&self, now: Instant) -> bool {
        now >= self.next
    }

    /// Records a save that lasted from `start` to `end`.
    pub fn saved(&mut self, start: Instant, end: Instant) {
        self.next = end + LEAST_WORK.max(WORK_PER_SAVE * (end - start));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn saves_start_after_two_seconds_and_take_under_a_twentieth_of_a_long_search() {
        let start = Instant::now();
        let (mut pace, mut now) = (Pace::new(start), start);
        let mut saves: Vec<(Duration, Duration)> = Vec::new();
        while now - start < Duration::from_secs(36_000) {
            now += Duration::from_millis(100);
            if pace.is_due(now) {
                // The set grows in proportion to the time.
                let cost = (now - start) / 500;
                saves.push((now - start, cost));
                pace.saved(now, now + cost);
                now += cost;
            }
        }
        assert_eq!(saves[0].0, Duration::from_secs(2));
        let saving: Duration = saves.iter().map(|save| save.1).sum();
        assert!(((now - start) / 40..(now - start) / 20).contains(&saving), "{saving:?}");
    }
}
