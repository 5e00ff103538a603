//! The prefix of a QDIMACS file: lines such as `a 1 2 0` and `e 3 0` before the clauses.

use std::collections::{BTreeSet, HashMap};

use super::parse::{Clauses, Dialect, Header, is_comment};
use crate::circuit::{Block, Quantifier, bind};
use crate::{ModelError, Result};

#[derive(Default)]
pub struct Prefix {
    blocks: Vec<Block>,
    /// For each quantified variable, the position of its block and the line that binds it.
    bindings: HashMap<u32, (usize, u64)>,
    /// The quantifier of a list that has not reached its 0, and so goes on in the next line.
    open: Option<Quantifier>,
}

/// The quantifier that a line begins with, and the rest of that line.
pub fn quantifier(content: &str) -> Option<(Quantifier, &str)> {
    match content.split_once(char::is_whitespace).unwrap_or((content, "")) {
        ("a" | "A", rest) => Some((Quantifier::Forall, rest)),
        ("e" | "E", rest) => Some((Quantifier::Exists, rest)),
        _ => None,
    }
}

impl Dialect for Prefix {
    fn check_header(&mut self, header: &Header) -> Result<()> {
        let cause = "a quantified formula has the header `p cnf`, with no projection or weights";
        if header.kind == "cnf" { Ok(()) } else { Err(ModelError::at(header.line, cause)) }
    }

    fn take(
        &mut self,
        content: &str,
        line: u64,
        header: Option<&Header>,
        has_clauses: bool,
    ) -> Result<bool> {
        let continued = self.open.filter(|_| !is_comment(content)).map(|open| (open, content));
        let (Some(header), Some((quantifier, list))) = (header, quantifier(content).or(continued))
        else {
            return Ok(false);
        };
        if has_clauses {
            return Err(ModelError::at(line, "the quantifiers must come before the clauses"));
        }
        self.open = Some(quantifier);
        for word in list.split_whitespace() {
            match (header.literal(word, line)?, self.open) {
                (_, None) => {
                    return Err(ModelError::at(
                        line,
                        "more follows the 0 that ends a list of quantified variables",
                    ));
                }
                (None, _) => self.open = None,
                (Some((variable, true)), _) => self.add(quantifier, variable, line)?,
                (Some(_), _) => {
                    return Err(ModelError::at(
                        line,
                        "a quantified variable cannot be negative; does each list end in 0?",
                    ));
                }
            }
        }
        Ok(true)
    }
}

impl Prefix {
    /// Binds a variable. To repeat it within its block is harmless.
    fn add(&mut self, quantifier: Quantifier, variable: u32, line: u64) -> Result<()> {
        match self.bindings.get(&variable) {
            None => {
                bind(&mut self.blocks, quantifier, variable);
                self.bindings.insert(variable, (self.blocks.len() - 1, line));
                Ok(())
            }
            Some(&(block, _))
                if block + 1 == self.blocks.len() && self.blocks[block].0 == quantifier =>
            {
                Ok(())
            }
            Some((_, first)) => {
                let cause =
                    format!("variable {} is quantified twice, first on line {first}", variable + 1);
                Err(ModelError::at(line, cause))
            }
        }
    }

    /// Returns the blocks. A variable that is in a clause but in no block is existential and
    /// outermost.
    pub fn finish(self, clauses: &Clauses) -> Vec<Block> {
        let used = clauses.iter().flatten().map(|&(variable, _)| variable);
        let free: BTreeSet<u32> =
            used.filter(|variable| !self.bindings.contains_key(variable)).collect();
        let mut blocks = Vec::new();
        for (quantifier, variables) in
            [(Quantifier::Exists, Vec::from_iter(free))].into_iter().chain(self.blocks)
        {
            variables.into_iter().for_each(|variable| bind(&mut blocks, quantifier, variable));
        }
        blocks
    }
}
