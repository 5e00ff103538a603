//! Combinational circuits, and quantified formulas over them.

use std::sync::Arc;

/// A net of a circuit, or its negation. The inputs are numbered from 0, and the gates after them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Literal {
    pub net: u32,
    pub negated: bool,
}

/// The function that a gate computes from its operands.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Function {
    /// With no operand it is true.
    And,
    /// With no operand it is false.
    Or,
    Xor,
    /// The second operand where the first is true, and the third elsewhere.
    Ite,
    /// All instances of a model share their covers.
    Cover(Arc<Cover>),
    /// Quantifies its first operand over the inputs that are its other operands.
    Quantified(Quantifier),
}

/// A sum of products.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Cover {
    /// Each row is a product. It lists the value that each operand must have, or `None` if any
    /// value will do.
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

/// A combinational circuit, as read from BLIF or AIGER.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Circuit {
    #[doc(hidden)]
    pub inputs: Pins,
    /// Invariant: a gate's operands come before it. Where the file allows that, gates keep its
    /// order.
    #[doc(hidden)]
    pub gates: Vec<Gate>,
    #[doc(hidden)]
    pub outputs: Vec<Literal>,
    #[doc(hidden)]
    pub output_names: Pins,
    /// A circuit with the same inputs and outputs. Where one of its outputs is true, the value of
    /// that output of this circuit does not matter.
    #[doc(hidden)]
    pub dont_cares: Option<Box<Circuit>>,
    pub(crate) warning: Option<String>,
}

/// A quantified Boolean formula, as read from QCIR or QDIMACS.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Qbf {
    /// It has one output. Every input that feeds it is bound by the prefix or by a gate.
    #[doc(hidden)]
    pub circuit: Circuit,
    /// The outermost block comes first. No block is empty, and neighbours have different
    /// quantifiers.
    #[doc(hidden)]
    pub prefix: Vec<Block>,
}

/// Inputs that stand together in a prefix, and have the same quantifier.
pub type Block = (Quantifier, Vec<u32>);

/// Adds an input at the inner end of a prefix.
pub(crate) fn bind(prefix: &mut Vec<Block>, quantifier: Quantifier, input: u32) {
    match prefix.last_mut() {
        Some((last, inputs)) if *last == quantifier => inputs.push(input),
        _ => prefix.push((quantifier, vec![input])),
    }
}

impl Gate {
    pub(crate) fn constant(value: bool) -> Self {
        Self {
            function: if value { Function::And } else { Function::Or },
            operands: Box::default(),
        }
    }

    /// Whether two definitions say the same, apart from the order of operands where it has no
    /// effect.
    pub(crate) fn is_same_as(&self, other: &Self) -> bool {
        let operands = |gate: &Self| {
            let mut operands = gate.operands.clone();
            if matches!(gate.function, Function::And | Function::Or | Function::Xor) {
                operands.sort_unstable();
            }
            operands
        };
        self.function == other.function && operands(self) == operands(other)
    }
}

impl Qbf {
    /// The formula without its prefix. Its inputs are the formula's variables.
    pub fn matrix(&self) -> &Circuit {
        &self.circuit
    }
}

impl Circuit {
    pub(crate) fn new(
        inputs: Pins,
        gates: Vec<Gate>,
        outputs: Vec<Literal>,
        output_names: Pins,
    ) -> Self {
        Self { inputs, gates, outputs, output_names, dont_cares: None, warning: None }
    }

    /// The name of each input, in the order of the file. An AIGER file may leave names out.
    pub fn input_names(&self) -> impl ExactSizeIterator<Item = Option<&str>> {
        self.inputs.iter().map(Option::as_deref)
    }

    /// The name of each output, in the order of the file.
    pub fn output_names(&self) -> impl ExactSizeIterator<Item = Option<&str>> {
        self.output_names.iter().map(Option::as_deref)
    }

    /// A message for the user, if the file could have meant another circuit than this one.
    pub fn warning(&self) -> Option<&str> {
        self.warning.as_deref()
    }
}

/// The structure of the circuit, which the workspace's other crates need. It is not promised.
#[doc(hidden)]
impl Circuit {
    /// The number of inputs and gates together.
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
        // Each net comes off this stack twice: to have its operands visited, and when they are
        // done.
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

    /// For each net, how many outputs and gates read it. A gate that feeds no output does not
    /// count.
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

/// The name of an input or an output in a message. One that has no name is called by `letter` and
/// its position, as in AIGER's symbol table.
pub fn pin_label(pins: &Pins, letter: char, position: usize) -> String {
    pins[position].as_deref().map_or_else(|| format!("{letter}{position}"), str::to_owned)
}
