strata_api::conformance!(strata_ruddy::Ruddy);
