//! Tic-Tac-Toe: the ways to fill a 4 × 4 × 4 cube with N crosses and 64 − N noughts so that no line
//! holds four alike. Cell (i, j, k) is variable 16i + 4j + k, and is true for a cross.

use strata_api::{BddBackend, Operator, Result, Var};
use strata_checker::internal::{FALSE, NodeList, TRUE};

use super::{About, Answer, Context, Definition, Reads, Request};

const CELLS: u32 = 64;

/// The 76 lines, as the distance between the cells of a line and the first cell of each such line.
/// Their order decides the size of the BDDs on the way, and is the one that other benchmarks use.
const LINES: [(Var, &[Var]); 13] = [
    (1, &[0, 4, 8, 12, 16, 20, 24, 28, 32, 36, 40, 44, 48, 52, 56, 60]),
    (3, &[3, 19, 35, 51]),
    (4, &[0, 1, 2, 3, 16, 17, 18, 19, 32, 33, 34, 35, 48, 49, 50, 51]),
    (5, &[0, 16, 32, 48]),
    (11, &[15]),
    (13, &[12]),
    (15, &[3, 7, 11, 15]),
    (16, &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]),
    (17, &[0, 4, 8, 12]),
    (12, &[12, 13, 14, 15]),
    (20, &[0, 1, 2, 3]),
    (19, &[3]),
    (21, &[0]),
];

pub struct TicTacToe;

impl Definition for TicTacToe {
    const ABOUT: About = About {
        summary: "Count the draws of 4 x 4 x 4 Tic-Tac-Toe that have N crosses",
        examples: &["18 --backend all", "21 --mem 512M"],
        reads: Reads::Size { range: 0..=CELLS, default: 20 },
        orders: &[],
        answers: &["answer", "nodes"],
        starts_with: None,
    };

    fn run<B: BddBackend>(request: &Request, context: &Context) -> Result<Answer> {
        let crosses = request.input.size()?;
        context.start(CELLS, |backend: &B| {
            context.phase("ruling out the lines");
            let draws = context.timed(backend, || {
                let mut draws = exactly(backend, crosses as usize)?;
                for (line, number) in lines().zip(1..) {
                    context.progress(|| Ok(format!("line {number} of {}", lines().count())))?;
                    draws = backend.apply(Operator::And, &draws, &not_all_equal(backend, line)?)?;
                }
                Ok(draws)
            })?;
            context.count_solutions(backend, &draws)
        })
    }
}

fn lines() -> impl Iterator<Item = [Var; 4]> {
    LINES.into_iter().flat_map(|(distance, firsts)| {
        firsts.iter().map(move |first| [0, 1, 2, 3].map(|step| first + step * distance))
    })
}

fn exactly<B: BddBackend>(backend: &B, crosses: usize) -> Result<B::Bdd> {
    let mut nodes = NodeList::default();
    // Entry `k` says that exactly `k` of the cells from the current one on have a cross.
    let mut counts = vec![FALSE; crosses + 1];
    counts[0] = TRUE;
    for cell in (0..CELLS).rev() {
        for count in (0..=crosses).rev() {
            let with_cross = count.checked_sub(1).map_or(FALSE, |fewer| counts[fewer]);
            counts[count] = nodes.node(cell, counts[count], with_cross);
        }
    }
    nodes.finish(backend, counts[crosses])
}

fn not_all_equal<B: BddBackend>(backend: &B, [first, rest @ ..]: [Var; 4]) -> Result<B::Bdd> {
    let mut nodes = NodeList::default();
    let (mut some_cross, mut some_nought) = (FALSE, FALSE);
    for cell in rest.into_iter().rev() {
        some_cross = nodes.node(cell, some_cross, TRUE);
        some_nought = nodes.node(cell, TRUE, some_nought);
    }
    let root = nodes.node(first, some_cross, some_nought);
    nodes.finish(backend, root)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn the_lines_are_all_that_the_cube_has() {
        let coordinates =
            |cell: i32, base: i32| [cell / base / base, cell / base % base, cell % base];
        let mut expected = BTreeSet::new();
        for (start, direction) in (0..64).flat_map(|start| (14..27).map(move |d| (start, d))) {
            let (start, direction) = (coordinates(start, 4), coordinates(direction, 3));
            let cell = |step: i32| [0, 1, 2].map(|axis| start[axis] + step * (direction[axis] - 1));
            if cell(3).iter().all(|place| (0..4).contains(place)) {
                expected
                    .insert([0, 1, 2, 3].map(cell).map(|[i, j, k]| (16 * i + 4 * j + k) as Var));
            }
        }
        assert_eq!((lines().count(), lines().collect::<BTreeSet<_>>()), (76, expected));
    }
}
