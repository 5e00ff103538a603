//! The instructions that small calls take, as `scripts/call-costs` has counted them.

use std::path::Path;

use anyhow::Result;

use crate::text;

pub fn table(results: &Path) -> Result<String> {
    let mut reader = csv::Reader::from_path(results.join("call-costs.csv"))?;
    let rows: Vec<(String, String)> = reader.deserialize().collect::<Result<_, _>>()?;
    let (calls, instructions): (Vec<String>, Vec<String>) = rows.into_iter().unzip();
    Ok(text::table(&calls.join(" | "), [instructions]))
}
