//! Finds the top model of a file, and replaces each `.subckt` by a copy of its model.

use std::collections::HashMap;

use super::cells;
use super::network::{Instance, Model, Network};
use crate::circuit::Circuit;
use crate::error::quoted;
use crate::{ModelError, Result, limits};

/// Invariant: no model contains itself, and none is too large to flatten.
pub struct Hierarchy {
    /// The file's models in its order, and then the cells of Yosys that they use.
    models: Vec<Model>,
    positions: HashMap<Box<str>, usize>,
    /// For each model, the position of the model around each instance of it.
    users: Vec<Vec<usize>>,
}

impl Hierarchy {
    pub fn new(mut models: Vec<Model>) -> Result<Self> {
        let mut positions: HashMap<Box<str>, usize> = HashMap::new();
        for (position, Model { name, network, .. }) in models.iter().enumerate() {
            if let Some(first) = positions.insert(name.clone(), position) {
                let first = models[first].network.line;
                let cause =
                    format!("the model {} is defined twice, first on line {first}", quoted(name));
                return Err(ModelError::at(network.line, cause));
            }
        }
        let mut cells: Vec<Model> = Vec::new();
        for Instance { model, line, .. } in models.iter().flat_map(Model::instances) {
            if !positions.contains_key(model)
                && let Some(cell) = cells::model(model, *line)?
            {
                positions.insert(model.clone(), models.len() + cells.len());
                cells.push(cell);
            }
        }
        models.extend(cells);
        let mut hierarchy = Self { users: vec![Vec::new(); models.len()], models, positions };
        for user in 0..hierarchy.models.len() {
            let used: Vec<usize> = hierarchy.parts(user).collect();
            used.into_iter().for_each(|model| hierarchy.users[model].push(user));
        }
        hierarchy.check_sizes()?;
        Ok(hierarchy)
    }

    /// The position of the model of each instance in a model. A missing model is left out here,
    /// because it is an error only if the top model needs it.
    fn parts(&self, model: usize) -> impl Iterator<Item = usize> {
        self.models[model]
            .instances()
            .filter_map(|instance| self.positions.get(&instance.model).copied())
    }

    /// Sums up the flattened size of each model from the leaves up. A few lines can describe
    /// billions of gates, so this comes before anything is copied.
    fn check_sizes(&self) -> Result<()> {
        let all = 0..self.models.len();
        let mut sizes: Vec<usize> =
            self.models.iter().map(|model| 1 + model.network.netlist.len()).collect();
        let mut parts_left: Vec<usize> =
            all.clone().map(|model| self.parts(model).count()).collect();
        let mut ready: Vec<usize> = all.clone().filter(|&model| parts_left[model] == 0).collect();
        while let Some(model) = ready.pop() {
            if sizes[model] > limits::NETS {
                return Err(self.fault(
                    model,
                    &format!(
                        "flattens to more inputs and gates than the limit of {}",
                        limits::NETS
                    ),
                ));
            }
            for &user in &self.users[model] {
                sizes[user] = sizes[user].saturating_add(sizes[model]);
                parts_left[user] -= 1;
                ready.extend((parts_left[user] == 0).then_some(user));
            }
        }
        // Each model that is left has a part that is left, so following such parts leads to a
        // cycle.
        let mut next = all.clone().find(|&model| parts_left[model] > 0);
        let mut is_visited = vec![false; self.models.len()];
        while let Some(model) = next {
            if std::mem::replace(&mut is_visited[model], true) {
                return Err(self.fault(model, "contains itself"));
            }
            next = self.parts(model).find(|&part| parts_left[part] > 0);
        }
        Ok(())
    }

    fn fault(&self, model: usize, cause: &str) -> ModelError {
        let Model { name, network, .. } = &self.models[model];
        ModelError::at(network.line, format!("the model {} {cause}", quoted(name)))
    }

    /// Removes the top model, and returns it with a warning if another could have been meant.
    ///
    /// BLIF says that the top model comes first. Yosys keeps to that only if it was told which one
    /// is the top, so we look for the model that no other uses.
    pub fn take_top(&mut self) -> Result<(Model, Option<String>)> {
        let is_top =
            |&model: &usize| self.users[model].is_empty() && !self.models[model].is_black_box;
        let mut candidates = (0..self.models.len()).filter(is_top);
        let top = candidates.next().ok_or_else(|| {
            self.fault(0, "is a `.blackbox`, and the file has no other top model")
        })?;
        let doubt = candidates.next().map(|other| {
            let [top, other] = [top, other].map(|model| quoted(&self.models[model].name));
            format!("no model uses {top} or {other}, so either could be the top model")
        });
        if let Some(doubt) = doubt.as_ref().filter(|_| top > 0) {
            let cause =
                format!("{doubt}; put the top model first, as Yosys's `write_blif -top` does");
            return Err(ModelError::at(self.models[top].network.line, cause));
        }
        let warning = doubt.map(|doubt| format!("{doubt}; the first is taken"));
        Ok((std::mem::take(&mut self.models[top]), warning))
    }

    pub fn flatten(&self, network: Network) -> Result<Circuit> {
        let Network { mut netlist, outputs, output_names, instances, .. } = network;
        // Each instance that is still to be copied, with the number of the first net of the copy
        // that contains it.
        let mut waiting: Vec<(&Instance, u32)> =
            instances.iter().rev().map(|instance| (instance, 0)).collect();
        while let Some((instance, outer)) = waiting.pop() {
            let position = self.positions.get(&instance.model).ok_or_else(|| missing(instance))?;
            let part = &self.models[*position].network;
            let inner = netlist.append(&part.netlist, instance.line)?;
            for (port, net) in &instance.connections {
                let (from, to) = match part.netlist.find(port) {
                    Some(input) if part.netlist.is_input(input) => (outer + net, inner + input),
                    Some(output) if part.is_output(output) => (inner + output, outer + net),
                    _ => return Err(no_such_port(instance, port)),
                };
                netlist.connect(from, to, instance.line)?;
            }
            waiting.extend(part.instances.iter().rev().map(|instance| (instance, inner)));
        }
        // Yosys leaves names for wires that it has optimised away.
        netlist.define_unused(&outputs);
        netlist.finish(outputs, output_names)
    }
}

fn missing(Instance { model, line, .. }: &Instance) -> ModelError {
    let name = model.to_ascii_lowercase();
    let explanation = match name.starts_with('$') {
        true if name.contains("ff") || name.contains("latch") => {
            "; it is a latch, and only combinational circuits are read"
        }
        true if name == "$lut" || name == "$sop" => "; run Yosys's `write_blif` without `-icells`",
        true => "; run Yosys's `synth` or `techmap` before `write_blif`",
        false => "",
    };
    ModelError::at(
        *line,
        format!(
            "this `.subckt` or `.gate` needs the model {}, which is not in the file{explanation}",
            quoted(model)
        ),
    )
}

fn no_such_port(Instance { model, line, .. }: &Instance, port: &str) -> ModelError {
    // Yosys writes `$1`, `$2` and so on for ports that it has not yet matched with their names.
    let remedy =
        if port.starts_with('$') { "; run Yosys's `hierarchy` before `write_blif`" } else { "" };
    ModelError::at(
        *line,
        format!("the model {} has no port {}{remedy}", quoted(model), quoted(port)),
    )
}
