//! Collects the nets of a circuit in any order, and refuses cycles and undefined nets.

use std::collections::HashMap;
use std::fmt::Display;
use std::hash::Hash;
use std::rc::Rc;

use crate::circuit::{Circuit, Function, Gate, Literal, Pins};
use crate::error::quoted;
use crate::{ModelError, Result, limits};

/// A circuit under construction, whose nets have names of type `K`. Until [`Netlist::finish`], the
/// nets are numbered in the order in which they are first mentioned.
pub struct Netlist<K> {
    numbers: Rc<HashMap<K, u32>>,
    /// For each netlist that was appended, the number of its first net here, and its own names.
    parts: Vec<(u32, Rc<HashMap<K, u32>>)>,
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
    /// The net is undefined, and the text is what an error would say about that.
    None(&'static str),
    /// The net is the input at this position.
    Input(u32),
    Gate(Gate),
}

const UNDEFINED: Driver = Driver::None("is undefined: it is neither an input nor a gate");
const UNCONNECTED: Driver = Driver::None("is an input that this `.subckt` leaves unconnected");

impl<K> Default for Netlist<K> {
    fn default() -> Self {
        let (numbers, parts, nets, inputs, gates) = Default::default();
        Self { numbers, parts, nets, inputs, gates }
    }
}

impl<K: Clone + Hash + Eq + Display> Netlist<K> {
    pub fn len(&self) -> usize {
        self.nets.len()
    }

    pub fn input_names(&self) -> &Pins {
        &self.inputs
    }

    /// The number of a net that has been mentioned.
    pub fn find(&self, name: &K) -> Option<u32> {
        self.numbers.get(name).copied()
    }

    pub fn is_input(&self, net: u32) -> bool {
        matches!(self.nets[net as usize].driver, Driver::Input(_))
    }

    pub fn is_defined(&self, net: u32) -> bool {
        !matches!(self.nets[net as usize].driver, Driver::None(_))
    }

    /// Notes a use of a net, which may be defined later.
    pub fn literal(&mut self, name: K, negated: bool, line: u64) -> Result<Literal> {
        let next = self.nets.len() as u32;
        let net = *Rc::make_mut(&mut self.numbers).entry(name).or_insert(next);
        if net == next {
            limits::check_nets(self.nets.len() + 1, line)?;
            self.nets.push(Net { line, driver: UNDEFINED });
        }
        Ok(Literal { net, negated })
    }

    /// Defines the next input, and returns its position. `pin` is the name that the user sees.
    pub fn input(&mut self, name: K, pin: Option<Box<str>>, line: u64) -> Result<u32> {
        limits::check_variables(self.inputs.len() as u64 + 1, line)?;
        let (net, position) = (self.literal(name, false, line)?.net, self.inputs.len() as u32);
        self.define(net, Driver::Input(position), line)?;
        self.inputs.push(pin);
        Ok(position)
    }

    /// Defines a gate. To repeat the same definition is harmless.
    pub fn gate(&mut self, name: K, gate: Gate, line: u64) -> Result<()> {
        let net = self.literal(name, false, line)?.net;
        self.define(net, Driver::Gate(gate), line)
    }

    /// Defines the net `to` as a copy of the net `from`.
    pub fn connect(&mut self, from: u32, to: u32, line: u64) -> Result<()> {
        let operands = [Literal { net: from, negated: false }].into();
        self.define(to, Driver::Gate(Gate { function: Function::And, operands }), line)
    }

    fn define(&mut self, net: u32, driver: Driver, line: u64) -> Result<()> {
        let known = &self.nets[net as usize];
        match (&known.driver, &driver) {
            (Driver::None(_), _) => {}
            (Driver::Gate(old), Driver::Gate(new)) if old.is_same_as(new) => return Ok(()),
            _ => {
                let cause = format!("is defined twice, first on line {}", known.line);
                return Err(ModelError::at(line, self.fault(net, &cause).cause));
            }
        }
        self.gates.extend(matches!(driver, Driver::Gate(_)).then_some(net));
        self.nets[net as usize] = Net { line, driver };
        Ok(())
    }

    /// Sets what an error will say about a net, if that net is undefined.
    pub fn explain_undefined(&mut self, net: u32, cause: &'static str) {
        if let Driver::None(known) = &mut self.nets[net as usize].driver {
            *known = cause;
        }
    }

    /// Adds a copy of `part`, whose inputs stay undefined until they are connected. Net `n` of
    /// `part` gets the number `n` plus the returned offset. No net may be named after this.
    pub fn append(&mut self, part: &Self, line: u64) -> Result<u32> {
        limits::check_nets(self.nets.len() + part.nets.len(), line)?;
        let offset = self.nets.len() as u32;
        self.nets.extend(part.nets.iter().map(|net| match &net.driver {
            Driver::None(cause) => Net { line: net.line, driver: Driver::None(cause) },
            Driver::Input(_) => Net { line, driver: UNCONNECTED },
            Driver::Gate(gate) => {
                let mut gate = gate.clone();
                gate.operands.iter_mut().for_each(|operand| operand.net += offset);
                Net { line: net.line, driver: Driver::Gate(gate) }
            }
        }));
        self.gates.extend(part.gates.iter().map(|net| net + offset));
        self.parts.push((offset, Rc::clone(&part.numbers)));
        Ok(offset)
    }

    /// Defines as false each undefined net that feeds none of `outputs`, since its value cannot
    /// matter.
    pub fn define_unused(&mut self, outputs: &[Literal]) {
        let mut is_used = vec![false; self.nets.len()];
        let mut waiting: Vec<Literal> = outputs.to_vec();
        while let Some(Literal { net, .. }) = waiting.pop() {
            if !std::mem::replace(&mut is_used[net as usize], true)
                && let Driver::Gate(gate) = &self.nets[net as usize].driver
            {
                waiting.extend(&gate.operands);
            }
        }
        for net in 0..self.nets.len() as u32 {
            if !is_used[net as usize] && !self.is_defined(net) {
                self.nets[net as usize].driver = Driver::Gate(Gate::constant(false));
                self.gates.push(net);
            }
        }
    }

    fn fault(&self, net: u32, cause: &str) -> ModelError {
        let part = self.parts.iter().rfind(|(offset, _)| *offset <= net);
        let (offset, numbers) =
            part.map_or((0, &self.numbers), |(offset, numbers)| (*offset, numbers));
        let name =
            numbers.iter().find(|&(_, &number)| offset + number == net).map(|(name, _)| name);
        let name = quoted(&name.map(K::to_string).unwrap_or_default());
        ModelError::at(self.nets[net as usize].line, format!("{name} {cause}"))
    }

    pub fn finish(mut self, mut outputs: Vec<Literal>, output_names: Pins) -> Result<Circuit> {
        for (Net { driver, .. }, net) in self.nets.iter().zip(0..) {
            if let Driver::None(cause) = driver {
                return Err(self.fault(net, cause));
            }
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
            let driver = std::mem::replace(&mut self.nets[net as usize].driver, UNDEFINED);
            if let Driver::Gate(mut gate) = driver {
                renumber(&mut gate.operands, &numbers);
                gates.push(gate);
            }
        }
        renumber(&mut outputs, &numbers);
        Ok(Circuit::new(self.inputs, gates, outputs, output_names))
    }

    /// Lists the gates in the order of their definitions, except that each comes after its
    /// operands.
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
