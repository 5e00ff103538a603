//! Boolean networks as lines of `target, formula`.

use super::expression::Dialect;
use super::network_builder::NetworkBuilder;
use super::text::{Statement, Text};
use crate::models::error::quoted;
use crate::models::{Model, ModelError, Result};

pub fn read(first: Statement, mut text: Text<'_>) -> Result<Model> {
    let mut builder = NetworkBuilder::default();
    let mut statement = Some(first);
    while let Some((line, content)) = statement {
        let (target, formula) = content.split_once(',').ok_or_else(|| {
            let found = quoted(&content);
            ModelError::at(line, format!("syntax error: expected `name, formula`, found {found}"))
        })?;
        let (target, formula) = (target.trim(), formula.trim());
        if !is_header(target, formula) {
            builder.rule(target, formula, Dialect::Bnet, line)?;
        }
        statement = text.statement()?;
    }
    builder.finish()
}

/// BoolNet also writes `functions` for `factors`.
fn is_header(target: &str, formula: &str) -> bool {
    target.eq_ignore_ascii_case("targets")
        && ["factors", "functions"].iter().any(|word| formula.eq_ignore_ascii_case(word))
}
