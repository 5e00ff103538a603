//! Builds every output of two circuits, and compares each with its partner.

use strata_api::{BddBackend, Result, Var};
use strata_models::circuit::{Circuit, pin_label};

use super::gates::{Schedule, assignment};
use super::signal::{self, Signal};

/// The plan for a comparison. It is made before the clock starts.
pub struct Equivalence<'a> {
    sides: [Side<'a>; 2],
    /// For each input of the second circuit, the position of its partner in the first.
    inputs: Vec<usize>,
    /// The same for each output.
    outputs: Vec<usize>,
}

struct Side<'a> {
    circuit: Schedule<'a>,
    dont_cares: Option<Schedule<'a>>,
}

/// The BDDs of one circuit's outputs, and of where they do not matter.
struct Built<F> {
    outputs: Vec<Signal<F>>,
    dont_cares: Option<Vec<Signal<F>>>,
}

/// What a comparison found.
pub struct Outcome<F> {
    sides: [Built<F>; 2],
    /// The positions, in both circuits, of the first output that differs.
    difference: Option<[usize; 2]>,
}

impl<'a> Equivalence<'a> {
    /// `partners` gives, for each input and each output of the second circuit, the position of its
    /// partner in the first.
    pub fn new(circuits: &'a [Circuit; 2], partners: [Vec<usize>; 2]) -> Self {
        let side = |circuit: &'a Circuit| Side {
            circuit: Schedule::depth_first(circuit),
            dont_cares: circuit.dont_cares.as_deref().map(Schedule::depth_first),
        };
        let [inputs, outputs] = partners;
        Self { sides: circuits.each_ref().map(side), inputs, outputs }
    }

    /// The nets of the first circuit that are built.
    pub fn first_steps(&self) -> usize {
        self.sides[0].circuit.steps()
    }

    /// How often [`Self::compare`] calls `step`.
    pub fn steps(&self) -> usize {
        let schedules =
            self.sides.iter().flat_map(|side| side.dont_cares.iter().chain([&side.circuit]));
        schedules.map(Schedule::steps).sum()
    }

    /// Input `i` of the first circuit is the variable `vars[i]`. All pairs are compared even after
    /// one differs, so that the time does not depend on which pair that is.
    pub fn compare<B: BddBackend>(
        &self,
        backend: &B,
        vars: &[Var],
        step: &mut dyn FnMut() -> Result<()>,
    ) -> Result<Outcome<B::Bdd>> {
        let other_vars: Vec<Var> = self.inputs.iter().map(|&partner| vars[partner]).collect();
        let mut build = |side: &Side, vars: &[Var]| -> Result<Built<B::Bdd>> {
            let outputs = side.circuit.build(backend, vars, step)?;
            let dont_cares = side.dont_cares.as_ref().map(|plan| plan.build(backend, vars, step));
            Ok(Built { outputs, dont_cares: dont_cares.transpose()? })
        };
        let sides = [build(&self.sides[0], vars)?, build(&self.sides[1], &other_vars)?];
        let mut differing: Vec<[usize; 2]> = Vec::new();
        for (theirs, &ours) in self.outputs.iter().enumerate() {
            if !agree(backend, &sides, [ours, theirs])? {
                differing.push([ours, theirs]);
            }
        }
        Ok(Outcome { sides, difference: differing.into_iter().min() })
    }

    /// Names the first output that differs, and an input on which it does.
    pub fn witness<B: BddBackend>(
        &self,
        backend: &B,
        vars: &[Var],
        Outcome { sides, difference }: Outcome<B::Bdd>,
    ) -> Result<Option<String>> {
        let Some(pair) = difference else { return Ok(None) };
        let circuit = self.sides[0].circuit.circuit;
        // The other outputs are dropped first, so that their memory is free for the difference.
        let sides = [0, 1].into_iter().zip(sides).map(|(side, built)| built.only(pair[side]));
        let sides: Vec<Built<B::Bdd>> = sides.collect();
        let inputs = disagreement(backend, &sides, [0, 0])?;
        let values = assignment(backend, inputs.as_ref(), (circuit, vars), 0..vars.len())?;
        let name = pin_label(&circuit.output_names, 'o', pair[0]);
        Ok(values.map(|values| format!("{name}: {values}")))
    }
}

impl<F> Built<F> {
    fn only(self, output: usize) -> Self {
        let keep = |mut signals: Vec<Signal<F>>| vec![signals.swap_remove(output)];
        Self { outputs: keep(self.outputs), dont_cares: self.dont_cares.map(keep) }
    }
}

impl<F> Outcome<F> {
    pub fn is_equivalent(&self) -> bool {
        self.difference.is_none()
    }

    /// The BDDs of the first circuit's outputs.
    pub fn first_outputs(&self) -> impl Iterator<Item = &F> {
        self.sides[0].outputs.iter().map(|output| &output.bdd)
    }
}

fn agree<B: BddBackend>(backend: &B, sides: &[Built<B::Bdd>], pair: [usize; 2]) -> Result<bool> {
    if sides.iter().any(|side| side.dont_cares.is_some()) {
        return Ok(disagreement(backend, sides, pair)?.as_ref().as_constant(backend) == Some(false));
    }
    let [ours, theirs] = [0, 1].map(|side| sides[side].outputs[pair[side]].as_ref());
    backend.equal(ours.bdd, &theirs.with_sign(backend, ours.negated)?)
}

/// The inputs on which a pair of outputs differ, and on which both circuits care about their value.
fn disagreement<B: BddBackend>(
    backend: &B,
    sides: &[Built<B::Bdd>],
    pair: [usize; 2],
) -> Result<Signal<B::Bdd>> {
    let [ours, theirs] = [0, 1].map(|side| sides[side].outputs[pair[side]].as_ref());
    let mut dont_cares = sides
        .iter()
        .zip(pair)
        .filter_map(|(side, output)| Some(&side.dont_cares.as_ref()?[output]));
    dont_cares.try_fold(signal::xor(ours, backend, theirs)?, |inputs, dont_care| {
        signal::and(inputs.as_ref(), backend, dont_care.as_ref().negated_if(true))
    })
}
