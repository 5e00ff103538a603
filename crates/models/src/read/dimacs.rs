//! Formulas in the DIMACS CNF format.

use super::text::Text;
use crate::cnf::{Cnf, Literal};
use crate::error::quoted;
use crate::{ModelError, Result, limits};

pub fn read(mut text: Text<'_>) -> Result<Cnf> {
    // The numbers in the comments of the form `c NUMBER name`.
    let mut named: Vec<u32> = Vec::new();
    let (header_line, [variables, declared]) = loop {
        let cause = "the file is empty, or has no header `p cnf VARIABLES CLAUSES`";
        let (line, content) = text.whole_line()?.ok_or_else(|| ModelError::new(cause))?;
        if !is_comment(&content) {
            break (line, header(&content, line)?);
        }
        if let ["c", number, _] = content.split_whitespace().take(3).collect::<Vec<_>>()[..] {
            named.extend(number.parse::<u32>());
        }
    };
    limits::check_variables(variables, header_line)?;

    let (mut clauses, mut clause, mut count) = (Vec::new(), Vec::new(), 0);
    while let Some((line, content)) = text.whole_line()? {
        // The files of SATLIB end with this line, and then a stray 0.
        if content.starts_with('%') {
            break;
        }
        for word in content.split_whitespace().filter(|_| !is_comment(&content)) {
            if count == declared {
                let cause = format!("there are more clauses than the {declared} in the header");
                return Err(ModelError::at(line, cause));
            }
            match literal(word, variables).map_err(|cause| ModelError::at(line, cause))? {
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
    Ok(Cnf { variables: order(named, variables as u32), clauses })
}

fn is_comment(content: &str) -> bool {
    content.starts_with(['c', 'C'])
}

/// The numbers of variables and of clauses.
fn header(content: &str, line: u64) -> Result<[u64; 2]> {
    let counts = match content.to_ascii_lowercase().split_whitespace().collect::<Vec<_>>()[..] {
        ["p", "cnf", variables, clauses] => variables.parse().ok().zip(clauses.parse().ok()),
        _ => None,
    };
    let wanted = "the header `p cnf VARIABLES CLAUSES`";
    let fault = || ModelError::at(line, format!("expected {wanted}, found {}", quoted(content)));
    counts.map(<[u64; 2]>::from).ok_or_else(fault)
}

/// `None` stands for the 0 that ends a clause.
fn literal(word: &str, variables: u64) -> std::result::Result<Option<Literal>, String> {
    let number: i64 =
        word.parse().map_err(|_| format!("expected a literal, found {}", quoted(word)))?;
    match number.unsigned_abs() {
        0 => Ok(None),
        variable if variable <= variables => Ok(Some((variable as u32 - 1, number > 0))),
        variable => Err(format!("variable {variable} is past the {variables} in the header")),
    }
}

/// Empties `clause`, and returns it in order unless it has a variable with both signs.
fn unless_tautology(clause: &mut Vec<Literal>) -> Option<Box<[Literal]>> {
    clause.sort_unstable();
    clause.dedup();
    let is_tautology = clause.windows(2).any(|pair| pair[0].0 == pair[1].0);
    Some(clause.drain(..).collect()).filter(|_| !is_tautology)
}

/// The variables as the comments name them if they name each once, and else by their numbers.
fn order(named: Vec<u32>, variables: u32) -> Vec<u32> {
    let named = named.into_iter().filter(|number| (1..=variables).contains(number));
    let named: Vec<u32> = named.map(|number| number - 1).collect();
    let mut sorted = named.clone();
    sorted.sort_unstable();
    if sorted.into_iter().eq(0..variables) { named } else { (0..variables).collect() }
}
