strata_api::conformance!(
    #[cfg_attr(not(feature = "installed"), ignore = "needs Sylvan; run scripts/test")]
    strata_sylvan::Sylvan
);
