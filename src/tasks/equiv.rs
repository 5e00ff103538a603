//! Equivalence of two combinational circuits: builds every output of both, and compares the pairs.

use std::cell::OnceCell;

use strata_api::{BddBackend, Error, Result, Var};
use strata_checker::internal::LogicTask;
use strata_models::circuit::{Circuit, pin_label};
use strata_models::{self as models, logic};

use super::options::{Matching, Order};
use super::{About, Answer, Context, Definition, Input, Reads, Request, bad_input, preparation};
use crate::logic::gates::{Schedule, assignment};
use crate::logic::pins::PinLists;
use crate::logic::signal::{self, Signal};

pub struct Equiv;

impl Definition for Equiv {
    const ABOUT: About = About {
        summary: "Decide whether two combinational circuits compute the same",
        examples: &["adder.blif optimised.aig --auto", "a.aag b.blif --match name --order df"],
        reads: Reads::Circuits { default: ["builtin:ripple.blif", "builtin:lookahead.aag"] },
        orders: Order::FOR_CIRCUITS,
        answers: &["answer", "nodes"],
        starts_with: None,
    };

    fn run<B: BddBackend>(request: &Request, context: &Context) -> Result<Answer> {
        let Request { input: Input::Circuits(paths), options, .. } = request else {
            return Err(request.input.unfit());
        };
        context.phase("reading the circuits");
        let circuits = [
            models::read(&paths[0], logic::circuit).map_err(bad_input)?,
            models::read(&paths[1], logic::circuit).map_err(bad_input)?,
        ];
        let files = paths.each_ref().map(|path| path.display().to_string());
        let [inputs, outputs] = partners(&circuits, &files, options.matching, context)?;
        let [first, second] = circuits.each_ref().map(Schedule::depth_first);
        // A trial that went output by output would judge the orders by the first outputs alone.
        let by_depth = OnceCell::new();
        let shallowest_first =
            || by_depth.get_or_init(|| Schedule::shallowest_first(first.circuit));
        let task = LogicTask {
            orders: Self::ABOUT.orders,
            arrange: &|order| order.arrange_circuit(first.circuit, options.seed),
            work: &|backend, vars, step| shallowest_first().build(backend, vars, step).map(drop),
            operations: first.len(),
        };
        let vars = preparation::order_inputs(&task, options, context)?;
        let other_vars: Vec<Var> = inputs.into_iter().map(|partner| vars[partner]).collect();

        context.start(vars.len() as u32, |backend: &B| {
            context.phase("building the circuits");
            let mut step = context.counter("net", first.len() + second.len());
            let (ours, theirs, differing) = context.timed(backend, || {
                let ours = first.build(backend, &vars, &mut step)?;
                let theirs = second.build(backend, &other_vars, &mut step)?;
                let differing = first_difference(backend, &ours, &theirs, &outputs)?;
                Ok((ours, theirs, differing))
            })?;
            context.phase("counting");
            let nodes = context.nodes(backend, ours.iter().map(|output| &output.bdd))?;
            let Some((output, partner)) = differing else {
                return Ok(Answer::of_truth(true, nodes, None));
            };
            context.phase("finding a witness");
            let (f, g) = (ours[output].clone(), theirs[partner].clone());
            drop((ours, theirs));
            let values = assignment(
                backend,
                signal::xor(f.as_ref(), backend, g.as_ref())?.as_ref(),
                (first.circuit, &vars),
                0..vars.len(),
            )?;
            let name = pin_label(&first.circuit.output_names, 'o', output);
            Ok(Answer::of_truth(false, nodes, values.map(|values| format!("{name}: {values}"))))
        })
    }
}

/// For each input and each output of the second circuit, its partner in the first.
fn partners(
    [first, second]: &[Circuit; 2],
    files: &[String; 2],
    matching: Matching,
    context: &Context,
) -> Result<[Vec<usize>; 2]> {
    let inputs = PinLists { kind: "input", pins: [&first.inputs, &second.inputs], files };
    let outputs =
        PinLists { kind: "output", pins: [&first.output_names, &second.output_names], files };
    let partners = |lists: PinLists| {
        let partners = lists.partners(matching == Matching::Name).map_err(Error::BadInput)?;
        if let Some(warning) = lists.doubt().filter(|_| matching == Matching::Position) {
            context.warn(warning);
        }
        Ok::<_, Error>(partners)
    };
    Ok([partners(inputs)?, partners(outputs)?])
}

/// Compares all the pairs, and returns the positions of the first that differs.
fn first_difference<B: BddBackend>(
    backend: &B,
    ours: &[Signal<B::Bdd>],
    theirs: &[Signal<B::Bdd>],
    partners: &[usize],
) -> Result<Option<(usize, usize)>> {
    let mut differing = Vec::new();
    for (position, (other, &partner)) in theirs.iter().zip(partners).enumerate() {
        let own = &ours[partner];
        if !backend.equal(&own.bdd, &other.as_ref().with_sign(backend, own.negated)?)? {
            differing.push((partner, position));
        }
    }
    Ok(differing.into_iter().min())
}
