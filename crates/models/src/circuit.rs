//! Combinational circuits, and quantified formulas over them.

/// A net of a circuit, or its negation. The inputs are numbered from 0, and the gates after them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Literal {
    pub net: u32,
    pub negated: bool,
}

/// What a gate makes of its operands.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Function {
    /// With no operand it is true.
    And,
    /// With no operand it is false.
    Or,
    Xor,
    /// The second operand where the first is true, and the third elsewhere.
    Ite,
    Cover(Box<Cover>),
    /// Binds, in its first operand, the inputs that are its other operands.
    Quantified(Quantifier),
}

/// A sum of products.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Cover {
    /// A row has the value that it needs of each operand, or `None` if any value will do.
    pub rows: Vec<Box<[Option<bool>]>>,
    /// Whether the rows list where the gate is false.
    pub is_negated: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    Exists,
    Forall,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Gate {
    pub function: Function,
    pub operands: Box<[Literal]>,
}

/// The names of a circuit's inputs or of its outputs. An AIGER file may leave some out.
pub type Pins = Vec<Option<Box<str>>>;

/// Invariant: a gate's operands come before it. Where the file allows that, gates keep its order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Circuit {
    pub inputs: Pins,
    pub gates: Vec<Gate>,
    pub outputs: Vec<Literal>,
    pub output_names: Pins,
}

/// A circuit with one output, in which every input is bound by the prefix or by a gate.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Qbf {
    pub circuit: Circuit,
    /// The blocks of inputs, outermost first. None is empty, and neighbours differ in their kind.
    pub prefix: Vec<(Quantifier, Vec<u32>)>,
}

impl Circuit {
    pub fn nets(&self) -> usize {
        self.inputs.len() + self.gates.len()
    }

    /// The gate that drives `net`, unless that is an input.
    pub fn gate(&self, net: u32) -> Option<&Gate> {
        self.gates.get((net as usize).checked_sub(self.inputs.len())?)
    }

    /// The nets that the gate of `net` reads.
    pub fn operands(&self, net: u32) -> impl Iterator<Item = u32> {
        self.gate(net).into_iter().flat_map(|gate| &gate.operands).map(|operand| operand.net)
    }

    /// The nets that feed an output, each after its operands, depth-first from the outputs.
    /// `arrange` puts the outputs, and the operands of each gate, in the order of their visits.
    pub fn depth_first(&self, arrange: impl Fn(&mut [u32])) -> Vec<u32> {
        let mut is_met = vec![false; self.nets()];
        let mut finished = Vec::new();
        // Each net comes off this stack twice: to have its operands visited, and when they are done.
        let mut stack: Vec<(u32, bool)> = Vec::new();
        let mut next: Vec<u32> = self.outputs.iter().map(|output| output.net).collect();
        loop {
            arrange(&mut next);
            stack.extend(next.drain(..).rev().map(|net| (net, false)));
            match stack.pop() {
                None => return finished,
                Some((net, true)) => finished.push(net),
                Some((net, false)) => {
                    if !std::mem::replace(&mut is_met[net as usize], true) {
                        stack.push((net, true));
                        next.extend(self.operands(net));
                    }
                }
            }
        }
    }

    /// For each net, the most gates on a path from an input to it.
    pub fn depths(&self) -> Vec<u32> {
        let mut depths = vec![0; self.nets()];
        for net in self.inputs.len()..self.nets() {
            let below = self.operands(net as u32).map(|operand| depths[operand as usize]).max();
            depths[net] = 1 + below.unwrap_or(0);
        }
        depths
    }

    /// For each net, how many outputs and gates read it. A gate that feeds no output does not count.
    pub fn uses(&self) -> Vec<u32> {
        let mut uses = vec![0; self.nets()];
        self.outputs.iter().for_each(|output| uses[output.net as usize] += 1);
        for net in (0..self.nets()).rev() {
            if uses[net] > 0 {
                self.operands(net as u32).for_each(|operand| uses[operand as usize] += 1);
            }
        }
        uses
    }
}

/// What a message calls a pin. One with no name goes by its position, as in AIGER's symbol table.
pub fn pin_label(pins: &Pins, letter: char, position: usize) -> String {
    pins[position].as_deref().map_or_else(|| format!("{letter}{position}"), str::to_owned)
}
