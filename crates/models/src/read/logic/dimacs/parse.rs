//! The header and the clauses, which all dialects of DIMACS share.

use crate::cnf::Literal;
use crate::error::quoted;
use crate::read::text::Text;
use crate::{ModelError, Result, limits};

pub type Clauses = Vec<Box<[Literal]>>;

/// The line `p KIND VARIABLES CLAUSES`.
pub struct Header {
    pub line: u64,
    /// `cnf`, or a word such as `pcnf` that announces a projection or weights.
    pub kind: String,
    pub variables: u64,
    clauses: u64,
}

/// Reads the lines that one dialect of DIMACS adds.
pub trait Dialect {
    /// Refuses a header of a kind that the dialect does not have.
    fn check_header(&mut self, header: &Header) -> Result<()>;

    /// Is shown every line that is no header, and returns whether the line is the dialect's own.
    /// `header` is `None` until the header is read, and `has_clauses` is false until a clause
    /// begins.
    fn take(
        &mut self,
        content: &str,
        line: u64,
        header: Option<&Header>,
        has_clauses: bool,
    ) -> Result<bool>;
}

/// Returns every variable, in the order that the file gives them, and the clauses.
pub fn clauses(mut text: Text<'_>, dialect: &mut impl Dialect) -> Result<(Vec<u32>, Clauses)> {
    let (header, named) = preamble(&mut text, dialect)?;
    let declared = header.clauses;
    let (mut clauses, mut clause, mut count) = (Vec::new(), Vec::new(), 0);
    while let Some((line, content)) = text.whole_line()? {
        // The files of SATLIB end with this line, and then a stray 0.
        if content.starts_with('%') {
            break;
        }
        if content.starts_with(['p', 'P']) {
            header.check_repeat(&content, line)?;
            continue;
        }
        let has_clauses = count > 0 || !clause.is_empty();
        if dialect.take(&content, line, Some(&header), has_clauses)? || is_comment(&content) {
            continue;
        }
        for word in content.split_whitespace() {
            let literal = header.literal(word, line)?;
            if count == declared {
                let cause = format!("there are more clauses than the {declared} in the header");
                return Err(ModelError::at(line, cause));
            }
            match literal {
                Some(literal) => clause.push(literal),
                None => {
                    clauses.extend(unless_tautology(&mut clause));
                    count += 1;
                }
            }
        }
    }
    if !clause.is_empty() {
        clauses.extend(unless_tautology(&mut clause));
        count += 1;
    }
    if count < declared {
        let cause =
            format!("the header has {declared} clauses, but the file is cut short after {count}");
        return Err(ModelError::at(text.line(), cause));
    }
    Ok((order(named, header.variables as u32), clauses))
}

pub fn is_comment(content: &str) -> bool {
    content.starts_with(['c', 'C'])
}

/// Reads up to the header. Returns it, and the numbers in the comments of the form `c NUMBER name`.
fn preamble(text: &mut Text<'_>, dialect: &mut impl Dialect) -> Result<(Header, Vec<u32>)> {
    let mut named: Vec<u32> = Vec::new();
    loop {
        let cause = "the file has no header `p cnf VARIABLES CLAUSES`";
        let (line, content) = text.whole_line()?.ok_or_else(|| ModelError::new(cause))?;
        if !dialect.take(&content, line, None, false)? && !is_comment(&content) {
            let header = Header::parse(&content, line)?;
            dialect.check_header(&header)?;
            limits::check_variables(header.variables, line)?;
            return Ok((header, named));
        }
        if let ["c", number, _] = content.split_whitespace().take(3).collect::<Vec<_>>()[..] {
            named.extend(number.parse::<u32>());
        }
    }
}

impl Header {
    fn parse(content: &str, line: u64) -> Result<Self> {
        let lower = content.to_ascii_lowercase();
        let header = |kind: &str, variables: &str, clauses: &str| {
            let (variables, clauses) = (variables.parse().ok()?, clauses.parse().ok()?);
            Some(Self { line, kind: kind.into(), variables, clauses })
        };
        let header = match lower.split_whitespace().collect::<Vec<_>>()[..] {
            ["p", kind @ "cnf", variables, clauses]
            // A third number counts the projected variables, or is MaxSAT's largest weight.
            | ["p", kind @ ("pcnf" | "wcnf" | "wpcnf" | "pwcnf"), variables, clauses]
            | ["p", kind @ ("pcnf" | "wcnf" | "wpcnf" | "pwcnf"), variables, clauses, _] => {
                header(kind, variables, clauses)
            }
            _ => None,
        };
        let wanted = "the header `p cnf VARIABLES CLAUSES`";
        header.ok_or_else(|| {
            ModelError::at(line, format!("expected {wanted}, found {}", quoted(content)))
        })
    }

    /// Some tools put a header in front of a file that has one. That is harmless if both agree.
    fn check_repeat(&self, content: &str, line: u64) -> Result<()> {
        let Self { kind, variables, clauses, .. } = Self::parse(content, line)?;
        if (&kind, variables, clauses) == (&self.kind, self.variables, self.clauses) {
            return Ok(());
        }
        Err(ModelError::at(line, format!("this header differs from the one on line {}", self.line)))
    }

    /// Parses a literal, or returns `None` for the 0 that ends a list of them.
    pub fn literal(&self, word: &str, line: u64) -> Result<Option<Literal>> {
        let number: i64 = word.parse().map_err(|_| {
            let explanation = match word.chars().next() {
                Some('x') => "; XOR clauses are not read",
                Some('d') => "; the dependencies of DQDIMACS are not read",
                _ => "",
            };
            ModelError::at(line, format!("expected a literal, found {}{explanation}", quoted(word)))
        })?;
        match number.unsigned_abs() {
            0 => Ok(None),
            variable if variable <= self.variables => Ok(Some((variable as u32 - 1, number > 0))),
            variable => Err(past_the_header(variable, self.variables, line)),
        }
    }
}

pub fn past_the_header(variable: u64, variables: u64, line: u64) -> ModelError {
    ModelError::at(line, format!("variable {variable} is past the {variables} in the header"))
}

/// Empties `clause`, and returns its sorted literals unless it has a variable with both signs.
fn unless_tautology(clause: &mut Vec<Literal>) -> Option<Box<[Literal]>> {
    clause.sort_unstable();
    clause.dedup();
    let is_tautology = clause.windows(2).any(|pair| pair[0].0 == pair[1].0);
    Some(clause.drain(..).collect()).filter(|_| !is_tautology)
}

/// Lists the variables in the order of the comments that name them, if those name each variable
/// once. Otherwise it lists them by their numbers.
fn order(named: Vec<u32>, variables: u32) -> Vec<u32> {
    let named = named.into_iter().filter(|number| (1..=variables).contains(number));
    let named: Vec<u32> = named.map(|number| number - 1).collect();
    let mut sorted = named.clone();
    sorted.sort_unstable();
    if sorted.into_iter().eq(0..variables) { named } else { (0..variables).collect() }
}
