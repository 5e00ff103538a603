//! The compiled module `strata_bdd._native`. It has the calls that must be fast or that need the
//! engine. The Python source beside it has all the rest, and `_native.pyi` declares what is here.
#![deny(unsafe_code)]

mod errors;
mod interpreter;
mod label;
mod lock;
mod manager;
mod model;
mod operator;
mod record;
mod registry;
mod worker;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// Reads a size such as `512M` as bytes, in the way of `bench --mem`.
#[pyfunction]
fn parse_size(text: &str) -> PyResult<u64> {
    strata_results::units::parse_size(text).map_err(PyValueError::new_err)
}

// The registry of functions and the gate of a manager rely on the GIL.
#[pymodule(gil_used = true)]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use super::parse_size;
    #[pymodule_export]
    use crate::manager::Function;
    #[pymodule_export]
    use crate::manager::Manager;
    #[pymodule_export]
    use crate::manager::order::{auto_reorder, group, set_auto_reorder, set_order, sift};
    #[pymodule_export]
    use crate::manager::queries::{count_nodes, live_functions, statistics};
    #[pymodule_export]
    use crate::manager::solutions::{count, cubes, first_cube};
    #[pymodule_export]
    use crate::manager::transfer::{copy, load_dddmp, save_dddmp};
    #[pymodule_export]
    use crate::manager::weights::{
        cheapest_solution, counts_by_variable, probability, samples, weighted_count,
    };
    #[pymodule_export]
    use crate::manager::{and_exists, restrict};
    #[pymodule_export]
    use crate::model::Model;
    #[pymodule_export]
    use crate::record::{abandon_trace, finish_trace, start_trace};

    #[pymodule_export]
    const MIN_BUDGET: usize = strata_adiar::MIN_BUDGET;
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_init]
    fn init(_module: &Bound<'_, PyModule>) -> PyResult<()> {
        strata_adiar::set_poll_hook(crate::interpreter::serve);
        Ok(())
    }
}
