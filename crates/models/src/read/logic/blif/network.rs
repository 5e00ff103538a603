//! The models of a BLIF file as they are written, before the hierarchy is flattened.

use std::collections::HashSet;

use crate::circuit::{Cover, Function, Gate, Literal, Pins};
use crate::error::quoted;
use crate::read::logic::netlist::Netlist;
use crate::{ModelError, Result};

/// Yosys's names for the constants. With `write_blif -impltf` it uses them without a definition.
const IMPLICIT_CONSTANTS: [(&str, bool); 3] =
    [("$false", false), ("$true", true), ("$undef", false)];

/// The text from `.model` to `.end`.
#[derive(Default)]
pub struct Model {
    pub name: Box<str>,
    pub network: Network,
    /// The network after `.exdc`, which says where each output does not matter.
    pub dont_cares: Option<Network>,
    pub is_black_box: bool,
}

/// Gates, and instances of other models.
#[derive(Default)]
pub struct Network {
    /// The line on which it begins.
    pub line: u64,
    pub netlist: Netlist<Box<str>>,
    pub outputs: Vec<Literal>,
    pub output_names: Pins,
    output_nets: HashSet<u32>,
    pub instances: Vec<Instance>,
}

/// A `.subckt` line.
pub struct Instance {
    pub line: u64,
    pub model: Box<str>,
    /// The name of each connected port of that model, with its net in the network that has the
    /// line.
    pub connections: Vec<(Box<str>, u32)>,
}

impl Model {
    pub fn new(name: &str, line: u64) -> Self {
        Self { name: name.into(), network: Network::new(line), ..Self::default() }
    }

    pub fn instances(&self) -> impl Iterator<Item = &Instance> {
        [&self.network].into_iter().chain(&self.dont_cares).flat_map(|network| &network.instances)
    }

    /// Defines the nets whose definition is implied. Call it when the whole model is read.
    pub fn complete(&mut self) -> Result<()> {
        for network in [&mut self.network].into_iter().chain(&mut self.dont_cares) {
            for (name, value) in IMPLICIT_CONSTANTS {
                if network
                    .netlist
                    .find(&name.into())
                    .is_some_and(|net| !network.netlist.is_defined(net))
                {
                    network.netlist.gate(name.into(), Gate::constant(value), network.line)?;
                }
            }
        }
        if self.is_black_box {
            let cause = "is an output of a `.blackbox`, whose function the file does not give";
            let Network { netlist, outputs, .. } = &mut self.network;
            outputs.iter().for_each(|output| netlist.explain_undefined(output.net, cause));
        }
        Ok(())
    }
}

impl Network {
    pub fn new(line: u64) -> Self {
        Self { line, ..Self::default() }
    }

    pub fn add_input(&mut self, name: &str, line: u64) -> Result<()> {
        self.netlist.input(name.into(), Some(name.into()), line).map(drop)
    }

    pub fn add_output(&mut self, name: &str, line: u64) -> Result<()> {
        let output = self.netlist.literal(name.into(), false, line)?;
        self.outputs.push(output);
        self.output_names.push(Some(name.into()));
        self.output_nets.insert(output.net);
        Ok(())
    }

    pub fn is_output(&self, net: u32) -> bool {
        self.output_nets.contains(&net)
    }

    /// Defines the net `name` as a function of the nets `operands`.
    pub fn add_gate(
        &mut self,
        name: &str,
        function: Function,
        operands: &[&str],
        line: u64,
    ) -> Result<()> {
        let operands = operands.iter().map(|&name| self.netlist.literal(name.into(), false, line));
        let operands = operands.collect::<Result<_>>()?;
        self.netlist.gate(name.into(), Gate { function, operands }, line)
    }
}

/// Adds a row such as `1-0 1` to the cover of a gate that has this many operands.
pub fn add_row(cover: &mut Cover, operands: usize, content: &str, line: u64) -> Result<()> {
    let fault = |cause: &str| ModelError::at(line, format!("the row {} {cause}", quoted(content)));
    let value = |letter: char| match letter {
        '0' | '1' => Ok(Some(letter == '1')),
        '-' => Ok(None),
        _ => Err(fault("has a character other than 0, 1 and -")),
    };
    let letters = content.chars().filter(|letter| !letter.is_whitespace());
    let mut row: Vec<Option<bool>> = letters.map(value).collect::<Result<_>>()?;
    let output = row.pop().flatten().filter(|_| row.len() == operands);
    let output =
        output.ok_or_else(|| fault(&format!("must have {operands} inputs, and then 0 or 1")))?;
    if !cover.rows.is_empty() && cover.is_negated == output {
        return Err(fault("ends in another value than the rows before it"));
    }
    cover.is_negated = !output;
    cover.rows.push(row.into());
    Ok(())
}
