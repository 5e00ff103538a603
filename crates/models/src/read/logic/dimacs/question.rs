//! The lines with which a CNF file says what is to be counted.
//!
//! Most of them look like comments, but to skip them would give the answer to another question.

use num_bigint::BigUint;

use super::parse::{Dialect, Header, past_the_header};
use super::prefix::quantifier;
use crate::error::quoted;
use crate::{ModelError, Result, limits};

const REMEDY: &str = "--plain-cnf counts all solutions of the clauses instead";

#[derive(Default)]
pub struct Question {
    /// Whether the user wants the plain count, whatever the file asks for.
    is_plain: bool,
    /// The numbers of the variables that count, once the file has a line that lists any.
    shown: Option<Vec<u64>>,
    /// The largest number in `shown`, and its line.
    largest: (u64, u64),
    /// A line that announces a projection.
    announcement: Option<u64>,
    factor: Option<BigUint>,
    /// The line of a header that announces weights, until a `w` line shows that they belong to
    /// literals. MaxSAT has the same header, and there each clause begins with a weight.
    unclear_header: Option<u64>,
}

impl Dialect for Question {
    fn check_header(&mut self, Header { kind, line, .. }: &Header) -> Result<()> {
        match kind.as_str() {
            "cnf" => {}
            "pcnf" => self.announcement = Some(*line),
            _ if self.is_plain => self.unclear_header = Some(*line),
            _ => return Err(weights(*line)),
        }
        Ok(())
    }

    fn take(&mut self, content: &str, line: u64, _: Option<&Header>, _: bool) -> Result<bool> {
        if !content.starts_with(char::is_alphabetic) {
            return Ok(false);
        }
        if quantifier(content).is_some() {
            let cause = "this is a quantifier, so the file is QDIMACS, which the task `qbf` reads";
            return Err(ModelError::at(line, cause));
        }
        let lower = content.to_ascii_lowercase();
        let words: Vec<&str> = lower.split_whitespace().collect();
        let is_number = |word: &str| word.parse::<f64>().is_ok();
        match words[..] {
            ["w", ..] if self.is_plain => self.unclear_header = None,
            _ if self.is_plain => {}
            ["w", ..] | ["c", "p", "weight", ..] | ["c", "t", "wmc" | "pwmc" | "wpmc", ..] => {
                return Err(weights(line));
            }
            ["c", "w" | "weight" | "weights", a, b, ..] if is_number(a) && is_number(b) => {
                return Err(weights(line));
            }
            ["c", "t", "pmc", ..] => self.announcement = Some(line),
            ["vp", ref list @ ..] | ["c", "p", "show", ref list @ ..] => self.show(list, line)?,
            // These two can also begin a remark, so a number must follow.
            ["c", "ind" | "ind:", first, ..] if begins_list(first) => {
                self.show(&words[2..], line)?
            }
            ["cr", first, ..] if begins_list(first) => self.show(&words[1..], line)?,
            // Early versions of Arjun misspell the word.
            ["c", "must", "multiply" | "mutiply", "by", factor, ..] => {
                self.multiply(factor, line)?
            }
            _ => {}
        }
        Ok(matches!(words[0], "w" | "vp"))
    }
}

impl Question {
    pub fn new(is_plain: bool) -> Self {
        Self { is_plain, ..Self::default() }
    }

    fn show(&mut self, list: &[&str], line: u64) -> Result<()> {
        let shown = self.shown.get_or_insert_default();
        let mut has_ended = false;
        for word in list {
            match word.parse::<u64>() {
                Ok(0) => has_ended = true,
                Ok(number) => {
                    shown.push(number);
                    self.largest = self.largest.max((number, line));
                }
                // A remark may follow the 0.
                Err(_) if has_ended => break,
                Err(_) => {
                    let cause = format!(
                        "expected a variable of the projection, found {}; {REMEDY}",
                        quoted(word)
                    );
                    return Err(ModelError::at(line, cause));
                }
            }
        }
        Ok(())
    }

    /// The preprocessor Arjun removes free variables, and notes what they multiply the count by:
    /// a whole number, or a power written as `2**K`.
    fn multiply(&mut self, factor: &str, line: u64) -> Result<()> {
        if self.factor.is_some() {
            return Err(ModelError::at(line, format!("a second factor for the count; {REMEDY}")));
        }
        let parsed = match factor.strip_prefix("2**") {
            Some(exponent) => {
                let exponent =
                    exponent.parse::<u64>().ok().filter(|&exponent| exponent <= limits::VARIABLES);
                exponent.map(|exponent| BigUint::from(1u8) << exponent)
            }
            None => factor.parse().ok(),
        };
        let cause = || {
            format!(
                "the factor {} is no whole number, and weights are not supported; {REMEDY}",
                quoted(factor)
            )
        };
        self.factor = Some(parsed.ok_or_else(|| ModelError::at(line, cause()))?);
        Ok(())
    }

    /// Returns the projection, as ascending variables that are numbered from 0, and the factor.
    pub fn finish(self, variables: usize) -> Result<(Option<Vec<u32>>, BigUint)> {
        if let Some(line) = self.unclear_header {
            let cause = "the header announces weights but no `w` line gives one, so this looks like MaxSAT, which is not read";
            return Err(ModelError::at(line, cause));
        }
        if let Some(line) = self.announcement.filter(|_| self.shown.is_none() && !self.is_plain) {
            let cause = format!(
                "a projection is announced, but no line `c p show` or `vp` lists its variables; {REMEDY}"
            );
            return Err(ModelError::at(line, cause));
        }
        let (largest, line) = self.largest;
        if largest > variables as u64 {
            return Err(past_the_header(largest, variables as u64, line));
        }
        let projection = self.shown.map(|mut shown| {
            shown.sort_unstable();
            shown.dedup();
            shown.into_iter().map(|number| number as u32 - 1).collect()
        });
        Ok((projection, self.factor.unwrap_or_else(|| 1u8.into())))
    }
}

/// Whether `word` looks like the start of a list of variables. A list in a form that we do not read,
/// such as `1,2` or `[1, 2]`, is then refused, and not skipped as a remark.
fn begins_list(word: &str) -> bool {
    word.trim_start_matches(['-', '+', '[', '{', '(']).starts_with(|c: char| c.is_ascii_digit())
}

fn weights(line: u64) -> ModelError {
    ModelError::at(
        line,
        format!("the file asks for a count with weights, which is not supported; {REMEDY}"),
    )
}
