//! Combinational circuits in BLIF. A hierarchy of models is flattened into one circuit.

mod cells;
mod hierarchy;
mod network;
mod parse;

use std::collections::{HashMap, HashSet};

use crate::circuit::{Circuit, Gate, Literal};
use crate::error::quoted;
use crate::read::text::Text;
use crate::{ModelError, Result};
use hierarchy::Hierarchy;
use network::Network;

pub fn read(text: Text<'_>) -> Result<Circuit> {
    let mut hierarchy = Hierarchy::new(parse::models(text)?)?;
    let (top, warning) = hierarchy.take_top()?;
    let mut circuit = hierarchy.flatten(top.network)?;
    circuit.warning = warning;
    if let Some(network) = top.dont_cares {
        circuit.dont_cares = Some(Box::new(dont_cares(network, &circuit, &hierarchy)?));
    }
    Ok(circuit)
}

/// Turns the network after `.exdc` into a circuit that has one output for each output of `main`.
fn dont_cares(mut network: Network, main: &Circuit, hierarchy: &Hierarchy) -> Result<Circuit> {
    let line = network.line;
    let main_names = || main.output_names.iter().flatten();
    // The network need not repeat `.outputs`.
    if network.outputs.is_empty() {
        for name in main_names() {
            if network.netlist.find(name).is_some_and(|net| !network.netlist.is_input(net)) {
                network.add_output(name, line)?;
            }
        }
        if network.outputs.is_empty() && network.netlist.len() > main.inputs.len() {
            let cause = "`.exdc` has no `.outputs`, and none of its gates is named after an output";
            return Err(ModelError::at(line, cause));
        }
    }
    let mut circuit = hierarchy.flatten(network)?;
    let names = circuit.output_names.iter().flatten().map(|name| &**name);
    let outputs: HashMap<&str, Literal> =
        names.clone().zip(circuit.outputs.iter().copied()).collect();
    let known: HashSet<&str> = main_names().map(|name| &**name).collect();
    let unknown = names.clone().find(|name| !known.contains(name));
    let otherwise = match (unknown, &circuit.outputs[..]) {
        // The other outputs always matter. This is the constant gate that is added below.
        (None, _) => Literal { net: circuit.nets() as u32, negated: false },
        // A single output with a name of its own applies to all outputs of the model, as in ABC.
        (Some(_), &[only]) => only,
        (Some(name), _) => {
            let cause = format!("`.exdc` has the output {}, which its model lacks", quoted(name));
            return Err(ModelError::at(line, cause));
        }
    };
    let outputs = main_names().map(|name| outputs.get(&**name).copied().unwrap_or(otherwise));
    circuit.outputs = outputs.collect();
    circuit.output_names.clone_from(&main.output_names);
    circuit.gates.push(Gate::constant(false));
    Ok(circuit)
}
