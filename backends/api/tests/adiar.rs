use strata_api::engine::{Strata, Sweeps};

strata_api::conformance!(Strata<Sweeps>);
