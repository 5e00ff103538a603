//! The readers of all formats. Each reads its text as a stream, and none uses recursion, so that no
//! input can overflow the stack.

mod aeon;
mod bnet;
mod booleannet;
mod dialect;
mod expression;
mod format;
pub mod logic;
mod network_builder;
pub mod plain;
mod pnml;
mod property;
mod sbml;
#[cfg(test)]
mod tests;
mod text;
mod unpack;
mod xml;

use std::fs::File;
use std::io::{BufRead, Read};
use std::path::Path;

use super::error::quoted;
use super::formula::Formula;
use super::names::Names;
use super::{Dynamics, Model, ModelError, Reading, Result};
use dialect::Dialect;
use format::Format;
use text::Text;
use xml::Xml;

pub(super) fn file(path: &Path, reading: Reading<'_>) -> Result<Model> {
    if path.is_dir() {
        return Err(ModelError::new("this is a folder; name a model file"));
    }
    stream(&mut File::open(path)?, &path.to_string_lossy(), reading)
}

/// Reads a model in any format. The extension of `name` helps to tell the format.
pub(super) fn stream(bytes: &mut dyn Read, name: &str, reading: Reading<'_>) -> Result<Model> {
    let model = unpack::with_content(bytes, name, |content, name| {
        parse(Text::new(content)?, name, reading)
    })?;
    match (&model.dynamics, reading.net) {
        (Dynamics::Network(_), Some(_)) => Err(ModelError::new("--net is only for PNML files")),
        _ => Ok(model),
    }
}

fn parse(mut text: Text<'_>, name: &str, reading: Reading<'_>) -> Result<Model> {
    let name = name.to_lowercase();
    let extension = name.trim_end_matches(".gz").rsplit_once('.').map(|(_, extension)| extension);
    text.skip_blanks()?;
    match text.fill_buf()?.first() {
        None => return Err(ModelError::new("the file is empty")),
        Some(b'<') => return parse_xml(Xml::new(text), reading, extension == Some("tapn")),
        Some(_) => {}
    }
    let first = text.statement()?.ok_or_else(|| ModelError::new("the file has only comments"))?;
    let (line, content) = (first.0, first.1.as_str());
    match extension {
        Some("aeon") => aeon::read(first, text),
        Some("bnet") => bnet::read(first, text),
        Some("booleannet") => booleannet::read(first, text),
        Some("pnml" | "tapn" | "sbml" | "xml") => {
            Err(ModelError::at(line, format!("expected XML, found {}", quoted(content))))
        }
        _ if aeon::recognises(content) => aeon::read(first, text),
        _ if booleannet::recognises(content) => booleannet::read(first, text),
        _ if bnet::recognises(content) => bnet::read(first, text),
        _ => {
            let wanted = "PNML, SBML-qual, .bnet, .aeon or BooleanNet rules";
            Err(match Format::of(content) {
                Some(format) => format.refusal(line, wanted),
                None => ModelError::at(line, format!("not a known format: expected {wanted}")),
            })
        }
    }
}

fn parse_xml(mut xml: Xml<'_>, reading: Reading<'_>, is_tapn: bool) -> Result<Model> {
    let root = xml.child()?.ok_or_else(|| ModelError::new("the XML has no element"))?;
    let model = match root.name.to_ascii_lowercase().as_str() {
        "pnml" => pnml::read(&mut xml, reading, is_tapn)?,
        "sbml" => sbml::read(&mut xml)?,
        other => {
            return Err(root.error(format!("expected <pnml> or <sbml>, found {}", quoted(other))));
        }
    };
    match xml.child()? {
        Some(extra) => Err(extra.error("a second document follows the first")),
        None => Ok(model),
    }
}

/// Parses the formula of `--init`, which may call a variable by its id or its name.
pub fn initial_formula(text: &str, model: &Model) -> Result<Formula> {
    let names = Names::of(model);
    expression::parse(text, Dialect::Initial, |name| names.find(name))
        .map_err(|cause| ModelError::new(format!("--init: {cause}")))
}
