//! Yosys's own gates, which `write_blif -icells` uses without writing a model for them.

use super::network::{Model, add_row};
use crate::Result;
use crate::circuit::{Cover, Function};

/// The name of each cell, its inputs, and the rows of the cover of its output `Y`.
const CELLS: [(&str, &str, &str); 17] = [
    ("$_BUF_", "A", "1 1"),
    ("$_NOT_", "A", "0 1"),
    ("$_AND_", "A B", "11 1"),
    ("$_NAND_", "A B", "11 0"),
    ("$_OR_", "A B", "00 0"),
    ("$_NOR_", "A B", "00 1"),
    ("$_XOR_", "A B", "01 1, 10 1"),
    ("$_XNOR_", "A B", "01 0, 10 0"),
    ("$_ANDNOT_", "A B", "10 1"),
    ("$_ORNOT_", "A B", "01 0"),
    ("$_MUX_", "A B S", "1-0 1, -11 1"),
    ("$_NMUX_", "A B S", "1-0 0, -11 0"),
    ("$_MUX4_", "A B C D S T", "1---00 1, -1--10 1, --1-01 1, ---111 1"),
    ("$_AOI3_", "A B C", "11- 0, --1 0"),
    ("$_OAI3_", "A B C", "00- 1, --0 1"),
    ("$_AOI4_", "A B C D", "11-- 0, --11 0"),
    ("$_OAI4_", "A B C D", "00-- 1, --00 1"),
];

/// The model of the cell called `name`, if there is one. Messages place it on `line`.
pub fn model(name: &str, line: u64) -> Result<Option<Model>> {
    let Some((_, inputs, rows)) = CELLS.iter().find(|cell| cell.0 == name) else { return Ok(None) };
    let inputs: Vec<&str> = inputs.split(' ').collect();
    let (mut model, mut cover) = (Model::new(name, line), Cover::default());
    inputs.iter().try_for_each(|input| model.network.add_input(input, line))?;
    rows.split(',').try_for_each(|row| add_row(&mut cover, inputs.len(), row, line))?;
    model.network.add_output("Y", line)?;
    model.network.add_gate("Y", Function::Cover(cover.into()), &inputs, line)?;
    Ok(Some(model))
}
