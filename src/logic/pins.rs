//! Matches the pins of two circuits: their inputs, and their outputs.

use std::collections::HashMap;

use strata_models::circuit::{Pins, pin_label};
use strata_models::quoted;

/// The inputs or the outputs of two circuits.
pub struct PinLists<'a> {
    /// `input` or `output`.
    pub kind: &'static str,
    pub pins: [&'a Pins; 2],
    pub files: &'a [String; 2],
}

impl PinLists<'_> {
    /// For each pin of the second circuit, the position of its partner in the first.
    pub fn partners(&self, by_name: bool) -> Result<Vec<usize>, String> {
        let Self { kind, pins: [ours, theirs], files: [first, second] } = self;
        if ours.len() != theirs.len() {
            let counts = (ours.len(), theirs.len());
            return Err(format!("{first} has {} {kind}s, but {second} has {}", counts.0, counts.1));
        }
        if !by_name {
            return Ok((0..ours.len()).collect());
        }
        let (positions, _) = (self.positions(0)?, self.positions(1)?);
        let partner = |name: &str| {
            let missing = || format!("{second}: {first} has no {kind} named {}", quoted(name));
            positions.get(name).copied().ok_or_else(missing)
        };
        theirs.iter().flatten().map(|name| partner(name)).collect()
    }

    /// The position of each name in one circuit. Every pin must have a name of its own.
    fn positions(&self, circuit: usize) -> Result<HashMap<&str, usize>, String> {
        let (pins, mut positions) = (self.pins[circuit], HashMap::new());
        for (position, name) in pins.iter().enumerate() {
            if name.as_deref().is_none_or(|name| positions.insert(name, position).is_some()) {
                let (file, kind) = (&self.files[circuit], self.kind);
                let pin =
                    quoted(&pin_label(pins, if kind == "input" { 'i' } else { 'o' }, position));
                return Err(format!("{file}: the {kind} {pin} has no name of its own to match by"));
            }
        }
        Ok(positions)
    }

    /// Returns a warning if matching by position looks like a mistake: most names occur in both
    /// circuits, but some name has different positions in the two. A few shared names are not
    /// enough, because a tool that renames pins to numbers can produce them by chance.
    pub fn doubt(&self) -> Option<String> {
        let Self { kind, pins: [_, theirs], files: [first, second] } = self;
        let positions = self.positions(0).ok()?;
        let shared = theirs.iter().enumerate().filter_map(|(position, name)| {
            let name = name.as_deref()?;
            Some((name, *positions.get(name)?, position))
        });
        let (name, ours, other) = shared.clone().find(|(_, ours, other)| ours != other)?;
        (2 * shared.count() > theirs.len()).then(|| {
            format!(
                "{kind}s are matched by position, but {} is number {} in {first} and number {} in \
                 {second}; to match them by name, give --match name",
                quoted(name),
                ours + 1,
                other + 1
            )
        })
    }
}
