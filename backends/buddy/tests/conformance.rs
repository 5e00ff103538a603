#![cfg(feature = "library")]

strata_api::conformance!(strata_buddy::Buddy);
