strata_api::conformance!(strata_libbdd::LibBdd);
