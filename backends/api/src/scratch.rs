//! Starts engines: as a backend, and as the scratch space in which other backends' BDDs are
//! counted, checked and written.

use strata_adiar::{Algorithm, Engine, Options};

use crate::{Config, Result};

pub(crate) fn options(config: &Config, budget: u64, algorithm: Algorithm) -> Options {
    let mut options: Options = Options::new(usize::try_from(budget).unwrap_or(usize::MAX));
    options.threads = config.threads;
    options.temp_dir.clone_from(&config.temp_dir);
    options.cold = config.cold;
    options.algorithm = algorithm;
    options
}

/// An engine in the memory that is set aside for it, or else in what a package's tables leave, less
/// a quarter for its buffers of files.
pub(crate) fn engine(config: &Config, algorithm: Algorithm) -> Result<Engine> {
    let memory = config.aside.map_or(config.memory - config.table_memory(), |aside| aside.memory);
    let budget = (memory / 4 * 3).max(strata_adiar::MIN_BUDGET as u64);
    Ok(Engine::with_options(options(config, budget, algorithm))?)
}
