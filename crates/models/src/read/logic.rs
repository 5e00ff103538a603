//! Opens circuits and formulas, packed or not.

use std::io::{BufRead, Read};

use super::text::Text;
use super::unpack::{peek, with_content};
use super::{aiger, blif, dimacs, qcir};
use crate::Result;
use crate::circuit::{Circuit, Qbf};
use crate::cnf::Cnf;

/// Reads BLIF or AIGER, whichever the first bytes show.
pub fn circuit(bytes: &mut dyn Read) -> Result<Circuit> {
    with_content(bytes, "", |content, _| {
        let (head, mut content) = peek(content, 4)?;
        if head == b"aig " {
            return aiger::read(aiger::Binary::new(&mut content), true);
        }
        let mut text = Text::new(&mut content)?;
        text.skip_blanks()?;
        if text.fill_buf()?.starts_with(b"aag") {
            aiger::read(text, false)
        } else {
            blif::read(text)
        }
    })
}

pub fn qbf(bytes: &mut dyn Read) -> Result<Qbf> {
    with_content(bytes, "", |content, _| qcir::read(Text::new(content)?))
}

pub fn cnf(bytes: &mut dyn Read) -> Result<Cnf> {
    with_content(bytes, "", |content, _| dimacs::read(Text::new(content)?))
}
