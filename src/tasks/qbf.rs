//! Quantified Boolean formulas: builds the matrix, and quantifies its blocks from the inside out.

use strata_api::{BddBackend, Error, Result, Var};
use strata_checker::internal::LogicTask;
use strata_models::circuit::{Qbf, Quantifier};
use strata_models::{self as models, logic};

use super::options::Order;
use super::{About, Answer, Context, Definition, Reads, Request, bad_input, preparation};
use crate::logic::gates::{Schedule, assignment};
use crate::logic::signal::Signal;

pub struct SolveQbf;

impl Definition for SolveQbf {
    const ABOUT: About = About {
        summary: "Decide a quantified Boolean formula",
        examples: &["game.qcir --auto", "game.qcir --order df --backend all"],
        reads: Reads::Formula {
            format: "QCIR",
            extensions: &["qcir"],
            default: "builtin:decrement.qcir",
        },
        orders: Order::FOR_QBFS,
        answers: &["answer", "nodes"],
        starts_with: None,
    };

    fn run<B: BddBackend>(request: &Request, context: &Context) -> Result<Answer> {
        context.phase("reading the formula");
        let (qbf, options) =
            (models::read(request.input.path()?, logic::qbf).map_err(bad_input)?, request.options);
        let schedule = Schedule::in_file_order(&qbf.circuit);
        let task = LogicTask {
            orders: Self::ABOUT.orders,
            arrange: &|order| order.arrange_qbf(&qbf, options.seed),
            work: &|backend, vars, step| {
                all_but_outermost(backend, &qbf, &schedule, vars, step).map(drop)
            },
            operations: schedule.len(),
        };
        let vars = preparation::order_inputs(&task, options, context)?;
        context.start(vars.len() as u32, |backend: &B| {
            context.phase("solving");
            let mut step =
                context.counter("step", schedule.len() + qbf.prefix.len().saturating_sub(1));
            let rest = context
                .timed(backend, || all_but_outermost(backend, &qbf, &schedule, &vars, &mut step))?;
            let nodes = context.nodes(backend, [&rest.bdd].into_iter())?;
            let constant = rest.as_ref().as_constant(backend);
            let Some((quantifier, inputs)) = qbf.prefix.first() else {
                let fault =
                    || Error::Failed("a formula with no free variable is not constant".into());
                return Ok(Answer::of_truth(constant.ok_or_else(fault)?, nodes, None));
            };
            // The outermost player wins with any values that lead to the terminal that it wants.
            let wanted = *quantifier == Quantifier::Exists;
            let inputs = inputs.iter().map(|&input| input as usize);
            let witness = assignment(
                backend,
                rest.as_ref().negated_if(!wanted),
                (&qbf.circuit, &vars),
                inputs,
            )?;
            Ok(Answer::of_truth(constant.unwrap_or(wanted), nodes, witness))
        })
    }
}

/// The matrix with every block quantified but the outermost.
fn all_but_outermost<B: BddBackend>(
    backend: &B,
    qbf: &Qbf,
    schedule: &Schedule,
    vars: &[Var],
    step: &mut dyn FnMut() -> Result<()>,
) -> Result<Signal<B::Bdd>> {
    let mut rest = schedule.build(backend, vars, step)?.swap_remove(0);
    for (quantifier, inputs) in qbf.prefix.iter().skip(1).rev() {
        if rest.as_ref().as_constant(backend).is_some() {
            break;
        }
        step()?;
        let block = inputs.iter().map(|&input| vars[input as usize]).collect();
        rest = rest.as_ref().quantified(backend, *quantifier, block)?;
    }
    Ok(rest)
}
