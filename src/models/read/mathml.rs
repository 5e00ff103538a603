//! The MathML of SBML-qual's function terms.

use super::xml::{Element, Xml};
use crate::models::error::quoted;
use crate::models::formula::{Comparison, Connective, Formula, Symbol};
use crate::models::{ModelError, Result};

/// A number in a condition.
#[derive(Clone, Copy)]
pub enum Operand {
    Variable(u32),
    Level(u32),
}

/// A condition whose names are not yet resolved, since they may be declared later.
pub struct Math(Vec<Item>);

enum Item {
    Symbol(Symbol),
    Compare(Leaf, Comparison, Leaf),
}

#[derive(Clone)]
enum Leaf {
    Name(Box<str>, u64),
    Number(u32),
}

#[derive(Clone, Copy)]
enum Operator {
    /// `<math>` itself.
    Identity,
    Not,
    Connect(Connective),
    Compare(Comparison),
}

/// An open `<apply>`.
struct Application {
    operator: Operator,
    line: u64,
    arguments: usize,
    /// The previous argument of a comparison.
    previous: Option<Leaf>,
}

/// Reads the content of `<math>`.
pub fn read(xml: &mut Xml<'_>, math: &Element) -> Result<Math> {
    let open = |operator: Operator, line: u64| Application {
        operator,
        line,
        arguments: 0,
        previous: None,
    };
    let mut items: Vec<Item> = Vec::new();
    let mut stack: Vec<Application> = vec![open(Operator::Identity, math.line)];
    loop {
        let leaf: Option<Leaf> = match xml.child()? {
            None => {
                stack.pop().map(|application| application.close(&mut items)).transpose()?;
                None
            }
            Some(element) => match element.name.as_str() {
                "apply" => {
                    stack.push(open(operator(xml, &element)?, element.line));
                    continue;
                }
                "ci" => Some(Leaf::Name(xml.text()?.into(), element.line)),
                "cn" => Some(Leaf::Number(element.parse_number(&xml.text()?)?)),
                "true" | "false" => {
                    xml.skip()?;
                    Some(Leaf::Number((element.name == "true").into()))
                }
                _ => return Err(unsupported(&element)),
            },
        };
        match stack.last_mut() {
            Some(application) => application.add(leaf, &mut items)?,
            None => return Ok(Math(items)),
        }
    }
}

fn unsupported(element: &Element) -> ModelError {
    element.error(format!("the MathML element {} is not supported here", quoted(&element.name)))
}

fn operator(xml: &mut Xml<'_>, apply: &Element) -> Result<Operator> {
    let element = xml.child()?.ok_or_else(|| apply.error("<apply> is empty"))?;
    xml.skip()?;
    Ok(match element.name.as_str() {
        "not" => Operator::Not,
        "and" => Operator::Connect(Connective::And),
        "or" => Operator::Connect(Connective::Or),
        "xor" => Operator::Connect(Connective::Xor),
        "implies" => Operator::Connect(Connective::Implies),
        "eq" => Operator::Compare(Comparison::Equal),
        "neq" => Operator::Compare(Comparison::Unequal),
        "lt" => Operator::Compare(Comparison::Less),
        "leq" => Operator::Compare(Comparison::AtMost),
        "gt" => Operator::Compare(Comparison::Greater),
        "geq" => Operator::Compare(Comparison::AtLeast),
        _ => return Err(unsupported(&element)),
    })
}

impl Application {
    /// Takes an argument: a leaf, or else the condition that `items` ends with.
    fn add(&mut self, leaf: Option<Leaf>, items: &mut Vec<Item>) -> Result<()> {
        self.arguments += 1;
        if let Operator::Compare(comparison) = self.operator {
            let right = leaf.ok_or_else(|| {
                ModelError::at(self.line, "only names and numbers can be compared")
            })?;
            // `a < b < c` is `a < b` and `b < c`.
            items.extend(
                self.previous
                    .replace(right.clone())
                    .map(|left| Item::Compare(left, comparison, right)),
            );
            if self.arguments > 2 {
                items.push(Item::Symbol(Symbol::Binary(Connective::And)));
            }
            return Ok(());
        }
        items.extend(leaf.map(|leaf| Item::Compare(leaf, Comparison::AtLeast, Leaf::Number(1))));
        if let (Operator::Connect(connective), 2..) = (self.operator, self.arguments) {
            items.push(Item::Symbol(Symbol::Binary(connective)));
        }
        Ok(())
    }

    fn close(self, items: &mut Vec<Item>) -> Result<()> {
        let (least, most): (usize, usize) = match self.operator {
            Operator::Identity | Operator::Not => (1, 1),
            Operator::Connect(Connective::Implies) | Operator::Compare(Comparison::Unequal) => {
                (2, 2)
            }
            Operator::Connect(_) => (0, usize::MAX),
            Operator::Compare(_) => (2, usize::MAX),
        };
        if !(least..=most).contains(&self.arguments) {
            let cause = format!(
                "wrong number of MathML arguments: expected {least}, found {}",
                self.arguments
            );
            return Err(ModelError::at(self.line, cause));
        }
        match (self.operator, self.arguments) {
            (Operator::Not, _) => items.push(Item::Symbol(Symbol::Not)),
            (Operator::Connect(connective), 0) => {
                items.push(Item::Symbol(Symbol::Constant(connective == Connective::And)));
            }
            _ => {}
        }
        Ok(())
    }
}

impl Math {
    /// Replaces each name by what `find` says that it stands for.
    pub fn resolve(self, find: impl Fn(&str, u64) -> Result<Operand>) -> Result<Formula> {
        let operand = |leaf: Leaf| match leaf {
            Leaf::Name(name, line) => find(&name, line),
            Leaf::Number(level) => Ok(Operand::Level(level)),
        };
        let symbol = |item: Item| match item {
            Item::Symbol(symbol) => Ok(symbol),
            Item::Compare(left, comparison, right) => Ok(match (operand(left)?, operand(right)?) {
                (Operand::Level(a), Operand::Level(b)) => {
                    Symbol::Constant(comparison.holds(a.cmp(&b)))
                }
                (Operand::Variable(a), Operand::Level(b)) => Symbol::Level(a, comparison, b),
                (Operand::Level(a), Operand::Variable(b)) => {
                    Symbol::Level(b, comparison.mirrored(), a)
                }
                (Operand::Variable(a), Operand::Variable(b)) => Symbol::Variables(a, comparison, b),
            }),
        };
        let mut symbols: Vec<Symbol> = self.0.into_iter().map(symbol).collect::<Result<_>>()?;
        symbols.shrink_to_fit();
        Ok(Formula(symbols))
    }
}
