//! Boolean networks as AEON writes them: regulations `a -> b`, and rules `$b: formula`.

use std::collections::BTreeMap;

use super::dialect::Dialect;
use super::network_builder::NetworkBuilder;
use super::text::{Statement, Text};
use crate::error::quoted;
use crate::{Model, ModelError, Result};

/// Whether a line can only be of this format.
pub fn recognises(content: &str) -> bool {
    content.starts_with('$') || regulation(content).is_some()
}

pub fn read(first: Statement, mut text: Text<'_>) -> Result<Model> {
    let mut builder = NetworkBuilder::new(Dialect::Aeon);
    // The line of each variable's first regulation.
    let mut regulated: BTreeMap<u32, u64> = BTreeMap::new();
    let mut statement = Some(first);
    while let Some((line, content)) = statement {
        if let Some((target, formula)) =
            content.strip_prefix('$').and_then(|rule| rule.split_once(':'))
        {
            builder.rule(target.trim(), formula, line)?;
        } else if let Some((source, target)) = regulation(&content) {
            builder.declare(source, line)?;
            regulated.entry(builder.declare(target, line)?).or_insert(line);
        } else {
            let found = quoted(&content);
            let cause = format!("syntax error: expected `a -> b` or `$b: formula`, found {found}");
            return Err(ModelError::at(line, cause));
        }
        statement = text.statement()?;
    }
    for (variable, line) in regulated {
        if let Some(name) = builder.undefined(variable) {
            return Err(ModelError::parameter(line, name));
        }
    }
    builder.finish()
}

/// The two sides of an arrow.
fn regulation(content: &str) -> Option<(&str, &str)> {
    let (source, rest) = Dialect::Aeon.split_name(content);
    let rest = rest.trim_start().strip_prefix('-')?.strip_prefix(['>', '|', '?'])?;
    Some((source, rest.strip_prefix('?').unwrap_or(rest).trim_start()))
}
