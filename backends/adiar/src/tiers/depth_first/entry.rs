//! The keys and the entries of the cache.

use super::opcodes::EDGE_BITS;
use super::unique_table::Edge;

/// Two edges and an opcode.
pub(super) type Key = [u32; 3];
/// A key, and then its result below the two bits of a stamp. An empty entry has the opcode zero.
pub(super) type Entry = [u32; 4];

pub(super) const EDGE_MASK: u32 = (1 << EDGE_BITS) - 1;

#[inline(always)]
pub(super) fn key_of([f, g, opcode, _]: Entry) -> Key {
    [f, g, opcode]
}

/// The edges that an entry refers to. The third is zero unless the opcode has an edge in it.
#[inline(always)]
pub(super) fn edges_of([f, g, opcode, result]: Entry) -> [Edge; 4] {
    [f, g, if opcode > EDGE_MASK { opcode & EDGE_MASK } else { 0 }, result & EDGE_MASK]
}

/// The entry with each of its edges renamed, unless one of them has no new name.
#[inline(always)]
pub(super) fn renamed(
    [f, g, opcode, result]: Entry,
    rename: impl Fn(Edge) -> Option<Edge>,
) -> Option<Entry> {
    let in_word = |word: u32| Some(word & !EDGE_MASK | rename(word & EDGE_MASK)?);
    let opcode = if opcode > EDGE_MASK { in_word(opcode)? } else { opcode };
    Some([rename(f)?, rename(g)?, opcode, in_word(result)?])
}

/// The hash of a key, and its bit in the filters.
#[inline(always)]
pub(super) fn hash([f, g, opcode]: Key) -> (usize, u16) {
    let term = |word: u32, factor: u64| u64::from(word).wrapping_mul(factor);
    let hash = term(f, 0x9E37_79B9_7F4A_7C15)
        .wrapping_add(term(g, 0xD6E8_FEB8_6659_FD93))
        .wrapping_add(term(opcode, 0xC2B2_AE3D_27D4_EB4F));
    ((hash >> 32) as usize, 1 << (hash >> 60))
}
