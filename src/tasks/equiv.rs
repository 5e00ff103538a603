//! Whether two combinational circuits compute the same outputs.

use std::cell::OnceCell;
use std::path::Path;

use strata_api::{BddBackend, Error, Result};
use strata_checker::internal::LogicTask;
use strata_models::Circuit;

use super::options::{Matching, Order};
use super::{About, Answer, Context, Definition, Input, Reads, Request, bad_input, preparation};
use crate::logic::{Equivalence, PinLists, Schedule};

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
    const OPTIONS: &[&str] = &["reorder"];

    fn run<B: BddBackend>(request: &Request, context: &Context) -> Result<Answer> {
        let Request { input: Input::Circuits(paths), options, .. } = request else {
            return Err(request.input.unfit());
        };
        context.phase("reading the circuits");
        let circuits = [read(&paths[0], context)?, read(&paths[1], context)?];
        let files = paths.each_ref().map(|path| path.display().to_string());
        let equivalence =
            Equivalence::new(&circuits, partners(&circuits, &files, options.matching, context)?);
        // A trial that went output by output would judge the orders by the first outputs alone.
        let by_depth = OnceCell::new();
        let shallowest_first = || by_depth.get_or_init(|| Schedule::shallowest_first(&circuits[0]));
        let task = LogicTask {
            orders: Self::ABOUT.orders,
            arrange: &|order| order.arrange_circuit(&circuits[0], options.seed),
            work: &|backend, vars, step| shallowest_first().build(backend, vars, step).map(drop),
            operations: equivalence.first_steps(),
        };
        let vars = preparation::order_inputs(&task, options, context)?;
        context.start(vars.len() as u32, |backend: &B| {
            context.phase("building the circuits");
            let mut step = context.counter("net", equivalence.steps());
            let outcome =
                context.timed(backend, || equivalence.compare(backend, &vars, &mut step))?;
            context.phase("counting");
            let nodes = context.nodes(backend, outcome.first_outputs())?;
            if outcome.is_equivalent() {
                return Ok(Answer::of_truth(true, nodes, None));
            }
            context.phase("finding a witness");
            Ok(Answer::of_truth(false, nodes, equivalence.witness(backend, &vars, outcome)?))
        })
    }
}

fn read(path: &Path, context: &Context) -> Result<Circuit> {
    let circuit = Circuit::load(path).map_err(bad_input)?;
    if circuit.outputs.is_empty() {
        let cause = "the circuit has no outputs, so there is nothing to compare";
        return Err(Error::BadInput(format!("{}: {cause}", path.display())));
    }
    if let Some(warning) = circuit.warning() {
        context.warn(format!("{}: {warning}", path.display()));
    }
    Ok(circuit)
}

/// Finds, for each input and each output of the second circuit, its partner in the first.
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
