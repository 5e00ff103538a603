//! The tests that every backend passes. One line in a file of its own under `tests/` runs them:
//!
//! ```text
//! strata_api::conformance!(my_crate::MyBackend);
//! ```

mod boolean;
mod exchange;
mod memory;
mod products;
mod quantifiers;
mod reordering;
mod substitutions;
mod table;

use std::sync::{Mutex, PoisonError};

use crate::{BddBackend, Config, Result};

#[doc(hidden)]
pub use {
    boolean::*, exchange::*, memory::*, products::*, quantifiers::*, reordering::*,
    substitutions::*,
};

/// Defines one `#[test]` for each part of the conformance suite.
///
/// Attributes before the type, such as `#[ignore]`, go on every test. The tests of memory run
/// with 6 MiB; a backend that needs more ends the line in `, small_memory = BYTES`.
#[macro_export]
macro_rules! conformance {
    ($(#[$attribute:meta])* $backend:ty) => {
        $crate::conformance!($(#[$attribute])* $backend, small_memory = 6 << 20);
    };
    ($(#[$attribute:meta])* $backend:ty, small_memory = $bytes:expr) => {
        $crate::conformance!(@each [$(#[$attribute])*] $backend;
            operators_match_every_small_truth_table()
            operators_match_random_truth_tables()
            cubes_and_picks_are_exact()
            ite_and_quantifiers_match_truth_tables()
            supports_and_variable_sets_match_truth_tables()
            substitutions_match_truth_tables()
            simplifying_gives_coudert_and_madres_result()
            counts_take_any_variables()
            counts_pass_64_bits()
            no_variables_are_allowed()
            import_reduces_its_list()
            errors_of_a_source_or_sink_come_back()
            files_round_trip()
            products_match_explicit_search()
            a_fixed_point_matches_explicit_search()
            a_fixed_point_stays_inside_its_set()
            products_keep_distant_bits()
            thousands_of_relations_stay_apart()
            reordering_changes_sizes_and_no_function()
            threads_change_no_result()
            handles_survive_collections($bytes)
            full_tables_change_no_result($bytes)
            a_long_loop_does_not_grow($bytes)
        );
    };
    (@each $attributes:tt $backend:ty; $($test:ident($($argument:expr)?))*) => {
        $($crate::conformance!(@one $attributes $backend; $test($($argument)?));)*
    };
    (@one [$(#[$attribute:meta])*] $backend:ty; $test:ident($($argument:expr)?)) => {
        #[test]
        $(#[$attribute])*
        fn $test() {
            $crate::conformance::$test::<$backend>($($argument)?);
        }
    };
}

const ROOMY: u64 = 256 << 20;

/// Runs `test` on a fresh backend and a large stack, while no other test uses any memory.
fn with<B: BddBackend>(config: &Config, test: impl FnOnce(&B) -> Result<()> + Send) {
    static ALONE: Mutex<()> = Mutex::new(());
    let _alone = ALONE.lock().unwrap_or_else(PoisonError::into_inner);
    let outcome = std::thread::scope(|scope| {
        let builder = std::thread::Builder::new().stack_size(256 << 20);
        builder.spawn_scoped(scope, || B::run(config, test)).expect("a thread").join()
    });
    match outcome {
        Ok(result) => result.expect("the backend should start").expect("no operation should fail"),
        Err(panic) => std::panic::resume_unwind(panic),
    }
}
