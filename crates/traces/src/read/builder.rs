//! Collects the calls of a trace, and what the text alone shows about their results.

use rustc_hash::FxHashMap;
use strata_api::Var;
use strata_models::{ModelError, Result};

use super::lexer::shown;
use super::names::Names;
use crate::call::{Call, Operation};
use crate::trace::Trace;

/// What a name is known to stand for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    False,
    True,
    /// A single variable, which [`Builder::variable`] gives.
    Variable,
    /// A conjunction of unnegated variables.
    Cube,
    /// Any BDD, perhaps one of the above.
    Function,
    Renaming,
    Composition,
    FreedMap,
}

impl Shape {
    fn is_cube(self) -> bool {
        matches!(self, Self::True | Self::Variable | Self::Cube)
    }

    pub fn is_bdd(self) -> bool {
        !matches!(self, Self::Renaming | Self::Composition | Self::FreedMap)
    }
}

/// The inputs and the assignments are numbered in the order of the file, and such a number is called
/// a value. The inputs come first, so the value of an input is also its variable.
#[derive(Default)]
pub struct Builder {
    pub trace: Trace,
    pub names: Names,
    pub shapes: Vec<Shape>,
    /// For a value that is a map, the map's number. For one that is a copy of an input, its variable.
    details: FxHashMap<u32, u32>,
    /// The line of the statement that is being read.
    pub line: u64,
}

impl Builder {
    /// Adds a value. An intermediate result has the empty name.
    pub fn define(&mut self, name: &[u8], shape: Shape) -> Result<u32> {
        if self.names.find(name).is_some() {
            return Err(self.fault(format!("{} is defined a second time", shown(name))));
        }
        self.shapes.push(shape);
        self.names.add(name).ok_or_else(|| self.too_long())
    }

    pub fn shape(&self, value: u32) -> Shape {
        self.shapes[value as usize]
    }

    /// The variable that `value` stands for, if the text shows it to be one.
    pub fn variable(&self, value: u32) -> Option<Var> {
        (self.shape(value) == Shape::Variable).then(|| self.detail(value))
    }

    /// The variable or the map's number that belongs to `value`.
    pub fn detail(&self, value: u32) -> u32 {
        self.details.get(&value).copied().unwrap_or(value)
    }

    /// Adds a call whose result is a BDD called `name`, and returns its value.
    pub fn assign(&mut self, name: &[u8], operation: Operation, operands: &[u32]) -> Result<u32> {
        let shape: Shape = self.shape_of_result(operation, operands);
        let result: u32 = self.define(name, shape)?;
        if shape == Shape::Variable {
            self.details.insert(result, self.detail(operands[0]));
        }
        self.push(operation, operands, result).map(|()| result)
    }

    /// What the text alone shows about a result. A replay need not check, while its clock runs, a
    /// BDD that is known to be a cube.
    fn shape_of_result(&self, operation: Operation, operands: &[u32]) -> Shape {
        let shape = |at: usize| self.shape(operands[at]);
        let are_cubes = |count: usize| (0..count).all(|at| shape(at).is_cube());
        match operation {
            Operation::Constant if operands[0] == 1 => Shape::True,
            Operation::Constant => Shape::False,
            Operation::Copy => shape(0),
            Operation::Ite if (shape(1), shape(2)) == (Shape::True, Shape::False) => shape(0),
            Operation::Ite if shape(2) == Shape::False && are_cubes(2) => Shape::Cube,
            Operation::And | Operation::Exists if are_cubes(2) => Shape::Cube,
            Operation::CurrentToNext | Operation::NextToCurrent | Operation::Rename
                if are_cubes(1) =>
            {
                Shape::Cube
            }
            Operation::Support => Shape::Cube,
            _ => Shape::Function,
        }
    }

    /// Adds the map `name`, which replaces each variable by the value beside it.
    pub fn register(&mut self, name: &[u8], functions: &[(Var, u32)]) -> Result<()> {
        let map = self.trace.maps as u32;
        self.trace.maps += 1;
        let pair = |&(var, function): &(Var, u32)| Some((var, self.variable(function)?));
        let shape: Shape = if let Some(pairs) = functions.iter().map(pair).collect() {
            self.push(Operation::RegisterRenaming, &[map, self.trace.renamings.len() as u32], 0)?;
            self.trace.renamings.push(pairs);
            Shape::Renaming
        } else {
            for &(var, function) in functions {
                self.push(Operation::Bind, &[function, var], 0)?;
            }
            self.push(Operation::RegisterFunctions, &[map], 0)?;
            Shape::Composition
        };
        let value: u32 = self.define(name, shape)?;
        self.details.insert(value, map);
        Ok(())
    }

    pub fn push(&mut self, operation: Operation, given: &[u32], result: u32) -> Result<()> {
        let (Ok(position), Ok(line)) =
            (u32::try_from(self.trace.calls.len()), u32::try_from(self.line))
        else {
            return Err(self.too_long());
        };
        let follows = |&(call, first): &(u32, u32)| line - first == position - call;
        if !self.trace.lines.last().is_some_and(follows) {
            self.trace.lines.push((position, line));
        }
        let mut operands: [u32; 3] = [0; 3];
        operands[..given.len()].copy_from_slice(given);
        let known_cubes: u8 = (0..operation.bdd_operands())
            .map(|at| u8::from(self.shape(operands[at]).is_cube()) << at)
            .sum();
        let call = Call { operation, ends: 0, known_cubes, has_size: false, operands, result };
        self.trace.calls.push(call);
        Ok(())
    }

    /// Notes the size of the last call's result.
    pub fn note_size(&mut self, size: u32) {
        if let Some(call) = self.trace.calls.last_mut() {
            call.has_size = true;
            self.trace.sizes.push(size);
        }
    }

    pub fn fault(&self, cause: impl Into<String>) -> ModelError {
        ModelError::at(self.line, cause)
    }

    fn too_long(&self) -> ModelError {
        self.fault("the trace is past the limit of 2^32 calls, lines, or letters in its names")
    }
}
