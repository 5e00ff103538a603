//! Boolean networks as lines of `target, formula`, with an optional header and further columns.

use super::dialect::Dialect;
use super::network_builder::NetworkBuilder;
use super::text::{Statement, Text};
use crate::error::quoted;
use crate::{Model, ModelError, Result};

/// What a header may call its first column, with or without a final `s`.
const TARGET_TITLES: [&str; 8] =
    ["target", "gene", "node", "variable", "component", "specie", "name", "output"];
/// What a header may call its second column, with or without a final `s`.
const FORMULA_TITLES: [&str; 9] = [
    "factor",
    "function",
    "rule",
    "formula",
    "formulae",
    "expression",
    "logic",
    "regulator",
    "update",
];
/// Other words that may come before the last word of a title.
const QUALIFIERS: [&str; 4] = ["boolean", "logical", "regulatory", "transition"];

/// A line, split into its columns.
struct Row<'a> {
    target: &'a str,
    formula: &'a str,
    /// The columns after the formula.
    others: Vec<&'a str>,
}

/// Whether a first line looks like this format.
pub fn recognises(content: &str) -> bool {
    let is_header = || Row::split(content, separator(content)).is_some_and(|row| row.has_titles());
    !content.contains('\0') && (content.contains(',') || is_header())
}

pub fn read(first: Statement, mut text: Text<'_>) -> Result<Model> {
    let separator = separator(&first.1);
    let first_line = first.0;
    let mut builder = NetworkBuilder::new(Dialect::Bnet);
    // The titles of the columns after the formula.
    let mut titles: Vec<String> = Vec::new();
    // A first line that could be a header or a rule. The names in the rest of the file decide
    // which.
    let mut doubtful: Option<(u64, String, String)> = None;
    // This error is kept until the end of the file, so that a target with two rules is reported
    // with both lines.
    let mut weighted: Option<ModelError> = None;
    let mut statement = Some(first);
    while let Some((line, content)) = statement {
        let row = Row::split(&content, separator).ok_or_else(|| {
            let found = quoted(&content);
            ModelError::at(line, format!("syntax error: expected `name, formula`, found {found}"))
        })?;
        if row.is_standard_header() || (line == first_line && row.has_titles()) {
            if line == first_line {
                titles = row.others.iter().map(|title| title.to_lowercase()).collect();
            }
            let is_certain = line == first_line && row.is_standard_header();
            if !is_certain && row.others.iter().all(|other| probability(other).is_some()) {
                doubtful.get_or_insert((line, row.target.to_owned(), row.formula.to_owned()));
            }
        } else {
            builder.rule(row.target, row.formula, line)?;
            weighted = weighted.or(row.check_others(&titles, line).err());
        }
        statement = text.statement()?;
    }
    if let Some(error) = weighted {
        return Err(error);
    }
    if let Some((line, target, formula)) = doubtful
        && !builder.has_rule(&target)
    {
        match (builder.knows(&target), builder.knows(&formula)) {
            (false, false) => {}
            (true, false) | (false, true) if line == first_line => {
                let cause = format!(
                    "this may be a header or the rule of {}; start the file with `targets, factors`",
                    quoted(&target)
                );
                return Err(ModelError::at(line, cause));
            }
            _ => builder.rule(&target, &formula, line)?,
        }
    }
    builder.finish()
}

/// The mark between the columns: the first comma or semicolon of the first line, or else a tab.
fn separator(first: &str) -> char {
    first.chars().find(|c| [',', ';'].contains(c)).unwrap_or('\t')
}

fn probability(column: &str) -> Option<f64> {
    column.parse().ok().filter(|number: &f64| number.is_finite())
}

/// A column without its outer blanks, and without the quotes that a spreadsheet puts around it.
fn unquoted(column: &str) -> &str {
    let column = column.trim();
    column.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).map_or(column, str::trim)
}

impl<'a> Row<'a> {
    fn split(content: &'a str, separator: char) -> Option<Self> {
        let (target, rest) = content.split_once(separator)?;
        let rest = rest.trim_start();
        // The commas between a function's arguments do not end the formula.
        let mut depth: i64 = 0;
        let end = rest.find(|c: char| {
            depth += i64::from(c == '(') - i64::from(c == ')');
            c == separator && depth <= 0
        });
        let (formula, others) = rest.split_at(end.unwrap_or(rest.len()));
        let others = others.split(separator).skip(1).map(unquoted).collect();
        Some(Self { target: unquoted(target), formula: unquoted(formula), others })
    }

    /// Whether this is the header that BoolNet demands.
    fn is_standard_header(&self) -> bool {
        self.target.eq_ignore_ascii_case("targets")
            && ["factors", "functions"].iter().any(|word| self.formula.eq_ignore_ascii_case(word))
    }

    /// Whether the first two columns read as titles, such as `Target gene, Boolean function`.
    fn has_titles(&self) -> bool {
        let is_title = |column: &str, titles: &[&str]| {
            let column = column.to_lowercase();
            let mut words = column.rsplit([' ', '_']).map(|word| word.trim_end_matches('s'));
            let qualifies = |word: &str| titles.contains(&word) || QUALIFIERS.contains(&word);
            words.next().is_some_and(|last| titles.contains(&last)) && words.all(qualifies)
        };
        is_title(self.target, &TARGET_TITLES) && is_title(self.formula, &FORMULA_TITLES)
    }

    /// Refuses a probability other than 1, and a column that may be a stray piece of the formula.
    fn check_others(&self, titles: &[String], line: u64) -> Result<()> {
        for (index, &column) in self.others.iter().enumerate() {
            // A comment may hold separators, so the last title covers all further columns.
            let title = titles.get(index).or(titles.last()).filter(|title| !title.is_empty());
            let is_weight = title.map(|title| title.starts_with("prob") || title == "p");
            let is_prose = column.contains(' ') && !column.contains(['&', '|', '!', '(', ')']);
            let cause = match (is_weight, probability(column)) {
                _ if column.is_empty() => continue,
                (Some(false), _) | (_, Some(1.0)) => continue,
                (None, None) if is_prose => return Ok(()),
                (_, Some(_)) => format!(
                    "the rule of {} has the probability {}; a probabilistic network is not supported",
                    quoted(self.target),
                    quoted(column)
                ),
                (Some(true), None) => {
                    format!("syntax error: expected a probability, found {}", quoted(column))
                }
                (None, None) => format!(
                    "syntax error: {} follows the formula; if it is a comment, start it with `#` or \
                     name its column in the header",
                    quoted(column)
                ),
            };
            return Err(ModelError::at(line, cause));
        }
        Ok(())
    }
}
