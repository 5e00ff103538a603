//! A trace that has been read.

use std::path::PathBuf;

use strata_api::Var;
use strata_models::ModelError;

use crate::call::{Call, Operation};

/// The BDD calls of one run of a program, ready to be replayed.
#[derive(Debug, Default)]
pub struct Trace {
    pub(crate) file: Option<PathBuf>,
    pub(crate) variables: u32,
    pub(crate) has_pairs: bool,
    pub(crate) calls: Vec<Call>,
    /// The size notes, in the order of their calls.
    pub(crate) sizes: Vec<u32>,
    /// The position and the line of each call that is not on the line after its predecessor.
    pub(crate) lines: Vec<(u32, u32)>,
    pub(crate) renamings: Vec<Box<[(Var, Var)]>>,
    pub(crate) maps: usize,
    /// The inputs that are used, each with its slot.
    pub(crate) inputs: Vec<(Var, u32)>,
    pub(crate) outputs: Vec<u32>,
    /// The most BDDs that are alive at one time.
    pub(crate) slots: usize,
}

impl Trace {
    /// The BDD variables that a backend needs for it.
    pub fn variables(&self) -> u32 {
        self.variables
    }

    /// The calls that a replay makes. An operator on n operands counts as n − 1 calls.
    pub fn calls(&self) -> usize {
        self.calls.len()
    }

    /// Whether it notes the size of any result. Only [`Self::check_notes`] checks those.
    pub fn has_size_notes(&self) -> bool {
        !self.sizes.is_empty()
    }

    /// Whether it declares each even variable and the next as the current and the next state of a bit.
    pub fn has_pairs(&self) -> bool {
        self.has_pairs
    }

    /// Whether its functions may be other ones under another order of the variables. That is so if it
    /// calls `restrict`.
    pub fn depends_on_the_order(&self) -> bool {
        self.first_restrict().is_some()
    }

    pub(crate) fn first_restrict(&self) -> Option<usize> {
        self.calls.iter().position(|call| call.operation == Operation::Restrict)
    }

    /// `cause`, after the file and the line of the call at `position`.
    pub(crate) fn at(&self, position: usize, cause: &str) -> String {
        let after = self.lines.partition_point(|&(call, _)| call as usize <= position);
        let (call, line) = self.lines[after - 1];
        let fault = ModelError::at(u64::from(line) + position as u64 - u64::from(call), cause);
        match &self.file {
            Some(file) => fault.in_file(file).to_string(),
            None => fault.to_string(),
        }
    }
}
