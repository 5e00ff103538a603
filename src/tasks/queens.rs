//! Queens: the ways to put N queens on an N × N board so that none attacks another.

use strata_api::Operator::{And, Or};
use strata_api::{BddBackend, Result, Var};

use super::{About, Answer, Context, Definition, Reads, Request};

pub struct Queens;

impl Definition for Queens {
    const ABOUT: About = About {
        summary: "Count the ways to put N queens on an N x N board",
        examples: &["10 --backend all", "14 --mem 512M"],
        reads: Reads::Size { range: 1..=64, default: 8 },
        orders: &[],
        answers: &["answer", "nodes"],
        starts_with: None,
    };

    fn run<B: BddBackend>(request: &Request, context: &Context) -> Result<Answer> {
        let size = request.input.size()?;
        context.start(size * size, |backend: &B| {
            context.phase("placing the queens");
            let board = context.timed(backend, || {
                let mut board = backend.constant(true)?;
                for row in 0..size {
                    context.progress(|| Ok(format!("row {} of {size}", row + 1)))?;
                    let mut choices = backend.constant(false)?;
                    for column in 0..size {
                        let queen = backend.cube(&queen(size, row, column))?;
                        choices = backend.apply(Or, &choices, &queen)?;
                    }
                    board = backend.apply(And, &board, &choices)?;
                }
                Ok(board)
            })?;
            context.count_solutions(backend, &board)
        })
    }
}

/// A queen on one square, and none on those that it attacks. Square (r, c) is variable N·r + c.
fn queen(size: u32, row: u32, column: u32) -> Vec<(Var, bool)> {
    let squares = (0..size).flat_map(|r| (0..size).map(move |c| (r, c)));
    let literal = |(r, c): (u32, u32)| {
        let is_in_line = r == row || c == column || r.abs_diff(row) == c.abs_diff(column);
        is_in_line.then_some((size * r + c, (r, c) == (row, column)))
    };
    squares.filter_map(literal).collect()
}
