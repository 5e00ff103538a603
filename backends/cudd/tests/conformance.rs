#![cfg(feature = "library")]

strata_api::conformance!(strata_cudd::Cudd);
