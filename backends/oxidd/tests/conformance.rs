#![cfg(feature = "library")]

strata_api::conformance!(strata_oxidd::Oxidd);
