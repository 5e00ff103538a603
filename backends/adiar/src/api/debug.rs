//! How a BDD is shown: as a formula if that is short, and otherwise by its size.

use std::fmt::{self, Debug, Formatter};

use crate::{Bdd, Result, Var};

/// A formula is shown if it has at most this many literals.
const MOST_LITERALS: usize = 24;

impl Debug for Bdd {
    fn fmt(&self, formatter: &mut Formatter) -> fmt::Result {
        match self.description() {
            Ok(text) => write!(formatter, "Bdd({text})"),
            Err(error) => write!(formatter, "Bdd(unknown: {error})"),
        }
    }
}

impl Bdd {
    fn description(&self) -> Result<String> {
        if let Some(value) = self.as_constant() {
            return Ok(value.to_string());
        }
        let nodes = self.node_count()?;
        if nodes <= MOST_LITERALS as u64 {
            let cubes: Vec<Vec<(Var, bool)>> =
                self.cubes()?.take(MOST_LITERALS + 1).collect::<Result<_>>()?;
            if cubes.iter().map(Vec::len).sum::<usize>() <= MOST_LITERALS {
                return Ok(Vec::from_iter(cubes.iter().map(|cube| conjunction(cube))).join(" | "));
            }
        }
        let vars = self.support()?;
        let (first, last) = (vars.first().unwrap_or(&0), vars.last().unwrap_or(&0));
        Ok(format!("{nodes} nodes over {} variables from x{first} to x{last}", vars.len()))
    }
}

fn conjunction(cube: &[(Var, bool)]) -> String {
    let literal = |&(var, value): &(Var, bool)| format!("{}x{var}", if value { "" } else { "!" });
    Vec::from_iter(cube.iter().map(literal)).join(" & ")
}
