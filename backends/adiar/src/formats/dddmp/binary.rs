//! The bytes of DDDMP's binary mode.
//!
//! A node is one byte of codes, and then a number for each of its variable, then-child and
//! else-child whose code asks for one. A number has seven bits in each byte, the highest first,
//! and a byte's lowest bit says whether another follows.

use std::io::{self, Read, Write};

use crate::formats::source::{Bytes, damaged};

/// As a variable's code, the node is the terminal. As a child's, the child is node 1.
pub(super) const TERMINAL: u8 = 0;
/// The number itself follows.
pub(super) const ABSOLUTE: u8 = 1;
/// A distance follows: back from this node for a child, and up from the children for a variable.
pub(super) const RELATIVE: u8 = 2;
/// The distance is 1.
pub(super) const ADJACENT: u8 = 3;

/// Each of these bytes is written as a zero and then its position here.
const ESCAPED: [u8; 4] = [0x00, 0x0a, 0x0d, 0x1a];

/// The first byte of a node.
pub(super) struct Codes {
    pub(super) variable: u8,
    pub(super) then: u8,
    pub(super) otherwise: u8,
    /// Whether the else-edge is complemented. The then-edge never is.
    pub(super) is_complemented: bool,
}

impl Codes {
    pub(super) fn read(bytes: &mut Bytes) -> io::Result<Self> {
        let byte = read_byte(bytes)?;
        let (variable, then, otherwise) = (byte >> 5 & 3, byte >> 3 & 3, byte & 3);
        Ok(Self { variable, then, otherwise, is_complemented: byte & 4 != 0 })
    }

    pub(super) fn write(&self, out: &mut impl Write) -> io::Result<()> {
        let complement = u8::from(self.is_complemented) << 2;
        write_byte(out, self.variable << 5 | self.then << 3 | complement | self.otherwise)
    }
}

pub(super) fn read_number(bytes: &mut Bytes) -> io::Result<u64> {
    let mut number: u64 = 0;
    // Nine bytes hold 63 bits.
    for _ in 0..9 {
        let byte = read_byte(bytes)?;
        number = number << 7 | u64::from(byte >> 1);
        if byte & 1 == 0 {
            return Ok(number);
        }
    }
    Err(damaged("a number has more than 63 bits".into()))
}

pub(super) fn write_number(out: &mut impl Write, number: u64) -> io::Result<()> {
    (0..=number.max(1).ilog2() / 7).rev().try_for_each(|group| {
        write_byte(out, ((number >> (7 * group)) as u8) << 1 | u8::from(group > 0))
    })
}

fn read_byte(bytes: &mut Bytes) -> io::Result<u8> {
    let mut next = || {
        let cut = || damaged("the file ends here; it looks cut short".into());
        bytes.bytes().next().unwrap_or_else(|| Err(cut()))
    };
    match next()? {
        0 => {
            let code = next()?;
            let unknown = || damaged(format!("the bytes 0 and {code} are no escape"));
            ESCAPED.get(usize::from(code)).copied().ok_or_else(unknown)
        }
        byte => Ok(byte),
    }
}

fn write_byte(out: &mut impl Write, byte: u8) -> io::Result<()> {
    match ESCAPED.iter().position(|&escaped| escaped == byte) {
        Some(position) => out.write_all(&[0, position as u8]),
        None => out.write_all(&[byte]),
    }
}
