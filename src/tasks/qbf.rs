//! Whether a quantified Boolean formula is true.

use strata_api::{BddBackend, Result};
use strata_checker::internal::LogicTask;
use strata_models::Qbf;

use super::options::Order;
use super::{About, Answer, Context, Definition, Reads, Request, bad_input, preparation};
use crate::logic::Elimination;

pub struct SolveQbf;

impl Definition for SolveQbf {
    const ABOUT: About = About {
        summary: "Decide a quantified Boolean formula",
        examples: &["game.qcir --auto", "game.qdimacs --order df --backend all"],
        reads: Reads::Formula {
            format: "QCIR or QDIMACS",
            extensions: &["qcir", "qdimacs"],
            default: "builtin:decrement.qcir",
        },
        orders: Order::FOR_QBFS,
        answers: &["answer", "nodes"],
        starts_with: None,
    };
    const OPTIONS: &[&str] = &["reorder"];

    fn run<B: BddBackend>(request: &Request, context: &Context) -> Result<Answer> {
        context.phase("reading the formula");
        let (qbf, options) =
            (Qbf::load(request.input.path()?).map_err(bad_input)?, request.options);
        let elimination = Elimination::new(&qbf);
        let task = LogicTask {
            orders: Self::ABOUT.orders,
            arrange: &|order| order.arrange_qbf(&qbf, options.seed),
            work: &|backend, vars, step| elimination.build(backend, vars, step).map(drop),
            operations: elimination.matrix.steps(),
        };
        let vars = preparation::order_inputs(&task, options, context)?;
        context.start(vars.len() as u32, |backend: &B| {
            context.phase("solving");
            let mut step = context.counter("step", elimination.steps());
            let rest = context.timed(backend, || elimination.build(backend, &vars, &mut step))?;
            let nodes = context.nodes(backend, [&rest.bdd].into_iter())?;
            let (truth, witness) = elimination.decide(backend, &vars, rest.as_ref())?;
            Ok(Answer::of_truth(truth, nodes, witness))
        })
    }
}
