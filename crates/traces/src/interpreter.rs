//! Makes one call of a trace on a backend.

use strata_api::Operator::{And, Or, Xor};
use strata_api::{BddBackend, Error, Result, Substitution, Var, VariableSet};

use crate::call::{Call, EQUAL, MAP_ENDS, Operation, RESULT_ENDS, UNEQUAL};
use crate::trace::Trace;

pub const NO_CUBE: &str = "the variables to quantify are not a cube: a conjunction of unnegated \
    variables, such as `support_vars` gives";

/// The BDDs and the maps that are alive between two calls.
pub struct Interpreter<'a, B: BddBackend> {
    pub backend: &'a B,
    trace: &'a Trace,
    slots: Vec<Slot<'a, B::Bdd>>,
    maps: Vec<Option<Substitution<'a, B::Bdd>>>,
    /// The functions of the map that is registered next.
    bound: Vec<(Var, B::Bdd)>,
    /// The renamings to the next and to the current variables, once they were needed.
    shifts: [Option<Substitution<'a, B::Bdd>>; 2],
}

struct Slot<'a, Bdd> {
    bdd: Option<Bdd>,
    /// The BDD as a set of variables, from the first call that quantifies it.
    set: Option<Box<dyn VariableSet<Bdd> + 'a>>,
}

impl<'a, B: BddBackend> Interpreter<'a, B> {
    /// Makes the BDDs of the inputs.
    pub fn new(backend: &'a B, trace: &'a Trace) -> Result<Self> {
        let (given, needed) = (backend.config().variables, trace.variables);
        if given < needed {
            let cause = format!("the trace has {needed} variables, and the backend only {given}");
            return Err(Error::BadInput(cause));
        }
        let mut slots: Vec<_> = (0..trace.slots).map(|_| Slot { bdd: None, set: None }).collect();
        for &(var, slot) in &trace.inputs {
            slots[slot as usize].bdd = Some(backend.variable(var)?);
        }
        let maps = (0..trace.maps).map(|_| None).collect();
        Ok(Self { backend, trace, slots, maps, bound: Vec::new(), shifts: [None, None] })
    }

    #[inline]
    pub fn bdd(&self, slot: u32) -> &B::Bdd {
        self.slots[slot as usize].bdd.as_ref().expect("a BDD is dropped only after its last use")
    }

    /// Makes the call at `position`. It returns false if an `are_equal` contradicts its note.
    #[inline(always)]
    pub fn execute(&mut self, position: usize, call: &Call) -> Result<bool> {
        let (backend, [first, second, third]) = (self.backend, call.operands);
        let result: B::Bdd = match call.operation {
            Operation::Constant => backend.constant(first == 1)?,
            Operation::Copy => self.bdd(first).clone(),
            Operation::Not => backend.not(self.bdd(first))?,
            Operation::And => backend.apply(And, self.bdd(first), self.bdd(second))?,
            Operation::Or => backend.apply(Or, self.bdd(first), self.bdd(second))?,
            Operation::Xor => backend.apply(Xor, self.bdd(first), self.bdd(second))?,
            Operation::Nand => backend.apply_negated(And, self.bdd(first), self.bdd(second))?,
            Operation::Nor => backend.apply_negated(Or, self.bdd(first), self.bdd(second))?,
            Operation::Xnor => backend.apply_negated(Xor, self.bdd(first), self.bdd(second))?,
            Operation::Ite => backend.ite(self.bdd(first), self.bdd(second), self.bdd(third))?,
            Operation::Exists | Operation::Forall | Operation::AndExists => {
                self.quantify(position, call)?
            }
            Operation::Support => backend.support_cube(self.bdd(first))?,
            Operation::Restrict => backend.simplify(self.bdd(first), self.bdd(second))?,
            Operation::CurrentToNext => self.shift(first, 0)?,
            Operation::NextToCurrent => self.shift(first, 1)?,
            Operation::Compose | Operation::Rename => {
                let map = self.maps[second as usize].as_ref();
                map.expect("a map is dropped only after its last use")(self.bdd(first))?
            }
            Operation::Bind | Operation::RegisterFunctions | Operation::RegisterRenaming => {
                return self.register(call).map(|()| true);
            }
            Operation::Equal => {
                let is_equal: bool = backend.equal(self.bdd(first), self.bdd(second))?;
                return Ok(third != if is_equal { UNEQUAL } else { EQUAL });
            }
        };
        self.slots[call.result as usize].bdd = Some(result);
        Ok(true)
    }

    /// Drops what no call after `call` needs.
    #[inline(always)]
    pub fn release(&mut self, call: &Call) {
        let [first, second, third] = call.operands;
        let mut ends: u8 = call.ends & (2 * RESULT_ENDS - 1);
        while ends != 0 {
            let slot: u32 = [first, second, third, call.result][ends.trailing_zeros() as usize % 4];
            self.slots[slot as usize] = Slot { bdd: None, set: None };
            ends &= ends - 1;
        }
        if call.ends & MAP_ENDS != 0
            && let Some(map) = call.map()
        {
            self.maps[map] = None;
        }
    }

    /// Whether `call` quantifies a BDD that is no cube, for which packages give arbitrary results.
    pub fn lacks_cube(&self, call: &Call) -> Result<bool> {
        let unknown = |at: &usize| call.known_cubes >> at & 1 == 0;
        let Some(at) = call.operation.cube_operand().filter(unknown) else { return Ok(false) };
        let cube: &B::Bdd = self.bdd(call.operands[at]);
        let mut is_cube: bool = self.backend.as_constant(cube) != Some(false);
        self.backend.export(cube, |node| {
            is_cube &= node.low == 0;
            Ok(())
        })?;
        Ok(!is_cube)
    }

    #[inline]
    fn quantify(&mut self, position: usize, call: &Call) -> Result<B::Bdd> {
        let [first, second, third] = call.operands;
        let cube: u32 = if call.operation == Operation::AndExists { first } else { second };
        if self.slots[cube as usize].set.is_none() {
            if self.lacks_cube(call)? {
                return Err(Error::BadInput(self.trace.at(position, NO_CUBE)));
            }
            self.slots[cube as usize].set = Some(self.backend.variable_set(self.bdd(cube))?);
        }
        let set = self.slots[cube as usize].set.as_ref().expect("it was just prepared");
        match call.operation {
            Operation::Exists => set.exists(self.bdd(first)),
            Operation::Forall => set.forall(self.bdd(first)),
            _ => set.and_exists(self.bdd(second), self.bdd(third)),
        }
    }

    /// Renames the even variables to their odd partners if `from` is 0, and back if it is 1.
    fn shift(&mut self, slot: u32, from: Var) -> Result<B::Bdd> {
        if self.shifts[from as usize].is_none() {
            let pair = |bit: Var| (2 * bit + from, 2 * bit + 1 - from);
            let pairs: Vec<(Var, Var)> = (0..self.trace.variables / 2).map(pair).collect();
            self.shifts[from as usize] = Some(self.backend.renaming(&pairs)?);
        }
        self.shifts[from as usize].as_ref().expect("it was just prepared")(self.bdd(slot))
    }

    fn register(&mut self, call: &Call) -> Result<()> {
        let [first, second, _] = call.operands;
        if call.operation == Operation::Bind {
            self.bound.push((second, self.bdd(first).clone()));
            return Ok(());
        }
        self.maps[first as usize] = Some(match call.operation {
            Operation::RegisterFunctions => {
                self.backend.composition(std::mem::take(&mut self.bound))?
            }
            _ => self.backend.renaming(&self.trace.renamings[second as usize])?,
        });
        Ok(())
    }
}
