//! The list of backends.

use strata_adiar::Algorithm;
use strata_api::engine::{self, Strata, Variant};
use strata_api::{BddBackend, Info};
pub use strata_results::DEFAULT_BACKEND as DEFAULT;

/// Work that is written once for every backend.
pub trait Workload {
    type Output;

    fn run<B: BddBackend>(self) -> Self::Output;
}

/// Whose a backend is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// This project's engine.
    Own,
    /// Another project's package.
    Peer,
    /// One of the paper's five versions of our engine, which `all` leaves out.
    Version,
}

/// A line of the list.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub name: &'static str,
    pub kind: Kind,
    /// Looks for the package, which may load its library.
    pub info: fn() -> Info,
    pub takes_full_tables: fn() -> bool,
    pub reorders: fn() -> bool,
    /// For one of the paper's versions, what the backend `adiar` is started with in its place.
    pub algorithm: Option<Algorithm>,
}

/// The versions run as `adiar` does, so that the tasks are compiled once for all six.
const fn version<V: Variant>() -> Entry {
    let (name, algorithm) = (V::NAME, Some(V::ALGORITHM));
    Entry {
        name,
        kind: Kind::Version,
        info: Strata::<V>::info,
        takes_full_tables: Strata::<V>::takes_full_tables,
        reorders: Strata::<V>::reorders,
        algorithm,
    }
}

/// What stands for a backend that this build leaves out.
#[allow(dead_code, reason = "a build with all features leaves none out")]
fn left_out(name: &'static str, keeps_budget: bool, uses_threads: bool) -> Info {
    let remedy = format!("run scripts/install, or build with `--features {name}`");
    Info { name, version: Err(format!("not in this build; {remedy}")), keeps_budget, uses_threads }
}

/// Takes one line for each backend: `Kind "name" => Type;`. One that needs a Cargo feature of
/// its name ends in `, optional(keeps_budget: …, uses_threads: …)`.
macro_rules! backends {
    (@either $name:tt [] $present:expr, $absent:expr) => { $present };
    (@either $name:tt [$($optional:tt)+] $present:expr, $absent:expr) => {{
        #[cfg(feature = $name)]
        let value = $present;
        #[cfg(not(feature = $name))]
        let value = $absent;
        value
    }};
    ($($kind:ident $name:tt => $backend:ty
        $(, optional(keeps_budget: $budget:tt, uses_threads: $threads:tt))?;)*) => {
        /// Every backend, installed or not.
        pub const LIST: &[Entry] = &[$(Entry {
            name: $name,
            kind: Kind::$kind,
            info: || backends!(@either $name [$($budget)?]
                <$backend>::info(), left_out($name $(, $budget, $threads)?)),
            takes_full_tables: || backends!(@either $name [$($budget)?]
                <$backend>::takes_full_tables(), false),
            reorders: || backends!(@either $name [$($budget)?] <$backend>::reorders(), false),
            algorithm: None,
        },)*
            version::<engine::Naive>(),
            version::<engine::SkipTranspose>(),
            version::<engine::Prune>(),
            version::<engine::ReduceReplace>(),
            version::<engine::Shift>(),
        ];

        /// Runs `workload` on the backend called `name`, if this build has it.
        pub fn dispatch<W: Workload>(name: &str, workload: W) -> Option<W::Output> {
            match name {
                $($name => backends!(@either $name [$($budget)?]
                    Some(workload.run::<$backend>()), None),)*
                _ => (LIST.iter().any(|entry| entry.name == name))
                    .then(|| workload.run::<Strata<engine::Sweeps>>()),
            }
        }
    };
}

backends! {
    Own "hybrid" => Strata<engine::Hybrid>;
    Own "adiar" => Strata<engine::Sweeps>;
    Peer "buddy" => strata_buddy::Buddy, optional(keeps_budget: true, uses_threads: false);
    Peer "cudd" => strata_cudd::Cudd, optional(keeps_budget: true, uses_threads: false);
    Peer "cal" => strata_cal::Cal;
    Peer "sylvan" => strata_sylvan::Sylvan;
    Peer "libbdd" => strata_libbdd::LibBdd;
    Peer "oxidd" => strata_oxidd::Oxidd, optional(keeps_budget: true, uses_threads: true);
    Peer "ruddy" => ruddy::Ruddy, optional(keeps_budget: false, uses_threads: false);
    Peer "adiar-cpp" => strata_adiar_cpp::AdiarCpp;
}
