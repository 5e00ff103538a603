//! Boolean networks as BooleanNet writes them: rules `a* = formula`, and initial values `a = True`.

use super::dialect::{Dialect, constant};
use super::network_builder::NetworkBuilder;
use super::text::{Statement, Text};
use crate::error::quoted;
use crate::{Model, ModelError, Result};

/// Whether a line can only be of this format.
pub fn recognises(content: &str) -> bool {
    let (name, rest) = Dialect::BooleanNet.split_name(without_rank(content));
    let rest = rest.trim_start();
    !name.is_empty() && rest.strip_prefix('*').unwrap_or(rest).trim_start().starts_with('=')
}

pub fn read(first: Statement, mut text: Text<'_>) -> Result<Model> {
    let mut builder = NetworkBuilder::new(Dialect::BooleanNet);
    let mut has_rule = false;
    let mut statement = Some(first);
    while let Some((line, content)) = statement {
        let Some((left, right)) = without_rank(&content).rsplit_once('=') else {
            let found = quoted(&content);
            let cause =
                format!("syntax error: expected `a* = formula` or `a = True`, found {found}");
            return Err(ModelError::at(line, cause));
        };
        if let Some(target) = left.trim_end().strip_suffix('*') {
            builder.rule(target.trim(), right, line)?;
            has_rule = true;
        } else {
            let value = initial_value(right.trim(), line)?;
            for name in left.split('=') {
                builder.set_initial(name.trim(), value, line)?;
            }
        }
        statement = text.statement()?;
    }
    if !has_rule {
        return Err(ModelError::new("the file has initial values, but no rule `a* = formula`"));
    }
    builder.finish()
}

/// A line without the rank, such as `2:`, that orders BooleanNet's own updates.
fn without_rank(content: &str) -> &str {
    let rest = content.trim_start_matches(|c: char| c.is_ascii_digit());
    let after = rest.trim_start().strip_prefix(':').filter(|_| rest.len() < content.len());
    after.map_or(content, str::trim_start)
}

/// The value after the last `=`, or `None` where it is left open.
fn initial_value(text: &str, line: u64) -> Result<Option<bool>> {
    if text.eq_ignore_ascii_case("random") {
        return Ok(None);
    }
    constant(text).or_else(|| triple(text)).map(Some).ok_or_else(|| {
        let cause = format!(
            "syntax error: an initial value is True, False or Random, not {}; a rule needs `*` \
             before its `=`",
            quoted(text)
        );
        ModelError::at(line, cause)
    })
}

/// The truth value of `(concentration, decay, threshold)`, as BooleanNet's Boolean modes take it.
fn triple(text: &str) -> Option<bool> {
    let numbers = text.strip_prefix('(')?.strip_suffix(')')?.split(',');
    let numbers: Vec<f64> = numbers.map(|n| n.trim().parse().ok()).collect::<Option<_>>()?;
    let [concentration, decay, threshold] = numbers[..] else { return None };
    (decay != 0.0).then(|| concentration > threshold / decay)
}
