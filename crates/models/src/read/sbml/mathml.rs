//! The MathML of SBML-qual's function terms.

use crate::error::quoted;
use crate::formula::{Comparison, Connective, Formula, Symbol};
use crate::read::xml::{Element, Xml};
use crate::{ModelError, Result};

/// A number in a condition.
#[derive(Clone, Copy)]
pub enum Operand {
    Variable(u32),
    Level(u32),
}

/// A condition whose names are not yet resolved, since they may be declared later.
pub struct Math {
    items: Vec<Item>,
    line: u64,
}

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
    /// `<math>` itself, or an `<apply>` with no operator, as CellNOptR writes it.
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
    /// The names and numbers among the arguments of a comparison or an identity.
    leaves: Vec<Leaf>,
}

/// Reads the content of `<math>`.
pub fn read(xml: &mut Xml<'_>, math: &Element) -> Result<Math> {
    let open = |line: u64| Application {
        operator: Operator::Identity,
        line,
        arguments: 0,
        leaves: Vec::new(),
    };
    let mut items: Vec<Item> = Vec::new();
    let mut stack: Vec<Application> = vec![open(math.line)];
    loop {
        let is_nested = stack.len() > 1;
        let leaf: Option<Leaf> = match (xml.child()?, stack.last_mut()) {
            (Some(element), Some(parent)) => match element.name.as_str() {
                "apply" => {
                    stack.push(open(element.line));
                    continue;
                }
                "ci" => Some(Leaf::Name(xml.text()?.into(), element.line)),
                "cn" => Some(Leaf::Number(element.parse_number(&xml.text()?)?)),
                "true" | "false" => {
                    xml.skip()?;
                    Some(Leaf::Number((element.name == "true").into()))
                }
                _ if is_nested && parent.is_blank() => {
                    parent.operator = operator(&element)?;
                    xml.skip()?;
                    continue;
                }
                _ => return Err(unsupported(&element)),
            },
            // An empty `<apply>` is allowed only as the whole condition.
            (_, Some(closed)) if is_nested && closed.is_blank() => {
                let line = closed.line;
                if stack.len() > 2 || !stack[0].is_blank() || xml.child()?.is_some() {
                    return Err(ModelError::at(line, "<apply> is empty"));
                }
                return Ok(Math { items, line });
            }
            _ => stack.pop().map(|closed| closed.close(&mut items)).transpose()?.flatten(),
        };
        match stack.last_mut() {
            Some(application) => application.add(leaf, &mut items),
            None => {
                items.extend(leaf.map(truth));
                return Ok(Math { items, line: math.line });
            }
        }
    }
}

/// A name or a number in the place of a condition.
fn truth(leaf: Leaf) -> Item {
    Item::Compare(leaf, Comparison::AtLeast, Leaf::Number(1))
}

fn unsupported(element: &Element) -> ModelError {
    element.error(match element.name.as_str() {
        // AEON writes an unknown function so.
        "csymbol" => "<csymbol> is a parameter, so the file is a family of networks".to_owned(),
        name => format!("the MathML element {} is not supported here", quoted(name)),
    })
}

fn operator(element: &Element) -> Result<Operator> {
    Ok(match element.name.as_str() {
        "not" => Operator::Not,
        "and" => Operator::Connect(Connective::And),
        "or" => Operator::Connect(Connective::Or),
        "xor" => Operator::Connect(Connective::Xor),
        "implies" => Operator::Connect(Connective::Implies),
        "eq" | "equivalent" => Operator::Compare(Comparison::Equal),
        "neq" => Operator::Compare(Comparison::Unequal),
        "lt" => Operator::Compare(Comparison::Less),
        "leq" => Operator::Compare(Comparison::AtMost),
        "gt" => Operator::Compare(Comparison::Greater),
        "geq" => Operator::Compare(Comparison::AtLeast),
        _ => return Err(unsupported(element)),
    })
}

impl Application {
    /// Whether it has neither an operator nor an argument yet.
    fn is_blank(&self) -> bool {
        matches!(self.operator, Operator::Identity) && self.arguments == 0
    }

    /// Adds an argument, which is a name or a number, or else the condition that `items` ends with.
    fn add(&mut self, leaf: Option<Leaf>, items: &mut Vec<Item>) {
        self.arguments += 1;
        match self.operator {
            Operator::Identity | Operator::Compare(_) => self.leaves.extend(leaf),
            Operator::Not | Operator::Connect(_) => items.extend(leaf.map(truth)),
        }
        if let (Operator::Connect(connective), 2..) = (self.operator, self.arguments) {
            items.push(Item::Symbol(Symbol::Binary(connective)));
        }
    }

    /// Ends the application. Its value is the returned leaf, or else what `items` ends with.
    fn close(mut self, items: &mut Vec<Item>) -> Result<Option<Leaf>> {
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
            (Operator::Connect(_), _) => {}
            (Operator::Identity, _) => return Ok(self.leaves.pop()),
            (Operator::Compare(comparison), _) => self.compare(comparison, items)?,
        }
        Ok(None)
    }

    fn compare(self, comparison: Comparison, items: &mut Vec<Item>) -> Result<()> {
        if self.leaves.len() == self.arguments {
            // `a < b < c` is `a < b` and `b < c`.
            for (index, pair) in self.leaves.windows(2).enumerate() {
                items.push(Item::Compare(pair[0].clone(), comparison, pair[1].clone()));
                items.extend((index > 0).then_some(Item::Symbol(Symbol::Binary(Connective::And))));
            }
            return Ok(());
        }
        let has_level = self.leaves.iter().any(|leaf| matches!(leaf, Leaf::Number(2..)));
        if has_level || !matches!(comparison, Comparison::Equal | Comparison::Unequal) {
            let cause = "a condition can only be compared to a truth value, with `eq` or `neq`";
            return Err(ModelError::at(self.line, cause));
        }
        items.extend(self.leaves.into_iter().map(truth));
        items.push(Item::Symbol(Symbol::AllEqual(self.arguments as u32)));
        items.extend((comparison == Comparison::Unequal).then_some(Item::Symbol(Symbol::Not)));
        Ok(())
    }
}

impl Math {
    /// Whether it is only an empty `<apply>`, which CellNOptR writes where it has no rule.
    pub fn is_empty(&self) -> bool {
        self.items.is_empty()
    }

    /// Replaces each name by what `find` says that it stands for.
    pub fn resolve(self, find: impl Fn(&str, u64) -> Result<Operand>) -> Result<Formula> {
        if self.is_empty() {
            return Err(ModelError::at(self.line, "<apply> is empty, but other terms are not"));
        }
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
        let mut symbols: Vec<Symbol> = self.items.into_iter().map(symbol).collect::<Result<_>>()?;
        symbols.shrink_to_fit();
        Ok(Formula(symbols))
    }
}
