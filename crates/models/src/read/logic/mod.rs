//! Reads circuits and formulas. Each may be gzipped, and its first line shows its format.

mod aiger;
mod blif;
mod dimacs;
mod netlist;
mod qcir;

use std::io::Read;

use super::format::Format;
use super::text::{Statement, Text};
use super::unpack::{peek, with_content};
use crate::circuit::{Circuit, Qbf};
use crate::cnf::Cnf;
use crate::error::quoted;
use crate::{ModelError, Result};

/// Reads BLIF or AIGER.
pub fn circuit(bytes: &mut dyn Read) -> Result<Circuit> {
    const WANTED: &str = "a circuit in BLIF or AIGER";
    with_content(bytes, "", |content, _| {
        let (head, mut content) = peek(content, 4)?;
        if head == b"aig " {
            return aiger::read(aiger::Binary::new(&mut content), true);
        }
        let mut text = Text::new(&mut content)?;
        let (line, first) = first_statement(&mut text)?;
        match Format::of(&first) {
            Some(Format::Blif) => blif::read(text),
            Some(Format::Aiger) if first.starts_with("aag") => aiger::read(text, false),
            Some(Format::Aiger) | None => {
                Err(ModelError::at(line, format!("expected {WANTED}, found {}", quoted(&first))))
            }
            Some(other) => Err(other.refusal(line, WANTED)),
        }
    })
}

/// Reads QCIR or QDIMACS.
pub fn qbf(bytes: &mut dyn Read) -> Result<Qbf> {
    with_content(bytes, "", |content, _| {
        let mut text = Text::new(content)?;
        let (line, first) = first_statement(&mut text)?;
        match Format::of(&first) {
            Some(Format::Dimacs) => dimacs::qbf(text),
            None if dimacs::is_comment(&first) => dimacs::qbf(text),
            Some(Format::Qcir) | None => qcir::read(text),
            Some(other) => Err(other.refusal(line, "a formula in QCIR or QDIMACS")),
        }
    })
}

/// Reads DIMACS. With `is_plain`, a projection and weights are ignored.
pub fn cnf(bytes: &mut dyn Read, is_plain: bool) -> Result<Cnf> {
    with_content(bytes, "", |content, _| {
        let mut text = Text::new(content)?;
        let (line, first) = first_statement(&mut text)?;
        match Format::of(&first).filter(|_| !dimacs::is_comment(&first)) {
            Some(Format::Dimacs) | None => dimacs::cnf(text, is_plain),
            Some(other) => Err(other.refusal(line, "a formula in DIMACS CNF")),
        }
    })
}

/// Returns the first line that is no `#` comment, and leaves it in `text` for the reader.
fn first_statement(text: &mut Text<'_>) -> Result<Statement> {
    let first = text.statement()?.ok_or_else(|| ModelError::new("the file is empty"))?;
    text.put_back(first.clone());
    Ok(first)
}
