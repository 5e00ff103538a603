use strata_api::engine::{Hybrid, Strata};

strata_api::conformance!(Strata<Hybrid>);
