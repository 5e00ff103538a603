//! The cases on Strata's engine, with its default options.

use anyhow::Result;
use strata_adiar::{Bdd, Engine, Error, Var};

use crate::clock::timed;
use crate::fingerprint::{Fingerprint, Fingerprinter};
use crate::input::Input;
use crate::row::{Answer, Row, Status};

/// Renames the input's variables to `targets`, or sifts if there are none.
pub fn run(input: &Input, targets: Option<&[Var]>, budget: usize, limit: f64) -> Result<Answer> {
    let engine: Engine = Engine::new(budget)?;
    let f: Bdd = engine.from_nodes(input.nodes.iter().copied())?;
    let (result, cost) = match targets {
        Some(targets) => {
            let (renamed, cost) = timed(limit, || f.replace(|var| targets[var as usize]))?;
            (fingerprint(&renamed?, targets)?, cost)
        }
        None => {
            let (reordering, cost) = timed(limit, || engine.reorder([&f]))?;
            let reordering = reordering?;
            let targets: Vec<Var> = (0..input.variables).map(|v| reordering.new_var(v)).collect();
            (fingerprint(&reordering.bdds()[0], &targets)?, cost)
        }
    };
    let spilled: u64 = engine.statistics().spilled_bytes;
    Ok(Answer { result, cost, budget_and_spilled: Some((budget as u64, spilled)) })
}

/// Renames `x = y` from interleaved words to one word after the other, and back.
pub fn equality(blank: &Row, bits: u32, budget: usize, limit: f64) -> Result<Vec<Row>> {
    let engine: Engine = Engine::new(budget)?;
    let interleaved: Bdd = (0..bits).try_fold(engine.constant(true), |rest, bit| {
        rest & !(engine.var(2 * bit)? ^ engine.var(2 * bit + 1)?)?
    })?;
    let separate = |var: Var| var / 2 + var % 2 * bits;
    let interleave = |var: Var| var % bits * 2 + var / bits;
    let (there, there_cost) = timed(limit, || interleaved.replace(separate))?;
    let (there, there_spilled) = (there?, engine.statistics().spilled_bytes);
    let (back, back_cost) = timed(limit, || there.replace(interleave))?;
    let back_spilled: u64 = engine.statistics().spilled_bytes - there_spilled;

    // The check comes last, since it takes eight bytes a node and would count in the peak.
    let same: Vec<Var> = (0..2 * bits).collect();
    let start: Fingerprint = fingerprint(&interleaved, &same)?;
    let there: Fingerprint = fingerprint(&there, &Vec::from_iter((0..2 * bits).map(separate)))?;
    let back: Fingerprint = fingerprint(&back?, &same)?;
    let steps = [
        ("equality/there", start, there, there_cost, there_spilled, (3 << bits) - 3),
        ("equality/back", there, back, back_cost, back_spilled, 3 * u64::from(bits)),
    ];
    let rows = steps.map(|(case, input, result, cost, spilled, true_nodes)| {
        let answer = Answer { result, cost, budget_and_spilled: Some((budget as u64, spilled)) };
        let row: Row = blank.clone().with_answer(2 * bits, input, answer);
        let status: Status = if result.nodes == true_nodes { row.status } else { Status::Wrong };
        Row { case: case.into(), status, ..row }
    });
    Ok(rows.into())
}

fn fingerprint(f: &Bdd, targets: &[Var]) -> Result<Fingerprint> {
    let mut fingerprinter: Fingerprinter = Fingerprinter::new(targets);
    f.for_each_node::<Error>(|node| {
        fingerprinter.push(node);
        Ok(())
    })?;
    Ok(fingerprinter.finish())
}
