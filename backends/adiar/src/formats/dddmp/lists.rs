//! Makes the lists of a header, and charges each to the budget before it is allocated.

use std::io;

use super::input::Input;
use crate::formats::source::from_engine;
use crate::memory::Charge;

/// The most bytes that the allocator adds to a name.
pub(super) const NAME_OVERHEAD: usize = 32;

/// An empty list with room for `len` items.
pub(super) fn with_capacity<T>(charge: &mut Charge, len: usize) -> io::Result<Vec<T>> {
    charge.add(len * size_of::<T>()).map_err(from_engine)?;
    Ok(Vec::with_capacity(len))
}

/// A list of `len` copies of `item`, which must own no memory.
pub(super) fn filled<T: Clone>(charge: &mut Charge, len: usize, item: T) -> io::Result<Vec<T>> {
    let mut list = with_capacity(charge, len)?;
    list.resize(len, item);
    Ok(list)
}

pub(super) fn sorted<T: Copy + Ord>(charge: &mut Charge, items: &[T]) -> io::Result<Vec<T>> {
    let mut list = with_capacity(charge, items.len())?;
    list.extend_from_slice(items);
    list.sort_unstable();
    Ok(list)
}

/// The numbers that follow the key on the current line.
pub(super) fn numbers<T: std::str::FromStr>(
    charge: &mut Charge,
    input: &Input,
) -> io::Result<Vec<T>> {
    let mut list = with_capacity(charge, input.words().count() - 1)?;
    for word in input.words().skip(1) {
        list.push(input.number(word)?);
    }
    Ok(list)
}

/// The names that follow the key on the current line.
pub(super) fn names(charge: &mut Charge, input: &Input) -> io::Result<Vec<String>> {
    let mut list = with_capacity(charge, input.words().count() - 1)?;
    for word in input.words().skip(1) {
        // A byte that is not UTF-8 becomes three, in a string that grows by doubling.
        let most_bytes = if str::from_utf8(word).is_ok() { word.len() } else { 6 * word.len() };
        charge.add(most_bytes + NAME_OVERHEAD).map_err(from_engine)?;
        list.push(String::from_utf8_lossy(word).into_owned());
    }
    Ok(list)
}
