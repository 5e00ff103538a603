//! Model counting: conjoins the clauses of a CNF as a balanced tree, in the order of the file.

use std::cmp::Reverse;

use strata_api::{BddBackend, Node, Operator, Result, Var};
use strata_checker::internal::LogicTask;
use strata_models::cnf::Literal;
use strata_models::{self as models, logic};

use super::options::Order;
use super::{About, Answer, Context, Definition, Reads, Request, bad_input, preparation};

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

    fn run<B: BddBackend>(request: &Request, context: &Context) -> Result<Answer> {
        context.phase("reading the formula");
        let (cnf, options) =
            (models::read(request.input.path()?, logic::cnf).map_err(bad_input)?, request.options);
        let task = LogicTask {
            orders: Self::ABOUT.orders,
            arrange: &|order| order.arrange_cnf(&cnf, options.seed),
            work: &|backend, vars, step| conjunction(backend, &cnf.clauses, vars, step).map(drop),
            operations: cnf.clauses.len(),
        };
        let vars = preparation::order_inputs(&task, options, context)?;
        context.start(vars.len() as u32, |backend: &B| {
            context.phase("conjoining the clauses");
            let mut step = context.counter("conjunction", cnf.clauses.len().saturating_sub(1));
            let all =
                context.timed(backend, || conjunction(backend, &cnf.clauses, &vars, &mut step))?;
            context.count_solutions(backend, &all)
        })
    }
}

/// `step` is called before each AND.
fn conjunction<B: BddBackend>(
    backend: &B,
    clauses: &[Box<[Literal]>],
    vars: &[Var],
    step: &mut dyn FnMut() -> Result<()>,
) -> Result<B::Bdd> {
    match clauses {
        [] => backend.constant(true),
        [literals] => clause(backend, literals, vars),
        _ => {
            let (left, right) = clauses.split_at(clauses.len() / 2);
            let left = conjunction(backend, left, vars, step)?;
            let right = conjunction(backend, right, vars, step)?;
            step()?;
            backend.apply(Operator::And, &left, &right)
        }
    }
}

fn clause<B: BddBackend>(backend: &B, literals: &[Literal], vars: &[Var]) -> Result<B::Bdd> {
    let mut literals: Vec<(Var, bool)> =
        literals.iter().map(|&(variable, value)| (vars[variable as usize], value)).collect();
    literals.sort_unstable_by_key(|&literal| Reverse(literal));
    // The lowest node falls back on false, and each other on the node before it.
    let others = std::iter::once(0).chain(2..);
    backend.import(literals.into_iter().zip(others).map(|((var, value), other)| {
        let (low, high) = if value { (other, 1) } else { (1, other) };
        Ok(Node { var, low, high })
    }))
}
