//! Inputs that need no file: the small ones of `inputs/`, and generated families.

mod families;

use std::path::Path;

use super::error::quoted;
use super::{Model, ModelError, Reading, Result, read};

/// The model of a task that is given none.
pub const DEFAULT_MODEL: &str = "builtin:philosophers-12";

const FILES: [(&str, &[u8]); 6] = [
    ("mutex.pnml", include_bytes!("../../../../inputs/mutex.pnml")),
    ("workshop.pnml", include_bytes!("../../../../inputs/workshop.pnml")),
    ("toggle.bnet", include_bytes!("../../../../inputs/toggle.bnet")),
    ("damage.bnet", include_bytes!("../../../../inputs/damage.bnet")),
    ("oscillator.aeon", include_bytes!("../../../../inputs/oscillator.aeon")),
    ("thermostat.sbml", include_bytes!("../../../../inputs/thermostat.sbml")),
];

const CIRCUITS_AND_FORMULAS: [(&str, &[u8]); 6] = [
    ("ripple.blif", include_bytes!("../../../../inputs/ripple.blif")),
    ("lookahead.aag", include_bytes!("../../../../inputs/lookahead.aag")),
    ("lookahead.aig", include_bytes!("../../../../inputs/lookahead.aig")),
    ("decrement.qcir", include_bytes!("../../../../inputs/decrement.qcir")),
    ("colouring.cnf", include_bytes!("../../../../inputs/colouring.cnf")),
    ("counter.trace", include_bytes!("../../../../inputs/counter.trace")),
];

type Generator = fn(u32) -> Model;

/// Each family's name, its largest size and its generator.
const FAMILIES: [(&str, u32, Generator); 4] = [
    ("philosophers", 100_000, families::philosophers),
    ("queens", 100, families::queens),
    ("buffers", 100_000, families::buffers),
    ("network", 100_000, families::network),
];

/// Whether `path` names a built-in model, and so no file.
pub fn is_builtin(path: &Path) -> bool {
    name(path).is_some()
}

pub(super) fn name(path: &Path) -> Option<&str> {
    path.to_str()?.strip_prefix("builtin:")
}

/// The bytes of a built-in circuit or formula.
pub(super) fn example(name: &str) -> Result<&'static [u8]> {
    let found = CIRCUITS_AND_FORMULAS.iter().find(|(file, _)| *file == name);
    found.map(|&(_, bytes)| bytes).ok_or_else(|| {
        let known = CIRCUITS_AND_FORMULAS.map(|(file, _)| file).join(", ");
        ModelError::new(format!(
            "no built-in circuit or formula is called {}; there are {known}",
            quoted(name)
        ))
    })
}

pub(super) fn load(name: &str, reading: Reading<'_>) -> Result<Model> {
    if let Some(&(_, mut bytes)) = FILES.iter().find(|(file, _)| *file == name) {
        return read::stream(&mut bytes, name, reading);
    }
    let (family, size) = name.split_once('-').unwrap_or((name, ""));
    let Some(&(_, largest, generate)) = FAMILIES.iter().find(|(known, ..)| *known == family) else {
        let families = FAMILIES.iter().map(|(family, ..)| format!("{family}-N"));
        let known: Vec<String> =
            families.chain(FILES.iter().map(|(file, _)| file.to_string())).collect();
        let cause =
            format!("no built-in model is called {}; there are {}", quoted(name), known.join(", "));
        return Err(ModelError::new(cause));
    };
    match size.parse() {
        _ if reading.net.is_some() => Err(ModelError::new("--net is only for PNML files")),
        Ok(size) if (2..=largest).contains(&size) => Ok(generate(size)),
        _ => Err(ModelError::new(format!("write builtin:{family}-N, with N from 2 to {largest}"))),
    }
}
