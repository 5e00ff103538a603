//! The names of a trace, packed so that millions of them take little more than their letters.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// Numbers the assignments of a trace in their order, and finds one by its name.
#[derive(Default)]
pub struct Names {
    letters: Vec<u8>,
    /// Where each name ends in `letters`.
    ends: Vec<u32>,
    numbers: HashTable<u32>,
}

fn name_of<'a>(letters: &'a [u8], ends: &[u32], number: u32) -> &'a [u8] {
    let start: u32 = number.checked_sub(1).map_or(0, |previous| ends[previous as usize]);
    &letters[start as usize..ends[number as usize] as usize]
}

impl Names {
    pub fn find(&self, name: &[u8]) -> Option<u32> {
        let is_named = |&number: &u32| name_of(&self.letters, &self.ends, number) == name;
        self.numbers.find(FxBuildHasher.hash_one(name), is_named).copied()
    }

    /// Adds a name that is new, or the empty one for an intermediate result, and returns its
    /// number. It gives none once the letters or the numbers no longer fit in 32 bits.
    pub fn add(&mut self, name: &[u8]) -> Option<u32> {
        let Self { letters, ends, numbers } = self;
        let number: u32 = u32::try_from(ends.len() + 1).ok()? - 1;
        ends.push(u32::try_from(letters.len() + name.len()).ok()?);
        letters.extend_from_slice(name);
        if !name.is_empty() {
            let hash = |&number: &u32| FxBuildHasher.hash_one(name_of(letters, ends, number));
            numbers.insert_unique(hash(&number), number, hash);
        }
        Some(number)
    }
}
