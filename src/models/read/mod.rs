//! The readers. Each streams its text, and none recurses.

mod aeon;
mod bnet;
mod expression;
mod mathml;
#[cfg(test)]
mod mutation_tests;
mod network_builder;
mod pnml;
mod sbml;
mod text;
mod unpack;
mod xml;

use std::collections::HashMap;
use std::fs::File;
use std::io::{BufRead, Read};
use std::path::Path;

use super::error::quoted;
use super::formula::Formula;
use super::{Dynamics, Model, ModelError, Result};
use expression::Dialect;
use text::Text;
use xml::Xml;

pub(super) fn file(path: &Path, net: Option<&str>) -> Result<Model> {
    if path.is_dir() {
        return Err(ModelError::new("this is a folder; name a model file"));
    }
    stream(&mut File::open(path)?, &path.to_string_lossy(), net)
}

/// Reads a model in any format. `name` is only a hint at which.
pub(super) fn stream(bytes: &mut dyn Read, name: &str, net: Option<&str>) -> Result<Model> {
    let model =
        unpack::with_content(bytes, name, |content, name| parse(Text::new(content)?, name, net))?;
    match (&model.dynamics, net) {
        (Dynamics::Network(_), Some(_)) => Err(ModelError::new("--net is only for PNML files")),
        _ => Ok(model),
    }
}

fn parse(mut text: Text<'_>, name: &str, net: Option<&str>) -> Result<Model> {
    text.skip_blanks()?;
    match text.fill_buf()?.first() {
        None => return Err(ModelError::new("the file is empty")),
        Some(b'<') => return parse_xml(Xml::new(text), net),
        Some(_) => {}
    }
    let name = name.to_lowercase();
    let extension = name.trim_end_matches(".gz").rsplit_once('.').map(|(_, extension)| extension);
    let first = text.statement()?.ok_or_else(|| ModelError::new("the file has only comments"))?;
    let (line, content) = (first.0, first.1.as_str());
    match extension {
        Some("aeon") => aeon::read(first, text),
        Some("bnet") => bnet::read(first, text),
        Some("pnml" | "sbml" | "xml") => {
            Err(ModelError::at(line, format!("expected XML, found {}", quoted(content))))
        }
        _ if aeon::recognises(content) => aeon::read(first, text),
        _ if content.contains(',') && !content.contains('\0') => bnet::read(first, text),
        _ => Err(ModelError::at(
            line,
            "not a known format: expected PNML, SBML-qual, .bnet or .aeon",
        )),
    }
}

fn parse_xml(mut xml: Xml<'_>, net: Option<&str>) -> Result<Model> {
    let root = xml.child()?.ok_or_else(|| ModelError::new("the XML has no element"))?;
    let model = match root.name.as_str() {
        "pnml" => pnml::read(&mut xml, net)?,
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
    let names: HashMap<&str, u32> = (model.variables.iter().zip(0..))
        .flat_map(|(variable, index)| [(variable.label(), index), (&*variable.id, index)])
        .collect();
    let find = |name: &str| {
        names
            .get(name)
            .copied()
            .ok_or_else(|| format!("the model has no variable {}", quoted(name)))
    };
    expression::parse(text, Dialect::Initial, find)
        .map_err(|cause| ModelError::new(format!("--init: {cause}")))
}
