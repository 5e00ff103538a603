//! Model counting: the number of solutions of a CNF, over all variables or over a projection.

use strata_api::{BddBackend, Result};
use strata_checker::internal::LogicTask;
use strata_models::Cnf;

use super::options::Order;
use super::{About, Answer, Context, Definition, Reads, Request, bad_input, preparation};
use crate::logic::Conjunction;

pub struct CountCnf;

impl Definition for CountCnf {
    const ABOUT: About = About {
        summary: "Count the solutions of a formula in conjunctive normal form",
        examples: &["features.cnf --auto", "features.cnf.gz --backend all"],
        reads: Reads::Formula {
            format: "DIMACS",
            extensions: &["cnf", "dimacs"],
            default: "builtin:colouring.cnf",
        },
        orders: Order::FOR_CNFS,
        answers: &["answer", "nodes"],
        starts_with: None,
    };
    const OPTIONS: &[&str] = &["plain_cnf", "reorder"];

    fn run<B: BddBackend>(request: &Request, context: &Context) -> Result<Answer> {
        context.phase("reading the formula");
        let (path, options) = (request.input.path()?, request.options);
        let cnf = if options.plain_cnf { Cnf::load_plain(path) } else { Cnf::load(path) };
        let cnf = cnf.map_err(bad_input)?;
        let conjunction = Conjunction::new(&cnf);
        let task = LogicTask {
            orders: Self::ABOUT.orders,
            arrange: &|order| order.arrange_cnf(&cnf, options.seed),
            work: &|backend, vars, step| conjunction.build(backend, vars, step).map(drop),
            operations: cnf.clauses().len(),
        };
        let vars = preparation::order_inputs(&task, options, context)?;
        context.start(vars.len() as u32, |backend: &B| {
            context.phase("conjoining the clauses");
            let mut step = context.counter("conjunction", cnf.clauses().len().saturating_sub(1));
            let all = context.timed(backend, || conjunction.build(backend, &vars, &mut step))?;
            context.phase("counting");
            let mut count = backend.count_over(&all, &conjunction.counted(&vars))?;
            count.states *= cnf.factor();
            Ok(Answer::of_solutions(count))
        })
    }
}
