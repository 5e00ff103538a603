//! Collects the nets of a circuit in any order, and refuses what is not combinational.

use std::collections::HashMap;
use std::fmt::Display;
use std::hash::Hash;

use crate::circuit::{Circuit, Gate, Literal, Pins};
use crate::error::quoted;
use crate::{ModelError, Result, limits};

/// Nets go by names of type `K`. Until [`Netlist::finish`] they are numbered by first mention.
pub struct Netlist<K> {
    numbers: HashMap<K, u32>,
    nets: Vec<Net>,
    inputs: Pins,
    /// The net of each gate, in the order of their definitions.
    gates: Vec<u32>,
}

struct Net {
    /// The line of its definition or, while it has none, of its first use.
    line: u64,
    driver: Driver,
}

enum Driver {
    None,
    Input(u32),
    Gate(Gate),
}

impl<K: Hash + Eq + Display> Netlist<K> {
    pub fn new() -> Self {
        Self { numbers: HashMap::new(), nets: Vec::new(), inputs: Vec::new(), gates: Vec::new() }
    }

    /// A use of a net, which may be defined later.
    pub fn literal(&mut self, name: K, negated: bool, line: u64) -> Result<Literal> {
        let next = self.nets.len() as u32;
        let net = *self.numbers.entry(name).or_insert(next);
        if net == next {
            if self.nets.len() == limits::NETS {
                let cause = format!("more inputs and gates than the limit of {}", limits::NETS);
                return Err(ModelError::at(line, cause));
            }
            self.nets.push(Net { line, driver: Driver::None });
        }
        Ok(Literal { net, negated })
    }

    pub fn is_input(&self, name: &K) -> bool {
        let net = self.numbers.get(name).map(|&net| &self.nets[net as usize]);
        net.is_some_and(|net| matches!(net.driver, Driver::Input(_)))
    }

    /// Defines the next input, and returns its position. `pin` is what the user calls it.
    pub fn input(&mut self, name: K, pin: Option<Box<str>>, line: u64) -> Result<u32> {
        limits::check_variables(self.inputs.len() as u64 + 1, line)?;
        let position = self.inputs.len() as u32;
        self.define(name, Driver::Input(position), line)?;
        self.inputs.push(pin);
        Ok(position)
    }

    pub fn gate(&mut self, name: K, gate: Gate, line: u64) -> Result<()> {
        let net = self.define(name, Driver::Gate(gate), line)?;
        self.gates.push(net);
        Ok(())
    }

    fn define(&mut self, name: K, driver: Driver, line: u64) -> Result<u32> {
        let net = self.literal(name, false, line)?.net;
        let known = std::mem::replace(&mut self.nets[net as usize], Net { line, driver });
        match known.driver {
            Driver::None => Ok(net),
            _ => Err(self.fault(net, &format!("is defined twice, first on line {}", known.line))),
        }
    }

    fn fault(&self, net: u32, cause: &str) -> ModelError {
        let name = self.numbers.iter().find(|&(_, &number)| number == net).map(|(name, _)| name);
        let name = quoted(&name.map(K::to_string).unwrap_or_default());
        ModelError::at(self.nets[net as usize].line, format!("{name} {cause}"))
    }

    pub fn finish(mut self, mut outputs: Vec<Literal>, output_names: Pins) -> Result<Circuit> {
        if let Some(net) = self.nets.iter().position(|net| matches!(net.driver, Driver::None)) {
            return Err(self.fault(net as u32, "is undefined: it is neither an input nor a gate"));
        }
        let sorted = self.sorted_gates()?;
        let position =
            |net: &Net| if let Driver::Input(position) = net.driver { position } else { 0 };
        let mut numbers: Vec<u32> = self.nets.iter().map(position).collect();
        let renumber = |literals: &mut [Literal], numbers: &[u32]| {
            literals.iter_mut().for_each(|literal| literal.net = numbers[literal.net as usize]);
        };
        let mut gates = Vec::with_capacity(sorted.len());
        for net in sorted {
            numbers[net as usize] = (self.inputs.len() + gates.len()) as u32;
            let driver = std::mem::replace(&mut self.nets[net as usize].driver, Driver::None);
            if let Driver::Gate(mut gate) = driver {
                renumber(&mut gate.operands, &numbers);
                gates.push(gate);
            }
        }
        renumber(&mut outputs, &numbers);
        Ok(Circuit { inputs: self.inputs, gates, outputs, output_names })
    }

    /// The gates in the order of their definitions, except that each comes after its operands.
    fn sorted_gates(&self) -> Result<Vec<u32>> {
        #[derive(Clone, Copy, PartialEq)]
        enum State {
            New,
            OnPath,
            Done,
        }
        let mut states = vec![State::New; self.nets.len()];
        let mut sorted = Vec::with_capacity(self.gates.len());
        let mut stack: Vec<(u32, bool)> =
            self.gates.iter().rev().map(|&net| (net, false)).collect();
        while let Some((net, are_operands_done)) = stack.pop() {
            let Driver::Gate(gate) = &self.nets[net as usize].driver else { continue };
            match states[net as usize] {
                State::Done => {}
                State::New => {
                    states[net as usize] = State::OnPath;
                    stack.push((net, true));
                    stack.extend(gate.operands.iter().rev().map(|operand| (operand.net, false)));
                }
                State::OnPath if are_operands_done => {
                    states[net as usize] = State::Done;
                    sorted.push(net);
                }
                State::OnPath => return Err(self.fault(net, "is on a cycle: it depends on itself")),
            }
        }
        Ok(sorted)
    }
}
