strata_api::conformance!(
    #[cfg_attr(not(has_cal), ignore = "needs CAL; set CAL_LIB")]
    strata_cal::Cal
);
