//! Formulas in DIMACS CNF, and in QDIMACS, which adds a prefix of quantifiers to it.

mod parse;
mod prefix;
mod question;

use crate::Result;
use crate::circuit::{Circuit, Function, Gate, Literal, Qbf};
use crate::cnf::{self, Cnf};
use crate::read::text::Text;
pub use parse::is_comment;
use prefix::Prefix;
use question::Question;

/// Reads a formula whose solutions are to be counted.
pub fn cnf(text: Text<'_>, is_plain: bool) -> Result<Cnf> {
    let mut question = Question::new(is_plain);
    let (variables, clauses) = parse::clauses(text, &mut question)?;
    let (projection, factor) = question.finish(variables.len())?;
    Ok(Cnf { variables, clauses, projection, factor })
}

/// Reads a quantified formula as a circuit: an OR for each clause, and one AND of them all.
pub fn qbf(text: Text<'_>) -> Result<Qbf> {
    let mut prefix = Prefix::default();
    let (variables, clauses) = parse::clauses(text, &mut prefix)?;
    let prefix = prefix.finish(&clauses);
    let inputs = (1..=variables.len()).map(|number| Some(number.to_string().into())).collect();
    let or = |clause: Box<[cnf::Literal]>| Gate {
        function: Function::Or,
        operands: clause.iter().map(|&(net, value)| Literal { net, negated: !value }).collect(),
    };
    let mut gates: Vec<Gate> = clauses.into_iter().map(or).collect();
    let of_gate = |gate: usize| Literal { net: (variables.len() + gate) as u32, negated: false };
    let outputs = vec![of_gate(gates.len())];
    gates.push(Gate { function: Function::And, operands: (0..gates.len()).map(of_gate).collect() });
    Ok(Qbf { circuit: Circuit::new(inputs, gates, outputs, vec![None]), prefix })
}
